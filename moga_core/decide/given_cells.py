"""The allocation of greatest closeness that can be found for cells that are given."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from moga_core.allocation.runs import AllocatedDesign, Annealer, Distance, Run
from moga_core.arrays import Floats, Labels
from moga_core.decide.topsis import TIE_DECIMALS, Yardstick
from moga_core.model.allocation import Allocation
from moga_core.model.problem import Problem

_LENGTH, _ROUNDS = 0.1, 3
_ANSWERS_KEPT = 128


def run_towards(yardstick: Yardstick, weights: Sequence[float], start: AllocatedDesign, length: float) -> Run:
    """A run that seeks the greatest closeness, from a design."""
    gap_factors, factors = yardstick.near(start.values, weights)
    distance = Distance(yardstick.ideal, gap_factors)
    return Run(factors, start.labels, start.lots, length, wants_families=True, distance=distance)


class Allocator:
    """Scores cells against a front's yardstick. Pages ask for the same cells on every redraw, so answers are kept."""

    def __init__(
        self, problem: Problem, yardstick: Yardstick, labels: Labels, values: Floats, allocations: Sequence[Allocation]
    ) -> None:
        self._problem, self._yardstick, self._annealer = problem, yardstick, Annealer(problem)
        self._labels, self._values, self._allocations = labels, values, allocations
        self._remembered = lru_cache(_ANSWERS_KEPT)(self._best)

    def __call__(self, labels: Labels, weights: tuple[float, ...]) -> Allocation:
        plant = self._problem.cell_plant
        if plant.alternatives is None and (labels == labels[plant.work_centres.first]).all():
            return Allocation.primary(plant)
        return self._remembered(tuple(labels.tolist()), weights)

    def _best(self, cells: tuple[int, ...], weights: tuple[float, ...]) -> Allocation:
        """The fewest moves come first. Each later run weighs the objectives as closeness does near the best so far."""
        labels, halt = np.array(cells, dtype=np.int16), np.zeros(1, dtype=bool)
        rows = np.flatnonzero((self._labels == labels).all(axis=1)) if self._allocations else np.empty(0, np.int64)
        closeness = np.round(self._yardstick.closeness(self._values, weights), TIE_DECIMALS)
        if (recommended := int(closeness.argmax())) in rows:
            return self._allocations[recommended]
        yardstick = self._yardstick.of_first(3)

        def rank(values: Floats) -> tuple[float, ...]:
            return (-round(float(yardstick.closeness(values[:3], weights[:3])), TIE_DECIMALS), *values[:3])

        best = self._annealer(Run(np.eye(3)[0], labels, length=_LENGTH, moves_machines=False, splits=True), halt)
        for seed in range(_ROUNDS):
            run = run_towards(yardstick, weights[:3], best, _LENGTH)._replace(seed=seed, moves_machines=False)
            best = min(best, self._annealer(run, halt), key=lambda found: rank(found.values))
        known = min(rows.tolist(), key=lambda row: rank(self._values[row]), default=None)
        if known is not None and rank(self._values[known]) <= rank(best.values):
            return self._allocations[known]
        return self._annealer.options.allocation(labels, best.lots)
