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
from moga_core.engines.search.effort import Allowance, default_work
from moga_core.engines.search.rounds import Search, T
from moga_core.engines.search.tables import Space
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules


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
    started = time.perf_counter()
    if (only := _only_design(problem)) is not None:
        return Outcome(labels=only, extremes=only)
    space = Space(problem)
    with Crew(space, job) as crew:
        work = job.effort * default_work(space)
        allowance = Allowance(work, job.seconds, started, crew.size)
        if problem.budget is None:
            search = free = _free_search(space, crew, job, allowance)
            free.find_ends(0.0, T["endshare"])
            free.find_front(T["endshare"], 1.0)
        else:
            if allowance.timed:
                free, rest = _free_search(space, crew, job, allowance), 0.25
                free.find_ends(0.0, rest)
            else:
                free, rest = _free_search(space, crew, job.part(0.0, 0.6), allowance), 0.0
                free.find_ends(0.0, T["endshare"])
                free.find_front(T["endshare"], 1.0)
                job, allowance = job.part(0.6, 1.0), Allowance(0.6 * work, None, started, crew.size)
            start = space.design(first_design(problem), anchored=True)
            search = Search(space, crew, job, allowance, start, min(problem.budget, problem.size))
            search.ideal, search.anti_ideal = free.ideal, free.anti_ideal
            search.find_front(rest, 1.0)
    return Outcome(
        labels=space.labels(search.archive.designs),
        extremes=space.labels(free.extremes),
        stopped=crew.stopped,
        trail=_trail(search),
    )


def extremes(problem: Problem, job: Job) -> Labels:
    """The designs with the least F1, F2 and F3, then the greatest, under the rules without the budget."""
    started, problem = time.perf_counter(), problem.without_budget()
    if (only := _only_design(problem)) is not None:
        return np.repeat(only, 6, axis=0)
    space = Space(problem)
    with Crew(space, job) as crew:
        work = job.effort * default_work(space) * 0.07
        search = _free_search(space, crew, job, Allowance(work, job.seconds, started, crew.size))
        search.find_ends(0.0, 1.0)
    return space.labels(search.extremes)


def _only_design(problem: Problem) -> Labels | None:
    return first_design(problem)[None] if problem.cells in (1, problem.units.max() + 1) else None


def _free_search(space: Space, crew: Crew, job: Job, allowance: Allowance) -> Search:
    start = space.design(first_design(space.problem.without_budget()), anchored=False)
    search = Search(space, crew, job, allowance, start, math.inf)
    search.open()
    return search


def _trail(search: Search) -> Trail:
    designs = np.array([np.frombuffer(design, np.int16) for design in search.trail])
    values = search.space.problem.evaluate(search.space.labels(designs))
    return Trail(np.array(list(search.trail.values())), values, "evaluation", search.evaluations)
