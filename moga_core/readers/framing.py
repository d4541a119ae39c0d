"""Find the tables in a grid, and in each the header and the rows that are data."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np

from moga_core.readers import vocabulary as words
from moga_core.readers.amounts import is_amount
from moga_core.readers.grid import Grid, letters
from moga_core.readers.headings import Heading, heading, role_count, unit_of
from moga_core.readers.marks import is_entry
from moga_core.readers.table import Table, quoted, some

_SEARCHED = 60
_KEYS, _FACTS = {"part", "machine"}, {"volume", "available", "cell"}


def split(grid: Grid) -> list[Grid]:
    """Tables that share a sheet: below or beside the first, past an empty line, under their own header."""
    used = grid.codes.any(axis=1)
    header = _find_header(grid)
    if header is None:
        return [grid]
    tops, known = [0], _sure_roles(grid.cells(grid.codes[header]))
    gaps = np.flatnonzero(used[1:] & ~used[:-1]) + 1
    for start in gaps[gaps > header + 2].tolist():
        # The second table may have a title of its own.
        row = start + int(np.count_nonzero(grid.codes[start]) == 1 and start + 1 < len(used))
        cells = grid.cells(grid.codes[row, :_SEARCHED])
        if any(map(is_amount, cells)) or not used[row + 1 : row + 3].any():
            continue
        if (roles := _sure_roles(cells)) & _KEYS and len(roles) > 1 and roles != known:
            tops.append(start)
            known = roles
    stacked = [grid.cut(slice(top, end), slice(None)) for top, end in pairwise([*tops, len(used)])]
    return [piece for table in stacked for piece in _side_by_side(table)]


def _side_by_side(grid: Grid) -> list[Grid]:
    header = _find_header(grid)
    if header is None:
        return [grid]
    used, cells = grid.codes[header:].any(axis=0), grid.cells(grid.codes[header])
    lefts = [0]
    for start in (np.flatnonzero(used[1:] & ~used[:-1]) + 1).tolist():
        left, right, first = cells[lefts[-1] : start], cells[start : start + 5], heading(cells[start])
        held = _sure_roles(left)
        whole = first.role in held or sum(map(bool, left)) > max(len(held), 2) + 1 > 2 + len(held & _KEYS)
        if whole and sum(map(bool, left)) > 1 and first.role in _KEYS and _sure_roles(right) & _FACTS:
            lefts.append(start)
    if len(lefts) == 1:
        return [grid]
    return [grid.cut(slice(None), slice(left, end)) for left, end in pairwise([*lefts, len(used)])]


def _sure_roles(cells: list[str]) -> set[str]:
    return {found.role for found in map(heading, cells[:_SEARCHED]) if found.sure} - {"text", "total"}


def _find_header(grid: Grid) -> int | None:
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
    if best is not None and named[best] > 1:
        return best
    first_column = int(np.argmax(grid.codes[list(rows)].any(axis=0))) if rows else 0
    for row, cells in rows.items():
        if _is_remark(cells[0]) and row != candidates[-1] and filled[row] < widest - 1:
            continue
        if filled[row] >= widest - 1 or filled[row] >= 0.8 * widest:
            if filled[row] < widest and grid.codes[row, first_column] and _next_is_header(grid, row, rows, filled):
                continue
            return row if _holds_names(cells, bool(grid.codes[row, first_column]), filled[row] >= widest - 1) else None
    return None


def _next_is_header(grid: Grid, row: int, rows: dict[int, list[str]], filled: dict[int, int]) -> bool:
    """Whether a row is a title that a comma split in two, above a narrow table."""
    later = next((other for other in rows if other > row), None)
    return later is not None and filled[later] >= filled[row] and not any(map(is_entry, rows[later]))


def _holds_names(cells: list[str], has_corner: bool, spans: bool) -> bool:
    names = cells[1:] if has_corner and len(cells) > 1 else cells
    if sum(map(is_entry, names)) * 2 <= len(names):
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
    return counted or (not re.search(r"\d", corner) and bool(heading(corner).role or re.search(r"[/\\]", corner)))


def frame(table: Table) -> None:
    """Set a table's header, column names and body."""
    grid, chosen = table.grid, table.options.header_row
    header = _find_header(grid) if chosen is None else chosen - 1 - grid.top if chosen else None
    used = grid.codes.any(axis=1)
    if header is not None and not (0 <= header < len(used) and used[header]):
        table.fail(f"row {chosen} is empty or outside the table, so it cannot be the header.")
        header = None
    start = _first_data_row(grid) if header is None else header
    table.header = header
    table.above = [" ".join(filter(None, grid.cells(row))) for row in grid.codes[:start][used[:start]]]
    if table.above:
        table.notes.append(f"Skipped above the table: {some(table.above)}.")
    table.rows = np.flatnonzero(used[start + (header is not None) :]) + start + (header is not None)
    table.body = grid.codes[table.rows]
    titles = [""] * grid.codes.shape[1] if header is None else grid.cells(grid.codes[header])
    set_titles(table, [re.sub(r"^Unnamed: \d+$", "", title) for title in titles])
    if header is not None and len(table.body):
        _join_second_header_row(table)
        table.drop((table.body == grid.codes[header]).all(axis=1), "the header where it is repeated")
    _drop_remarks(table)


