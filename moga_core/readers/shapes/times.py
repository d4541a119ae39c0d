"""The run time of one piece at each operation, from times or rates, and the set-up time."""

import re

import numpy as np

from moga_core.arrays import Bools, Floats, Ints
from moga_core.model.plant import SECONDS_IN
from moga_core.readers.shapes.facts import Facts, sizes_of
from moga_core.readers.tables.amounts import amounts, convert, time_unit
from moga_core.readers.tables.table import Table, key, quoted, some
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.headings import unit_of
from moga_core.readers.values.numbers import is_blank, mostly_amounts
from moga_core.words import number


def batch_sizes(table: Table, facts: Facts, parts: list[str], part: Ints, fallback: float | None) -> Floats:
    """Each row's batch size: its own, else its part's, here or in a list of parts, else the user's."""
    listed = {key(fact.name): float(fact.value) for fact in facts.values["batch"] if fact.value}
    of_part = np.array([*(listed.get(key(name), fallback or np.nan) for name in parts), np.nan], float)
    time = table.column("time")
    needed = (
        table.all_of("setup") or (time is not None and table.meanings[time].per_batch) or _per_lot(table) is not None
    )
    if (column := table.column("batch")) is None or not needed:
        return of_part[part]
    own = amounts(table, [column], "batch size").values[:, 0]
    of_part[part[own > 0]] = own[own > 0]
    return np.where(own > 0, own, of_part[part])


def step_times(table: Table, is_step: Bools, batches: Floats) -> tuple[Floats | None, Floats | None, str]:
    """Each row's run time a piece, its set-up time, and their unit. None for what the table does not give."""
    times, unit = column_of_times(table, "time")
    setups, setup_unit = column_of_times(table, "setup")
    if times is not None:
        column = table.all_of("time")[0]
        blank = is_step & ~table.grid.where(table.body[:, column], lambda text: not is_blank(text))
        if setups is not None and (only_setup := blank & (setups > 0)).any():
            table.notes.append(f"A set-up with no run time counts alone: {table.rows_named(only_setup)}.")
            blank &= ~only_setup
        table.fail_cells(blank, [column], "the time is missing. Write 0 for a visit that takes none.")
        times = np.nan_to_num(times)
        times = times / _pieces(table, times > 0, batches)
    elif (rate := table.column("rate")) is not None:
        times, unit = times_from_rates(table, rate, is_step), "min"
    elif spare := _spare_numbers(table):
        table.notes.append(f"No column was taken for the time. If it is one of {some(spare)}, choose it.")
    if setups is None:
        return times, None, unit
    setups = np.nan_to_num(setups) * is_step
    if not setups.any():
        return times, None, unit
    if times is None and np.isnan(batches).all():
        table.notes.append("Set-up times are left out, as there is no run time and no batch size.")
        return None, None, unit
    if times is None:
        return np.zeros(len(setups)), setups, setup_unit
    if bool(unit) != bool(setup_unit):
        table.notes.append("Only one of the run and set-up times has a unit; the other is taken to be the same.")
    return times, convert(setups, setup_unit, unit), unit or setup_unit


def for_smallest_batches(
    table: Table, facts: Facts, parts: list[str], part: Ints, setups: Floats, batches: Floats
) -> Floats:
    """A part has one batch size, the smallest that is given. Steps with larger ones get that share of a set-up."""
    smallest = np.append(sizes_of(parts, facts.values["batch"]), np.nan)[part]
    larger = (batches > smallest) & (setups > 0)
    if larger.any():
        table.notes.append(
            "Some parts have several batch sizes. The smallest was taken, and set-ups for larger ones were scaled "
            f"down, so that the loads stay right: {table.rows_named(larger)}."
        )
    return np.where(larger, setups * smallest / batches, setups)


def _spare_numbers(table: Table) -> list[str]:
    spare = [column for column in range(min(len(table.columns), 60)) if column not in table.roles]
    return [table.columns[column] for column in spare if mostly_amounts(table.sample(column))]


def times_from_rates(table: Table, column: int, is_step: Bools) -> Floats:
    before = len(table.problems)
    rates = amounts(table, [column], "rate").values[:, 0]
    if len(table.problems) == before:
        table.fail_cells(is_step & ~(rates > 0), [column], "the rate must be above zero.")
    unit = table.meanings[column].unit if table.meanings[column].unit in SECONDS_IN else "h"
    table.notes.append(f"{quoted(table.columns[column])} was taken for pieces per {unit}, and made minutes a piece.")
    table.units["time"] = "min"
    return np.divide(SECONDS_IN[unit] / 60, rates, out=np.zeros(len(rates)), where=rates > 0)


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


def _per_lot(table: Table) -> Bools | None:
    """The rows whose time is for a whole lot, where a column says 'per piece' or 'per lot'."""
    column = table.column("per")
    if column is None or not all(re.fullmatch(words.PER, cell.casefold()) for cell in table.sample(column)):
        return None
    return table.grid.where(table.body[:, column], lambda text: text.casefold().endswith(("lot", "batch")))


def _pieces(table: Table, timed: Bools, batches: Floats) -> Floats | float:
    """How many pieces a time is for, as SAP's base quantity or the time's heading says."""
    time = table.all_of("time")[0]
    if (column := table.column("per")) is not None and (for_lot := _per_lot(table)) is not None:
        table.fail_cells(timed & for_lot & np.isnan(batches), [column], "the time is {}, but no batch size is given.")
        return np.where(for_lot & (batches > 0), batches, 1)
    if column is not None:
        pieces = amounts(table, [column], "base quantity").values[:, 0]
        # A bill of materials states its quantity once, in its first row.
        stated = (table.body[:, column] != 0) | (table.body[:, table.all_of("part")[0]] != 0)
        source = np.maximum.accumulate(np.where(stated, np.arange(len(pieces)), 0))
        unknown = (pieces[source] == 0) | (table.body[source, column] == 0)
        table.fail_cells(timed & unknown, [column], "the base quantity must be above zero.")
        table.notes.append(f"Each time was divided by {quoted(table.columns[column])}, the pieces it is for.")
        return np.where(pieces[source] > 0, pieces[source], 1)
    if table.meanings[time].per_batch:
        if (timed & np.isnan(batches)).any():
            table.fail("the times are for a batch, but not every part has a batch size. Give one.", None, time)
        table.notes.append("Each time is for a batch, and was divided by the batch size.")
        return np.where(batches > 0, batches, 1)
    if (pieces_stated := table.meanings[time].pieces) != 1:
        table.notes.append(f"Each time is for {number(pieces_stated)} pieces, and was divided by that.")
    return pieces_stated
