"""Workbooks to grids, one a sheet."""

import datetime
import io
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from moga_core.readers import limits
from moga_core.readers.formats import extents
from moga_core.readers.formats.grid import Grid, grid_of, place_of
from moga_core.readers.formats.sources import Source
from moga_core.readers.report import ReadError

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(source: Source) -> bool:
    return source.data.startswith((_ZIP, _OLE))


def workbook_grids(source: Source) -> list[Grid]:
    grids: list[Grid] = []
    try:
        for grid in _zipped(source) if source.data.startswith(_ZIP) else _old_excel(source):
            grids.append(grid)
            limits.check_cells(source.name, sum(each.codes.size for each in grids))
    except (ReadError, KeyboardInterrupt, SystemExit, ImportError):
        raise
    # Parsers meet damage with every kind of error, and a Rust panic is not even an Exception.
    except BaseException as error:
        raise ReadError(
            f"{source.name}: the workbook cannot be opened. It is damaged or has a password; "
            "save it again as xlsx or CSV."
        ) from error
    return grids


def _zipped(source: Source) -> Iterator[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    faults = extents.inspect(source.name, source.data)
    book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
            for (row, column), shown in faults.get(about.name, {}).items():
                rows += [[] for _ in range(row + 1 - len(rows))]
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = shown
            grid = grid_of(rows, source.name, about.name or "Sheet")
            merged = tuple((top, bottom, left) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ())
            yield replace(grid, hidden=about.visible != SheetVisibleEnum.Visible, merged=merged)


def _old_excel(source: Source) -> Iterator[Grid]:
    """Read by xlrd, which stores only the cells there are, and so is safe from a damaged extent."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=source.data, ragged_rows=True, formatting_info=True, on_demand=True, logfile=io.StringIO()
    )

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        if cell.ctype != xlrd.XL_CELL_DATE:
            return cell.value
        # Durations and dates share a type; no shop has records from the first years of the calendar.
        if cell.value < 1000:
            return datetime.timedelta(seconds=round(cell.value * 86_400, 3))
        return xlrd.xldate_as_datetime(cell.value, book.datemode)

    for position in range(book.nsheets):
        sheet = book.sheet_by_index(position)
        limits.check_extent(place_of(source.name, sheet.name), sheet.nrows, sheet.ncols)
        rows = ([value(cell) for cell in row] for row in sheet.get_rows())
        merged = tuple((top, end - 1, left) for top, end, left, _ in sheet.merged_cells)
        yield replace(grid_of(rows, source.name, sheet.name or "Sheet"), hidden=bool(sheet.visibility), merged=merged)
        book.unload_sheet(position)
