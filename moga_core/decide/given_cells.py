"""The allocation of greatest closeness that can be found for cells that are given."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from moga_core.allocation.runs import AllocatedDesign, Annealer, Distance, Haste, Run
from moga_core.arrays import Floats, Labels
from moga_core.decide.lead_time_limit import LeadTimeShares
from moga_core.decide.topsis import TIE_DECIMALS, Yardstick
from moga_core.model.allocation import Allocation

_LENGTH, _ROUNDS = 0.1, 6
_ANSWERS_KEPT = 128
_CLOSENESS_FOR_HOURS = 0.3  # A first guess at what closeness would gain if designs might take twice as long.
_INSIDE_LIMIT = 0.98  # Allows for the gap between the queueing formula and the simulation.


def run_towards(
    yardstick: Yardstick, weights: Sequence[float], start: AllocatedDesign, length: float, most_hours: float = 0.0
) -> Run:
    """A run that seeks the greatest closeness, from a design. `most_hours`, if above zero, is that of `Haste`."""
    gap_factors, factors = yardstick.near(start.values, weights)
    haste = Haste(0.0)
    if most_hours > 0:
        haste = Haste(_CLOSENESS_FOR_HOURS * float(np.hypot.reduce(weights)) / most_hours, most_hours)
    distance = Distance(yardstick.ideal, gap_factors)
    return Run(
        factors, start.labels, start.lots, length, wants_families=True, keeps_zones=True, distance=distance, haste=haste
    )


class Allocator:
    """Scores cells against a front's yardstick. Pages ask for the same cells on every redraw, so answers are kept."""

    def __init__(
        self,
        shares: LeadTimeShares,
        yardstick: Yardstick,
        labels: Labels,
        values: Floats,
        allocations: Sequence[Allocation],
    ) -> None:
        self._problem, self._shares = shares.problem, shares
        self._yardstick, self._annealer = yardstick, Annealer(shares.problem)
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
        allocation = self._annealer.options.allocation(labels, best.lots)
        if not self._shares.broken(labels, allocation):
            return allocation
        if known is not None:
            return self._allocations[known]
        return self._within_lead_time(best, weights[:3]) or allocation

    def _within_lead_time(self, closest: AllocatedDesign, weights: Sequence[float]) -> Allocation | None:
        """The quickest allocation, if that keeps the limit; and from there the closest that the limit allows."""
        annealer, labels, halt = self._annealer, closest.labels, np.zeros(1, dtype=bool)
        limit = self._problem.rules.max_lead_time
        assert limit is not None
        quickest = annealer(Run(np.zeros(3), labels, None, _LENGTH, moves_machines=False, haste=Haste(1.0)), halt)
        share = self._shares.simulated(labels, annealer.options.allocation(labels, quickest.lots))
        if share > limit:
            return None
        most_hours = annealer.hours(quickest) * max(_INSIDE_LIMIT * limit / share, 1.0)
        run = run_towards(self._yardstick.of_first(3), weights, quickest, _LENGTH, most_hours)
        closer = annealer.options.allocation(labels, annealer(run._replace(moves_machines=False), halt).lots)
        if self._shares.broken(labels, closer):
            return annealer.options.allocation(labels, quickest.lots)
        return closer
