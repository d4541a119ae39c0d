"""Splitting parts into lots, by a linear program whose columns are routes.

Column generation adds only the routes that the pools' shadow prices call for. A basic solution splits at most one
part for each pool that is full.
"""

from typing import NamedTuple

import numpy as np
import scipy  # Its parts load on first use.

from moga_core.allocation.options import Lots, Options
from moga_core.allocation.pricing import cheapest_routes
from moga_core.arrays import Floats, Ints, Labels, runs, starts_of
from moga_core.model.measures import lot_moves

# What leaving its first route costs a piece, in moves: enough to settle ties, or to reroute only what must be.
_TIE_COST, _REPAIR_COST = 1e-4, 0.2
# Work beyond a limit costs so many moves a piece, and so many times more whenever that fails to clear it. A low cost
# keeps the first prices near the last, which saves rounds.
_EXCESS_COST, _RAISE, _MOST_RAISES = 3.0, 30.0, 7
_MOST_ROUNDS = 20  # Of saving moves, once the limits are kept.
_TOLERANCE = 1e-10


class _Routes(NamedTuple):
    """Columns of the program: a part each, and the option and cell of each of its steps."""

    parts: Ints
    options: Ints
    cells: Ints


def within_limits(options: Options, labels: Labels, lots: Lots, saves_moves: bool) -> Lots:
    """From one lot a part to lots that keep the load limits, and that have the fewest moves found if `saves_moves`."""
    program = _Program(options, labels, lots, saves_moves)
    shares, rounds, raises = np.ones(len(lots.parts)), 0, 0
    if program.is_over(shares) or (saves_moves and program.first_moves.any()):
        while True:
            if raises > _MOST_RAISES or (solution := program.solve(_EXCESS_COST * _RAISE**raises)) is None:
                return options.even_lots(labels)  # The arithmetic has failed.
            shares, prices = solution
            is_over = program.is_over(shares)
            rounds += not is_over
            if not is_over and rounds > (_MOST_ROUNDS if saves_moves else 1):
                break
            if not program.add_routes(prices):
                if not is_over:
                    break
                raises += 1
    used = np.flatnonzero(shares > _TOLERANCE)
    used = used[np.lexsort((-shares[used], program.routes.parts[used]))]
    kept = program.some(program.routes, used)
    return Lots(kept.parts, shares[used] / np.bincount(kept.parts, shares[used])[kept.parts], kept.options, kept.cells)


class _Program:
    """`routes` begins with each part's first route. Costs are moves beyond those of the first routes."""

    def __init__(self, options: Options, labels: Labels, lots: Lots, saves_moves: bool) -> None:
        self.options, self.plant, self.saves_moves = options, options.problem.cell_plant, saves_moves
        self.k = int(labels.max()) + 1
        self.room = options.room(labels, self.k)
        self.is_open = np.bincount(options.pools(labels, self.k), minlength=len(self.room)).reshape(-1, self.k) > 0
        centres = options.centres[lots.options]
        # A step in a pool with no machine goes to one that has some.
        cells = np.where(self.is_open[centres, lots.cells], lots.cells, self.is_open.argmax(axis=1)[centres])
        self.routes = _Routes(lots.parts, lots.options, cells)
        self.first_moves = self._moves(self.routes)
        self.costs = np.zeros(len(lots.parts))

    def is_over(self, shares: Floats) -> bool:
        pools, routes, work = self._entries(self.routes)
        return bool(
            (np.bincount(pools, work * shares[routes], len(self.room)) > self.room * (1 + 10 * _TOLERANCE)).any()
        )

    def solve(self, excess_cost: float) -> tuple[Floats, Floats] | None:
        """Each route's share, and each pool's price for a unit of work.

        The variables are the shares that leave first routes, and each pool's excess. So a part with one route costs
        the program nothing.
        """
        n, pools = len(self.plant.parts), len(self.room)
        others, scale = self.routes.parts[n:], float(self.plant.volumes.mean()) or 1.0
        room, added = np.where(self.room > 0, self.room, 1.0), np.arange(len(others))
        rows, routes, work = self._entries(self.routes)
        loads, is_first = work / room[rows], routes < n
        left = runs(self.plant.starts, others)  # The steps of the first route that each further route replaces.
        entries = (
            (loads[~is_first], rows[~is_first], routes[~is_first] - n),
            (-loads[left], rows[left], routes[~is_first] - n),
            (-np.ones(pools), np.arange(pools), len(others) + np.arange(pools)),
            (np.ones(len(others)), pools + np.unique(others, return_inverse=True)[1], added),
        )
        values, *places = map(np.concatenate, zip(*entries, strict=True))
        matrix = scipy.sparse.coo_array((values, tuple(places)))
        bounds = 1 - np.bincount(rows[is_first], loads[is_first], matrix.shape[0])
        costs = np.concatenate([self.costs[n:], excess_cost * self.options.rates.repeat(self.k) * room]) / scale
        settings = {"primal_feasibility_tolerance": _TOLERANCE, "presolve": False}
        answer = scipy.optimize.linprog(costs, matrix, bounds, method="highs-ds", options=settings)
        if not answer.success:
            return None
        leaving = answer.x[: len(others)].clip(0)
        shares = np.concatenate([1.0 - np.bincount(others, leaving, n), leaving], dtype=np.float64)
        return shares, np.maximum(-answer.ineqlin.marginals[:pools], 0) * scale / room

    def add_routes(self, prices: Floats) -> bool:
        """Add the routes that gain most at these prices, if any does."""
        options, plant, n = self.options, self.plant, len(self.plant.parts)
        asked = np.where(self.is_open, prices.reshape(-1, self.k), np.inf)
        arrays = (plant.starts, plant.volumes, options.starts, options.centres, options.work)
        offered = _Routes(np.arange(n), *cheapest_routes(*arrays, asked, options.problem.rules.moves == "route"))
        added = self._moves(offered) - self.first_moves
        costs = plant.volumes * (added + _TIE_COST if self.saves_moves else np.maximum(added, 0) + _REPAIR_COST)
        paid = np.full(n, np.inf)
        np.minimum.at(paid, self.routes.parts, self.costs + self._priced(self.routes, prices))
        gains = paid - costs - self._priced(offered, prices)
        useful = np.flatnonzero(gains > 1e-7 * (plant.volumes + np.abs(paid)))
        best = useful[np.argsort(-gains[useful] / plant.volumes[useful], kind="stable")][: 20 + 2 * self.is_open.sum()]
        self.routes = _Routes(*map(np.concatenate, zip(self.routes, self.some(offered, best), strict=True)))
        self.costs = np.concatenate([self.costs, costs[best]])
        return bool(len(best))

    def some(self, routes: _Routes, chosen: Ints) -> _Routes:
        steps = runs(starts_of(np.diff(self.plant.starts)[routes.parts]), chosen)
        return _Routes(routes.parts[chosen], routes.options[steps], routes.cells[steps])

    def _entries(self, routes: _Routes) -> tuple[Ints, Ints, Floats]:
        """The pool, the route and the work of each step."""
        numbers = np.repeat(np.arange(len(routes.parts)), np.diff(self.plant.starts)[routes.parts])
        return self.options.centres[routes.options] * self.k + routes.cells, numbers, self.options.work[routes.options]

    def _moves(self, routes: _Routes) -> Floats:
        return lot_moves(self._entries(routes)[1], routes.cells, len(routes.parts), self.options.problem.rules.moves)

    def _priced(self, routes: _Routes, prices: Floats) -> Floats:
        pools, numbers, work = self._entries(routes)
        return np.bincount(numbers, prices[pools] * work, len(routes.parts)).astype(np.float64)
