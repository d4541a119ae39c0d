"""From a log's reports to the route of each order, and from those to the distinct routes of each part."""

from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats, Ints, runs, starts_of
from moga_core.model.orders import Routes
from moga_core.readers.values.timestamps import MINUTES_A_DAY


class LoggedRoutes(NamedTuple):
    """The steps of all routes by their `route` and `machine`, and the step that each report belongs to."""

    routes: Routes
    route: Ints
    machine: Ints
    step_of_report: Ints


def in_time_order(job: Ints, moments: Floats, step: Ints) -> Ints:
    """The reports job by job: by time, then step number, then row. One with no time follows the row before it."""
    by_row = np.argsort(job, kind="stable")
    has_moment = ~np.isnan(moments[by_row]) | _is_first(job[by_row])
    last_known = np.maximum.accumulate(np.where(has_moment, np.arange(len(job)), 0))
    filled = np.nan_to_num(moments[by_row][last_known], nan=-np.inf)
    return by_row[np.lexsort((step[by_row], filled, job[by_row]))]


def returns(job: Ints, machine: Ints) -> Ints:
    """For reports in time order, a number that grows whenever the job goes to another machine."""
    return np.cumsum(_is_first(job) | _is_first(machine))


def passes(job: Ints, machine: Ints, completed: Floats, ordered: Floats) -> Ints:
    """For reports in time order, how often the machine had already done the job's whole quantity when it came back.

    Pieces often go ahead in portions, so that a job's reports alternate between machines with no second visit.
    """
    order = np.lexsort((machine, job))
    is_first = _is_first(job[order]) | _is_first(machine[order])
    pair, pieces = np.cumsum(is_first) - 1, completed[order]
    before = np.cumsum(pieces) - pieces
    before -= before[is_first][pair]
    arrives = _is_first(returns(job, machine)[order])
    before = before[arrives][np.cumsum(arrives) - 1]
    quantity = np.where(ordered > 0, ordered, np.inf)[job[order]]
    last_pass = np.maximum(np.round(np.bincount(pair, pieces)[pair] / quantity) - 1, 0)
    numbers = np.empty(len(job), np.int64)
    numbers[order] = np.minimum(np.minimum(np.floor(before / quantity + 1e-9), last_pass), len(job))
    return numbers


def distinct_routes(job: Ints, machine: Ints, visit: Ints, part: Ints, pieces: Floats, parts: int) -> LoggedRoutes:
    """The routes of all jobs. Those of one part that are alike are one, and its busiest comes first.

    Args:
        job: Each report's job. Reports are in the order of their routes, job by job.
        machine: Each report's machine.
        visit: Tells apart a job's visits to one machine. The reports of one visit make one step.
        part: Each job's part.
        pieces: Each job's quantity, above zero.
        parts: How many parts there are. One that has no job gets an empty route.
    """
    _, first_reports, step = np.unique(_numbered(job, machine, visit), return_index=True, return_inverse=True)
    by_time = np.argsort(first_reports)
    step, first_reports = np.argsort(by_time)[step], first_reports[by_time]
    step_jobs, step_machines = job[first_reports], machine[first_reports]
    idle = np.setdiff1d(np.arange(parts), part)
    part, pieces = np.append(part, idle), np.append(pieces, np.ones(len(idle)))
    starts = starts_of(np.bincount(step_jobs, minlength=len(part)))
    places = np.arange(len(step_jobs)) - starts[step_jobs]

    fingerprints = np.zeros(len(part), np.uint64)
    np.add.at(fingerprints, step_jobs, _scrambled((places << 20) + step_machines + 1))
    _, examples, route = np.unique(_numbered(part, fingerprints), return_index=True, return_inverse=True)
    order = np.lexsort((examples, -np.bincount(route, pieces), part[examples]))
    route, examples = np.argsort(order)[route], examples[order]

    owners = part[examples]
    shares = np.bincount(route, pieces) / np.bincount(part, pieces)[owners]
    shares_of_jobs = np.bincount(route) / np.bincount(part)[owners]
    lengths = np.diff(starts)[examples]
    return LoggedRoutes(
        Routes(owners, shares, shares / shares_of_jobs),
        np.repeat(np.arange(len(examples)), lengths),
        step_machines[runs(starts, examples)],
        starts_of(lengths)[route[job]] + places[step],
    )


def may_be_cut_off(job: Ints, starts: Floats, ends: Floats, jobs: int) -> Bools:
    """The jobs that may have reports outside the log. Times are minutes since a midnight, job by job in time order.

    Those are the jobs of its first and last days, and any that lie nearer to an end than a job's usual longest pause.
    """
    pauses, is_within = np.zeros(jobs), ~_is_first(job)[1:]
    np.maximum.at(pauses, job[1:][is_within], (starts[1:] - ends[:-1])[is_within])
    pause = float(np.median(pauses[np.unique(job)]))
    first, last = starts.min(), ends.max()
    is_early = starts < max((first // MINUTES_A_DAY + 1) * MINUTES_A_DAY, first + pause)
    is_late = ends >= min(last // MINUTES_A_DAY * MINUTES_A_DAY, last - pause)
    return np.bincount(job, is_early | is_late, jobs) > 0


def _is_first(values: np.ndarray) -> Bools:
    """Where a run of equal values begins."""
    return np.concatenate(([True], values[1:] != values[:-1]))[: len(values)]


def _numbered(*columns: np.ndarray) -> Ints:
    """One number for each distinct row of some columns."""
    order = np.lexsort(columns[::-1])
    is_new = np.logical_or.reduce([_is_first(column[order]) for column in columns])
    numbers = np.empty(len(order), np.int64)
    numbers[order] = np.cumsum(is_new) - 1
    return numbers


def _scrambled(values: Ints) -> np.ndarray:
    """The SplitMix64 hash, so that two different routes have the same sum about once in 2^64 times."""
    bits = values.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))
