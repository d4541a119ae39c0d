"""Splitting parts into lots, by a linear program whose columns are routes.

Column generation adds only the routes that the pools' shadow prices call for. A basic solution splits at most one
part for each pool that is full. Lots that come out too small are then barred or enlarged, or replaced by detours.
"""

from typing import NamedTuple

import numpy as np
import scipy  # Its parts load on first use.

from moga_core.allocation.least_lots import without_small_lots
from moga_core.allocation.options import Lots, Options
from moga_core.allocation.pricing import cheapest_routes
from moga_core.arrays import Bools, Floats, Ints, Labels, runs, starts_of
from moga_core.model.choices import LEAST_LOT, is_small_lot
from moga_core.model.measures import lot_moves

# What leaving its first route costs a piece, in moves: enough to settle ties, or to reroute only what must be.
_TIE_COST, _REPAIR_COST = 1e-4, 0.2
# Work beyond a limit costs so many moves a piece, and so many times more whenever that fails to clear it. A low cost
# keeps the first prices near the last, which saves rounds.
_EXCESS_COST, _RAISE, _MOST_RAISES = 3.0, 30.0, 7
_MOST_ROUNDS = 20  # Of saving moves, once the limits are kept.
_TOLERANCE = 1e-10
# Each dive bars the lots below one of these shares, and raises the other small ones.
_BARRED_BELOW = (0.0, 0.5 * LEAST_LOT)
_MOST_SMALL_SHARE = 0.25  # Of the number of parts. With more small lots than that, a dive makes as many as it ends.
_MOST_DIVES, _BARRING_DIVES, _DIVING_RAISES = 10, 3, 2


class _Routes(NamedTuple):
    """Columns of the program: a part each, and the option and cell of each of its steps."""

    parts: Ints
    options: Ints
    cells: Ints


def within_limits(options: Options, labels: Labels, lots: Lots, saves_moves: bool, any_size: bool = False) -> Lots:
    """From one lot a part to lots that keep the load limits, and that have the fewest moves found if `saves_moves`.

    Unless lots may be of `any_size`, one is smaller than `LEAST_LOT` only if no way to do without it is found.
    """
    program = _Program(options, labels, lots, saves_moves)
    unsplit = np.ones(len(lots.parts))
    if not program.is_over(unsplit) and not (saves_moves and program.first_moves.any()):
        return program.lots(unsplit)
    shares = program.best_shares(_MOST_ROUNDS if saves_moves else 1, _MOST_RAISES)
    if shares is None:
        return options.even_lots(labels)  # The arithmetic has failed.
    loose = program.lots(shares)
    if any_size or not _is_small(shares).any():
        return loose
    ways = [without_small_lots(options, labels, loose)]
    if (saves_moves or ways[0] is None) and _is_small(shares).sum() <= _MOST_SMALL_SHARE * len(lots.parts) + 4:
        ways += [_dive(program, shares, barred_below) for barred_below in _BARRED_BELOW]
    return min(filter(None, ways), key=lambda way: options.moves(way).sum(), default=loose)


def _is_small(shares: Floats) -> Bools:
    return (shares > _TOLERANCE) & is_small_lot(shares)


def _dive(program: "_Program", shares: Floats, barred_below: float) -> Lots | None:
    """Bar each part's smallest lot or raise it to the least size, solve again, and go on until none is small.

    Barring a lot often only passes its work to another small lot, so after a few rounds all are raised.
    """
    program.least[:], program.most[:] = 0.0, 1.0
    for dive in range(_MOST_DIVES):
        small = np.flatnonzero(_is_small(shares))
        if not len(small):
            return program.lots(shares)
        small = small[np.argsort(shares[small], kind="stable")]
        parts, firsts = np.unique(program.routes.parts[small], return_index=True)
        small = small[firsts]
        is_barred = np.bincount(program.routes.parts, program.least)[parts] > 1 - 2.5 * LEAST_LOT
        if dive < _BARRING_DIVES:
            is_barred |= shares[small] < barred_below
        program.most[small[is_barred]], program.least[small[~is_barred]] = 0.0, LEAST_LOT
        if (solved := program.best_shares(int(program.saves_moves), _DIVING_RAISES)) is None:
            return None
        shares = solved
    return None


