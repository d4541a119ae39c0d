"""A shop-floor log: a row for each report of work done. A job is one order of one part."""

from dataclasses import replace

import numpy as np

from moga_core.arrays import Bools, Floats, Ints
from moga_core.model.orders import Orders
from moga_core.readers.options import plain_roles
from moga_core.readers.shapes import log_routes
from moga_core.readers.shapes.facts import Facts, Steps
from moga_core.readers.shapes.log_work import Quantities, Work, completed_pieces, quantities, reported_work
from moga_core.readers.shapes.machines import gather_machine_facts
from moga_core.readers.shapes.operations import drop_other_rows, filled_down, parts_and_machines
from moga_core.readers.shapes.selection import leave_out_subcontracted
from moga_core.readers.shapes.step_order import step_ranks
from moga_core.readers.tables.amounts import convert
from moga_core.readers.tables.table import Table
from moga_core.readers.values.numbers import is_blank
from moga_core.words import count, number


def read_log(table: Table, facts: Facts) -> None:
    drop_other_rows(table)
    leave_out_subcontracted(table, facts)
    parts, part, machines, machine = parts_and_machines(table)
    used = (part >= 0) & (machine >= 0)
    if not used.all():
        table.notes.append(f"Skipped reports with no part or no machine: {table.rows_named(~used)}.")
    gather_machine_facts(table, facts, machines, machine)
    for role in plain_roles("part"):
        facts.gather(table, role, parts, part)
    if not used.any():
        return
    names, order = _work_orders(table, parts, part, used)
    jobs, job = np.unique(order[used] * len(parts) + part[used], return_inverse=True)
    job_orders, job_parts = np.divmod(jobs, len(parts))
    made = quantities(table, used, job, machine[used])
    work = reported_work(table, used, machine, None if made is None else made.of_reports)
    if table.problems:
        return

    rows = np.flatnonzero(used)
    if names:
        by_time, visits, ordered = _visits(table, rows, job, machine[rows], work, made)
    else:
        table.notes.append(
            "No column gives the work order, so each part is taken to visit every machine that it was reported on. "
            "Its moves may be overstated."
        )
        by_time, visits, ordered = np.lexsort((machine[rows], job)), np.zeros(len(rows), np.int64), False
    rows, job = rows[by_time], job[by_time]
    logged = log_routes.distinct_routes(job, machine[rows], visits, job_parts, _weights(made, len(jobs)), len(parts))
    steps = Steps(table, parts, machines, logged.routes.parts[logged.route], logged.machine, None, ordered, work.unit)
    steps.totals, steps.routes, steps.route = True, logged.routes, logged.route
    if work.durations is not None:
        steps.times = np.bincount(logged.step_of_report, work.durations[rows]).astype(float)
    if work.setups is not None:
        steps.setups = np.bincount(logged.step_of_report, work.setups[rows]).astype(float)
    if made is not None:
        steps.logged = np.bincount(job_parts, made.of_jobs, len(parts)).astype(float)
    if names:
        steps.orders = _orders([names[at] for at in job_orders.tolist()], job_parts, made, job, rows, work)
        if steps.logged is not None:
            steps.batches = np.where(steps.logged > 0, steps.logged, np.nan)
            steps.batches /= np.maximum(np.bincount(job_parts, minlength=len(parts)), 1)
        _note_orders(steps, len(jobs))
    facts.steps.append(steps)


def _work_orders(table: Table, parts: list[str], part: Ints, used: Bools) -> tuple[list[str], Ints]:
    """The orders' names, and each row's order. Where no column names the part, the orders stand in as parts."""
    if (column := table.column("order")) is not None:
        names, order = table.names(column, "work order")
        placeholders = np.isin(order, [at for at, name in enumerate(names) if is_blank(name)])
        table.fail_cells(used & placeholders, [column], "the work order is missing: {} is no order.")
        order = filled_down(table, order, used, column, "work order")
        table.fail_cells(used & (order < 0), [column], "the work order is missing.")
        return names, np.maximum(order, 0)
    if table.meanings[table.all_of("part")[0]].role in ("order", "order_or_step"):
        return parts, part
    return [], np.zeros(len(part), np.int64)


