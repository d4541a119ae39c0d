"""A table's column headings, where they take two rows or repeat."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from moga_core.readers.formats.grid import Grid, letters
from moga_core.readers.tables.table import Table
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.headings import Meaning, meaning_of, role_count, unit_of
from moga_core.readers.values.marks import is_entry
from moga_core.readers.values.numbers import is_amount

_NEAR_AN_END = 300


def set_headings(table: Table, headings: list[str]) -> None:
    table.headings = headings
    # Far into a wide matrix there are only names, until the totals at its end.
    table.meanings = [
        meaning_of(t) if min(c, len(headings) - c) < _NEAR_AN_END else Meaning() for c, t in enumerate(headings)
    ]
    uses = Counter(headings)
    table.columns = []
    for column, heading in enumerate(headings):
        letter = f"column {letters(table.grid.left + column)}" if not heading or uses[heading] > 1 else ""
        table.columns.append(f"{heading} ({letter})" if heading and letter else heading or letter)
    _number_repeats(table)


def _number_repeats(table: Table) -> None:
    """Machine, Time, Machine, Time are the steps of a route."""
    found = [(c, item.role) for c, item in enumerate(table.meanings) if item.sure and item.role in ("machine", "time")]
    pairs = len(found) // 2
    if pairs < 2 or [role for _, role in found] != ["machine", "time"] * pairs:
        return
    if len({re.sub(r"\.\d$", "", table.headings[column]) for column, _ in found}) == 2:
        for at, (column, role) in enumerate(found):
            role = "route" if role == "machine" else role
            table.meanings[column] = replace(table.meanings[column], role=role, step=at // 2 + 1)


def is_two_rows(grid: Grid, upper: int) -> bool:
    """Whether a row has headings that span several of the next row's, beside headings that span both rows."""
    if not 0 <= upper < len(grid.codes) - 2:
        return False
    top, low = grid.codes[upper] != 0, grid.codes[upper + 1] != 0
    spans = top[:-1] & low[:-1] & ~top[1:] & low[1:]
    tall = top & ~low & (grid.codes[upper + 2] != 0)
    if not spans.any() or not any(meaning_of(cell).sure for cell in grid.cells(grid.codes[upper][tall])):
        return False
    cells = grid.cells(grid.codes[upper + 1][low])
    numbered = len(set(cells)) == len(cells) > 2 and all(cell.isdecimal() for cell in cells)
    return numbered or not any(map(is_entry, cells))


def join_two_rows(table: Table) -> None:
    """Put each spanning heading together with those under it."""
    headings, group = [], ""
    for heading, below in zip(table.headings, table.grid.cells(table.body[0]), strict=True):
        if heading or not below:
            group = heading
        found = meaning_of(group)
        if not below or not group:
            headings.append(heading or below)
        elif found.step is not None:
            headings.append(f"{below} {found.step}")
        elif below.isdecimal() and found.role in ("operation", "step", "route"):
            headings.append(f"Step {below}")
        elif meaning_of(f"{below} {group}").sure and _qualifies(below):
            headings.append(f"{below} {group}")
        else:
            headings.append(below)
            # It may state the unit of a matrix.
            if group not in table.above:
                table.above.append(group)
    set_headings(table, headings)
    table.drop(np.arange(len(table.body)) == 0)


def _qualifies(heading: str) -> bool:
    kind = any(re.search(pattern, heading.casefold()) for _, pattern in words.TIME_KINDS)
    kind &= not re.search(r"\d", heading)
    found = meaning_of(heading)
    kind = any(re.search(pattern, heading.casefold()) for _, pattern in words.TIME_KINDS) and not re.search(
        r"\d", heading
    )
    return (len(heading) > 1 and found.sure and found.role != "total") or (kind and not found.role)


def join_row_of_units(table: Table) -> None:
    """A row of units, or of an ERP's field names, under the header."""
    cells = table.grid.cells(table.body[0])
    filled = [cell for cell in cells if cell and cell != "-"]
    if not filled:
        table.drop(np.arange(len(table.body)) == 0)
    if not filled or any(map(is_amount, filled)):
        return
    first_words = [re.split(r"[/ ]", cell.strip("([])"))[0] for cell in filled]
    units = all(unit_of(word) or word.casefold() in words.PIECE for word in first_words)
    pairs = list(zip(table.headings, cells, strict=True))
    if units and any(map(unit_of, first_words)):
        set_headings(
            table, [f"{heading} ({cell.strip('([])')})" if cell.strip("-") else heading for heading, cell in pairs]
        )
        table.drop(np.arange(len(table.body)) == 0)
    elif (
        role_count(cells) > 1
        and all(meaning_of(cell).step is None for cell in cells)
        and sum(meaning_of(cell).sure for cell in filled) * 2 > len(filled)
    ):
        set_headings(table, [heading if meaning_of(heading).sure or not cell else cell for heading, cell in pairs])
        table.drop(np.arange(len(table.body)) == 0, "a second header row")
