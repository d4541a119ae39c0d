"""The annealing runs of a round: what each aims at, where it starts, how long it is and how hot."""

import math

import numpy as np

from moga_core.arrays import Bools, Ints, Labels
from moga_core.engines.search import aims
from moga_core.engines.search.anneal import RUN, Runs
from moga_core.engines.search.archive import Archive
from moga_core.engines.search.clusters import Clusters
from moga_core.engines.search.effort import Allowance, thorough_share
from moga_core.engines.search.grid import NOISE
from moga_core.engines.search.space import Space
from moga_core.engines.search.tasks import Task

# The constants were tuned on the synthetic plants of `benchmarks`. None is critical to within a factor of two.
# Ends are numbered as in `aims.ends`. Those of F1 are the hardest, and get most runs; the greatest F3 is next.
_FIRST_ENDS = (0, 3, 1, 2, 4, 5, 0, 3, 0, 5, 0, 3)
_LATER_ENDS, _BUDGETED_ENDS = (0, 0, 0, 0, 0, 0, 3, 3, 3, 5, 5, 1, 2), (0, 0, 0, 0, 1, 2)
_WINNERS_SHARE, _ENDS_SHARE = 0.2, 0.12  # Of a round's annealing; short runs for the rest of the front get the rest.
_RAYS_SHARE = 0.7  # Of the short runs. The others also reach the far tips of the front, which rays seldom hit.
_FRESH_LONG, _FRESH_SHORT = 1.0, 0.1  # Times the share of the search left: the chance that a run starts afresh.
# Shares of scans that end in a step uphill: at first in a fresh run, in one that reheats its start, in one on clusters
# and in its refinement; and at last in any.
_FRESH, _REHEATED, _COARSE, _REFINING, _COLD = 0.35, (0.01, 0.15), (0.1, 0.5), (0.02, 0.15), 0.005
_LENIENT = 0.5  # The share of runs that may break rules on their way.
_V_CYCLES, _V_CYCLE_UNITS = 0.6, 30  # The share of long runs for few moves that begin on clusters, from this size.
# The least share of thorough scans where the gain criterion misleads: on clusters, which are large against a cell,
# and toward the greatest F1, whose best swaps are between machines that share many parts.
_THOROUGH = 0.2
_DESCENT_SWEEPS, _MOST_DESCENT_WORK = 4, 2e7


