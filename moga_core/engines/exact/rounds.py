"""The proof, in rounds: threads prune against the front of the rounds before, and what they find is merged.

Nothing that a task sees depends on timing or on the number of threads, so neither does the answer.
"""

from collections import deque
from functools import partial
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats, Ints
from moga_core.engines.exact.archive import Scored, nudged
from moga_core.engines.exact.budget import count_within_budget, within_budget
from moga_core.engines.exact.coarse_grid import CoarseGrid, Columns, coarse_grid_of
from moga_core.engines.exact.counting import Plan, plan_of, unit_count
from moga_core.engines.exact.fine_grid import FineGrid, fine_grid_of
from moga_core.engines.exact.halves import Lister
from moga_core.engines.exact.pairing import PairedDesigns, gap_weight_of, pair_sets
from moga_core.engines.exact.subsets import MOVES, Subsets, labels_from, relocation_limit, subsets_of
from moga_core.engines.feasible import first_design
from moga_core.engines.job import Job, Outcome
from moga_core.engines.threads import Halted, Workers
from moga_core.errors import TooLarge
from moga_core.model.problem import Problem

STAGE = "Checking every design"
MOST_ON_FRONT = 3_000_000
_FIRST_TASK, _LARGEST_TASK = 300.0, 1e6  # Work, in halves listed. Early rounds are short: they prune least.
_GROWTH = 1.25
_FIRST_ROUND, _LARGEST_ROUND = 4, 128  # Tasks.
_FIRST_ROOM, _AMPLE_ROOM = 1 << 12, 1 << 18
_COARSE_SIDE = 489  # Fits the processor's cache; a power of two would crowd into few of its lines.


class _Task(NamedTuple):
    seconds: Ints  # Sets of units for the second half of a design.
    work: float
    skip: int  # Pairs of blocks of the first set that an earlier round finished.
    room: int  # For the designs found. A task that fills it goes on in the next round, against a better front.


class _Bounds(NamedTuple):
    coarse: CoarseGrid
    fine: FineGrid
    limits: Floats


class _Report(NamedTuple):
    front: Scored
    extremes: Scored
    covered: int
    unfinished: _Task | None


def prove(problem: Problem, job: Job) -> Outcome:
    proof = _Proof(problem)
    stopped, designs = False, None
    try:
        with Workers(job, STAGE) as workers:
            designs = proof.run(workers)
    except Halted:
        stopped = True
    front = Scored.joined([proof.front, *(report.front for report in proof.unmerged)])
    extremes = Scored.joined([proof.extremes, *(report.extremes for report in proof.unmerged)])
    labels = labels_from(problem, front.designs) if len(front.designs) else first_design(problem)[None]
    return Outcome(
        labels=labels,
        extremes=np.vstack([labels_from(problem, extremes.designs), labels[:1]]),
        proven=not stopped,
        designs=designs,
        stopped=stopped,
    )


