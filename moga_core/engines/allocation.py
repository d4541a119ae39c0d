"""The search for plants with choices of machine: cells and allocation together.

Annealing runs seek the fewest moves, then the other ends of each objective, then the trade-offs between them, each
starting from the best design so far for its aim. Every run has its own seed, so threads change nothing.
"""

import time
from dataclasses import replace
from functools import cache, partial
from itertools import cycle

import numpy as np

from moga_core.allocation.identical import fewest_relocated
from moga_core.allocation.runs import AllocatedDesign, Annealer, Run
from moga_core.arrays import Bools, Floats, Labels
from moga_core.decide.topsis import Yardstick
from moga_core.decide.weights import PAPER_SETS
from moga_core.engines.feasible import first_design
from moga_core.engines.job import Job, Outcome
from moga_core.engines.repair import Repair
from moga_core.engines.threads import Workers
from moga_core.model.allocation import Allocation
from moga_core.model.front import front_rows
from moga_core.model.measures import lot_moves
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules

_MOVES = np.array([1.0, 0.0, 0.0])
_CHAINS, _MOST_LINKS, _LINK_LENGTH = 3, 12, 0.1
_SMALL_PLANT = 2_500  # Steps. Larger plants get fewer links: one small part matters less, and a link costs more.
_BOOST, _FADE = 6.0, 0.7  # Mean volumes added to a part that moves, and the share of them that outlasts a link.
_FAMILIES_WORTH = 0.05  # The closeness that is given up so that every cell has parts.
_FIRST_TIMED_EFFORT = 0.05
# Beside the paper's sets, these spread designs along the front.
_SPREAD = (
    (0.97, 0.03, 0),
    (0.85, 0.13, 0.02),
    (0.85, 0.02, 0.13),
    (0.45, 0.1, 0.45),
    (0.1, 0.85, 0.05),
    (0.1, 0.05, 0.85),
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
        free = _Search(problem.without_budget(), job, workers)
        search = free if problem.budget is None else _Search(problem, job, workers)

        def outcome() -> Outcome:
            labels, allocations = zip(*search.named(search.front(free.yardstick())), strict=True)
            extremes, extreme_allocations = zip(*free.named(free.extremes()), strict=True)
            return Outcome(
                labels=np.array(labels),
                extremes=np.array(extremes),
                allocations=allocations,
                extreme_allocations=extreme_allocations,
                stopped=workers.stopped,
            )

        searches, effort = [*dict.fromkeys((free, search))], job.effort if job.seconds is None else _FIRST_TIMED_EFFORT
        while True:
            for stage, share in _STAGES:
                for each in searches:
                    each.until = workers.fraction + share / len(searches)
                    if job.seconds is not None:
                        each.until = 1 - (workers.deadline - time.perf_counter()) / job.seconds
                    stage(each, effort, free)
                if job.provisional is not None and stage is not _Search.seek_fewest_moves:
                    job.offer(outcome())
            if job.seconds is None or workers.halt[0]:
                return outcome()
            effort *= 2


def fewest_moves(problem: Problem, job: Job) -> tuple[Labels, Allocation]:
    """The design with the fewest moves alone, for those who need no front."""
    with Workers(replace(job, seconds=None), "Seeking the fewest moves") as workers:
        search = _Search(problem, job, workers)
        search.seek_fewest_moves(job.effort, search)
    return search.named([search.best(_MOVES)])[0]


class _Search:
    def __init__(self, problem: Problem, job: Job, workers: Workers) -> None:
        self.problem, self.job, self.workers, self.until = problem, job, workers, 1.0
        self.annealer, self.repair = Annealer(problem), Repair(problem)
        self.rng = np.random.default_rng(job.seed)
        # A brief run that nothing stops, so that there is always an answer.
        first = Run(_MOVES, first_design(problem), length=0.0)
        self.found: list[AllocatedDesign] = workers.run_regardless([partial(self.annealer, first, workers.halt)])

    def seek_fewest_moves(self, effort: float, _: "_Search") -> None:
        """Chains of short runs, each a breakout search: parts that still move count for more in the next link.

        A small part would otherwise count only once it is too cold for machines to move. One more run in each round
        starts from the best design of all, with true volumes.
        """
        volumes, length = self.problem.cell_plant.volumes, _LINK_LENGTH * effort**0.5
        links = self._links(effort)
        fresh = [Run(_MOVES, self._start(), length=4 * length, splits=True) for _ in range(_CHAINS + 1)]
        chains = self._do(fresh, 4 / (4 + links))[:_CHAINS]
        boosts = np.zeros((len(chains), len(volumes)))
        for left in range(links, 0, -1):
            best = self.best(_MOVES)
            if not best.values[0] or self.workers.halt[0]:
                break
            boosts = _FADE * boosts + _BOOST * volumes.mean() * np.array(list(map(self._moving, chains)))
            runs = [
                Run(_MOVES, last.labels, last.lots, length, splits=True, volumes=volumes + boost)
                for last, boost in zip(chains, boosts, strict=True)
            ]
            chains = self._do([*runs, Run(_MOVES, best.labels, best.lots, length, splits=True)], 1 / left)[:_CHAINS]

    def seek_ends(self, effort: float, free: "_Search") -> None:
        """Where capacity is tight, a run from a random design can hardly get within it. Others start from the best."""
        aims, best, length = np.eye(3) / self.annealer.rough_ranges, self.best(_MOVES), _LINK_LENGTH * effort**0.5
        wanted = (*aims[1:], *(-aims if self is free else ()))
        self._do(
            [
                run
                for aim in wanted
                for run in (Run(aim, self._start(), None, length), Run(aim, best.labels, best.lots, length))
            ]
        )

    def spread(self, effort: float, free: "_Search") -> None:
        own = self._towards([self.job.weights], effort, free)[0]
        self._do(
            [own._replace(labels=self._start(), lots=None, length=4 * own.length) for _ in range(_CHAINS + 1)], 0.5
        )
        self._do(self._towards([*PAPER_SETS.values(), *_SPREAD], effort, free))

    def refine(self, effort: float, free: "_Search") -> None:
        """Again and again from the best design so far: mostly at the user's weights, and at the paper's in turn."""
        sets = cycle(PAPER_SETS.values())
        for left in range(self._links(effort), 0, -1):
            self._do(self._towards([*[self.job.weights] * _CHAINS, next(sets)], effort, free), 1 / left)

    def _links(self, effort: float) -> int:
        """Effort goes half into more runs, and half into longer ones."""
        return round(effort**0.5 * max(_MOST_LINKS * min(1, _SMALL_PLANT / self.annealer.size), 2))

    def _towards(self, sets: list[tuple[float, ...]], effort: float, free: "_Search") -> list[Run]:
        """Each run weighs the objectives as closeness does near the best design so far, and starts from it."""
        yardstick, runs = free.yardstick(), []
        designs = self._buildable(yardstick)
        for weights in sets:
            best = designs[int(yardstick.closeness([found.values for found in designs], weights).argmax())]
            slopes = yardstick.slopes(best.values, weights)
            runs.append(Run(slopes, best.labels, best.lots, _LINK_LENGTH * effort**0.5, wants_families=True))
        return runs

    def _buildable(self, yardstick: Yardstick) -> list[AllocatedDesign]:
        """The designs in which every cell has a part family, unless that costs much; and that with the fewest moves."""
        closeness = yardstick.closeness([found.values for found in self.found], self.job.weights)
        has_families = np.array([found.has_families for found in self.found])
        if closeness[has_families].max(initial=-1.0) < closeness.max() - _FAMILIES_WORTH:
            return self.found
        designs, fewest = [found for found in self.found if found.has_families], self.best(_MOVES)
        return designs if any(found.values[0] <= fewest.values[0] for found in designs) else [*designs, fewest]

    def best(self, factors: Floats) -> AllocatedDesign:
        return min(self.found, key=lambda found: (factors @ found.values, *found.values))

    def extremes(self) -> list[AllocatedDesign]:
        return [self.best(aim) for aim in (*np.eye(3), *-np.eye(3))]

    def yardstick(self) -> Yardstick:
        values = np.array([found.values for found in self.found])
        return Yardstick.of(values.min(axis=0), values.max(axis=0))

    def front(self, yardstick: Yardstick) -> list[AllocatedDesign]:
        designs = self._buildable(yardstick)
        return [designs[row] for row in front_rows(np.array([found.values for found in designs]))]

    def named(self, designs: list[AllocatedDesign]) -> list[tuple[Labels, Allocation]]:
        options = self.annealer.options
        return [fewest_relocated(self.problem, f.labels, options.allocation(f.labels, f.lots)) for f in designs]

    def _start(self) -> Labels:
        """A random design, or where the rules defeat the repair, one that is known."""
        designs = self.repair.random(1, self.rng)
        return designs[0] if len(designs) else self.found[self.rng.integers(len(self.found))].labels

    def _moving(self, found: AllocatedDesign) -> Bools:
        """The parts of which some pieces move."""
        plant, lots = self.problem.cell_plant, found.lots
        steps = np.repeat(np.arange(len(lots.parts)), np.diff(plant.starts)[lots.parts])
        return (np.bincount(lots.parts, lot_moves(steps, lots.cells, len(lots.parts), "cells")) * plant.volumes) > 0

    def _do(self, runs: list[Run], share: float = 1.0) -> list[AllocatedDesign]:
        """Those that a halt has not forestalled. `share` is their part of what is left of this stage."""
        workers, seeds = self.workers, self.rng.integers(2**32, size=len(runs)).tolist()

        def task(run: Run) -> AllocatedDesign | None:
            return None if workers.halt[0] else self.annealer(run, workers.halt)

        tasks = [partial(task, run._replace(seed=seed)) for run, seed in zip(runs, seeds, strict=True)]
        done = list(filter(None, workers.run(tasks, workers.fraction + share * (self.until - workers.fraction))))
        self.found += done
        return done


# Each with its share of the progress. They are given the effort, and the search without a budget.
_STAGES = ((_Search.seek_fewest_moves, 0.45), (_Search.seek_ends, 0.1), (_Search.spread, 0.15), (_Search.refine, 0.3))
