"""The search from start to finish: the fewest moves, the other ends of each objective, and then the trade-offs."""

import time
from dataclasses import replace
from functools import cache

import numpy as np

from moga_core.arrays import Labels
from moga_core.engines.allocation.front import FrontSearch
from moga_core.engines.allocation.runner import MOVES, Runner
from moga_core.engines.job import Job, Outcome
from moga_core.engines.threads import Workers
from moga_core.model.allocation import Allocation
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules

_FIRST_TIMED_EFFORT = 0.05
# Each with its share of the progress.
_STAGES = (
    (FrontSearch.seek_fewest_moves, 0.2),
    (FrontSearch.seek_ends, 0.08),
    (FrontSearch.spread, 0.08),
    (FrontSearch.seek_closest, 0.51),
    (FrontSearch.fill, 0.13),
)


def prepare(problem: Problem) -> None:
    """Compile or load every kernel."""
    _rehearse()


@cache
def _rehearse() -> None:
    plant = Plant.from_matrix([[1, 1], [2, 3], [1, 1]]).with_counts({"M1": 2})
    fewest_moves(Problem(plant, Rules(cells=2)), Job(workers=1, effort=1e-3))


def run(problem: Problem, job: Job) -> Outcome:
    """Under a budget, the search without it runs too, for A* and A-. By the clock, each round doubles the effort."""
    with Workers(job, "Dealing out machines and work") as workers:
        searches = [FrontSearch(Runner(problem.without_budget(), job.seed, workers), job.weights)]
        if problem.budget is not None:
            searches.append(FrontSearch(Runner(problem, job.seed, workers), job.weights, free=searches[0]))
        effort = job.effort if job.seconds is None else _FIRST_TIMED_EFFORT
        while True:
            for stage, share in _STAGES:
                for search in searches:
                    search.runner.effort, search.runner.until = effort, workers.fraction + share / len(searches)
                    if job.seconds is not None:
                        search.runner.until = 1 - (workers.deadline - time.perf_counter()) / job.seconds
                    stage(search)
                if workers.halt[0]:
                    return _outcome(searches[-1])
                if job.provisional is not None and stage is not FrontSearch.seek_fewest_moves:
                    job.offer(_outcome(searches[-1]))
            if job.seconds is None:
                return _outcome(searches[-1])
            effort *= 2


def fewest_moves(problem: Problem, job: Job) -> tuple[Labels, Allocation]:
    """The design with the fewest moves alone, for those who need no front."""
    with Workers(replace(job, seconds=None), "Seeking the fewest moves") as workers:
        search = FrontSearch(Runner(problem, job.seed, workers), MOVES.tolist())
        search.runner.effort = job.effort
        search.seek_fewest_moves()
    return search.runner.named(search.best(MOVES))


def _outcome(search: FrontSearch) -> Outcome:
    labels, allocations = zip(*map(search.runner.named, search.front()), strict=True)
    extremes, extreme_allocations = zip(*map(search.free.runner.named, search.free.extremes()), strict=True)
    return Outcome(
        labels=np.array(labels),
        extremes=np.array(extremes),
        allocations=allocations,
        extreme_allocations=extreme_allocations,
        stopped=search.runner.workers.stopped,
    )
