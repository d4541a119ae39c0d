"""Find a table's header and the rows that are data."""

import re

import numpy as np

from moga_core.readers.formats.grid import Grid, used_rows
from moga_core.readers.tables.header_rows import is_two_rows, join_row_of_units, join_two_rows, set_headings
from moga_core.readers.tables.table import Table, quoted, some
from moga_core.readers.tables.tidying import drop_remarks, fill_from_above, is_remark
from moga_core.readers.values.headings import meaning_of, role_count
from moga_core.readers.values.marks import is_entry
from moga_core.readers.values.numbers import is_amount

_SEARCHED = 60
KEYS = {"part", "machine"}


def find_header(grid: Grid) -> int | None:
    """The row that names most roles; failing that, the first that spans the table and holds names."""
    candidates = np.flatnonzero(grid.codes.any(axis=1))[:_SEARCHED].tolist()
    filled = {row: int(np.count_nonzero(grid.codes[row])) for row in candidates}
    widest = max(filled.values(), default=0)
    rows = {row: grid.cells(grid.codes[row][grid.codes[row] != 0][:_SEARCHED]) for row in candidates}
    rows = {row: cells for row, cells in rows.items() if len(cells) >= min(2, widest)}
    named = {
        row: role_count(cells)
        for row, cells in rows.items()
        if filled[row] * 2 >= min(widest, 8) and not any(cell.endswith(":") for cell in cells[:1])
    }
    best = max(named, key=named.__getitem__, default=None)
    # Among numbers, words such as 'op1' and 'min' are data, unless the row starts with a heading.
    if best is not None and named[best] > 1 and not (_looks_like_data(rows[best]) and best != next(iter(rows))):
        return best
    first_column = int(np.argmax(grid.codes[list(rows)].any(axis=0))) if rows else 0
    for row, cells in rows.items():
        if is_remark(cells[0]) and row != candidates[-1] and filled[row] < widest - 1:
            continue
        # Above a matrix with two columns down its side.
        if (
            filled[row] == widest - 2
            and not grid.codes[row, : first_column + 2].any()
            and not any(map(is_entry, cells))
        ):
            return row
        if filled[row] >= widest - 1 or filled[row] >= 0.8 * widest:
            if filled[row] < widest and grid.codes[row, first_column] and _next_is_header(row, rows, filled):
                continue
            return row if _holds_names(cells, bool(grid.codes[row, first_column]), filled[row] >= widest - 1) else None
    return None


def _looks_like_data(cells: list[str]) -> bool:
    return any(map(is_amount, cells)) and not is_amount(cells[0]) and not meaning_of(cells[0]).role


def _next_is_header(row: int, rows: dict[int, list[str]], filled: dict[int, int]) -> bool:
    """Whether a row is a title that a comma split in two, above a narrow table."""
    later = next((other for other in rows if other > row), None)
    return later is not None and filled[later] >= filled[row] and not any(map(is_entry, rows[later]))


def _holds_names(cells: list[str], has_corner: bool, spans: bool) -> bool:
    names = cells[1:] if has_corner and len(cells) > 1 else cells
    if sum(map(is_entry, names)) * 2 <= len(names):
        return True
    if has_corner and meaning_of(cells[0]).sure and meaning_of(cells[0]).role in KEYS:
        return True
    distinct = spans and len(set(names)) == len(names)
    if distinct and all(name.isalpha() for name in names) and len(names) > 1:
        return True
    # Machines and parts may be numbered; a header's numbers are whole, distinct and not zero.
    if not distinct or not all(re.fullmatch(r"0*[1-9][\d.-]*|[^\W\d].*", name) for name in names):
        return False
    corner = cells[0]
    if not has_corner:
        return all(not re.fullmatch(r"\d+\.\d{1,2}", name) for name in names) or len(names) > 3
    counted = names == [str(n + 1) for n in range(len(names))] and len(names) > 2 and not re.search(r"[1-9]", corner)
    return counted or (not re.search(r"\d", corner) and bool(meaning_of(corner).role or re.search(r"[/\\]", corner)))


def set_header(table: Table) -> None:
    """Set a table's header, column names and body."""
    grid, chosen = table.grid, table.options.header_row
    if chosen is None:
        header = find_header(grid)
    elif chosen == 0:
        header = None
    else:
        header = chosen - 1 - grid.top
    used = used_rows(grid.codes)
    if header is not None and not (0 <= header < len(used) and used[header]):
        table.fail(f"row {chosen} is empty or outside the table, so it cannot be the header.")
        header = None
    if header is not None and chosen is None and is_two_rows(grid, header - 1):
        header -= 1
    start = _first_data_row(grid) if header is None else header
    table.header = header
    table.above = [" ".join(filter(None, grid.cells(row))) for row in grid.codes[:start][used[:start]]]
    if table.above:
        table.notes.append(f"Skipped above the table: {some(table.above)}.")
    table.rows = np.flatnonzero(used[start + (header is not None) :]) + start + (header is not None)
    table.body = grid.codes[table.rows]
    headings = [""] * grid.codes.shape[1] if header is None else grid.cells(grid.codes[header])
    set_headings(table, [re.sub(r"^Unnamed: \d+$", "", heading) for heading in headings])
    if table.verbatim:
        return
    if header is not None and len(table.body):
        if is_two_rows(grid, header):
            join_two_rows(table)
        join_row_of_units(table)
        table.drop(~used_rows(table.body != grid.codes[header]), "the header where it is repeated")
    drop_remarks(table)
    fill_from_above(table)


def _first_data_row(grid: Grid) -> int:
    for row, codes in enumerate(grid.codes[:_SEARCHED]):
        cells = grid.cells(codes[codes != 0][:_SEARCHED])
        if cells and not is_remark(cells[0]) and (len(cells) > 1 or is_entry(cells[0])):
            return row
    return 0


def check_row_lengths(table: Table) -> None:
    """A row with more cells than the header has had its values pushed into the wrong columns."""
    grid = table.grid
    if grid.lengths is None or not len(table.body) or (table.header is None and grid.separator != " "):
        return
    lengths = grid.lengths[table.rows]
    expected = int(lengths[0] if table.header is None else grid.lengths[table.header])
    bad = used_rows(table.body[:, expected : grid.codes.shape[1]])
    # A last cell that is empty may have been pushed out too, unless every line ends with a separator.
    if (lengths == expected).sum() * 2 > len(lengths):
        bad |= (
            (lengths > expected)
            & (table.body[:, expected - 1] != 0)
            & ((table.body[:, expected - 1] == 0).mean() > 0.5)
        )
    advice = f"Put quotation marks round any name or number that holds a {quoted(grid.separator)}."
    if grid.separator == " ":
        bad |= lengths < expected
        advice = "Spaces cannot show which cell is which; save the table as CSV."
    for row in np.flatnonzero(bad)[:5].tolist():
        table.fail(f"the row has {lengths[row]} cells, where {expected} are expected. {advice}", row)
