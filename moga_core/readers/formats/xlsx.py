"""Excel workbooks to cells.

The libraries that are quick read an error as an empty cell, give no cell's format, and set memory aside for the
whole rectangle that a sheet spans. So the XML is read here, and tests hold the result to python-calamine's.
"""

import posixpath
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element, ParseError, fromstring
from zipfile import ZipFile

from moga_core.readers import limits
from moga_core.readers.formats.cells import UNCALCULATED, Collector, SheetCells, error_text
from moga_core.readers.formats.grid import place_of
from moga_core.readers.formats.number_formats import BUILT_IN, Meaning, from_iso, meaning_of
from moga_core.readers.formats.xlsx_repeats import CHUNK, without_repeats
from moga_core.readers.formats.xml_stream import chunks_of, elements, local_name

_ADDRESS = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d{1,9})")
_ESCAPED = re.compile(r"_x(00[0-9A-Fa-f]{2})_")


@dataclass(frozen=True)
class _Book:
    """What the sheets share: the texts that cells point to, and each style's meaning of a number."""

    texts: list[str]
    meanings: dict[str, Meaning]


def xlsx_sheets(file: str, archive: ZipFile) -> Iterator[SheetCells]:
    members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    links = fromstring(archive.read(members["xl/_rels/workbook.xml.rels"]))
    paths = {
        link.get("Id"): members.get(posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:].lower())
        for link in links
    }
    kinds = {link.get("Type", "").rpartition("/")[2]: paths[link.get("Id")] for link in links}
    workbook = fromstring(archive.read(members["xl/workbook.xml"]))
    sheets = workbook.findall("{*}sheets/{*}sheet")
    limits.check_tables(file, len(sheets))
    texts = kinds.get("sharedStrings") or members.get("xl/sharedstrings.xml")
    styles = kinds.get("styles") or members.get("xl/styles.xml")
    from_1904 = any(each.get("date1904") in ("1", "true") for each in workbook.iterfind("{*}workbookPr"))
    book = _Book(
        [_text(item) for _, item in elements(chunks_of(archive, texts), {"si"})] if texts else [],
        _meanings(fromstring(archive.read(styles)), from_1904) if styles else {},
    )
    for sheet in sheets:
        name, hidden = sheet.get("name", ""), sheet.get("state", "visible") != "visible"
        link = next(value for key, value in sheet.attrib.items() if local_name(key) == "id")
        if link:  # A sheet of macros has none.
            yield replace(_sheet(place_of(file, name), archive, paths[link] or "", book), name=name, hidden=hidden)


def _meanings(styles: Element, from_1904: bool) -> dict[str, Meaning]:
    formats = {str(number): code for number, code in BUILT_IN.items()}
    formats |= {own.get("numFmtId", ""): own.get("formatCode", "") for own in styles.iterfind("{*}numFmts/{*}numFmt")}
    meanings = {number: meaning_of(code, from_1904) for number, code in formats.items()}
    used = styles.iterfind("{*}cellXfs/{*}xf")
    return {str(place): meanings.get(style.get("numFmtId", ""), float) for place, style in enumerate(used)}


def _sheet(place: str, archive: ZipFile, member: str, book: _Book) -> SheetCells:
    if repeats := without_repeats(chunks_of(archive, member, CHUNK)):
        with suppress(ParseError):
            values: list[object] = []
            merged: list[tuple[int, int, int]] = []
            for row in _rows(place, repeats.shortened, merged):
                values += [_value(cell, book) for cell in row]
            if len(values) == repeats.distinct:
                return SheetCells(repeats.rows, repeats.columns, repeats.which, values, tuple(merged))
    cells, number = Collector(place), -1
    for row in _rows(place, chunks_of(archive, member), cells.merged):
        number, column = int(row.get("r", number + 2)) - 1, -1
        for cell in row:
            # A cell without an address follows the one before it.
            at, column = _position(address) if (address := cell.get("r")) else (number, column + 1)
            cells.add(at, column, _value(cell, book))
    return cells.collected()


def _rows(place: str, chunks: Iterable[bytes], merged: list[tuple[int, int, int]]) -> Iterator[Element]:
    """The rows of a sheet. Its merged cells are added to `merged`."""
    for path, element in elements(chunks, {"row", "mergeCell", "dimension"}):
        name = local_name(element.tag)
        first, _, last = element.get("ref", "").partition(":")
        if name == "row" and local_name(path[-1].tag) == "sheetData":
            yield element
        elif name == "mergeCell" and last:
            (top, left), (bottom, _) = _position(first), _position(last)
            merged.append((top, bottom, left))
        elif name == "dimension" and _ADDRESS.fullmatch(last):
            rows, columns = _position(last)
            limits.check_claim(place, rows + 1, columns + 1)


def _position(address: str) -> tuple[int, int]:
    """The row and column, from 0."""
    if not (found := _ADDRESS.fullmatch(address)):
        raise ParseError(f"{address!r} is no address")
    column = 0
    for letter in found[1].upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(found[2]) - 1, column - 1


def _value(cell: Element, book: _Book) -> object:
    kind, stored, has_formula = cell.get("t", "n"), "", False
    for child in cell:
        name = local_name(child.tag)
        if name == "v":
            stored = child.text or ""
        elif name == "is":
            return _text(child)
        else:
            has_formula |= name == "f"
    if kind == "e":
        return error_text(stored)
    if not stored:
        return UNCALCULATED if has_formula and kind != "str" else ""
    if kind == "s":
        return book.texts[int(stored)]
    if kind == "n":
        try:
            return book.meanings.get(cell.get("s", "0"), float)(float(stored))
        except ValueError:
            return stored
    if kind == "b":
        return float(stored not in ("0", "false"))
    return from_iso(stored) if kind == "d" else stored


def _text(item: Element) -> str:
    """Its runs of text, without the readings (`rPh`) that Japanese Excel keeps beside them."""
    text = ""
    for child in item:
        name = local_name(child.tag)
        text += child.text or "" if name == "t" else child.findtext("{*}t", "") if name == "r" else ""
    return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text
