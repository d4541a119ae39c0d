"""A search in rounds. Within one, tasks know only the front at its start, so threads cannot change the answer."""

import math
from functools import partial

import numpy as np

from moga_core.arrays import Floats, Ints, Labels
from moga_core.decide.weights import PAPER_SETS
from moga_core.engines.feasible import first_design
from moga_core.engines.job import Job
from moga_core.engines.search import aims
from moga_core.engines.search.aims import Runs
from moga_core.engines.search.archive import COARSELY, FINELY, UNEXPLORED, Archive
from moga_core.engines.search.bands import bands
from moga_core.engines.search.crew import Crew, Haul, Mesh, Task, Walker
from moga_core.engines.search.effort import Allowance, Round
from moga_core.engines.search.plan import Planner
from moga_core.engines.search.sieve import MOST_BOXES
from moga_core.engines.search.tables import Space

_EXPLORING_SWEEPS = 1.5  # The work of trying every step from one design.
_EXPLORING_SHARE, _CLOSING_SHARE = 0.6, 0.9  # Of the last round; and of any, once the front can be finished.
_CLOSING_HOPE = 3.0  # Most unexplored designs are soon beaten, so closing pays before all can be afforded.


class Search:
    """The front with or without the relocation budget, and the worst designs met."""

    def __init__(self, space: Space, crew: Crew, job: Job, allowance: Allowance, budgeted: bool = False) -> None:
        problem = space.problem if budgeted else space.problem.without_budget()
        self.space, self._crew, self._allowance = space, crew, allowance
        self._budget = math.inf if problem.budget is None else min(problem.budget, problem.size)
        self._planner = Planner(space, allowance, self._budget, job.seed)
        self._weights = np.array([job.weights, *PAPER_SETS.values()])
        start = space.design(first_design(problem), anchored=budgeted)
        self.archive = Archive(start, space.values(start), allowance.capacity)
        self._worst = np.repeat(start, 3, axis=0)
        self._ideal, self._anti_ideal = self.archive.values[0], self.archive.values[0]
        self.trail = {start.tobytes(): 0}  # Each design that was a winner or an end, and when it was found.
        self._open()

    @property
    def extremes(self) -> Labels:
        return np.vstack([self.archive.designs[self.archive.values.argmin(axis=0)], self._worst])

    def widen(self, other: "Search") -> None:
        """Steer by A* and A- that take in the other search's."""
        self._ideal = np.minimum(self._ideal, other._ideal)
        self._anti_ideal = np.maximum(self._anti_ideal, other._anti_ideal)
        self._take([])

    def find_ends(self, share: float) -> None:
        """Minimise and maximise each objective alone, with the first share of the allowance."""
        thorough = self._allowance.sweeps >= 3000
        for number, turn in enumerate(self._allowance.rounds(0.0, share, 3 if thorough else 1)):
            if self._crew.stopped:
                return
            runs, starts = self._planner.ends(turn.work, self.extremes, thorough * (0.5 if number else 1.0))
            self._take(self._do(self._annealing(runs, starts, self._mesh()), turn, "Finding the best and worst"))

    def advance(self, turn: Round) -> None:
        """One round on the front: try every step from some of its designs, and anneal with the work left."""
        archive, cost = self.archive, _EXPLORING_SWEEPS * self.space.sweep
        to_do = (archive.explored == UNEXPLORED).sum() * cost
        closing = not archive.overflowed and to_do < _CLOSING_HOPE * turn.work * (1 + turn.left)
        mesh = self._mesh(fine=bool(closing and archive.explored.any()))
        level = FINELY if mesh.fine else COARSELY
        exploring = turn.work * (_CLOSING_SHARE if closing else _EXPLORING_SHARE * turn.late)
        rows = self._planner.rng.permutation(np.flatnonzero(archive.explored < level))
        rows = rows[np.argsort(archive.explored[rows], kind="stable")][: int(exploring / cost)]
        rows = rows[np.argsort(archive.values[rows, 1], kind="stable")]  # Near designs are few steps apart.
        batches = np.array_split(rows, min(len(rows), self._task_count(turn.work))) if len(rows) else []
        explore = partial(Walker.explore, mesh=mesh, budget=self._budget, work=1.3 * exploring / max(len(batches), 1))
        tasks: list[Task] = [partial(explore, designs=archive.designs[batch]) for batch in batches]
        runs, starts = self._planner.front(turn.work - len(rows) * cost, turn.late, archive, self._winners)
        hauls = self._do(tasks + self._annealing(runs, starts, mesh), turn, "Searching")
        for batch, haul in zip(batches, hauls, strict=False):
            archive.explored[batch[: haul.explored]] = level
        self._take(hauls)

    def _open(self) -> None:
        """A quick descent toward each end, so that even a search stopped at once has a front and a yardstick."""
        starts = self.extremes
        if self._budget == math.inf and (banded := bands(self.space)) is not None:
            starts[[1, 5]] = banded
        runs = self._planner.descents(np.arange(6))
        self._take(self._crew.finish(self._annealing(runs, starts, self._mesh())))

    def _task_count(self, work: float) -> int:
        """Without a clock, this must not depend on the number of threads."""
        return self._crew.size if self._allowance.timed else 4 if work < 2e7 else 8 if work < 2e8 else 16

    def _annealing(self, runs: Runs, starts: Labels, mesh: Mesh) -> list[Task]:
        count = min(len(runs), self._task_count(runs["work"].sum()))
        anneal = partial(Walker.anneal, mesh=mesh, budget=self._budget)
        return [
            partial(anneal, runs=runs[task::count].copy(), starts=starts[task::count], seed=seed)
            for task, seed in enumerate(self._planner.rng.integers(2**32, size=count).tolist())
        ]

    def _mesh(self, fine: bool = False) -> Mesh:
        known = self.archive.values
        boxes = 4 * math.sqrt(len(known)) + 8 if fine else 2 * math.sqrt(self.archive.capacity)
        return Mesh(known, min(int(boxes), MOST_BOXES), fine)

    def _do(self, tasks: list[Task], turn: Round, stage: str) -> list[Haul]:
        return self._crew.run(tasks, self._allowance.deadline, turn.begins, turn.ends, stage)

    def _take(self, hauls: list[Haul]) -> None:
        found = np.vstack([np.empty((0, 3)), *(haul.values for haul in hauls)])
        designs = np.vstack([self._worst[:0], *(haul.designs for haul in hauls)])
        if len(found):
            tops = found.argmax(axis=0)
            worse = found[tops, range(3)] > self._anti_ideal
            self._worst[worse] = designs[tops[worse]]
            self._anti_ideal = np.maximum(self._anti_ideal, found[tops, range(3)])
            self._ideal = np.minimum(self._ideal, found[found.argmin(axis=0), range(3)])
        for design in self.archive.add(designs, found, self._precious):
            self.trail.setdefault(design.tobytes(), self._crew.evaluations)
        self._allowance.to_report = len(self.archive.values) + len(self.trail)

    def _precious(self, front: Floats) -> Ints:
        """The rows of the winners and the least values. The next round aims to beat those winners."""
        self._winners = aims.winners(self._weights, front, self._ideal, self._anti_ideal)
        return np.append(aims.best_for(self._winners, front), front.argmin(axis=0))
