"""Tables with a row for each operation."""

from dataclasses import replace

import numpy as np

from moga_core.arrays import Bools, Ints
from moga_core.readers.formats.grid import used_rows
from moga_core.readers.options import plain_roles
from moga_core.readers.shapes.alternatives import primaries, unfold_choices
from moga_core.readers.shapes.facts import Facts, Steps
from moga_core.readers.shapes.machines import gather_machine_facts
from moga_core.readers.shapes.selection import keep_one_version, leave_out_subcontracted
from moga_core.readers.shapes.step_order import route_order
from moga_core.readers.shapes.times import batch_sizes, for_smallest_batches, step_times
from moga_core.readers.tables.amounts import amounts
from moga_core.readers.tables.filters import is_chosen, period_columns, which_rows
from moga_core.readers.tables.own_columns import orders_in, period_in, routes_in
from moga_core.readers.tables.table import Table, quoted
from moga_core.readers.tables.tidying import drop_totals
from moga_core.readers.values.headings import is_total, period_named
from moga_core.readers.values.numbers import DASHES, is_blank


def drop_other_rows(table: Table) -> None:
    """Totals and remarks among the operations."""
    part_column, machine_column = table.all_of("part")[0], table.all_of("machine")[0]
    drop_totals(table, part_column, machine_column)
    table.drop(used_rows(table.grid.where(table.body[:, table.all_of("step")], is_total)), "totals")
    table.drop(~used_rows(table.body[:, [c for c, role in table.roles.items() if role != "ignore"]]), "remarks")
    if not table.verbatim:
        table.body[table.grid.where(table.body[:, machine_column], DASHES.__contains__), machine_column] = 0
    _drop_bare_sum(table, part_column, machine_column)


def parts_and_machines(table: Table) -> tuple[list[str], Ints, list[str], Ints]:
    """The names, and each row's part and machine (-1 for none). A part holds until the next is named."""
    part_column, machine_column = table.all_of("part")[0], table.all_of("machine")[0]
    parts, part = table.names(part_column, "part")
    machines, machine = table.names(machine_column, "machine")
    # A list by machine has the machine first, and names it once.
    if machine_column < part_column and (part >= 0).all() and (machine < 0).sum() * 4 >= len(part):
        machine = filled_down(table, machine, part >= 0, machine_column, "machine")
    return parts, filled_down(table, part, machine >= 0, part_column, "part"), machines, machine


def _drop_bare_sum(table: Table, *names: int) -> None:
    """A last row with no names, whose time is the sum of the others."""
    column = table.column("time")
    if column is not None and len(table.body) > 2 and not table.body[-1, list(names)].any():
        times = amounts(replace(table, notes=[], problems=[]), [column], "time").values[:, 0]
        if np.isclose(np.nansum(times[:-1]), times[-1], 0.002):
            table.drop(np.arange(len(times)) == len(times) - 1, "totals")


def filled_down(table: Table, owner: Ints, wanted: Bools, column: int, kind: str) -> Ints:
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
    drop_other_rows(table)
    keep_one_version(table)
    if table.all_of("volume"):
        _ask_which_year(table)
    leave_out_subcontracted(table, facts)
    unfolded = unfold_choices(table)
    parts, part, machines, machine = parts_and_machines(table)
    is_step = (part >= 0) & (machine >= 0)
    batches = batch_sizes(table, facts, parts, part, batch_size)
    times, setups, unit = step_times(table, is_step, batches)
    if times is not None:
        table.fail_cells((times > 0) & (machine < 0), table.all_of("machine"), "the machine is missing.")
        table.fail_cells((times > 0) & (part < 0) & (machine >= 0), table.all_of("part"), "the part is missing.")
        _note_if_like_log(table)
    if (column := table.column("step")) is not None:
        numbered = table.grid.where(table.body[:, column], lambda text: not is_blank(text))
        if (skipped := numbered & (machine < 0)).any() and not table.problems:
            table.notes.append(f"Skipped steps with no machine: {table.rows_named(skipped)}.")
    routes, route = routes_in(table, parts, part, machine)
    order, ordered, numbers = route_order(table, route, machine, is_step)
    steps = Steps(table, parts, machines, part[order], machine[order], None, ordered, unit)
    steps.times = None if times is None else times[order]
    if table.verbatim:
        steps.routes, steps.route = routes, None if routes is None else route[order]
        steps.orders, steps.period = orders_in(table, part), period_in(table)
    gather_part_facts(table, facts, parts, part)
    if setups is not None:
        steps.setups = for_smallest_batches(table, facts, parts, part, setups, batches)[order]
    facts.steps.append(steps.with_primaries(primaries(table, order, route, numbers, unfolded)))
    gather_machine_facts(table, facts, machines, machine)
    if table.verbatim:
        facts.listed.append((table, machines))


def _ask_which_year(table: Table) -> None:
    """A routing may be repeated with each year's demand. Shorter periods are more often those of a log."""
    for column in period_columns(table, *table.all_of("part"), *table.all_of("machine")):
        if not is_chosen(table, column) and period_named(table.headings[column]) in ("year", ""):
            table.fail_with(which_rows(table, column))


def gather_part_facts(table: Table, facts: Facts, parts: list[str], part: Ints) -> None:
    for role in ("volume", *plain_roles("part")):
        facts.gather(table, role, parts, part)
    facts.gather(table, "periods", [""], np.zeros(len(part), np.int64))
    if (column := table.column("batch")) is None:
        return
    if table.meanings[column].rank == 0 or table.columns[column] in table.options.roles or table.all_of("setup"):
        facts.gather(table, "batch", parts, part)
        return
    # Under a bare 'Lot' may be lot numbers, so there a fault is no error, and several for a part are no size.
    own = Facts()
    own.gather(replace(table, problems=[], notes=[], questions={}), "batch", parts, part)
    sizes = own.values["batch"]
    if len({fact.name for fact in sizes}) == len(sizes):
        facts.values["batch"] += sizes


def _note_if_like_log(table: Table) -> None:
    """Work orders or dates beside the times leave it open whether a time is for one piece or for all."""
    time = table.column("time")
    if time is None or table.options.shape or table.meanings[time].per_piece or table.column("per") is not None:
        return
    spare = (meaning for column, meaning in enumerate(table.meanings) if column not in table.roles)
    if any(meaning.role in ("order", "order_or_step", "start", "end") for meaning in spare):
        table.notes.append(
            f"{quoted(table.columns[time])} was taken for the time of one piece. If it is each report's total, "
            "choose the shape 'log'."
        )
