"""The search for plants with choices of machine: cells and allocation together.

Annealing runs seek the fewest moves, then the other ends of each objective, then the trade-offs between them, each
starting from the best design so far for its aim. Every run has its own seed, so threads change nothing.
"""

import time
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from moga_core.allocation.identical import fewest_relocated
from moga_core.allocation.runs import Annealer, Found, Run
from moga_core.arrays import Floats, Labels
from moga_core.decide.topsis import Yardstick
from moga_core.decide.weights import PAPER_SETS
from moga_core.engines.feasible import first_design
from moga_core.engines.job import Job
from moga_core.engines.repair import Repair
from moga_core.engines.threads import Workers
from moga_core.model.allocation import Allocation
from moga_core.model.front import front_rows
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules

_MOVES = np.array([1.0, 0.0, 0.0])
_FIRST_TIMED_EFFORT = 0.05
# Weightings that spread designs along the front, from nearly all on moves to nearly none.
_SPREAD = [
    (moves, (1 - moves) * within, (1 - moves) * (1 - within)) for moves in (0.97, 0.85, 0.1) for within in (0.9, 0.2)
]


class Allocated(NamedTuple):
    """Designs that obey all rules, and those that are the ends of each objective without a relocation budget."""

    designs: list[tuple[Labels, Allocation]]
    extremes: list[tuple[Labels, Allocation]]
    stopped: bool


@cache
def prepare() -> None:
    """Compile or load every kernel."""
    plant = Plant.from_matrix([[1, 0], [2, 3]]).with_counts({"M1": 2})
    fewest_moves(Problem(plant, Rules(cells=2)), Job(workers=1, effort=1e-3))


def run(problem: Problem, job: Job) -> Allocated:
    """Under a budget, the search without it runs too, for A* and A-. By the clock, each round doubles the effort."""
    with Workers(job, "Dealing out machines and work") as workers:
        free = _Search(problem.without_budget(), job, workers)
        search = free if problem.budget is None else _Search(problem, job, workers)

        def outcome() -> Allocated:
            return Allocated(search.named(search.front()), free.named(free.extremes()), workers.stopped)

        searches, effort = dict.fromkeys((free, search)), job.effort if job.seconds is None else _FIRST_TIMED_EFFORT
        for each in searches:
            each.begin()
        while True:
            for stage, share in enumerate((0.45, 0.6, 0.8, 1.0)):
                for place, each in enumerate(searches):
                    each.until = workers.fraction + (share - workers.fraction) / (len(searches) - place)
                    if job.seconds is not None:
                        each.until = 1 - (workers.deadline - time.perf_counter()) / job.seconds
                    each.advance(stage, effort, free)
                if job.provisional is not None and share < 1:
                    job.offer(outcome())
            if job.seconds is None or workers.halt[0]:
                return outcome()
            effort *= 2


def fewest_moves(problem: Problem, job: Job) -> tuple[Labels, Allocation]:
    """The design with the fewest moves alone, for those who need no front."""
    with Workers(replace(job, seconds=None), "Seeking the fewest moves") as workers:
        search = _Search(problem, job, workers)
        search.begin()
        search.seek_fewest_moves(job.effort)
    return search.named([search.best(_MOVES)])[0]


class _Search:
    def __init__(self, problem: Problem, job: Job, workers: Workers) -> None:
        self.problem, self.job, self.workers, self.until = problem, job, workers, 1.0
        self.annealer, self.repair = Annealer(problem), Repair(problem)
        self.rng = np.random.default_rng(job.seed)
        self.found: list[Found] = []

    def begin(self) -> None:
        """A brief run that nothing stops, so that there is always an answer."""
        run = Run(_MOVES, first_design(self.problem), length=0.01)
        self.found += self.workers.run_regardless([partial(self.annealer, run, self.workers.halt)])

    def advance(self, stage: int, effort: float, free: "_Search") -> None:
        """`free` is the search without a budget, which sets the yardstick."""
        if stage == 0:
            self.seek_fewest_moves(effort)
        elif stage == 1:
            self._seek_ends(effort, both=self is free)
        else:
            self._seek_trade_offs(effort, free.yardstick(), spread=stage == 2)

    def seek_fewest_moves(self, effort: float) -> None:
        self._do([Run(_MOVES, self._start(), length=effort, splits=True) for _ in range(6)], 0.5)
        for _ in range(2):
            leaders = sorted(self.found, key=lambda found: found.values[0])[:2]
            self._do([Run(_MOVES, f.labels, f.lots, effort * 0.5, splits=True) for f in leaders for _ in range(2)], 0.5)
        best = self.best(_MOVES)
        self._do([Run(_MOVES, best.labels, best.lots, effort * 0.3) for _ in range(2)])

    def _seek_ends(self, effort: float, both: bool) -> None:
        aims = np.eye(3) / self.annealer.rough_ranges
        self._do([Run(aim, self._start(), length=effort * 0.3) for aim in (*aims[1:], *(-aims if both else ()))])

    def _seek_trade_offs(self, effort: float, yardstick: Yardstick, spread: bool) -> None:
        """Each run weighs the objectives as closeness does, near the best design so far for its weights."""
        rounds: list[Sequence[Sequence[float]]] = [[self.job.weights[:3], *PAPER_SETS.values(), *_SPREAD]]
        if not spread:
            rounds = [[self.job.weights[:3], *PAPER_SETS.values(), self.job.weights[:3]], [self.job.weights[:3]] * 2]
        for number, weightings in enumerate(rounds):
            values, runs = np.array([found.values for found in self.found]), []
            for weights in weightings:
                best = self.found[int(yardstick.closeness(values, weights).argmax())]
                runs.append(Run(yardstick.slopes(best.values, weights), best.labels, best.lots, effort * 0.3))
            self._do(runs, 1 / (len(rounds) - number))

    def best(self, factors: Floats) -> Found:
        return min(self.found, key=lambda found: (factors @ found.values, *found.values))

    def extremes(self) -> list[Found]:
        return [self.best(aim) for aim in (*np.eye(3), *-np.eye(3))]

    def yardstick(self) -> Yardstick:
        values = np.array([found.values for found in self.found])
        return Yardstick.of(values.min(axis=0), values.max(axis=0))

    def front(self) -> list[Found]:
        return [self.found[row] for row in front_rows(np.array([found.values for found in self.found]))]

    def named(self, designs: list[Found]) -> list[tuple[Labels, Allocation]]:
        options = self.annealer.options
        return [fewest_relocated(self.problem, f.labels, options.allocation(f.labels, f.lots)) for f in designs]

    def _start(self) -> Labels:
        """A random design, or where the rules defeat the repair, one that is known."""
        designs = self.repair.random(1, self.rng)
        return designs[0] if len(designs) else self.found[self.rng.integers(len(self.found))].labels

    def _do(self, runs: list[Run], share: float = 1.0) -> None:
        """`share` is how much of the rest of this stage's progress they make."""
        workers, seeds = self.workers, self.rng.integers(2**32, size=len(runs)).tolist()

        def task(run: Run) -> Found | None:
            return None if workers.halt[0] else self.annealer(run, workers.halt)

        tasks = [partial(task, run._replace(seed=seed)) for run, seed in zip(runs, seeds, strict=True)]
        self.found += filter(None, workers.run(tasks, workers.fraction + share * (self.until - workers.fraction)))
