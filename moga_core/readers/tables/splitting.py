"""Find the tables that share a sheet or a file."""

import re
from itertools import pairwise

import numpy as np

from moga_core.readers.formats.grid import Grid, used_columns, used_rows
from moga_core.readers.tables.header import KEYS, find_header
from moga_core.readers.tables.tidying import is_remark
from moga_core.readers.values.details import WEAK, detail_of, is_measure
from moga_core.readers.values.headings import is_total, meaning_of, period_named
from moga_core.readers.values.marks import is_entry
from moga_core.readers.values.numbers import is_amount

_SEARCHED = 60
_FACTS = {"volume", "available", "cell"}


def split(grid: Grid) -> list[Grid]:
    """Tables that share a sheet: below or beside the first, past an empty line, under their own header."""
    used = used_rows(grid.codes)
    header = find_header(grid)
    if header is None:
        return [grid]
    tops, known = [0], _sure_roles(grid.cells(grid.codes[header]))
    gaps = np.flatnonzero(used[1:] & ~used[:-1]) + 1
    tops += [start for start in gaps[gaps <= header].tolist()[-1:] if _holds_matrix(grid, start)]
    gaps = gaps[gaps > header + 2]
    # Some exports leave a line empty after every part, so only rows with no number are tried.
    near = grid.codes[np.minimum([gaps, gaps + 1], len(used) - 1), :_SEARCHED]
    worded = ~grid.where(near, is_amount).any(axis=2) & (np.count_nonzero(near, axis=2) > 1)
    keyed = grid.where(near, _is_key_heading).any(axis=(0, 2))
    for start in gaps[keyed | (worded.any(axis=0) & (len(gaps) < _SEARCHED))].tolist():
        # The second table may have a title of its own.
        row = start + int(np.count_nonzero(grid.codes[start]) == 1 and start + 1 < len(used))
        cells = grid.cells(grid.codes[row, :_SEARCHED])
        if any(map(is_amount, cells)) or not used[row + 1 : row + 3].any():
            continue
        roles = _sure_roles(cells)
        above = slice(max(header, tops[-1]) + 1, start)
        if (roles & KEYS and len(roles) > 1 and roles != known) or _heads_another(grid, above, row, header):
            tops.append(start)
            known = roles
    stacked = [grid.cut(slice(top, end), slice(None)) for top, end in pairwise([*tops, len(used)])]
    return [piece for table in stacked for piece in _side_by_side(table)]


def _heads_another(grid: Grid, above: slice, row: int, header: int) -> bool:
    """Whether a row of words starts another table: it is no row of the one above, and nor are those below it."""
    codes, earlier = grid.codes[row, :_SEARCHED], grid.codes[above, :_SEARCHED][-5000:]
    worded = grid.where(codes, lambda text: not is_entry(text))
    if worded.sum() < 2 or (codes == grid.codes[header, :_SEARCHED]).all() or not earlier.any():
        return False
    below = grid.codes[row : row + 6, :_SEARCHED]
    names = [code for code in np.unique(earlier[:, 1:]).tolist() if code and not is_entry(grid.texts[code])]
    first = grid.texts[codes[np.argmax(codes != 0)]]
    if np.isin(below[:, 1:], names).any() or (codes[0] and codes[0] in earlier[:, 0]) or is_remark(first):
        return False
    numbers, filled = grid.where(earlier, is_amount).sum(axis=0), np.count_nonzero(earlier, axis=0)
    numbers_below = grid.where(below[1:], is_amount).any(axis=0)
    # Words where the table above has numbers, or numbers where it has words, and not only in this row.
    changes = (worded & (numbers * 2 > filled) & (len(below) > 1)) | (worded & (numbers == 0) & numbers_below)
    # One word among numbers may be a slip, unless the row has the words of a header, or a title over it.
    is_headed = any(
        meaning_of(t).sure or period_named(t) or detail_of(t).rank < WEAK or is_measure(t) for t in grid.cells(codes)
    )
    is_headed |= row > above.stop
    return (_is_key_heading(first) and meaning_of(first).sure) or (
        changes.sum() + is_headed > 1 and not is_total(first)
    )


def _is_key_heading(text: str) -> bool:
    return not re.search(r"\d", text) and meaning_of(text).role in KEYS


def _holds_matrix(grid: Grid, end: int) -> bool:
    """Whether the rows before `end` are a matrix, which has fewer header words than a list below it."""
    rows = [grid.cells(row[row != 0][:_SEARCHED]) for row in grid.codes[:end][:_SEARCHED]]
    entries = [cells for cells in rows if len(cells) > 1 and all(map(is_entry, cells[1:])) and not is_remark(cells[0])]
    return len(entries) > 1 and max(map(len, entries)) > 2


def _side_by_side(grid: Grid) -> list[Grid]:
    header = find_header(grid)
    if header is None:
        return [grid]
    used, cells = used_columns(grid.codes[header:]), grid.cells(grid.codes[header])
    lefts = [0]
    for start in (np.flatnonzero(used[1:] & ~used[:-1]) + 1).tolist():
        left, right, first = cells[lefts[-1] : start], cells[start : start + 5], meaning_of(cells[start])
        held = _sure_roles(left)
        whole = first.role in held or sum(map(bool, left)) > max(len(held), 2) + 1 > 2 + len(held & KEYS)
        if whole and sum(map(bool, left)) > 1 and first.role in KEYS and _sure_roles(right) & _FACTS:
            lefts.append(start)
    if len(lefts) == 1:
        return [grid]
    return [grid.cut(slice(None), slice(left, end)) for left, end in pairwise([*lefts, len(used)])]


def _sure_roles(cells: list[str]) -> set[str]:
    return {found.role for found in map(meaning_of, cells[:_SEARCHED]) if found.sure} - {"text", "total"}
