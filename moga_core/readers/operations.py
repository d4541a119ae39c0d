"""Tables with a row for each operation."""

import re

import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.model.plant import SECONDS_IN
from moga_core.readers.amounts import amounts, convert, time_unit
from moga_core.readers.facts import Facts, Steps
from moga_core.readers.headings import is_total, unit_of
from moga_core.readers.table import Table, key, quoted, some
from moga_core.words import number


def drop_totals(table: Table, *columns: int) -> None:
    """Rows that say Total where a name belongs, and lack the other names."""
    bare = ~table.body[:, list(columns)].all(axis=1) if len(columns) > 1 else np.ones(len(table.body), bool)
    if len(columns) > 1 and table.body[:, columns[0]].any():
        # Rows before the first part list machines, and sum nothing.
        bare[: int(np.argmax(table.body[:, columns[0]] != 0))] = False

    def says_total(text: str) -> bool:
        return bool(re.search(r"\b(total|summe|ergebnis)\b|[합소총]계|요약", text.casefold())) and len(columns) > 1

    labels = table.body[bare][:, sorted({0, *columns})]
    # Only the ends of a long list can hold its total.
    if len(columns) == 1 and len(labels) > 600:
        labels[300:-300] = 0
    bare[bare] = table.grid.where(labels, lambda text: says_total(text) or is_total(text)).any(axis=1)
    table.drop(bare, "totals")


def parts_and_machines(table: Table) -> tuple[list[str], Ints, list[str], Ints]:
    """The names, and each row's part and machine (-1 for none). A part holds until the next is named."""
    part_column, machine_column = table.all_of("part")[0], table.all_of("machine")[0]
    drop_totals(table, part_column, machine_column)
    table.drop(~table.body[:, [c for c, role in table.roles.items() if role != "ignore"]].any(axis=1), "remarks")
    parts, part = table.names(part_column, "part")
    machines, machine = table.names(machine_column, "machine")
    return parts, filled_down(table, part, machine >= 0, part_column, "part"), machines, machine


def filled_down(table: Table, owner: Ints, wanted: np.ndarray, column: int, kind: str) -> Ints:
    last = np.maximum.accumulate(np.where(owner >= 0, np.arange(len(owner)), -1))
    gaps = (owner < 0) & (last >= 0) & wanted
    if not gaps.any():
        return owner
    repeated = int(((owner[1:] == owner[:-1]) & (owner[1:] >= 0)).sum())
    if repeated > gaps.sum():
        table.fail_cells(gaps, [column], f"the {kind} is missing.")
    else:
        table.notes.append(f"Rows with no {kind} belong to the {kind} named above them.")
    return np.where(gaps, owner[last], owner)


def read_operations(table: Table, facts: Facts, batch_size: float | None) -> None:
    parts, part, machines, machine = parts_and_machines(table)
    is_step = (part >= 0) & (machine >= 0)
    times, unit = column_of_times(table, "time")
    setups, setup_unit = column_of_times(table, "setup")
    worked = np.zeros(len(part), bool) if times is None else times > 0
    table.fail_cells(worked & (machine < 0), table.all_of("machine"), "the machine is missing.")
    table.fail_cells(worked & (part < 0) & (machine >= 0), table.all_of("part"), "the part is missing.")
    if times is not None:
        blank = (
            is_step
            & np.isnan(times)
            & table.grid.where(table.body[:, table.all_of("time")[0]], lambda t: not t.strip("-–—"))
        )
        blank |= is_step & (table.body[:, table.all_of("time")[0]] == 0)
        if setups is not None and (only_setup := blank & (setups > 0)).any():
            table.notes.append(f"A set-up with no run time counts alone: {table.rows_named(only_setup)}.")
            blank &= ~only_setup
        table.fail_cells(blank, table.all_of("time"), "the time is missing. Write 0 for a visit that takes none.")
        times = np.nan_to_num(times) / _pieces(table)
    if setups is not None:
        batches = _batches(table, facts, parts, part, batch_size)
        times, unit = _with_setups(table, times, unit, np.nan_to_num(setups) * is_step, setup_unit, batches)
    order, ordered = _route_order(table, part, is_step)
    steps = Steps(table, parts, machines, part[order], machine[order], None, ordered, unit)
    steps.times = None if times is None else times[order]
    facts.steps.append(steps)
    facts.gather(table, "volume", parts, part)
    facts.gather(table, "available", machines, machine)
    facts.gather(table, "cell", machines, machine)


def column_of_times(table: Table, role: str) -> tuple[Floats | None, str]:
    """A column of times in one unit, heeding a column that gives each row's unit."""
    column, unit_column = table.column(role), table.column(f"{role}_unit")
    if column is None or not table.body[:, column].any():
        return None, ""
    unit = time_unit(table, role, column)
    if role == "setup" and unit_column is None and not unit:
        unit_column = table.column("time_unit")
    values, unit = amounts(table, [column], "time" if role == "time" else "set-up time", unit)
    times = values[:, 0]
    if unit_column is not None and not getattr(table.options, f"{role}_unit"):
        codes = table.body[:, unit_column]
        units = {code: unit_of(table.grid.texts[code]) for code in np.unique(codes[times > 0]).tolist()}
        units[0] = unit
        unknown = np.isin(codes, [code for code, own in units.items() if not own]) & (times > 0)
        table.fail_cells(unknown, [unit_column], "the unit {} is none of seconds, minutes and hours.")
        found = set(units.values()) & set(SECONDS_IN)
        unit = unit or (found.pop() if len(found) == 1 else "min")
        for code, own in units.items():
            times[codes == code] = convert(times[codes == code], own, unit)
    table.units[role] = unit
    return times, unit