class Planner:
    def __init__(self, space: Space, clusters: Clusters, allowance: Allowance, budget: float, seed: int) -> None:
        self._space, self._clusters, self._allowance, self._budget = space, clusters, allowance, budget
        self.rng = np.random.default_rng([seed, budget < math.inf])

    def descents(self, runs: Runs, starts: Labels) -> list[Task]:
        """A brief run toward each of these aims."""
        work = min(_DESCENT_SWEEPS * self._allowance.sweep, _MOST_DESCENT_WORK)
        return _dealt(self._scheduled(runs, work, lenient=0.0), starts)

    def ends(self, work: float, archive: Archive, fresh: float) -> list[Task]:
        which = np.resize(_FIRST_ENDS, max(6, round(work / self._allowance.long_run)))
        return self._toward_ends(which, work / len(which), archive, fresh)

    def front(self, work: float, late: float, archive: Archive) -> list[Task]:
        """A few long runs for the winners and the ends, and many short ones for the rest of the front."""
        rng, front, winners = self.rng, archive.values, archive.winner_aims()
        long = min(self._allowance.long_run, work * _WINNERS_SHARE)
        winning, ending = (int(share * work / long + rng.random()) for share in (_WINNERS_SHARE, _ENDS_SHARE))
        which = rng.choice(_LATER_ENDS if self._budget == math.inf else _BUDGETED_ENDS, ending)
        tasks = self._toward_ends(which, long, archive, _FRESH_LONG * (1 - late))

        # The first weights, which are the user's, get twice the runs of each other set.
        turns = (rng.integers(len(winners) + 1) + np.arange(winning)) % (len(winners) + 1)
        runs = self._scheduled(winners[turns % len(winners)], long, _FRESH_LONG * (1 - late))
        tasks += self._with_v_cycles(runs, self._starts(runs, archive), np.ones(winning, bool))

        short, way_there = min(self._allowance.short_run, work / 4), 8 * self._space.pins
        amount = 1 + round(work * (1 - _WINNERS_SHARE - _ENDS_SHARE) / (short + way_there))
        rays = int(_RAYS_SHARE * amount)
        kinds = (
            aims.along_rays(rays, front, archive.ideal, archive.anti_ideal, rng),
            aims.near_front(amount - rays, front, rng),
        )
        runs = self._scheduled(np.concatenate(kinds, dtype=RUN), short, _FRESH_SHORT * (1 - late))
        return tasks + _dealt(runs, self._starts(runs, archive))

    def _toward_ends(self, which: Ints, work: float, archive: Archive, fresh: float) -> list[Task]:
        runs = self._scheduled(aims.ends(which), work, fresh)
        runs["thorough"][which == aims.MOST_F1] = max(_THOROUGH, thorough_share(self._space.units))
        return self._with_v_cycles(runs, self._rehomed(archive.extremes[which]), which == aims.LEAST_F1)

    def _with_v_cycles(self, runs: Runs, starts: Labels, suited: Bools) -> list[Task]:
        """Some of the suited runs spend half their work on clusters of a random level, and half on refining."""
        chosen = suited & (self.rng.random(len(runs)) < _V_CYCLES) & (self._space.units >= _V_CYCLE_UNITS)
        half = runs["work"].max(initial=0.0) / 2
        coarse = self._scheduled(runs[chosen], half, uphill=_COARSE)
        coarse["thorough"] = _THOROUGH
        coarse["random_steps"] = 4  # Lest it return the start, whose refinement has been done before.
        fine = self._scheduled(runs[chosen], half, uphill=_REFINING)
        cycles = [
            Task(fine[[row]], start[None], (self._clusters.within(start, self.rng.random()), coarse[[row]]))
            for row, start in enumerate(starts[chosen])
        ]
        return cycles + _dealt(runs[~chosen], starts[~chosen])

    def _scheduled(
        self,
        runs: Runs,
        work: float,
        fresh: float = 0.0,
        lenient: float = _LENIENT,
        uphill: tuple[float, float] = _REHEATED,
    ) -> Runs:
        """A fresh run forgets its start; the others reheat it, some a little and some a lot."""
        rng, units = self.rng, self._space.units
        is_fresh = rng.random(len(runs)) < fresh
        runs["work"], runs["seed"] = work, rng.integers(2**63, size=len(runs))
        runs["noise"] = NOISE * (np.abs(runs["slope"]) + np.abs(runs["bend"])).sum(axis=1) + 1e-300
        runs["first_uphill"] = np.where(is_fresh, _FRESH, aims.log_uniform(uphill, len(runs), rng))
        runs["last_uphill"], runs["thorough"] = _COLD, thorough_share(units)
        runs["random_steps"] = is_fresh * min(2 * units, int(0.01 * units * work / self._allowance.sweep))
        # With the budget spent, a run that kept the rules could hardly take a step.
        runs["lenient"] = (rng.random(len(runs)) < lenient) | (self._budget < math.inf)
        return runs

    def _starts(self, runs: Runs, archive: Archive) -> Labels:
        return self._rehomed(archive.designs[aims.best_for(runs, archive.values)])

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


def _dealt(runs: Runs, starts: Labels) -> list[Task]:
    """Into a number of tasks that must not depend on the number of threads."""
    work = runs["work"].sum()
    count = min(len(runs), 4 if work < 6e7 else 8 if work < 6e8 else 16)
    return [Task(runs[first::count].copy(), starts[first::count]) for first in range(count)]
