"""The exact engine: the whole front, with exact A* and A-. docs/background/exact.md gives the method."""

import numpy as np

from moga_core.engines.exact.budget import budget_binds, within_budget
from moga_core.engines.exact.limits import is_quick, needs_listing, refuse_if_too_large
from moga_core.engines.exact.listing import list_all
from moga_core.engines.exact.rounds import prove
from moga_core.engines.job import Job, Outcome
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules

__all__ = ["is_quick", "prepare", "refuse_if_too_large", "run"]


def prepare(problem: Problem) -> None:
    """Compile or load the kernels that this problem needs, by running them on next to nothing."""
    tiny = Problem(Plant.from_matrix([[1], [2], [3]]), Rules(cells=2))
    tiny.evaluate([0, 0, 1])
    if not needs_listing(problem):
        prove(tiny, Job(workers=1))
        if budget_binds(problem):
            within_budget(problem, np.empty((0, problem.cells), dtype=np.int64))


def run(problem: Problem, job: Job) -> Outcome:
    """A stop, or the end of `job.seconds`, returns what was found so far, unproven."""
    if not budget_binds(problem):
        problem = problem.without_budget()
    return list_all(problem, job) if needs_listing(problem) else prove(problem, job)
