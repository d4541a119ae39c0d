"""The rows of a table that are not data, and the cells that stand for the one above."""

import re

import numpy as np

from moga_core.arrays import Bools
from moga_core.readers.formats.grid import used_rows
from moga_core.readers.tables.table import Table, key
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.headings import is_total, says_total
from moga_core.readers.values.marks import is_entry
from moga_core.readers.values.numbers import is_amount, written

_SEARCHED = 60
_PAGE = re.compile(r"(page|seite):? \d+( ?(of|von|/) ?\d+)?", re.I)
_DITTOS = {"〃", "″", '"', "''", "ditto", "dito", "dto.", "상동", "同上"}
_NAMES = ("part", "machine", "cell", "order", "operation", "step")


def is_remark(text: str) -> bool:
    return bool(re.search(words.REMARK, text[:200].casefold()))


def drop_remarks(table: Table) -> None:
    """Comment lines anywhere, and the notes under the table."""
    body, grid = table.body, table.grid
    if not len(body):
        return
    filled = np.count_nonzero(body, axis=1)
    lead_column = np.argmax(body != 0, axis=1)
    lead = body[np.arange(len(body)), lead_column]
    remarks = np.zeros(len(body), bool)
    remarks[filled == 1] = grid.where(lead[filled == 1], lambda text: re.match(r"(#|//)\s|[-=_]{3,}$", text))
    pages = [code for code, text in enumerate(grid.texts) if text[:1] in "PpS" and _PAGE.fullmatch(text)]
    remarks |= used_rows(np.isin(body, pages)) & (filled < 4)
    gaps = np.flatnonzero(np.diff(table.rows) > 1) + 1
    # Where empty rows part the data too, one more says nothing.
    past_gap = int(gaps[0]) if len(gaps) and gaps[0] >= len(body) - 12 else len(body)
    usual_length = np.median(filled)
    for row in range(len(body) - 1, max(len(body) - _SEARCHED, 0), -1):
        cells = grid.cells(body[row][body[row] != 0])
        earlier = grid.cells(body[: min(row, 200), lead_column[row]][filled[: min(row, 200)] > 1])
        longest = max((len(text.split()) for text in earlier), default=0)
        usual = any(map(is_remark, earlier[: min(3, past_gap)]))
        remark = is_remark(cells[0]) and not usual and cells[0] not in earlier
        prose = remark or (len(cells[0].split()) > max(longest + 1, 2) and cells[0] not in earlier)
        lone, short = len(cells) == 1 and not is_entry(cells[0]), len(cells) < usual_length
        apart = row >= past_gap
        set_off = apart and (filled[past_gap:] == 1).all() and lead_column[row] <= lead_column[0]
        wordy = remark and not any(map(is_entry, cells))
        if not ((lone and (prose or set_off)) or (short and (wordy or (prose and apart)))):
            break
        remarks[row] = True
    table.drop(remarks, "remarks")


def drop_totals(table: Table, *columns: int) -> None:
    """Rows that say Total where a name belongs. Of two names, the other must be missing or the part."""
    if table.verbatim:
        return
    labels = table.body[:, sorted({0, *columns})]
    if len(columns) == 1:
        # Only the ends of a long list can hold its total.
        labels[300:-300] = 0
        table.drop(used_rows(table.grid.where(labels, is_total)), "totals")
        return

    labels[~used_rows(table.body[:, list(columns)] == 0)] = 0
    steps = [columns[-1], *(column for column, meaning in enumerate(table.meanings) if meaning.role == "operation")]
    subtotals = used_rows(
        table.grid.where(table.body[:, steps], lambda text: re.fullmatch(words.SUMS, text.casefold()))
    )
    worded = table.grid.where(labels, lambda text: says_total(text) or is_total(text))
    table.drop(used_rows(worded) | subtotals | _sums_of_rows_above(table, columns[0]), "totals")


def _sums_of_rows_above(table: Table, part_column: int) -> Bools:
    """Rows that say 'Total' in place of a step number, or anywhere else beside the sum of the times above them."""
    grid, body = table.grid, table.body
    marks = [code for code, text in enumerate(grid.texts) if text[-2:].isalpha() or text[:2].isalpha()]
    marks = [code for code in marks if says_total(grid.texts[code])]
    totals = used_rows(np.isin(body[:, table.all_of("step")], marks))
    column = table.column("time")
    if not marks or column is None:
        return totals
    codes, inverse = np.unique(body[:, column], return_inverse=True)
    times = np.nan_to_num([np.fmin(*written(text)[:2]) for text in grid.cells(codes)])[inverse]
    before = np.concatenate([[0], np.cumsum(times)])
    parts = body[np.maximum.accumulate(np.where(body[:, part_column] != 0, np.arange(len(body)), 0)), part_column]
    part_starts = np.maximum.accumulate(np.where(np.diff(parts, prepend=-1) != 0, np.arange(len(body)), 0))
    # A numbered step is no total, unless its part says so; and a word that is in most rows marks nothing.
    numbered = used_rows(grid.where(body[:, table.all_of("step")], is_amount)) & ~np.isin(parts, marks)
    marked = np.isin(body, marks)
    marked[:, marked.mean(axis=0) > 0.6] = False
    start, subtotals = 0, 0.0
    for row in (np.flatnonzero((totals | (used_rows(marked) & ~numbered))[1:]) + 1).tolist():
        # The sum may run from the last total, from the part's first row, or from the top.
        sums = before[row] - np.array([before[start], before[max(start, part_starts[row - 1])], subtotals])
        part = key(grid.texts[parts[row - 1]])
        is_named = any(_names_a_total(cell, part) for cell in grid.cells(body[row, marked[row]]))
        if totals[row] or (is_named and times[row] > 0 and np.isclose(sums, times[row], 0.002).any()):
            totals[row], start, subtotals = True, row + 1, subtotals + times[row]
    return totals


def _names_a_total(cell: str, part: str) -> bool:
    """'Overall' and 'Shaft total' do, where 'Total runout check' is an operation."""
    text = key(cell)
    return text != part and (is_total(cell) or " " not in text or part in text)


def fill_from_above(table: Table) -> None:
    """Ditto marks, and the names in a workbook's merged cells."""
    grid, body = table.grid, table.body
    same = np.isin(body, [code for code, text in enumerate(grid.texts) if len(text) < 6 and text.lower() in _DITTOS])
    for top, bottom, column in grid.merged:
        column -= grid.left
        if 0 <= column < body.shape[1] and table.meanings[column].role in _NAMES and table.meanings[column].sure:
            first, last = np.searchsorted(table.rows, (top - grid.top, bottom - grid.top + 1))
            same[first + 1 : last, column] = True
    for column in np.flatnonzero(same.any(axis=0)).tolist():
        body[:, column] = body[np.maximum.accumulate(np.where(same[:, column], 0, np.arange(len(body)))), column]
