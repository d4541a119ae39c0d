"""Exports that repeat an operation, with its whole time, for each of its components or tools."""

import re

import numpy as np

from moga_core.arrays import Ints
from moga_core.readers.tables.table import Table, key, some
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.dates import says_when
from moga_core.readers.values.languages import translated
from moga_core.words import count

_SEARCHED = 80
_WHICH = ("order", "part", "step", "machine", "version", "start", "end", "start_clock", "end_clock")
_HOW_LONG = ("time", "setup", "rate")
_OF_A_REPORT = ("volume", "completed", "activity", "setup_mark")


def drop_repeats(table: Table) -> None:
    """Keep one of the rows that are the same operation with the same time, where other columns explain the repeat.

    Rows that differ in a worker, a date or a number of their own are separate reports, and all count.
    """
    spare = [c for c in range(min(len(table.headings), _SEARCHED)) if table.roles.get(c, "ignore") == "ignore"]
    components = [column for column in spare if _says(table, column, words.COMPONENT, words.TOOL)]
    if table.verbatim or not spare or not (components or table.all_of("step")):
        return
    operation = _operations(table, [column for column in spare if column not in components])
    if operation.max(initial=0) + 1 == len(operation):
        return
    same = _groups(table, [column for column, role in table.roles.items() if role in _HOW_LONG], operation)
    first = np.unique(same, return_index=True)[1][same]
    named = table.body[:, table.all_of("machine")[0]] != 0
    differing = [column for column in spare if (named & (table.body[:, column] != table.body[first, column])).any()]
    if not differing:
        return
    listed = [column for column in differing if column in components]
    # Where an operation's rows also have different times, equal ones may be chance.
    is_consistent = same.max() == operation.max()
    if not is_consistent and not table.all_of("step"):
        return
    if not listed:
        alike = _groups(table, [c for c, role in table.roles.items() if role in _OF_A_REPORT], same)
        if alike.max() > operation.max() or not _may_be_components(table, differing):
            return
    # Rows that are equal throughout were not repeated for a component.
    whole = _groups(table, differing, same)
    repeats = named & (whole != whole[first])
    columns = some([table.columns[column] for column in listed or differing])
    text = f"An operation and its time are repeated in {count(int(repeats.sum()), 'row')} with another {columns}."
    assumed = "once" if listed and is_consistent else ""
    if table.ask("repeated_rows", f"{text} Does each row count?", assumed) == "once":
        table.consulted.update(listed)
        table.drop(repeats, f"rows that repeat an operation for another {columns}")


def _operations(table: Table, spare: list[int]) -> Ints:
    """A number for each row, the same for the rows of one operation.

    Without step numbers those are neighbours with one description, as a part may come back to a machine.
    """
    which = [column for column, role in table.roles.items() if role in _WHICH]
    if table.all_of("step"):
        return _groups(table, which)
    which += [column for column in spare if table.meanings[column].role in ("operation", "text")]
    return np.cumsum(np.diff(_groups(table, which), prepend=-1) != 0) - 1


def _says(table: Table, column: int, *patterns: str) -> bool:
    heading = key(translated(table.headings[column][:80])).replace("_", " ")
    return any(re.search(pattern, heading) for pattern in patterns)


def _may_be_components(table: Table, columns: list[int]) -> bool:
    if not table.all_of("step") or not {"time", "rate", "start"} & set(table.roles.values()):
        return False
    if table.shape == "operations" and not any(table.meanings[c].role in ("", "part") for c in columns):
        return False
    for column in columns:
        is_dated = all(map(says_when, table.sample(column)))
        if is_dated or _says(table, column, words.OWN_REPORT):
            return False
    return not all(table.meanings[column].role in ("text", "operation") for column in columns)


def _groups(table: Table, columns: list[int], within: Ints | None = None) -> Ints:
    """A number from 0 for each row, the same where these columns are."""
    groups = np.zeros(len(table.body), np.int64) if within is None else within
    size = len(table.grid.texts)
    for column in columns:
        if int(groups.max(initial=0)) > 2**62 // size:
            groups = np.unique(groups, return_inverse=True)[1]
        groups = groups * size + _codes(table, column)
    return np.unique(groups, return_inverse=True)[1]


def _codes(table: Table, column: int) -> Ints:
    """The same for two spellings of one name."""
    if table.roles.get(column) not in ("order", "part", "machine"):
        return table.body[:, column].astype(np.int64)
    codes, inverse = np.unique(table.body[:, column], return_inverse=True)
    known: dict[str, int] = {}
    return np.array([known.setdefault(key(text), len(known)) for text in table.grid.cells(codes)], np.int64)[inverse]