def _pieces(table: Table) -> Floats | float:
    """How many pieces a time is for, as SAP's base quantity says."""
    if (column := table.column("per")) is not None:
        pieces = amounts(table, [column], "base quantity").values[:, 0]
        table.fail_cells(
            (pieces == 0) | (table.body[:, column] == 0) & (table.body[:, table.all_of("time")[0]] != 0),
            [column],
            "the base quantity must be above zero.",
        )
        table.notes.append(f"Each time was divided by {quoted(table.columns[column])}, the pieces it is for.")
        return np.where(pieces > 0, pieces, 1)
    if (stated := table.headings[table.all_of("time")[0]].pieces) != 1:
        table.notes.append(f"Each time is for {number(stated)} pieces, and was divided by that.")
    return stated


def _batches(table: Table, facts: Facts, parts: list[str], part: Ints, fallback: float | None) -> Floats:
    """Each row's batch size: its own, else its part's, here or in a list of parts, else the user's."""
    listed = {key(fact.name): float(fact.value) for fact in facts.values["batch"] if fact.value}
    of_part = np.array([*(listed.get(key(name), fallback or np.nan) for name in parts), np.nan], float)
    if (column := table.column("batch")) is None:
        return of_part[part]
    own = amounts(table, [column], "batch size").values[:, 0]
    of_part[part[own > 0]] = own[own > 0]
    return np.where(own > 0, own, of_part[part])


def _with_setups(
    table: Table, times: Floats | None, unit: str, setups: Floats, setup_unit: str, batches: Floats
) -> tuple[Floats | None, str]:
    unspread = (setups > 0) & np.isnan(batches)
    if not setups.any():
        return times, unit
    if np.isnan(batches).all():
        table.notes.append(
            "Set-up times are left out, as there is no batch size to spread them over. Give one to count them."
        )
        return times, unit
    if unspread.any():
        table.notes.append(f"Set-up times are left out where there is no batch size: {table.rows_named(unspread)}.")
    if times is None:
        times, unit = np.zeros(len(setups)), setup_unit
    table.notes.append(
        "Each set-up time, divided by the batch size, was added to the time of a piece."
        + (" Only one of the two has a unit; the other is taken to be the same." * (bool(unit) != bool(setup_unit)))
    )
    return times + np.nan_to_num(convert(setups, setup_unit, unit) / batches), unit or setup_unit


def step_ranks(table: Table, column: int, wanted: np.ndarray) -> Ints:
    """Numbers that sort as the steps do: 20 before 100, and OP20 before OP20A."""

    def position(text: str) -> tuple[float, str]:
        found = re.search(r"(\d{1,3}(?:[.,]\d{3})+)\b|(\d{1,15}(?:[.,]\d+)?)", text)
        if not found:
            return np.inf, ""
        digits = re.sub(r"\D", "", found[1]) if found[1] else found[2].replace(",", ".")
        return float(digits) * (-1 if re.match(r"-\d", text) else 1), text[found.end() :].casefold()

    codes, inverse = np.unique(table.body[:, column], return_inverse=True)
    positions = [position(text) for text in table.grid.cells(codes)]
    unnumbered = np.array([value == np.inf for value, _ in positions])[inverse]
    table.fail_cells(unnumbered & wanted, [column], "the step {} has no number, though others have.")
    ranks = {value: rank for rank, value in enumerate(sorted(set(positions)))}
    return np.array([ranks[value] for value in positions], np.int64)[inverse]


def _route_order(table: Table, part: Ints, is_step: np.ndarray) -> tuple[Ints, bool]:
    """The rows that are steps, part by part in route order; and whether that order is known."""
    rows, column = np.flatnonzero(is_step), table.column("step")
    if column is None or not table.body[rows, column].any():
        if column is not None:
            table.notes.append("The step column is empty, so the order of each part's operations is not known.")
        _note_copies(table, rows)
        return rows[np.argsort(part[rows], kind="stable")], column is None
    ranks = step_ranks(table, column, is_step)
    rows = rows[np.lexsort((ranks[rows], part[rows]))]
    shared = (part[rows][1:] == part[rows][:-1]) & (ranks[rows][1:] == ranks[rows][:-1])
    if shared.any():
        names = table.grid.cells(np.unique(table.body[rows[:-1][shared], table.all_of("part")[0]]))
        table.notes.append(
            f"Some rows share a step number (see {some([name for name in names if name]) or 'the step column'}). All "
            "count, in row order; if they are alternatives or copies, keep one of each."
        )
    return rows, True


def _note_copies(table: Table, rows: Ints) -> None:
    copies = np.zeros(len(table.body), bool)
    copies[1:] = (table.body[1:] == table.body[:-1]).all(axis=1)
    if copies[rows].any():
        table.notes.append(f"A row that repeats the one above counts as a second visit: {table.rows_named(copies)}.")
