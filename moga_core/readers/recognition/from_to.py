"""From-to charts. They give the traffic or the distance between machines, and do not say which parts cause it."""

import re

import numpy as np

from moga_core.readers.recognition.candidates import Candidates, chosen_roles
from moga_core.readers.tables.table import Table, key
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.dates import says_when
from moga_core.readers.values.headings import LOOSE, is_total, tokens_of
from moga_core.readers.values.languages import translated
from moga_core.readers.values.marks import NO, is_entry
from moga_core.readers.values.numbers import is_amount, mostly_amounts, written

_NO_PARTS = (
    "this is a from-to chart, which shows no parts. Cells are formed from the parts' routes, so give a table that "
    "says which machines each part visits, such as one with the columns part, step and machine."
)
_MOVES = (
    "each row is a move, as in a from-to chart, and not a step. Give a table that says which machines each part "
    "visits, such as one with the columns part, step and machine."
)
_SEARCHED = 200
_LEAST_OVERLAP = 0.5


def why_from_to(table: Table, found: Candidates) -> str:
    """The refusal, if the same names are where things come from and where they go; or else nothing."""
    if table.header is None or table.options.shape or chosen_roles(table) or table.verbatim or not len(table.body):
        return ""
    roles = {role for role, columns in found.items() if columns[0][0] < LOOSE}
    if "part" not in roles:
        return _NO_PARTS if _is_chart(table) or _is_list(table) else ""
    if _is_chart(table) and _diagonal_is_empty(table):
        return _NO_PARTS
    return _MOVES if not roles & {"machine", "route"} and _is_list(table, must_be_headed=True) else ""


def _name(text: str) -> str:
    return re.sub(rf"^({words.FROM}|{words.TO}):? ", "", key(text))


def _sides(table: Table) -> tuple[dict[str, int], dict[str, int]]:
    """The names down the side and along the top, each with its row or column."""
    used = np.flatnonzero(table.body[:_SEARCHED, :_SEARCHED].any(axis=0)).tolist()
    across = {_name(text): column for column, text in enumerate(table.headings[:_SEARCHED]) if text}
    best: tuple[dict[str, int], dict[str, int]] = ({}, {})
    for side in used[:2]:
        down = {_name(text): row for row, text in enumerate(table.grid.cells(table.body[:_SEARCHED, side])) if text}
        top = {name: column for name, column in across.items() if column > side}
        if len(down.keys() & top.keys()) > len(best[0].keys() & best[1].keys()):
            best = down, top
    return best


def _diagonal_is_empty(table: Table) -> bool:
    down, across = _sides(table)
    cells = [table.text(down[name], across[name]) for name in down.keys() & across.keys() if not is_total(name)]
    return all(cell.casefold() in ("", "x", *NO) or 0 in written(cell)[:2] for cell in cells)


def _is_chart(table: Table) -> bool:
    """Machines and parts may both be numbered or lettered, so such names show less than words do."""
    down, across = ({name for name in side if not is_total(name)} for side in _sides(table))
    shared = down & across
    if len(shared) < 2:
        return False
    corner = key(translated(table.headings[0][:80]))
    if re.search(rf"\b({words.FROM})\b", corner) and re.search(rf"\b({words.TO})\b", corner):
        return True
    if all(map(is_amount, shared)):
        return down == across and len(shared) > 3 and _diagonal_is_empty(table) and not table.meanings[0].sure
    if down == across:
        return True
    are_words = all(len(name) > 1 for name in shared)
    return are_words and len(shared) >= _LEAST_OVERLAP * max(len(down), len(across))


def _is_list(table: Table, must_be_headed: bool = False) -> bool:
    """Two columns that are headed as the ends of a move, or that hold the same names beside an amount."""
    headings = [" ".join(tokens_of(translated(text[:80]))) for text in table.headings[:20]]
    cells = [table.sample(column) for column in range(len(headings))]
    undated = [column for column, own in enumerate(cells) if own and not all(map(says_when, own))]
    # Changeovers run from one part to another.
    columns = [column for column in undated if table.meanings[column].role != "part"]
    sources = [column for column in columns if re.match(rf"({words.FROM})\b", headings[column])]
    targets = [column for column in columns if re.match(rf"({words.TO})\b", headings[column])]
    if sources and targets:
        if must_be_headed and mostly_amounts(cells[sources[0]]):
            return False  # Such as a range of quantities.
        return bool(set(cells[sources[0]]) & set(cells[targets[0]])) or len(headings) <= 3
    if must_be_headed:
        return False
    worded = [column for column in undated if not any(map(is_entry, cells[column]))]
    if len(worded) != 2 or len(undated) < 3 or {table.meanings[column].role for column in worded} - {"", "machine"}:
        return False
    one, other = (set(cells[column]) for column in worded)
    if len(one) == len(cells[worded[0]]) or (table.body[:, worded[0]] == table.body[:, worded[1]]).any():
        return False
    return len(one & other) >= max(_LEAST_OVERLAP * min(len(one), len(other)), 2)
