"""The search from start to finish."""

import math
import time
from functools import cache

import numpy as np

from moga_core.arrays import Labels
from moga_core.decide.result import Trail
from moga_core.engines.feasible import first_design
from moga_core.engines.job import Job, Outcome
from moga_core.engines.search.crew import Crew
from moga_core.engines.search.effort import Allowance
from moga_core.engines.search.rounds import Search
from moga_core.engines.search.tables import Space
from moga_core.engines.threads import Workers
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules

_ENDS_SHARE = 0.1
_BUDGET_WORK = 0.5  # Added for the front within a budget, which has far fewer designs to choose from.


def prepare(problem: Problem) -> None:
    """Compile or load every kernel."""
    _rehearse()
    if problem.budget is not None:
        problem.homes(np.zeros(problem.size, np.int16))  # Imports the matching, which is slow.


@cache
def _rehearse() -> None:
    plant = Plant.from_matrix([[1, 0], [2, 3], [0, 4]])
    run(Problem(plant, Rules(cells=2)), Job(workers=1))


def run(problem: Problem, job: Job) -> Outcome:
    """Under a budget, the search without it runs too, for A* and A-. They take turns, so a stop finds both begun.

    By count, that search is the very one that a solve without the budget makes. By the clock it seeks the ends only.
    """
    started = time.perf_counter()
    if (only := _only_design(problem)) is not None:
        return Outcome(labels=only, extremes=only)
    space = Space(problem)
    with Workers(job, "Searching") as workers:
        crew = Crew(space, workers)
        allowance = Allowance(space, job.effort, job.seconds, started, crew.size)
        free = Search(space, crew, job, allowance)
        search = free if problem.budget is None else Search(space, crew, job, allowance, budgeted=True)
        share = 2 * _ENDS_SHARE if allowance.timed and search is not free else _ENDS_SHARE
        free.find_ends(share)
        count = int(min(max(2 * math.log2(1 + allowance.sweeps / 200), 3), 24))
        for turn in allowance.rounds(share, 1.0, count):
            if crew.stopped:
                break
            if search is not free:
                if not allowance.timed:
                    middle = 1 / (1 + _BUDGET_WORK)
                    free.advance(turn.part(0.0, middle, work=1.0))
                    turn = turn.part(middle, 1.0, work=_BUDGET_WORK)
                search.widen(free)
            search.advance(turn)
    return Outcome(
        labels=space.labels(search.archive.designs),
        extremes=space.labels(free.extremes),
        stopped=crew.stopped,
        trail=_trail(search, crew.evaluations),
    )


def extremes(problem: Problem, job: Job) -> Labels:
    """The designs with the least F1, F2 and F3, then the greatest, under the rules without the budget."""
    started, problem = time.perf_counter(), problem.without_budget()
    if (only := _only_design(problem)) is not None:
        return np.repeat(only, 6, axis=0)
    space = Space(problem)
    with Workers(job, "Searching") as workers:
        crew = Crew(space, workers)
        allowance = Allowance(space, _ENDS_SHARE * job.effort, job.seconds, started, crew.size)
        search = Search(space, crew, job, allowance)
        search.find_ends(1.0)
    return space.labels(search.extremes)


def _only_design(problem: Problem) -> Labels | None:
    return first_design(problem)[None] if problem.cells in (1, problem.units.max() + 1) else None


def _trail(search: Search, evaluations: int) -> Trail:
    designs = np.array([np.frombuffer(design, np.int16) for design in search.trail])
    values = search.space.problem.evaluate(search.space.labels(designs))
    return Trail(np.array(list(search.trail.values())), values, "evaluation", evaluations)