def set_titles(table: Table, titles: list[str]) -> None:
    table.titles = titles
    # Far into a wide matrix there are only names, until the totals at its end.
    table.headings = [heading(t) if min(c, len(titles) - c) < 300 else Heading() for c, t in enumerate(titles)]
    uses = Counter(titles)
    table.columns = []
    for column, title in enumerate(titles):
        letter = f"column {letters(table.grid.left + column)}" if not title or uses[title] > 1 else ""
        table.columns.append(f"{title} ({letter})" if title and letter else title or letter)


def _first_data_row(grid: Grid) -> int:
    for row, codes in enumerate(grid.codes[:_SEARCHED]):
        cells = grid.cells(codes[codes != 0][:_SEARCHED])
        if cells and not _is_remark(cells[0]) and (len(cells) > 1 or is_entry(cells[0])):
            return row
    return 0


def _join_second_header_row(table: Table) -> None:
    """A row of units, or of an ERP's field names, under the header."""
    cells = table.grid.cells(table.body[0])
    filled = [cell for cell in cells if cell and cell != "-"]
    first_words = [re.split(r"[/ ]", cell.strip("([])"))[0] for cell in filled]
    units = all(unit_of(word) or word.casefold() in words.PIECE for word in first_words)
    if units and any(map(unit_of, first_words)) and not any(map(is_amount, filled)):
        pairs = zip(table.titles, cells, strict=True)
        set_titles(table, [f"{title} ({cell.strip('([])')})" if cell.strip("-") else title for title, cell in pairs])
        table.drop(np.arange(len(table.body)) == 0)
    elif role_count(cells) > 1 and not any(map(is_amount, filled)) and all(heading(c).step is None for c in cells):
        if sum(heading(cell).sure for cell in filled) * 2 > len(filled):
            pairs = zip(table.titles, cells, strict=True)
            set_titles(table, [title if heading(title).sure or not cell else cell for title, cell in pairs])
            table.drop(np.arange(len(table.body)) == 0, "a second header row")


def _is_remark(text: str) -> bool:
    return bool(re.search(words.REMARK, text[:200].casefold()))


def _drop_remarks(table: Table) -> None:
    """Comment lines anywhere, and the notes under the table."""
    body, grid = table.body, table.grid
    if not len(body):
        return
    filled = np.count_nonzero(body, axis=1)
    lead_column = np.argmax(body != 0, axis=1)
    lead = body[np.arange(len(body)), lead_column]
    remarks = np.zeros(len(body), bool)
    remarks[filled == 1] = grid.where(lead[filled == 1], lambda text: re.match(r"(#|//)\s|[-=_]{3,}$", text))
    gaps = np.flatnonzero(np.diff(table.rows) > 1) + 1
    # Where empty rows part the data too, one more says nothing.
    past_gap = int(gaps[0]) if 0 < len(gaps) and gaps[0] >= len(body) - 12 else len(body)
    for row in range(len(body) - 1, max(len(body) - _SEARCHED, 0), -1):
        cells = grid.cells(body[row][body[row] != 0])
        earlier = grid.cells(body[: min(row, 200), lead_column[row]][filled[: min(row, 200)] > 1])
        longest = max((len(text.split()) for text in earlier), default=0)
        usual = any(map(_is_remark, earlier[: min(3, past_gap)]))
        prose = cells[0] not in earlier and (
            (_is_remark(cells[0]) and not usual) or len(cells[0].split()) > max(longest + 1, 2)
        )
        lone = len(cells) == 1 and not is_entry(cells[0])
        wordy = not any(map(is_entry, cells)) and len(cells) < np.median(filled)
        apart = row >= past_gap
        set_off = apart and (filled[past_gap:] == 1).all() and lead_column[row] <= lead_column[0]
        if not ((lone and (prose or set_off)) or (prose and (wordy or (apart and len(cells) < np.median(filled))))):
            break
        remarks[row] = True
    table.drop(remarks, "remarks")


def check_row_lengths(table: Table) -> None:
    """A row with more cells than the header has had its values pushed into the wrong columns."""
    grid = table.grid
    if grid.lengths is None or not len(table.body) or (table.header is None and grid.separator != " "):
        return
    lengths = grid.lengths[table.rows]
    expected = int(lengths[0] if table.header is None else grid.lengths[table.header])
    bad = table.body[:, expected:].any(axis=1)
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