class _Program:
    """`routes` begins with each part's first route. Costs are moves beyond those of the first routes.

    Each route's share lies between its `least` and its `most`. An array of shares may lack the newest routes.
    """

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
        self.costs, self.least, self.most = (
            np.zeros(len(lots.parts)),
            np.zeros(len(lots.parts)),
            np.ones(len(lots.parts)),
        )

    def is_over(self, shares: Floats) -> bool:
        pools, routes, work = self._entries(self.routes)
        return bool(
            (np.bincount(pools, work * shares[routes], len(self.room)) > self.room * (1 + 10 * _TOLERANCE)).any()
        )

    def lots(self, shares: Floats) -> Lots:
        used = np.flatnonzero(shares > _TOLERANCE)
        used = used[np.lexsort((-shares[used], self.routes.parts[used]))]
        kept = self.some(self.routes, used)
        totals = np.bincount(kept.parts, shares[used])[kept.parts]
        return Lots(kept.parts, shares[used] / totals, kept.options, kept.cells)

    def best_shares(self, most_rounds: int, most_raises: int) -> Floats | None:
        """Add routes until the limits are kept, and then for so many rounds more. None if they cannot be kept."""
        rounds = raises = 0
        while raises <= most_raises and (solution := self.solve(_EXCESS_COST * _RAISE**raises)) is not None:
            shares, prices = solution
            if self.is_over(shares):
                if not self.add_routes(prices):
                    raises += 1
            elif rounds == most_rounds or not self.add_routes(prices):
                return shares
            else:
                rounds += 1
        return None

    def solve(self, excess_cost: float) -> tuple[Floats, Floats] | None:
        """Each route's share, and each pool's price for a unit of work.

        The variables are the shares of the parts that have several routes, and each pool's excess. So a part with one
        route costs the program nothing.
        """
        pools, scale = len(self.room), float(self.plant.volumes.mean()) or 1.0
        is_variable = np.bincount(self.routes.parts)[self.routes.parts] > 1
        columns, count = np.cumsum(is_variable) - 1, int(is_variable.sum())
        room = np.where(self.room > 0, self.room, 1.0)
        rows, routes, work = self._entries(self.routes)
        loads, varies = work / room[rows], is_variable[routes]
        excesses = np.arange(pools)
        places = np.append(rows[varies], excesses), np.append(columns[routes[varies]], count + excesses)
        limits = scipy.sparse.coo_array((np.append(loads[varies], -np.ones(pools)), places))
        parts, part_rows = np.unique(self.routes.parts[is_variable], return_inverse=True)
        wholes = scipy.sparse.coo_array((np.ones(count), (part_rows, np.arange(count))), (len(parts), count + pools))
        bounds = np.column_stack([self.least, self.most])[is_variable]
        answer = scipy.optimize.linprog(
            np.append(self.costs[is_variable], excess_cost * self.options.rates.repeat(self.k) * room) / scale,
            limits,
            1 - np.bincount(rows[~varies], loads[~varies], pools),
            wholes,
            np.ones(len(parts)),
            np.vstack([bounds, np.tile([0.0, np.inf], (pools, 1))]),
            method="highs-ds",
            options={"primal_feasibility_tolerance": _TOLERANCE, "presolve": False},
        )
        if not answer.success:
            return None
        shares = np.ones(len(is_variable))
        shares[is_variable] = answer.x[:count].clip(0)
        return shares, np.maximum(-answer.ineqlin.marginals, 0) * scale / room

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
        self.least, self.most = np.append(self.least, np.zeros(len(best))), np.append(self.most, np.ones(len(best)))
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
