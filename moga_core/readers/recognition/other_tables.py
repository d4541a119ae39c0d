"""The shape of a table that only the other tables can settle."""

import re
from typing import NamedTuple

import numpy as np

from moga_core.readers.recognition.candidates import Candidates, chosen_roles
from moga_core.readers.recognition.naming import choose_in_list, is_distinct, name_columns
from moga_core.readers.recognition.shape import (
    is_bill_of_materials,
)
from moga_core.readers.tables.table import Table, key
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.details import is_measure
from moga_core.readers.values.headings import LOOSE, period_of_label
from moga_core.readers.values.languages import translated
from moga_core.readers.values.marks import is_entry
from moga_core.readers.values.numbers import is_blank, mostly_amounts


class Known(NamedTuple):
    """The keys of the names that other tables give, and whether any of those tables has operations."""

    parts: set[str]
    machines: set[str]
    routed: bool = False


def share_known(names: list[str], known: set[str]) -> float:
    return sum(key(name) in known for name in names) / max(len(names), 1)


def settle_routes(tables: dict[Table, Candidates]) -> None:
    """Step columns of whole numbers are times if another table gives the routes, and else name machines."""

    def numeric(table: Table) -> bool:
        columns = tables[table].get("route", [])
        return bool(columns) and all(is_entry(cell) for _, column in columns for cell in table.sample(column))

    routes = [table for table in tables if table.shape == "routes"]
    unsure = [table for table in routes if numeric(table) and not table.options.shape]
    for table in unsure:
        name = " ".join([table.grid.sheet or table.grid.file, *table.above]).casefold()
        if len(routes) > 1 and (len(unsure) < len(routes) or re.search(words.TIMES_TABLE, name)):
            table.shape = "step_times"
        else:
            table.notes.append("The numbers in the step columns were taken for machines, not for times.")
    for table, found in tables.items():
        if table.shape == "matrix" and not table.options.shape and not table.options.orientation:
            _match_step_columns(table, found, {other: tables[other] for other in routes if not numeric(other)})
        if table.shape == "step_times" and not routes and not table.options.shape and _skips_steps(table, found):
            table.shape = "matrix"
        elif table.shape == "step_times":
            steps = found.pop("step_time", []) + found.pop("route", [])
            found["time"] = steps or found.get("time", [])
        elif table.shape == "routes" and "step_time" in found:
            found["time"] = found.pop("step_time")
        elif table.shape == "machines" and "available" not in found:
            # A machine's plain 'Hours' are those it has; its 'Cycle time' and 'Hours needed' are not.
            plain = [c for rank, c in found.get("time", []) if rank > 0 and not table.meanings[c].per_piece]
            plain = [c for c in plain if not re.search(words.REQUIRED, key(translated(table.headings[c])))]
            if plain:
                found["available"] = [(LOOSE, column) for column in plain]


def _skips_steps(table: Table, found: Candidates) -> bool:
    """Under 'Op 1' and 'Op 2' a gap before a time shows that they are machines: a route has none."""
    columns = [column for _, column in found.get("route", [])]
    timed = table.grid.where(table.body[:, columns], lambda text: text != "0" and not is_blank(text))
    ordinal = any(re.search(r"step|seq|schritt|\d(st|nd)\b|단계", table.headings[c], re.I) for c in columns)
    return not ordinal and bool((timed[:, 1:] & ~timed[:, :-1]).any())


def _match_step_columns(table: Table, found: Candidates, routes: dict[Table, Candidates]) -> None:
    """Numbers under the headings of another table's steps, such as 'Machine 1' or '1', are those steps' times."""
    own = {key(heading): column for column, heading in enumerate(table.headings[:200])}
    for other, columns in routes.items():
        headings = [key(other.headings[column]) for _, column in columns.get("route", [])]
        machines = {key(cell) for _, column in columns.get("route", []) for cell in other.sample(column)}
        if len(headings) > 1 and own.keys() >= set(headings) and not machines & set(headings):
            table.shape, found["route"] = "step_times", [(0, own[heading]) for heading in headings]


def settle_list(table: Table, found: Candidates, known: Known) -> None:
    """A table that is about known parts alone, or known machines alone, is a list, whatever its headings."""
    used = np.flatnonzero(table.body.any(axis=0)).tolist()
    if table.options.shape or table.options.orientation or table.shape not in ("", "matrix") or len(used) < 2:
        return
    if table.refusal or is_bill_of_materials(table, found):
        return
    if any(share_known(table.headings[used[1] :], names) > 0.3 for names in known[:2]):
        return
    chosen = chosen_roles(table)
    matches = [
        (share_known(table.sample(column), names), -column, kind, column)
        for kind, names in (("part", known.parts), ("machine", known.machines))
        for column in {used[0], *name_columns(table, kind)}
        if chosen.get(column, kind) in (kind, "centre")
    ]
    share, _, kind, side = max(matches, default=(0, 0, "", 0))
    if share < 0.5 or share == share_known(table.sample(side), known.machines if kind == "part" else known.parts):
        return
    others = [column for column in used if column != side and column not in chosen] or [side]
    table.shape = f"{kind}s"
    found.setdefault(kind, [(0, side)])
    if kind == "machine":
        choose_in_list(table, found, kind, known.machines)
    if {"volume"} & set(found) if kind == "part" else {"available", "cell", "centre"} & set(found):
        return
    numeric = mostly_amounts(table.sample(others[0]))
    unnamed = not table.meanings[others[0]].role and not re.search(words.NO_AMOUNT, key(table.headings[others[0]]))
    unnamed &= len(others) == 1 and side < others[0] and not is_measure(table.headings[others[0]])
    periods = [
        column
        for column in others
        if period_of_label(table.headings[column]) or re.fullmatch(r"w ?\d+", key(table.headings[column]))
    ]
    if kind == "part" and len(periods) > 1:
        # Months add up to one period's demand, but of several years one must be chosen.
        years = period_of_label(table.headings[periods[0]]) == "year"
        found["volume"] = [(0 if years else -1, column) for column in periods]
    elif unnamed and kind == "part" and numeric:
        found["volume"] = [(LOOSE, others[0])]
    elif unnamed and kind == "machine" and not numeric:
        found["cell"] = [(LOOSE, others[0])]
    elif kind == "part" or not is_distinct(table, found[kind][0][1]):
        table.shape = ""
