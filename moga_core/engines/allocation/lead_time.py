"""The search for quick designs. They keep busy work centres whole, and look unlike those with the fewest moves."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from moga_core.allocation.runs import AllocatedDesign, Haste, Run
from moga_core.arrays import Labels
from moga_core.decide.given_cells import run_towards
from moga_core.decide.lead_time_limit import LeadTimeShares
from moga_core.decide.topsis import Yardstick
from moga_core.engines.allocation.front import merit
from moga_core.engines.allocation.runner import Runner
from moga_core.model.allocation import Allocation

_FIELD, _RUNS_A_ROUND, _ROUNDS = 12, 6, 5
_LATENESS_COST = 5.0  # In closeness, for each share of the limit by which a design passes it.
_INSIDE = 0.997  # A run aims this far inside its limit, as it ends a little to either side.


class QuickSearch:
    """Shares of today's lead time are those of the queueing formula."""

    def __init__(self, runner: Runner, shares: LeadTimeShares) -> None:
        self.runner, self.shares = runner, shares
        self._known: dict[int, tuple[float, float]] = {}  # By identity: `runner.found` keeps every design.

    def add(self, labels: Labels, allocation: Allocation | None) -> AllocatedDesign:
        """Take in a design that was found in another way."""
        annealer = self.runner.annealer
        design = annealer.found(labels, annealer.options.lots(labels, allocation))
        self.runner.found.append(design)
        return design

    def named(self, design: AllocatedDesign) -> tuple[Labels, Allocation | None]:
        labels, allocation = self.runner.named(design)
        if self.runner.problem.has_choices:
            return labels, allocation
        return labels, None

    def hours(self, design: AllocatedDesign) -> float:
        return self._by_formula(design)[0]

    def share(self, design: AllocatedDesign) -> float:
        hours, today = self._by_formula(design)
        if math.isinf(hours):
            return hours
        return hours / today

    def quickest(self) -> list[AllocatedDesign]:
        """All that are usable, the quickest first."""
        return sorted(self.runner.usable(), key=self.hours)

    def seek_quickest(self, enough: float = 0.0) -> None:
        """A few runs, and a race of more unless one of those has a share that is low `enough`."""
        runner = self.runner

        def run_from(design: AllocatedDesign) -> Run:
            return Run(np.zeros(3), design.labels, design.lots, runner.length, haste=Haste(1.0), wants_families=True)

        run = run_from(self.quickest()[0])
        field = runner.do([run, *runner.afresh(run, 3)], 0.1)
        if self.share(self.quickest()[0]) >= enough:
            field += runner.do(runner.afresh(run, runner.times(_FIELD)), 0.4)
            self._race(field, run_from, lambda design: -self.hours(design), _ROUNDS)

    def seek_closest(self, yardstick: Yardstick, weights: Sequence[float], limit: float, afresh: bool) -> None:
        """The greatest closeness within a limit: from the best designs so far and, if `afresh`, from random ones."""
        runner, rank = self.runner, partial(self._merit, yardstick, weights, limit)
        field = sorted(runner.found, key=rank, reverse=True)[:4]
        run_from = partial(self._run_within, yardstick, weights, limit)
        if afresh:
            field += runner.do(runner.afresh(run_from(field[0]), runner.times(_FIELD)), 0.4)
        self._race(field, run_from, rank, _ROUNDS if afresh else 2)

    def spread(self, yardstick: Yardstick, sets: Sequence[Sequence[float]], limit: float) -> None:
        """One run for each set of weights, from the best design for it so far."""
        runs = []
        for weights in sets:
            best = max(self.runner.found, key=partial(self._merit, yardstick, weights, limit))
            runs.append(self._run_within(yardstick, weights, limit, best))
        self.runner.do(runs)

    def _by_formula(self, design: AllocatedDesign) -> tuple[float, float]:
        if id(design) not in self._known:
            self._known[id(design)] = self.shares.by_formula(*self.named(design))
        return self._known[id(design)]

    def _race(
        self,
        field: list[AllocatedDesign],
        run_from: Callable[[AllocatedDesign], Run],
        rank: Callable[[AllocatedDesign], float],
        rounds: int,
    ) -> None:
        runs_a_round = 2 + self.runner.times(_RUNS_A_ROUND - 2)
        self.runner.race(field, run_from, rank, runs_a_round, rounds)

    def _merit(self, yardstick: Yardstick, weights: Sequence[float], limit: float, design: AllocatedDesign) -> float:
        lateness = min(max(self.share(design) / limit - 1, 0.0), 1e6)
        return merit(yardstick, weights, design) - _LATENESS_COST * lateness

    def _run_within(self, yardstick: Yardstick, weights: Sequence[float], limit: float, start: AllocatedDesign) -> Run:
        return run_towards(yardstick, weights, start, self.runner.length, self._most_hours(limit * _INSIDE))

    def _most_hours(self, limit: float) -> float:
        """A limit in the annealing's terms, which leave out shared stations. The quickest design shows the gap."""
        shop, quickest = self.runner.problem.pooled_plant, self.quickest()[0]
        pieces = float(shop.volumes[np.diff(shop.starts) > 0].sum())
        hours, today = self._by_formula(quickest)
        counted = self.runner.annealer.hours(quickest)
        if math.isinf(hours):
            return limit * today * pieces
        return max(counted + (limit * today - hours) * pieces, 0.5 * counted)
