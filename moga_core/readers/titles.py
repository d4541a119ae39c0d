"""A table's column titles, where they take two rows or repeat."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from moga_core.readers import vocabulary as words
from moga_core.readers.amounts import is_amount
from moga_core.readers.grid import Grid, letters
from moga_core.readers.headings import Heading, heading, role_count, unit_of
from moga_core.readers.marks import is_entry
from moga_core.readers.table import Table

_NEAR_AN_END = 300


def set_titles(table: Table, titles: list[str]) -> None:
    table.titles = titles
    # Far into a wide matrix there are only names, until the totals at its end.
    table.headings = [heading(t) if min(c, len(titles) - c) < _NEAR_AN_END else Heading() for c, t in enumerate(titles)]
    uses = Counter(titles)
    table.columns = []
    for column, title in enumerate(titles):
        letter = f"column {letters(table.grid.left + column)}" if not title or uses[title] > 1 else ""
        table.columns.append(f"{title} ({letter})" if title and letter else title or letter)
    _number_repeats(table)


def _number_repeats(table: Table) -> None:
    """Machine, Time, Machine, Time are the steps of a route."""
    found = [(c, item.role) for c, item in enumerate(table.headings) if item.sure and item.role in ("machine", "time")]
    pairs = len(found) // 2
    if pairs < 2 or [role for _, role in found] != ["machine", "time"] * pairs:
        return
    if len({re.sub(r"\.\d$", "", table.titles[column]) for column, _ in found}) == 2:
        for at, (column, role) in enumerate(found):
            role = "route" if role == "machine" else role
            table.headings[column] = replace(table.headings[column], role=role, step=at // 2 + 1)


def is_two_rows(grid: Grid, upper: int) -> bool:
    """Whether a row has titles that span several of the next row's, beside titles that span both rows."""
    if not 0 <= upper < len(grid.codes) - 2:
        return False
    top, low = grid.codes[upper] != 0, grid.codes[upper + 1] != 0
    spans = top[:-1] & low[:-1] & ~top[1:] & low[1:]
    tall = top & ~low & (grid.codes[upper + 2] != 0)
    if not spans.any() or not any(heading(cell).sure for cell in grid.cells(grid.codes[upper][tall])):
        return False
    cells = grid.cells(grid.codes[upper + 1][low])
    numbered = len(set(cells)) == len(cells) > 2 and all(cell.isdecimal() for cell in cells)
    return numbered or not any(map(is_entry, cells))


def join_two_rows(table: Table) -> None:
    """Put each spanning title together with those under it."""
    titles, group = [], ""
    for title, below in zip(table.titles, table.grid.cells(table.body[0]), strict=True):
        group = title or group * bool(below)
        found = heading(group)
        if not below or not group:
            titles.append(title or below)
        elif found.step is not None:
            titles.append(f"{below} {found.step}")
        elif below.isdecimal() and found.role in ("operation", "step", "route"):
            titles.append(f"Step {below}")
        elif heading(f"{below} {group}").sure and _qualifies(below):
            titles.append(f"{below} {group}")
        else:
            titles.append(below)
            # It may state the unit of a matrix.
            table.above += [group] * (group not in table.above)
    set_titles(table, titles)
    table.drop(np.arange(len(table.body)) == 0)


def _qualifies(title: str) -> bool:
    """Whether a lower title says which kind of the upper one it is, as 'Set-up' and 'Code' do."""
    found = heading(title)
    kind = any(re.search(pattern, title.casefold()) for _, pattern in words.TIME_KINDS) and not re.search(r"\d", title)
    return (len(title) > 1 and found.sure and found.role != "total") or (kind and not found.role)


def join_row_of_units(table: Table) -> None:
    """A row of units, or of an ERP's field names, under the header."""
    cells = table.grid.cells(table.body[0])
    filled = [cell for cell in cells if cell and cell != "-"]
    if any(map(is_amount, filled)):
        return
    first_words = [re.split(r"[/ ]", cell.strip("([])"))[0] for cell in filled]
    units = all(unit_of(word) or word.casefold() in words.PIECE for word in first_words)
    pairs = list(zip(table.titles, cells, strict=True))
    if units and any(map(unit_of, first_words)):
        set_titles(table, [f"{title} ({cell.strip('([])')})" if cell.strip("-") else title for title, cell in pairs])
        table.drop(np.arange(len(table.body)) == 0)
    elif (
        role_count(cells) > 1
        and all(heading(cell).step is None for cell in cells)
        and sum(heading(cell).sure for cell in filled) * 2 > len(filled)
    ):
        set_titles(table, [title if heading(title).sure or not cell else cell for title, cell in pairs])
        table.drop(np.arange(len(table.body)) == 0, "a second header row")