def _visits(
    table: Table, rows: Ints, job: Ints, machine: Ints, work: Work, made: Quantities | None
) -> tuple[Ints, Ints, bool]:
    """The reports in route order; what tells a job's visits to a machine apart; and whether that order is known."""
    moments = np.where(np.isnan(work.times.starts), work.times.ends, work.times.starts)[rows]
    step = _step_numbers(table, rows)
    if step is None and np.isnan(moments).all():
        table.notes.append("The reports have no dates and no step numbers, so the order of the routes is not known.")
        return np.lexsort((machine, job)), np.zeros(len(rows), np.int64), False
    by_time = log_routes.in_time_order(job, moments, np.zeros(len(rows), np.int64) if step is None else step)
    job, machine = job[by_time], machine[by_time]
    if step is not None:
        return by_time, step[by_time], True
    if made is not None and made.are_reported:  # A job's quantity is then all that one machine did.
        return by_time, np.zeros(len(rows), np.int64), True
    if made is not None and (completed := completed_pieces(table)) is not None:
        table.notes.append("An order visits a machine a second time only once that has completed all its pieces.")
        return by_time, log_routes.passes(job, machine, completed[rows][by_time], made.of_jobs), True
    return by_time, log_routes.returns(job, machine), True


def _step_numbers(table: Table, rows: Ints) -> Ints | None:
    """Ranks of the reports' steps, if every report has one."""
    if (column := table.column("step")) is None:
        return None
    trial = replace(table, problems=[])
    ranks = step_ranks(trial, column, np.isin(np.arange(len(table.body)), rows))
    return None if trial.problems else ranks[rows]


def _weights(made: Quantities | None, jobs: int) -> Floats:
    """What each job's route counts for. One that made nothing counts as a piece, to keep its time in the loads."""
    if made is None:
        return np.ones(jobs)
    return np.where(made.of_jobs > 0, made.of_jobs, made.of_jobs[made.of_jobs > 0].min(initial=1))


def _orders(names: list[str], parts: Ints, made: Quantities | None, job: Ints, rows: Ints, work: Work) -> Orders | None:
    """The jobs that have dates. `job` and `rows` are those of the reports, in time order."""
    starts, ends = work.times.starts[rows], work.times.ends[rows]
    minutes = np.full(len(rows), np.nan)
    if work.durations is not None and work.unit:
        minutes = convert(work.durations[rows], work.unit, "min")
    hours = np.bincount(job, minutes, len(names)) / 60
    reach = np.nan_to_num(minutes) if work.times.has_clocks else 0.0
    starts, ends = np.where(np.isnan(starts), ends - reach, starts), np.where(np.isnan(ends), starts + reach, ends)
    dated = ~np.isnan(starts)
    job, starts, ends = job[dated], starts[dated], np.maximum(starts, ends)[dated]
    if not dated.any() or ends.max() == starts.min():
        return None
    kept, first_reports = np.unique(job, return_index=True)
    return Orders(
        names=tuple(names[at] for at in kept.tolist()),
        parts=parts[kept],
        pieces=np.full(len(kept), np.nan) if made is None else made.of_jobs[kept],
        starts=(np.minimum.reduceat(starts, first_reports) - starts.min()) / 60,
        ends=(np.maximum.reduceat(ends, first_reports) - starts.min()) / 60,
        work=hours[kept],
        cut_off=log_routes.may_be_cut_off(job, starts, ends, len(names))[kept],
    )


def _note_orders(steps: Steps, jobs: int) -> None:
    notes, routes = steps.table.notes, len(np.unique(np.asarray(steps.route)))
    notes.append(f"Each order counts on its own route: {count(jobs, 'order')} took {count(routes, 'route')}.")
    if steps.batches is not None:
        notes.append("A part's batch size is the mean quantity of its orders, unless another table gives it.")
    if (orders := steps.orders) is not None:
        notes.append(
            f"The log spans {number(orders.span / 24)} days, which is the period of its quantities. "
            f"{count(int(orders.cut_off.sum()), 'order')} may be cut off by its first or last day."
        )
