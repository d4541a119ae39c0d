"""Excel workbooks to cells.

The libraries that are quick read an error as an empty cell, give no cell's format, and set memory aside for the
whole rectangle that a sheet spans. So the XML is read here, and tests hold the result to python-calamine's.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError, fromstring
from zipfile import ZipFile

import numpy as np

from moga_core.readers import limits
from moga_core.readers.formats.cells import UNCALCULATED, Collector, SheetCells, error_text
from moga_core.readers.formats.grid import place_of, truth
from moga_core.readers.formats.number_formats import (
    BUILT_IN,
    DAY_ZERO,
    DAY_ZERO_1904,
    PLAIN,
    Format,
    format_of,
    from_iso,
)
from moga_core.readers.formats.xlsx_package import links_of, members_of
from moga_core.readers.formats.xlsx_repeats import CHUNK, without_repeats
from moga_core.readers.formats.xml_stream import chunks_of, elements, local_name

_ADDRESS = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d{1,9})")
_ESCAPED = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_TRUE = ("1", "true")


@dataclass(frozen=True)
class _Book:
    """What the sheets share: the texts that cells point to, and each style's format.

    A workbook `awaits_calculation` if it asks the spreadsheet that opens it to work out its formulas.
    """

    texts: list[str]
    formats: dict[str, Format]
    day_zero: datetime
    awaits_calculation: bool


class _Result(NamedTuple):
    """What is stored with a formula in a workbook that awaits calculation."""

    value: object
    is_zero: bool


def xlsx_sheets(file: str, archive: ZipFile, part: str) -> Iterator[SheetCells]:
    """The sheets that the workbook's `part` lists."""
    links, members = links_of(archive, part), members_of(archive)
    paths = {link.id: link.member for link in links}
    kinds = {link.kind: link.member for link in links}
    workbook = fromstring(archive.read(part))
    sheets = workbook.findall("{*}sheets/{*}sheet")
    limits.check_tables(file, len(sheets))
    texts = kinds.get("sharedStrings") or members.get("xl/sharedstrings.xml")
    styles = kinds.get("styles") or members.get("xl/styles.xml")
    settings = {name: value for each in workbook for name, value in each.attrib.items()}
    day_zero = DAY_ZERO_1904 if settings.get("date1904") in _TRUE else DAY_ZERO
    shared_texts = [_text(item) for _, item in elements(chunks_of(archive, texts), {"si"})] if texts else []
    formats = _formats(fromstring(archive.read(styles)), day_zero) if styles else {}
    book = _Book(
        shared_texts,
        formats,
        day_zero,
        settings.get("fullCalcOnLoad") in _TRUE or settings.get("calcOnSave", "1") not in _TRUE,
    )
    for sheet in sheets:
        name, hidden = sheet.get("name", ""), sheet.get("state", "visible") != "visible"
        link = next(value for key, value in sheet.attrib.items() if local_name(key) == "id")
        if link:  # A sheet of macros has none.
            cells = _without_placeholders(_sheet(place_of(file, name), archive, paths[link], book))
            yield replace(cells, name=name, hidden=hidden)


def _formats(styles: Element, day_zero: datetime) -> dict[str, Format]:
    codes = {str(number): code for number, code in BUILT_IN.items()}
    codes |= {own.get("numFmtId", ""): own.get("formatCode", "") for own in styles.iterfind("{*}numFmts/{*}numFmt")}
    formats = {number: format_of(code, day_zero) for number, code in codes.items()}
    used = styles.iterfind("{*}cellXfs/{*}xf")
    return {str(place): formats.get(style.get("numFmtId", ""), PLAIN) for place, style in enumerate(used)}


def _sheet(place: str, archive: ZipFile, member: str, book: _Book) -> SheetCells:
    if repeats := without_repeats(chunks_of(archive, member, CHUNK)):
        with suppress(ParseError):
            values: list[object] = []
            merged: list[tuple[int, int, int]] = []
            hidden_rows = []
            for row in _rows(repeats.shortened, merged):
                values += [_value(cell, book) for cell in row]
                if row.get("hidden") in _TRUE:
                    hidden_rows.append(int(row.get("r", 0)) - 1)
            if len(values) == repeats.distinct:
                return SheetCells(repeats.rows, repeats.columns, repeats.which, values, tuple(merged), hidden_rows)
    cells, number = Collector(place), -1
    for row in _rows(chunks_of(archive, member), cells.merged):
        number, column = int(row.get("r", number + 2)) - 1, -1
        if row.get("hidden") in _TRUE:
            cells.hidden_rows.append(number)
        for cell in row:
            # A cell without an address follows the one before it.
            at, column = _position(address) if (address := cell.get("r")) else (number, column + 1)
            cells.add(at, column, _value(cell, book))
    return cells.collected()


def _without_placeholders(sheet: SheetCells) -> SheetCells:
    """XlsxWriter stores 0 for a formula unless it is given the result. So a column with only such zeros has none."""
    results = {at: value for at, value in enumerate(sheet.values) if isinstance(value, _Result)}
    if not results:
        return sheet
    zeros = np.isin(sheet.which, [at for at, result in results.items() if result.is_zero])
    calculated = np.isin(sheet.which, list(results)) & ~zeros
    values = [value.value if isinstance(value, _Result) else value for value in sheet.values]
    which = sheet.which.copy()
    which[zeros & ~np.isin(sheet.columns, sheet.columns[calculated])] = len(values)
    return replace(sheet, values=[*values, UNCALCULATED], which=which)


def _rows(chunks: Iterable[bytes], merged: list[tuple[int, int, int]]) -> Iterator[Element]:
    """The rows of a sheet. Its merged cells are added to `merged`."""
    for path, element in elements(chunks, {"row", "mergeCell"}):
        name = local_name(element.tag)
        first, _, last = element.get("ref", "").partition(":")
        if name == "row" and local_name(path[-1].tag) == "sheetData":
            yield element
        elif name == "mergeCell" and last:
            (top, left), (bottom, _) = _position(first), _position(last)
            merged.append((top, bottom, left))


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
    shown = book.formats.get(cell.get("s", "0"), PLAIN)
    for child in cell:
        name = local_name(child.tag)
        if name == "v":
            stored = child.text or ""
        elif name == "is":
            return shown.of_text(_text(child))
        else:
            has_formula |= name == "f"
    if kind == "e":
        return error_text(stored)
    if not stored:
        return UNCALCULATED if has_formula and kind != "str" else ""
    value = _stored_value(kind, stored, shown, book)
    if has_formula and book.awaits_calculation:
        return _Result(value, stored == "0" and kind == "n")
    return value


def _stored_value(kind: str, stored: str, shown: Format, book: _Book) -> object:
    if kind == "s":
        return shown.of_text(book.texts[int(stored)])
    if kind == "n":
        try:
            return shown.of_number(float(stored))
        except ValueError:
            return stored
    if kind == "b":
        return truth(stored not in ("0", "false"))
    if kind == "d":
        return from_iso(stored, day_zero=book.day_zero)
    return shown.of_text(_unescaped(stored))


def _text(item: Element) -> str:
    """Its runs of text, without the readings (`rPh`) that Japanese Excel keeps beside them."""
    text = ""
    for child in item:
        name = local_name(child.tag)
        if name == "t":
            text += child.text or ""
        elif name == "r":
            text += child.findtext("{*}t", "")
    return _unescaped(text)


def _unescaped(text: str) -> str:
    """XML cannot hold a control character, so a carriage return is written _x000D_."""
    return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text
