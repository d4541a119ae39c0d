"""Workbooks to grids: which kind a file is, and why one cannot be opened."""

import io
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from zipfile import ZipFile

from moga_core.readers import limits
from moga_core.readers.formats.cells import Collector, SheetCells, sheet_grids
from moga_core.readers.formats.grid import Grid, place_of, truth
from moga_core.readers.formats.number_formats import BUILT_IN, DAY_ZERO, DAY_ZERO_1904, format_of
from moga_core.readers.formats.ods import ods_sheets
from moga_core.readers.formats.sources import Source
from moga_core.readers.formats.xlsx_package import workbook_part
from moga_core.readers.report import ReadError

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(source: Source) -> bool:
    return source.data.startswith((_ZIP, _OLE))


def workbook_grids(source: Source) -> list[Grid]:
    grids: list[Grid] = []
    try:
        for number, sheet in enumerate(_zipped(source) if source.data.startswith(_ZIP) else _old_excel(source), 1):
            limits.check_tables(source.name, number)
            for grid in sheet_grids(source.name, sheet):
                grids.append(grid)
                limits.check_cells(source.name, sum(each.codes.size for each in grids))
    except (ReadError, ImportError):
        raise
    except Exception as error:  # Parsers meet damage with every kind of error.
        raise ReadError(
            f"{source.name}: the workbook cannot be opened, as it is damaged. Save it again as xlsx or CSV."
        ) from error
    return grids


def _has_password(source: Source) -> ReadError:
    return ReadError(f"{source.name}: the workbook has a password. Open it, and save a copy without one.")


def _zipped(source: Source) -> Iterator[SheetCells]:
    with ZipFile(io.BytesIO(source.data)) as archive:
        limits.check_unpacked(source.name, sum(member.file_size for member in archive.infolist()))
        members, manifest = archive.namelist(), "META-INF/manifest.xml"
        if any(member.flag_bits & 1 for member in archive.infolist()) or (
            manifest in members and b"encryption-data" in archive.read(manifest)
        ):
            raise _has_password(source)
        workbook = workbook_part(archive)
        if workbook.lower().endswith(".bin"):
            raise ReadError(f"{source.name}: this is a binary workbook (xlsb). Save it as xlsx or CSV.")
        if workbook:
            from moga_core.readers.formats.xlsx import xlsx_sheets  # pyarrow is slow to import.

            yield from xlsx_sheets(source.name, archive, workbook)
        elif "content.xml" in members:
            yield from ods_sheets(source.name, archive)
        else:
            raise ReadError(f"{source.name}: this is an archive, but no xlsx or ods workbook. Give the tables in it.")


def _old_excel(source: Source) -> Iterator[SheetCells]:
    import xlrd

    # An xlsx file with a password is kept in the old format's container.
    if "EncryptedPackage".encode("utf-16-le") in source.data:
        raise _has_password(source)
    try:
        book = xlrd.open_workbook(
            file_contents=source.data, ragged_rows=True, formatting_info=True, on_demand=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise _has_password(source) from None
        raise
    codes = {key: own.format_str or BUILT_IN.get(key, "") for key, own in book.format_map.items()}
    day_zero = DAY_ZERO_1904 if book.datemode else DAY_ZERO
    formats = [format_of(codes.get(style.format_key, ""), day_zero) for style in book.xf_list]

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return truth(bool(cell.value))
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return formats[cell.xf_index].of_number(cell.value)
        return formats[cell.xf_index].of_text(cell.value)

    for position in range(book.nsheets):
        sheet = book.sheet_by_index(position)
        cells = Collector(place_of(source.name, sheet.name))
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                cells.add(row, column, value(cell))
        cells.merged += [(top, end - 1, left) for top, end, left, _ in sheet.merged_cells]
        cells.hidden_rows += [row for row, info in sheet.rowinfo_map.items() if info.hidden]
        yield replace(cells.collected(), name=sheet.name, hidden=bool(sheet.visibility))
        book.unload_sheet(position)
