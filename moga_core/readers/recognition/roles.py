"""Give each role of a table's shape one of its candidate columns, or ask which."""

import re

import numpy as np

from moga_core.readers.options import ROLES, SHAPE_ROLES, SHAPES, Question
from moga_core.readers.recognition.candidates import (
    AMOUNTS,
    STAND_IN,
    Candidates,
    chosen_roles,
    share_matching,
)
from moga_core.readers.recognition.fit import one_value_each
from moga_core.readers.tables.table import Table, quoted, some
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.headings import LOOSE
from moga_core.readers.values.numbers import mostly_amounts

_ASKED_ABOUT = (
    "part",
    "machine",
    "step",
    "time",
    "time_unit",
    "rate",
    "per",
    "setup",
    "setup_unit",
    "batch",
    "volume",
    "order",
    "available",
    "cell",
    "count",
)
_SEVERAL = ("route", "ignore", "efficiency", "alternative", "alternative_time", "version", "active")


def assign(table: Table, found: Candidates) -> None:
    """Give each role of the table's shape its column, and say what was passed over."""
    allowed = SHAPE_ROLES[table.shape]
    for column, role in chosen_roles(table).items():
        if role not in allowed:
            table.fail(f"'{ROLES[role]}' has no meaning in the shape '{SHAPES[table.shape]}'.", None, column)
    if "rate" in allowed and {"rate", "time"} <= set(found):
        # Both say the same thing; the time wins unless the user chose the rate.
        del found["time" if found["rate"][0][0] < 0 else "rate"]
    for role in allowed:
        columns = found.get(role, [])
        several = role in _SEVERAL or (role == "time" and table.shape in ("routes", "step_times"))
        several |= role == "volume" and table.shape == "parts" and all(rank < 0 for rank, _ in columns)
        if role in ("time_unit", "setup_unit"):
            columns = _unit_columns(table, role, found)
        if several:
            table.roles |= {column: role for _, column in columns}
        elif columns:
            table.roles[_best(table, role, columns)] = role


def note_unused(table: Table) -> None:
    used = {*table.roles, *table.consulted}
    if unused := [name for c, name in enumerate(table.columns) if c not in used and table.body[:, c].any()]:
        table.notes.append(f"Columns not used: {some(unused)}.")


def likely_roles(table: Table, found: Candidates) -> dict[int, str]:
    """For a table that was refused, the roles that its headings leave no doubt of, and those that were chosen."""
    sure = {columns[0][1]: role for role, columns in found.items() if columns and columns[0][0] < LOOSE}
    return sure | chosen_roles(table)


def _unit_columns(table: Table, role: str, found: Candidates) -> list[tuple[int, int]]:
    """A column headed just 'Unit' belongs to the time on its left, or else to the only time there is."""
    named = [(rank, column) for rank, column in found.get(role, []) if rank <= 0]
    plain = [(rank, column) for rank, column in found.get("time_unit", []) if rank > 0 and column not in table.roles]
    time = table.column(role.removesuffix("_unit"))
    if named or time is None:
        return named
    beside = [(rank, column) for rank, column in plain if column == time + 1]
    if role == "time_unit" and len(plain) == 1 and not table.meanings[time].unit:
        return plain
    return beside


def _best(table: Table, role: str, columns: list[tuple[int, int]]) -> int:
    what = ROLES[role].lower()
    rank, best = columns[0]
    if rank == -1 and len(columns) > 1:
        table.fail(f"only one column can be the {what}, not {some([table.columns[c] for _, c in columns])}.")
        return best
    if role in ("time", "available"):
        columns = _clearest_first(table, role, columns)
        best = columns[0][1]
    if role == "machine" and len(columns) > 1:
        # Of equally good headings, one may be over workers' names.
        matching = {c: share_matching(words.MACHINE_NAMES, table.sample(c)) for r, c in columns if r == rank}
        if max(matching.values()) > 0.4:
            columns = sorted((r + (matching.get(c, 1) <= 0.4), c) for r, c in columns)
            best = columns[0][1]
    if role in ("part", "volume") and len(columns) > 1:
        # An order has one part and one quantity, but several components with a quantity each.
        fits = {c: one_value_each(table, c, "order", "order_or_step") for r, c in columns if r == rank}
        if max(fits.values()) == 1:
            columns = sorted((r + (fits.get(c, 1) < 1), c) for r, c in columns)
            best = columns[0][1]
    rivals = [(r, c) for r, c in columns[1:] if r < STAND_IN and not alike(table, role, best, c)]
    # Numbers under 'Machine', beside names under 'Work centre', may as well be times.
    doubtful = re.fullmatch("machine|maschine", table.headings[best], re.I) and mostly_amounts(table.sample(best))
    tied = [table.columns[c] for r, c in rivals if r == rank or (doubtful and r < 3)]
    if tied and role in _ASKED_ABOUT:
        names = [table.columns[best], *tied]
        text = f"{some(names)} could each be the {what}. Choose which one is."
        table.fail_with(Question(table.label, text, "roles", role, dict(zip(names, names, strict=True))))
    elif rank >= STAND_IN:
        table.notes.append(
            f"There is no machine column, so {quoted(table.columns[best])} stands in: each of its names is "
            "taken for a machine."
        )
    elif rivals and role not in ("start", "end", "step"):
        others = some([table.columns[c] for _, c in rivals])
        table.notes.append(f"The {what} was taken from {quoted(table.columns[best])}, not from {others}.")
    elif rank >= LOOSE - (role in ("time", "machine")) or (role == "cell" and rank > 0):
        table.notes.append(f"{quoted(table.columns[best])} was taken for the {what}.")
    return best


def _clearest_first(table: Table, role: str, columns: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """'Duration per unit' says more than 'Duration', and the hours of a week more than those of a shift."""

    def vagueness(column: int) -> int:
        meaning = table.meanings[column]
        return not meaning.per_piece if role == "time" else [*words.PERIODS, ""].index(meaning.period)

    rank = columns[0][0]
    least = min(vagueness(column) for own, column in columns if own == rank)
    return sorted((own + (own == rank and vagueness(column) > least), column) for own, column in columns)


def alike(table: Table, role: str, one: int, other: int) -> bool:
    """Whether the choice makes no difference: equal columns, or a code and its name."""
    a, b = table.body[:, one].astype(np.int64), table.body[:, other]
    if role in (*AMOUNTS, "step"):
        return bool((a == b).all())
    return len(np.unique(a)) == len(np.unique(b)) == len(np.unique(a * len(table.grid.texts) + b))
