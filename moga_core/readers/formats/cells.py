"""A sheet's filled cells, and the grids that they make. Empty space costs no memory until a grid is laid out."""

import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from moga_core.arrays import Ints
from moga_core.readers import limits
from moga_core.readers.formats.grid import Codes, Grid, coded, letters, place_of
from moga_core.words import count, listing

SHEET_ERROR = re.compile(r"#(N/A|NV|UNCALCULATED|[^\W\d][\w/]*[!?])|Err:\d{3}")
UNCALCULATED = "#UNCALCULATED"  # A formula that was saved without its value.
# A sheet that is mostly empty, and spans more cells than this, is parted at its gaps of so many empty rows, or columns.
_SMALL, _GAPS = 500_000, (1000, 100)
_FEWEST = 4  # Cells of a table.


@dataclass(frozen=True, eq=False)
class SheetCells:
    """The cell at `rows[i]` and `columns[i]`, both from 0, holds `values[which[i]]`. `merged` is as in `Grid`.

    `hidden_rows` are those that a filter or the user has hidden.
    """

    rows: Codes
    columns: Codes
    which: Codes
    values: Sequence[object]
    merged: tuple[tuple[int, int, int], ...] = ()
    hidden_rows: Sequence[int] = ()
    name: str = ""
    hidden: bool = False


class Collector:
    """Gathers a sheet's cells one by one, and refuses them as soon as they span too much."""

    def __init__(self, place: str) -> None:
        self.merged: list[tuple[int, int, int]] = []
        self.hidden_rows: list[int] = []
        self._place, self._height, self._width, self._copies = place, 0, 0, 0
        self._cells = array("i")
        self._values: dict[object, int] = {}

    def add(self, row: int, column: int, value: object, rows: int = 1, columns: int = 1) -> None:
        """A cell, or a block of equal ones."""
        if value == "":
            return
        if min(row, column) < 0:
            raise ValueError("a cell lies before the first")
        if row + rows > self._height or column + columns > self._width:
            self._height, self._width = max(self._height, row + rows), max(self._width, column + columns)
            limits.check_extent(self._place, self._height, self._width)
        which = self._values.setdefault(value, len(self._values))
        if rows == columns == 1:
            self._cells.extend((row, column, which))
        else:
            self._copies += (rows - 1) * columns
            limits.check_copies(self._place, row + 1, self._copies)
            block = np.mgrid[row : row + rows, column : column + columns, which : which + 1]
            self._cells.frombytes(block.reshape(3, -1).T.astype(np.intc).tobytes())

    def collected(self) -> SheetCells:
        rows, columns, which = np.frombuffer(self._cells, np.intc).reshape(-1, 3).T
        return SheetCells(rows, columns, which, list(self._values), tuple(self.merged), self.hidden_rows)


def error_text(shown: str) -> str:
    """An error cell's text, in a form that is never taken for a name or for an empty cell."""
    return shown if SHEET_ERROR.fullmatch(shown) else "#VALUE!"


def sheet_grids(file: str, sheet: SheetCells) -> Iterator[Grid]:
    """One grid; or, if cells lie far from the rest, one for each group of them."""
    name = sheet.name or "Sheet"
    texts, recode, exact = coded(["", *sheet.values], from_text_file=False)
    rows, columns, codes = sheet.rows, sheet.columns, recode[1:][sheet.which]
    if not (filled := codes > 0).all():
        rows, columns, codes = rows[filled], columns[filled], codes[filled]
    if not len(codes):
        return
    height, width = int(rows.max()) + 1, int(columns.max()) + 1
    limits.check_extent(place_of(file, name), height, width)
    whole = Grid(file, name, codes[:0], texts, exact, None, hidden=sheet.hidden, merged=sheet.merged)
    if len(hidden := np.unique(rows[np.isin(rows, sheet.hidden_rows)])):
        note = (
            f"The sheet hides {count(len(hidden), 'row')} from row {hidden[0] + 1} on, by a filter or by hand. Hidden "
            "rows are read like the others. To leave them out, keep only some rows, or copy the visible ones."
        )
        whole = replace(whole, notes=(note,))
    if height * width <= max(_SMALL, 10 * len(codes)):
        yield _laid_out(whole, rows, columns, codes)
        return
    groups = _groups(whole.place, rows, columns)
    most = max(map(len, groups))
    if strays := [cell for group in groups if len(group) < min(most, _FEWEST) for cell in group]:
        named = listing(f"{letters(columns[i])}{rows[i] + 1} ('{texts[codes[i]][:40]}')" for i in strays)
        whole = replace(whole, notes=(*whole.notes, f"Left out, as far from any table: {named}."))
    for group in groups:
        if len(group) >= min(most, _FEWEST):
            top, left = int(rows[group].min()), int(columns[group].min())
            yield _laid_out(replace(whole, top=top, left=left), rows[group] - top, columns[group] - left, codes[group])


def _laid_out(grid: Grid, rows: Codes, columns: Codes, codes: Codes) -> Grid:
    height, width = int(rows.max()) + 1, int(columns.max()) + 1
    limits.check_filling(grid.place, height, width, len(codes))
    rectangle = np.zeros((height, width), np.int32)
    rectangle[rows, columns] = codes
    return replace(grid, codes=rectangle)


def _groups(place: str, rows: Codes, columns: Codes) -> list[Ints]:
    def stretches(lines: Codes, gap: int) -> Ints:
        used = np.flatnonzero(np.bincount(lines))
        return np.searchsorted(used[1:][np.diff(used) > gap], lines, side="right")

    across = stretches(columns, _GAPS[1])
    group = stretches(rows, _GAPS[0]) * (across.max() + 1) + across
    found = np.flatnonzero(np.bincount(group))
    limits.check_tables(place, len(found))
    return [np.flatnonzero(group == each) for each in found]
