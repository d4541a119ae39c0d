"""Annealing runs on all cores. Every run has its own seed, so threads change nothing."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from moga_core.allocation.identical import fewest_relocated
from moga_core.allocation.runs import AllocatedDesign, Annealer, Run
from moga_core.arrays import Labels
from moga_core.engines.feasible import first_design
from moga_core.engines.repair import Repair
from moga_core.engines.threads import Workers
from moga_core.model.allocation import Allocation
from moga_core.model.problem import Problem

MOVES = np.array([1.0, 0.0, 0.0])
_RUN_LENGTH = 0.1
_SMALL_PLANT = 2_500  # Steps. Larger plants get fewer runs: one small part matters less, and a run costs more.
_LEAST_BREADTH = 1 / 6
_FINALISTS = 3
_HEATS = (0.6, 1.0, 0.3)  # A race mostly polishes: its first runs have already grouped the machines.


class Runner:
    """`found` holds every design that a run has ended on, but for drafts. Progress rises to `until`."""

    def __init__(self, problem: Problem, seed: int, workers: Workers) -> None:
        self.problem, self.workers, self.until, self.effort = problem, workers, 1.0, 1.0
        self.annealer, self._repair = Annealer(problem), Repair(problem)
        self.rng = np.random.default_rng(seed)
        # A brief run that nothing stops, so that there is always an answer.
        first = Run(MOVES, first_design(problem), length=0.0)
        self.found: list[AllocatedDesign] = workers.run_regardless([partial(self.annealer, first, workers.halt)])

    @property
    def length(self) -> float:
        """Of an ordinary run. Effort goes half into longer runs, and half into more."""
        return _RUN_LENGTH * self.effort**0.5

    def times(self, usual: int) -> int:
        """How often to do what is done so often on a small plant at the default effort."""
        breadth = min(max(_SMALL_PLANT / self.annealer.run_cost, _LEAST_BREADTH), 1.0)
        return max(round(usual * breadth * self.effort**0.5), 1)

    def afresh(self, run: Run, count: int) -> list[Run]:
        """Runs with the same aim, from random designs. Of those that keep zones, one in four begins by mixing them."""
        has_zones = run.keeps_zones and len(self.annealer.zones) > 1
        return [run._replace(labels=self._start(has_zones and place % 4 < 3), lots=None) for place in range(count)]

    def do(self, runs: Sequence[Run], share: float = 1.0) -> list[AllocatedDesign]:
        """The designs of the runs that a halt has not forestalled. `share` is their part of the way to `until`."""
        workers, seeds = self.workers, self.rng.integers(2**32, size=len(runs)).tolist()

        def task(run: Run) -> AllocatedDesign | None:
            if workers.halt[0]:
                return None
            return self.annealer(run, workers.halt)

        tasks = [partial(task, run._replace(seed=seed)) for run, seed in zip(runs, seeds, strict=True)]
        ends = workers.run(tasks, workers.fraction + share * (self.until - workers.fraction))
        self.found += [design for design, run in zip(ends, runs, strict=True) if design and not run.is_draft]
        return list(filter(None, ends))

    def race(
        self,
        field: Sequence[AllocatedDesign],
        run_from: Callable[[AllocatedDesign], Run],
        merit: Callable[[AllocatedDesign], float],
        runs_a_round: int,
        rounds: int,
    ) -> list[AllocatedDesign]:
        """Successive halving: each round drops the worse half of the field, and shares its runs among the rest.

        Which machines stand together is mostly settled in a design's first run, and how good that is shows only after
        more. So many designs are begun, and none is replaced by another's offspring. Returns the last, best first.
        """
        ranked = sorted(field, key=merit, reverse=True)
        for left in range(rounds, 0, -1):
            if self.workers.halt[0]:
                break
            ranked = ranked[: min(max(len(ranked) // 2, _FINALISTS), runs_a_round)]
            places = [place % len(ranked) for place in range(runs_a_round)]
            heats = [_HEATS[turn // len(ranked) % len(_HEATS)] for turn in range(runs_a_round)]
            runs = [run_from(ranked[place])._replace(heat=heat) for place, heat in zip(places, heats, strict=True)]
            ends = self.do(runs, 1 / left)
            for place, design in zip(places, ends, strict=False):
                ranked[place] = max(ranked[place], design, key=merit)
            ranked.sort(key=merit, reverse=True)
        return ranked

    def usable(self) -> list[AllocatedDesign]:
        """The designs found, less those with a lot under the least size, unless all have one."""
        return [design for design in self.found if not design.has_small_lots] or self.found

    def named(self, design: AllocatedDesign) -> tuple[Labels, Allocation]:
        allocation = self.annealer.options.allocation(design.labels, design.lots)
        return fewest_relocated(self.problem, design.labels, allocation)

    def _start(self, by_zones: bool) -> Labels:
        """A random design, or where the rules defeat the repair, one that is known."""
        if by_zones:
            designs, is_mended = self._repair(self.annealer.zones.random_design(self.rng)[None], self.rng)
            if is_mended[0]:
                return designs[0]
        designs = self._repair.random(1, self.rng)
        if len(designs):
            return designs[0]
        return self.found[self.rng.integers(len(self.found))].labels