class _Proof:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.plan = problem, plan_of(problem)
        self.gap_weight = gap_weight_of(self.plan.first_cells, problem.cells - self.plan.first_cells)
        self.front = self.extremes = Scored.none(problem.cells)
        self.unmerged: list[_Report] = []

    def run(self, workers: Workers) -> int | None:
        """Cover every design, and return how many obey the rules."""
        problem = self.problem
        subsets = workers.call(partial(subsets_of, problem))
        tasks = workers.call(partial(_tasks, problem, subsets, self.plan))
        if problem.budget is not None:
            counted = workers.submit(partial(count_within_budget, problem, subsets, workers.halt))
        total = sum(task.work for task in tasks)
        covered, done, width = 0, 0.0, _FIRST_ROUND
        while tasks:
            batch = [tasks.popleft() for _ in range(min(width, len(tasks)))]
            bounds = workers.call(partial(self._bounds, sum(task.work for task in batch)))
            running = [workers.submit(partial(self._pair_sets, subsets, task, bounds, workers.halt)) for task in batch]
            for task, future in zip(batch, running, strict=True):
                report = workers.result(future)
                self.unmerged.append(report)
                covered += report.covered
                done += task.work - (report.unfinished.work if report.unfinished else 0)
                workers.fraction = done / total
            tasks.extendleft(report.unfinished for report in reversed(self.unmerged) if report.unfinished)
            self._merge(workers)
            if batch[-1].work > _LARGEST_TASK / 2:
                width = min(2 * width, _LARGEST_ROUND)
        return covered if problem.budget is None else workers.result(counted)

    def _bounds(self, work: float) -> _Bounds:
        # A finer grid lets fewer beaten designs through, but takes longer to lay than a short round lasts.
        side = int(np.clip(np.sqrt(work) / 3, 64, 1000))
        limits = np.array([[np.inf] * 3, [-np.inf] * 3])
        if len(ends := self.extremes.values):
            limits[0] = nudged(self.problem, ends, -1).min(axis=0)
            limits[1] = nudged(self.problem, ends, +1).max(axis=0)
        front = nudged(self.problem, self.front.values, -1)
        coarse = coarse_grid_of(front, min(side | 1, _COARSE_SIDE), self.problem.centred_loads, self.gap_weight)
        return _Bounds(coarse, fine_grid_of(front, side), limits)

    def _pair_sets(self, subsets: Subsets, task: _Task, bounds: _Bounds, halt: Bools) -> _Report:
        problem = self.problem
        designs = np.empty((task.room, problem.cells), dtype=np.int64)
        out = PairedDesigns(np.empty((task.room, 3)), designs, bounds.limits.copy())
        kept, covered, done, skip = pair_sets(
            subsets,
            task.seconds,
            task.skip,
            Lister.of(self.plan.first_cells, problem.min_size, problem.max_size),
            Lister.of(problem.cells - self.plan.first_cells, problem.min_size, problem.max_size),
            relocation_limit(problem),
            self.gap_weight,
            bounds.coarse,
            bounds.fine,
            Columns.empty(),
            out,
            halt,
        )
        found = allowed = Scored(out.designs[:kept], out.values[:kept])
        if problem.budget is not None:
            rows = within_budget(problem, found.designs)
            allowed = Scored(found.designs[rows], found.values[rows])
        unfinished = None
        if left := len(task.seconds) - done:
            room = task.room * (4 if not covered or task.room < _AMPLE_ROOM else 1)
            unfinished = _Task(task.seconds[done:], task.work * left / len(task.seconds), skip, room)
        return _Report(allowed.front(), found.extremes(), covered, unfinished)

    def _merge(self, workers: Workers) -> None:
        self.extremes = Scored.joined([self.extremes, *(r.extremes for r in self.unmerged)]).extremes()
        self.front = workers.call(Scored.joined([self.front, *(r.front for r in self.unmerged)]).front)
        self.unmerged = []
        if len(self.front.values) > MOST_ON_FRONT:
            raise TooLarge(
                f"The front has more than {MOST_ON_FRONT:,} designs, too many to prove. "
                "Use the search, or allow a wider range of cell sizes."
            )


def _tasks(problem: Problem, subsets: Subsets, plan: Plan) -> deque[_Task]:
    """Every set that can be a second half, in tasks of growing size."""
    units, first, second = unit_count(problem), plan.first_cells, problem.cells - plan.first_cells
    least = max(second * problem.min_size, problem.size - first * problem.max_size)
    most = min(second * problem.max_size, problem.size - first * problem.min_size)
    sizes = subsets.sizes[: 1 << (units - first)]
    seconds = np.flatnonzero((sizes >= least) & (sizes <= most))
    # Sets that few parts leave come first: they hold most of the front, which then prunes the others.
    # Those stay in rising order, in which neighbours read the same parts of the tables.
    moves = subsets.scores[seconds, MOVES] + subsets.scores[::-1, MOVES][seconds]
    order = np.argsort(moves, kind="stable")
    order[len(order) // 16 :].sort()
    seconds = seconds[order]
    work = np.cumsum(plan.work[units - np.frexp(seconds)[1], np.bitwise_count(seconds)])
    tasks: deque[_Task] = deque()
    start, size = 0, _FIRST_TASK
    while start < len(seconds):
        before = float(work[start - 1]) if start else 0.0
        end = min(int(np.searchsorted(work, before + size)) + 1, len(seconds))
        tasks.append(_Task(seconds[start:end], max(float(work[end - 1]) - before, 1.0), 0, _FIRST_ROOM))
        start, size = end, min(size * _GROWTH, _LARGEST_TASK)
    return tasks
