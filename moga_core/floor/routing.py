"""The routing with the least handling on a given floor. Today's floor and every plan are routed by this one rule.

It is a linear program whose columns are routes. Column generation adds those that the pools' shadow prices call for.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy  # Its parts load on first use.

from moga_core.arrays import Floats, Ints, runs, starts_of
from moga_core.errors import InputError
from moga_core.floor.cheapest_routes import along_routes, among_pairs
from moga_core.floor.handling import carried
from moga_core.floor.trips import Trips, distances
from moga_core.model.allocation import Allocation, Routed
from moga_core.model.choices import load_limits
from moga_core.model.plant import Plant

USUAL_LOAD = 0.9  # No floor is priced on machines that are busier than this, unless even sharing loads them more.
# Loading and unloading takes about as long as driving 100 m. With this fixed, no routing depends on the user's rates.
# The odd millimetres keep routings on a floor of round figures from tying.
METRES_A_CARRY = 100.003

# Work beyond a limit costs this share of all handling for each pool-full, and more whenever that fails to clear it.
_EXCESS_COSTS = (1.0, 30.0, 1e3, 3e4, 1e6)
_EXACT_ROUNDS, _NEAR_ENOUGH = 30, 1e-3  # After so many rounds, a routing within this share of the least will do.
_MOST_ROUNDS = 300
_TOLERANCE = 1e-9


class _Routes(NamedTuple):
    """Columns of the program: the part of each, what its trips cost, and the options of all their steps."""

    parts: Ints
    costs: Floats
    options: Ints


def least_handling(
    plant: Plant, groups: Sequence[str], centres: Floats, sizes: Floats, reach: float, max_load: float = USUAL_LOAD
) -> Routed:
    """Route a plant's work over its machines as they stand.

    Args:
        plant: With one route a part.
        groups: Each machine's cell or department. Like machines of one group form a pool, and share its work evenly.
        centres: The machines' centres, one a row.
        sizes: Their widths and depths, as they stand.
        reach: The greatest gap across which a trip is handed over.
        max_load: The share of its available time above which no machine is given work.
    """
    pools = np.unique(list(zip(plant.work_centres.first.astype(str), groups, strict=True)), axis=0, return_inverse=True)
    if len(pools[0]) == len(plant.work_centres) and plant.alternatives is None:
        return Routed.whole(plant)
    effort = distances(centres) + METRES_A_CARRY * carried(centres, sizes, reach)
    program = _Program(plant, pools[1], effort, min(max_load, USUAL_LOAD))
    return Routed.of(plant, groups, program.best_allocation())


class _Program:
    """An option is a pool that can do a step. `routes` begins with each part's cheapest route, whatever the loads."""

    def __init__(self, plant: Plant, pool_of: Ints, effort: Floats, max_load: float) -> None:
        self.plant = plant
        # Pools are numbered by work centre, and then by first machine, so that the names of groups settle no tie.
        first_machines = np.unique(pool_of, return_index=True)[1]
        order = np.lexsort((first_machines, plant.work_centres.numbers[first_machines]))
        self.first_machines, pool_of = first_machines[order], np.argsort(order)[pool_of]
        capacities = np.bincount(pool_of, plant.capacities)
        shares = np.zeros((len(capacities), len(pool_of)))
        shares[pool_of, np.arange(len(pool_of))] = plant.capacities / capacities[pool_of]
        self.between = shares @ effort @ shares.T
        np.fill_diagonal(self.between, 0.0)  # Two steps in a row in one pool are done on one machine.

        steps, machines, times = np.arange(len(plant.step_machines)), plant.step_machines, plant.piece_times
        if (others := plant.alternatives) is not None:
            steps, machines = np.append(steps, others.steps), np.append(machines, others.machines)
            times = np.append(times, plant.alternative_piece_times)
        by_step = np.argsort(steps, kind="stable")
        steps, work_centres, times = steps[by_step], plant.work_centres.numbers[machines[by_step]], times[by_step]
        pools_a_centre = np.bincount(plant.work_centres.numbers[self.first_machines])
        widths = pools_a_centre[work_centres]
        self.pools = runs(starts_of(pools_a_centre), work_centres)
        self.option_starts = starts_of(np.bincount(steps.repeat(widths), minlength=len(plant.step_machines)))
        room = capacities * load_limits(plant, plant, max_load)[self.first_machines]
        work = (times * plant.volumes[plant.step_parts[steps]]).repeat(widths)
        self.loads = work / np.where(room > 0, room, 1.0)[self.pools]  # As shares of what each pool may take.

        self.trips = Trips(Routed.whole(plant), plant.machines).of_lots
        self.trips = self.trips / (self.trips @ np.diff(plant.starts) * self.between.mean() or 1.0)
        self.routes = self._cheapest(np.zeros(len(room)))

    def best_allocation(self) -> Allocation:
        shares, rounds = np.ones(len(self.routes.parts)), 0
        for excess_cost in _EXCESS_COSTS:
            if (self._pool_loads(self.routes) @ shares).max() <= 1 + 100 * _TOLERANCE:
                break
            while True:
                shares, prices = self._solve(excess_cost)
                rounds += 1
                slack = _TOLERANCE if rounds < _EXACT_ROUNDS else _NEAR_ENOUGH
                further = self._better_routes(prices, slack * float(shares @ self.routes.costs))
                if further is None or rounds > _MOST_ROUNDS:
                    break
                self._go_on_from(shares, prices, further)
        used = np.flatnonzero(shares > _TOLERANCE)
        used = used[np.lexsort((-shares[used], self.routes.parts[used]))]
        lots = self._some(self.routes, used)
        lot_shares = shares[used] / np.bincount(lots.parts, shares[used])[lots.parts]
        return Allocation(lots.parts, lot_shares, self.first_machines[self.pools[lots.options]])

    def _solve(self, excess_cost: float) -> tuple[Floats, Floats]:
        """Each route's share, and each pool's price.

        The variables are the shares that leave first routes, and each pool's excess. So a part with one route costs
        the program nothing.
        """
        n, pools = len(self.plant.parts), len(self.first_machines)
        loads, others = self._pool_loads(self.routes), self.routes.parts[n:]
        rerouted, rows = np.unique(others, return_inverse=True)
        leaving = scipy.sparse.coo_array(
            (np.ones(len(others)), (rows, np.arange(len(others)))), (len(rerouted), len(others))
        )
        answer = scipy.optimize.linprog(
            np.append(self.routes.costs[n:] - self.routes.costs[others], np.full(pools, excess_cost)),
            scipy.sparse.block_array(
                [[loads[:, n:] - loads[:, others], -scipy.sparse.eye_array(pools)], [leaving, None]]
            ),
            np.append(1 - loads[:, :n].sum(axis=1), np.ones(len(rerouted))),
            method="highs-ds",
            options={"primal_feasibility_tolerance": _TOLERANCE, "dual_feasibility_tolerance": _TOLERANCE},
        )
        if not answer.success:
            raise InputError("The floor cannot be priced, as its loads differ too much. Check times and volumes.")
        left = answer.x[: len(others)].clip(min=0)
        return np.append(1.0 - np.bincount(others, left, n), left), (-answer.ineqlin.marginals[:pools]).clip(min=0)

    def _better_routes(self, prices: Floats, least_gain: float) -> _Routes | None:
        """The routes that gain most at these prices, unless all together gain too little."""
        offered = self._cheapest(prices)
        paid = np.full(len(offered.parts), np.inf)
        np.minimum.at(paid, self.routes.parts, self._priced(self.routes, prices))
        gains = paid - self._priced(offered, prices)
        useful = np.flatnonzero(gains > _TOLERANCE * paid)
        if gains[useful].sum() <= least_gain:
            return None
        return self._some(offered, useful[np.argsort(-gains[useful], kind="stable")][: 100 + 4 * len(prices)])

    def _go_on_from(self, shares: Floats, prices: Floats, further: _Routes) -> None:
        """Make each part's main route its first, and drop the dearest unused ones. The next program is then quick."""
        parts, priced = self.routes.parts, self._priced(self.routes, prices)
        by_share = np.lexsort((-shares, parts))
        firsts = by_share[np.unique(parts[by_share], return_index=True)[1]]
        others = np.setdiff1d(np.arange(len(parts)), firsts)
        dearer_by = priced[others] - priced[firsts[parts[others]]]
        others = others[np.lexsort((dearer_by, shares[others] <= 0))][: 500 + 4 * len(prices)]
        kept = self._some(self.routes, np.append(firsts, others))
        self.routes = _Routes(
            np.append(kept.parts, further.parts),
            np.append(kept.costs, further.costs),
            np.append(kept.options, further.options),
        )

    def _priced(self, routes: _Routes, prices: Floats) -> Floats:
        return np.asarray(routes.costs + prices @ self._pool_loads(routes))

    def _cheapest(self, prices: Floats) -> _Routes:
        search = along_routes if self.plant.ordered else among_pairs
        option_prices = prices[self.pools] * self.loads
        options, costs = search(
            self.plant.starts, self.option_starts, self.pools, option_prices, self.trips, self.between
        )
        return _Routes(np.arange(len(costs)), costs, options)

    def _pool_loads(self, routes: _Routes) -> "scipy.sparse.csc_array":
        """A row for each pool, and a column for each route."""
        columns = np.repeat(np.arange(len(routes.parts)), np.diff(self.plant.starts)[routes.parts])
        shape = len(self.first_machines), len(routes.parts)
        return scipy.sparse.csc_array((self.loads[routes.options], (self.pools[routes.options], columns)), shape)

    def _some(self, routes: _Routes, chosen: Ints) -> _Routes:
        steps = runs(starts_of(np.diff(self.plant.starts)[routes.parts]), chosen)
        return _Routes(routes.parts[chosen], routes.costs[chosen], routes.options[steps])
