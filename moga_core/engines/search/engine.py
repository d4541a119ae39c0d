"""The search from start to finish."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

import numpy as np

from moga_core.arrays import Labels
from moga_core.decide.result import Trail
from moga_core.engines.feasible import first_design
from moga_core.engines.job import Job, Outcome
from moga_core.engines.search.clusters import Clusters
from moga_core.engines.search.effort import Allowance
from moga_core.engines.search.rounds import Search
from moga_core.engines.search.space import Space
from moga_core.engines.search.tasks import Runner, most_threads
from moga_core.engines.threads import Workers
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules

_ENDS_SHARE = 0.12
_BUDGET_WORK = 0.7  # Added for the front within a budget, which has far fewer designs to choose from.
_OFFER_SECONDS, _OFFERED_DESIGNS = 0.5, 200  # A provisional answer is evaluated afresh, so it is kept small.


def prepare(problem: Problem) -> None:
    """Compile or load every kernel."""
    _rehearse()
    if problem.budget is not None:
        problem.homes(np.zeros(problem.size, np.int16))  # Imports the matching, which is slow.


@cache
def _rehearse() -> None:
    problem = Problem(Plant.from_matrix([[1, 0], [2, 3], [0, 4]]), Rules(cells=2))
    run(problem, Job(workers=1))


def run(problem: Problem, job: Job) -> Outcome:
    """Under a budget, the search without it runs too, for A* and A-. They take turns, so a stop finds both begun.

    By count, that search is the very one that a solve without the budget makes. By the clock it seeks the ends only.
    """
    if (only := _only_design(problem)) is not None:
        return Outcome(labels=only, extremes=only)
    with _set_up(problem, job) as (runner, clusters, allowance):
        free = Search(runner, clusters, allowance, job)
        search = free if problem.budget is None else Search(runner, clusters, allowance, job, budgeted=True)
        space, next_offer = runner.space, -math.inf
        for _ in _rounds(free, search, allowance):
            if runner.workers.stopped:
                break
            if job.provisional is not None and time.perf_counter() >= next_offer:
                designs = search.archive.designs
                designs = np.vstack([search.archive.leaders, designs[:: 1 + len(designs) // _OFFERED_DESIGNS]])
                job.offer(Outcome(labels=space.labels(designs), extremes=space.labels(free.archive.extremes)))
                next_offer = time.perf_counter() + _OFFER_SECONDS
    leaders = space.labels(np.array([np.frombuffer(design, np.int16) for design in search.trail]))
    return Outcome(
        labels=space.labels(search.archive.designs),
        extremes=space.labels(free.archive.extremes),
        stopped=runner.workers.stopped,
        trail=Trail(np.array(list(search.trail.values())), problem.evaluate(leaders), "evaluation", runner.evaluations),
    )


def extremes(problem: Problem, job: Job) -> Labels:
    """The designs with the least F1, F2 and F3, then the greatest, under the rules without the budget."""
    problem = problem.without_budget()
    if (only := _only_design(problem)) is not None:
        return np.repeat(only, 6, axis=0)
    with _set_up(problem, replace(job, effort=_ENDS_SHARE * job.effort)) as (runner, clusters, allowance):
        search = Search(runner, clusters, allowance, job)
        for turn in allowance.rounds(0.0, 1.0, 3):
            if runner.workers.stopped:
                break
            search.find_ends(turn)
    return runner.space.labels(search.archive.extremes)


@contextmanager
def _set_up(problem: Problem, job: Job) -> Iterator[tuple[Runner, Clusters, Allowance]]:
    started, space = time.perf_counter(), Space(problem)
    with Workers(replace(job, workers=min(job.workers, most_threads(space))), "Searching") as workers:
        yield Runner(space, workers), Clusters(space), Allowance(space, job.effort, job.seconds, started, workers.count)


def _rounds(free: Search, search: Search, allowance: Allowance) -> Iterator[None]:
    """Does the rounds, and pauses before each."""
    share = 2 * _ENDS_SHARE if allowance.timed and search is not free else _ENDS_SHARE
    # More rounds share what is found sooner, but each ends with threads idle and a front to sort.
    count = int(min(max(2 * math.log2(1 + allowance.sweeps / 200), 3), 24))
    for turn in allowance.rounds(0.0, share, 1 + count // 5):
        yield
        free.find_ends(turn)
    for turn in allowance.rounds(share, 1.0, count):
        yield
        if search is not free:
            if not allowance.timed:
                middle = 1 / (1 + _BUDGET_WORK)
                free.advance(turn.part(0.0, middle, work=1.0))
                turn = turn.part(middle, 1.0, work=_BUDGET_WORK)
            search.archive.widen(free.archive)
        search.advance(turn)


def _only_design(problem: Problem) -> Labels | None:
    return first_design(problem)[None] if problem.cells in (1, problem.units.max() + 1) else None
