"""The annealing runs of a round: what each aims at, where it starts, how long it is and how hot."""

import math

import numpy as np

from moga_core.arrays import Floats, Ints, Labels
from moga_core.engines.search import aims
from moga_core.engines.search.aims import Runs
from moga_core.engines.search.archive import Archive
from moga_core.engines.search.effort import Allowance
from moga_core.engines.search.tables import Space

# Ends are numbered as in `aims.ends`. Those of F1 are the hardest, and get most runs.
_ALL_ENDS, _LEAST_ENDS = (0, 3, 1, 2, 4, 5, 0, 3, 0, 5, 0, 3), (0, 0, 0, 0, 1, 2)
_WINNERS_SHARE, _ENDS_SHARE = 0.4, 0.08  # Of a round's annealing; the rest fills in the front.
_FRESH_LONG, _FRESH_SHORT = 1.5, 0.2  # Times the share of the search left: the chance that a run starts afresh.
_HOT, _REHEAT, _CHILL = 0.35, (0.02, 0.25), 0.01  # Shares of scans that end in a step uphill.
# The shares of runs that may break rules on their way. Those toward an end tend to stray too far to return.
_LENIENT, _LENIENT_ENDS = 0.5, 0.15


class Planner:
    def __init__(self, space: Space, allowance: Allowance, budget: float, seed: int) -> None:
        self._space, self._allowance, self._budget = space, allowance, budget
        self.rng = np.random.default_rng([seed, budget < math.inf])

    def descents(self, which: Ints) -> Runs:
        """A brief run toward each of these ends."""
        return self._tempered(aims.ends(which), min(4 * self._space.sweep, 1e7), fresh=0.0, lenient=0.0)

    def ends(self, work: float, extremes: Labels, fresh: float) -> tuple[Runs, Labels]:
        which = np.resize(_ALL_ENDS, max(6, round(work / self._allowance.long_run)))
        return self._tempered(aims.ends(which), work / len(which), fresh, _LENIENT_ENDS), extremes[which]

    def front(self, work: float, late: float, archive: Archive, winners: Runs) -> tuple[Runs, Labels]:
        """A few long runs for the winners and the least values, and many short ones for the rest of the front.

        The first of `winners`, which is the user's, gets twice the runs of each other.
        """
        rng, front = self.rng, archive.values
        long, short = min(self._allowance.long_run, work * _WINNERS_SHARE), min(self._allowance.short_run, work / 4)
        winning, ending = (int(share * work / long + rng.random()) for share in (_WINNERS_SHARE, _ENDS_SHARE))
        turns = (rng.integers(len(winners) + 1) + np.arange(winning)) % (len(winners) + 1)
        way_there = 2 * self._space.pins
        filling = 1 + round(work * (1 - _WINNERS_SHARE - _ENDS_SHARE) / (short + way_there))
        fresh_long, fresh_short = _FRESH_LONG * (1 - late), _FRESH_SHORT * (1 - late)
        kinds = [
            self._tempered(winners[turns % len(winners)], long, fresh_long, _LENIENT),
            self._tempered(aims.ends(rng.choice(_LEAST_ENDS, ending)), long, fresh_long, _LENIENT_ENDS),
            self._tempered(aims.fillers(filling, front, rng), short, fresh_short, _LENIENT),
        ]
        runs = np.concatenate(kinds, dtype=winners.dtype)
        return runs, self._rehomed(archive.designs[aims.best_for(runs, front)])

    def _tempered(self, runs: Runs, work: float, fresh: float, lenient: float) -> Runs:
        """A fresh run forgets its start; the others reheat it, some a little and some a lot."""
        draws: Floats = self.rng.random((3, len(runs)))
        is_fresh, (low, high), units = draws[0] < fresh, _REHEAT, self._space.units
        runs["work"] = work
        runs["heat"] = np.where(is_fresh, _HOT, low * (high / low) ** draws[1])
        runs["chill"] = _CHILL
        runs["shake"] = is_fresh * min(2 * units, int(0.01 * units * work / self._space.sweep))
        # With the budget spent, a run that kept the rules could hardly take a step.
        runs["lenient"] = (draws[2] < lenient) | (self._budget < math.inf)
        return runs

    def _rehomed(self, designs: Labels) -> Labels:
        """Where today has more cells than the rules allow, some starts close another of them."""
        problem, rng = self._space.problem, self.rng
        if self._budget == math.inf or problem.today is None or len(problem.today_names) <= problem.cells:
            return designs
        bays = len(problem.today_names)
        pinned = np.isin(np.arange(bays + 1), problem.today[problem.fixed])
        homes = designs[rng.integers(3) :: 3, self._space.units :]
        rows = np.arange(len(homes))
        closed = np.ones((len(homes), bays + 1), dtype=bool)
        closed[rows[:, None], homes] = False
        closing = (rng.random(homes.shape) * ~pinned[homes]).argmax(axis=1)
        opening = (rng.random((len(homes), bays)) * closed[:, :bays]).argmax(axis=1)
        homes[rows, closing] = np.where(pinned[homes[rows, closing]], homes[rows, closing], opening)
        return designs
