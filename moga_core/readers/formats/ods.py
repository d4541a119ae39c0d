"""OpenDocument spreadsheets to cells."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from itertools import groupby
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from moga_core.readers import limits
from moga_core.readers.formats.cells import SHEET_ERROR, UNCALCULATED, Collector, SheetCells, error_text
from moga_core.readers.formats.grid import place_of, truth
from moga_core.readers.formats.number_formats import DAY_ZERO, from_iso, with_text
from moga_core.readers.formats.xml_stream import chunks_of, elements, local_name

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_LIBREOFFICE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_AROUND_DIGITS = re.compile(r"(\D*)(\d(?:[-\d., ]*\d)?)(.*)", re.S)


def ods_sheets(file: str, archive: ZipFile) -> Iterator[SheetCells]:
    hiding: set[str | None] = set()  # The styles of hidden sheets, which come before any sheet.
    day_zero = DAY_ZERO
    found = elements(chunks_of(archive, "content.xml"), {"style", "null-date", "table-row"})
    for sheet, members in groupby(found, lambda member: _sheet_of(member[0])):
        if sheet is None:
            for _, setting in members:
                if local_name(setting.tag) == "null-date":
                    day_zero = datetime.fromisoformat(setting.get(f"{_TABLE}date-value", "1899-12-30")[:10])
                elif _hides(setting):
                    hiding.add(setting.get(f"{_STYLE}name"))
            continue
        name = sheet.get(f"{_TABLE}name", "")
        cells, top = Collector(place_of(file, name)), 0
        for _, row in members:
            top += _add_row(cells, top, row, day_zero)
        yield replace(cells.collected(), name=name, hidden=sheet.get(f"{_TABLE}style-name", "") in hiding)


def _sheet_of(path: tuple[Element, ...]) -> Element | None:
    """A table anywhere else is in a text document, or is a copy of another file's cells."""
    is_sheet = len(path) > 4 and local_name(path[3].tag) == "spreadsheet" and local_name(path[4].tag) == "table"
    return path[4] if is_sheet else None


def _hides(style: Element) -> bool:
    return any(each.get(f"{_TABLE}display") == "false" for each in style)


def _add_row(cells: Collector, top: int, row: Element, day_zero: datetime) -> int:
    """Returns how many rows it stands for."""
    rows, left = int(row.get(f"{_TABLE}number-rows-repeated", 1)), 0
    for cell in row:
        columns = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        cells.add(top, left, _value(cell, day_zero), rows, columns)
        if (spanned := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
            cells.merged.append((top, top + spanned - 1, left))
        left += columns
    if row.get(f"{_TABLE}visibility", "visible") != "visible" and any(map(len, row)):
        cells.hidden_rows += range(top, top + min(rows, limits.MAX_ROWS))
    return rows


def _value(cell: Element, day_zero: datetime) -> object:
    paragraphs = [_text(child) for child in cell if child.tag == f"{_TEXT}p"]
    kind, shown, has_formula = (
        cell.get(f"{_OFFICE}value-type"),
        "\n".join(paragraphs),
        f"{_TABLE}formula" in cell.attrib,
    )
    if cell.get(_LIBREOFFICE_TYPE) == "error" or (has_formula and SHEET_ERROR.fullmatch(shown)):
        return error_text(shown)
    if kind in ("float", "percentage", "currency") and (stored := cell.get(f"{_OFFICE}value")):
        around = _AROUND_DIGITS.fullmatch(shown[:255])
        if around is None or kind != "float":
            return float(stored)
        return with_text(around[1], around[2], around[3], float(stored))
    if kind in ("date", "time"):
        return from_iso(cell.get(f"{_OFFICE}{kind}-value", shown), ":" in shown, day_zero)
    if kind == "boolean":
        return truth(cell.get(f"{_OFFICE}boolean-value", "").lower() == "true")
    if has_formula and kind != "string" and not paragraphs:
        return UNCALCULATED
    return shown or cell.get(f"{_OFFICE}string-value", "")


def _text(element: Element) -> str:
    if element.tag in _SPACES:
        return _SPACES[element.tag] * min(int(element.get(f"{_TEXT}c", 1)), 100)
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
