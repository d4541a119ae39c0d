"""A search in rounds. Within one, tasks know only the front at its start, so threads cannot change the answer."""

import math

import numpy as np

from moga_core.decide.weights import PAPER_SETS
from moga_core.engines.feasible import first_design
from moga_core.engines.job import Job
from moga_core.engines.search import aims
from moga_core.engines.search.anneal import RUN
from moga_core.engines.search.archive import EXACTLY, ROUGHLY, UNEXPLORED, Archive
from moga_core.engines.search.clusters import Clusters
from moga_core.engines.search.effort import Allowance, Round
from moga_core.engines.search.grid import MOST_BOXES, Known
from moga_core.engines.search.plan import Planner
from moga_core.engines.search.starts import sorted_by_load
from moga_core.engines.search.state import PRICE_WORK
from moga_core.engines.search.tasks import Runner, Task, TaskResult

# Trying every step from the designs of the front (Pareto local search) is wasted while annealing still beats them.
# So its share of a round grows from nothing to the first figure; or is the second, once it can finish the front.
_EXPLORING_SHARE, _FINISHING_SHARE = 0.25, 0.9
_FINISHING_MARGIN = 3.0  # Most unexplored designs are soon beaten, so finishing pays before all can be afforded.
_FINISHING_UNITS = 100  # A larger plant's front is never finished, however small it is so far.
_EXPLORING_TASKS = 8
_SWEEPS_FOR_FRESH_ENDS = 3000  # In a shorter search, a fresh run would not get back to where the first descent is.


class Search:
    """One front: with the relocation budget if `budgeted`, and otherwise without."""

    def __init__(
        self, runner: Runner, clusters: Clusters, allowance: Allowance, job: Job, budgeted: bool = False
    ) -> None:
        space = runner.space
        problem = space.problem if budgeted else space.problem.without_budget()
        self._runner, self._allowance = runner, allowance
        self._budget = math.inf if problem.budget is None else min(problem.budget, problem.size)
        self._planner = Planner(space, clusters, allowance, self._budget, job.seed)
        start, weights = space.design(first_design(problem), budgeted), np.array([job.weights, *PAPER_SETS.values()])
        self.archive = Archive(start, space.values(start), weights, allowance.capacity)
        self.trail = {start.tobytes(): 0}  # Each design that has been a leader, and when it was found.

        # A quick descent toward each end and winner, so that even a search stopped at once has a fair answer.
        starts = self.archive.extremes
        if not budgeted:
            starts[aims.LEAST_F1] = clusters.in_order(start[0])
            if (by_load := sorted_by_load(space)) is not None:
                starts[[aims.LEAST_F2, aims.MOST_F3]] = by_load
        self._do(self._planner.descents(aims.ends(np.arange(6)), starts), self._known())
        self._do(self._planner.descents(self.archive.winner_aims()[:1], self.archive.leaders[:1]), self._known())

    def find_ends(self, turn: Round) -> None:
        """One round that minimises and maximises each objective alone."""
        fresh = (self._allowance.sweeps >= _SWEEPS_FOR_FRESH_ENDS) * (0.5 if turn.begins else 1.0)
        self._runner.workers.stage = "Finding the best and worst"
        self._do(self._planner.ends(turn.work, self.archive, fresh), self._known(), turn.ends)

    def advance(self, turn: Round) -> None:
        """One round on the front: try every step from some of its designs, and anneal with the work left."""
        archive, space = self.archive, self._runner.space
        cost = PRICE_WORK * space.units * (space.units / 2 + space.cells) + 4 * space.pins  # Of exploring one design.
        to_do = (archive.explored == UNEXPLORED).sum() * cost
        can_finish = not archive.overflowed and to_do < _FINISHING_MARGIN * turn.work * (1 + turn.left)
        is_finishing = can_finish and space.units < _FINISHING_UNITS
        known = self._known(is_exact=bool(is_finishing and archive.explored.any()))
        level = EXACTLY if known.is_exact else ROUGHLY
        exploring = turn.work * (_FINISHING_SHARE if is_finishing else _EXPLORING_SHARE * turn.late)

        rows = self._planner.rng.permutation(np.flatnonzero(archive.explored < level))
        rows = rows[np.argsort(archive.explored[rows], kind="stable")][: int(exploring / cost)]
        rows = rows[np.argsort(archive.values[rows, 1], kind="stable")]  # Near designs are few steps apart.
        batches = np.array_split(rows, min(len(rows), _EXPLORING_TASKS)) if len(rows) else []
        tasks = [Task(np.zeros(len(batch), RUN), archive.designs[batch]) for batch in batches]
        tasks += self._planner.front(turn.work - len(rows) * cost, turn.late, archive)

        self._runner.workers.stage = "Searching"
        results = self._run(tasks, known, turn.ends)
        for batch, found in zip(batches, results, strict=False):
            archive.explored[batch[: found.runs_done]] = level
        self._merge(results)

    def _known(self, is_exact: bool = False) -> Known:
        """An exact grid has few designs to a row. A rough one has about four boxes for each design that can be kept."""
        values = self.archive.values
        boxes = 4 * math.sqrt(len(values)) + 8 if is_exact else 2 * math.sqrt(self.archive.capacity)
        return Known(values[np.argsort(values[:, 2], kind="stable")], min(int(boxes), MOST_BOXES), is_exact)

    def _do(self, tasks: list[Task], known: Known, until: float | None = None) -> None:
        self._merge(self._run(tasks, known, until))

    def _run(self, tasks: list[Task], known: Known, until: float | None) -> list[TaskResult]:
        self._runner.workers.deadline = self._allowance.deadline
        return self._runner.run(tasks, known, self._budget, until)

    def _merge(self, results: list[TaskResult]) -> None:
        self.archive.add(
            np.vstack([found.designs for found in results]), np.vstack([found.values for found in results])
        )
        for design in self.archive.leaders:
            self.trail.setdefault(design.tobytes(), self._runner.evaluations)
        self._allowance.to_report = len(self.archive.values) + len(self.trail)
