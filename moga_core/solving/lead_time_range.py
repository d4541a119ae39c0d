"""What fewer moves cost in lead time."""

from dataclasses import replace
from functools import partial

import numpy as np

from moga_core.allocation.runs import AllocatedDesign, Haste, Run
from moga_core.arrays import Labels
from moga_core.decide.lead_time_limit import LeadTimeShares
from moga_core.engines import allocation
from moga_core.engines.allocation.front import FrontSearch
from moga_core.engines.allocation.lead_time import QuickSearch
from moga_core.engines.allocation.runner import MOVES, Runner
from moga_core.engines.job import Job
from moga_core.engines.startup import get_ready
from moga_core.engines.threads import Workers
from moga_core.flow.batches import completed
from moga_core.model.allocation import Allocation
from moga_core.model.front import front_rows
from moga_core.model.problem import Problem

_EFFORT = 0.5  # Of a solve's, for each end of the range.
_MOVE_WORTHS = (0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 10.0, 30.0)  # Added to what a move costs, in its own hours.


def quickest_to_fewest_moves(problem: Problem, job: Job, most: int = 8) -> list[tuple[Labels, Allocation | None]]:
    """Up to `most` designs, each with fewer moves than the one before and, by the queueing formula, a longer lead time.

    They obey every rule but `max_lead_time`. Raises an InputError if the plant can have no lead time.
    """
    completed(problem.flow, problem.given_plant)
    get_ready(job, partial(allocation.prepare, problem))
    with Workers(replace(job, seconds=None), "Seeking quicker designs") as workers:
        runner = Runner(problem, job.seed, workers)
        search = QuickSearch(runner, LeadTimeShares(problem))
        runner.effort, runner.until = _EFFORT * job.effort, 0.35
        FrontSearch(runner, MOVES.tolist()).seek_fewest_moves()
        runner.until = 0.7
        search.seek_quickest()
        for until in (0.85, 1.0):
            runner.until = until
            runner.do([_run_at(search, worth) for worth in _MOVE_WORTHS])
    designs = runner.usable()
    points = np.array([(min(search.hours(design), 1e300), design.values[0]) for design in designs])
    front = front_rows(points)
    # Evenly spaced in moves, from one end to the other.
    moves = points[front, 1]
    rows = np.unique(np.abs(moves[:, None] - np.linspace(moves[0], moves[-1], most)).argmin(axis=0))
    return [search.named(designs[row]) for row in front[rows]]


def _run_at(search: QuickSearch, worth: float) -> Run:
    """A run that weighs a move against hours, from the best design for that so far."""
    runner = search.runner
    move_hours = worth * runner.annealer.timing.move_hours
    pieces = float(runner.problem.cell_plant.volumes.sum())

    def cost(design: AllocatedDesign) -> float:
        return search.hours(design) * pieces + move_hours * design.values[0]

    start = min(runner.usable(), key=cost)
    return Run(move_hours * MOVES, start.labels, start.lots, runner.length, haste=Haste(1.0), wants_families=True)
