"""Splitting parts into lots, by a linear program whose columns are routes.

Column generation adds only the routes that the pools' shadow prices call for. A basic solution splits at most one
part for each pool that is full.
"""

from typing import NamedTuple

import numpy as np
import scipy  # Its parts load on first use.

from moga_core.allocation.options import Lots, Options
from moga_core.arrays import Floats, Ints, Labels, runs, starts_of
from moga_core.compiled import kernel
from moga_core.model.measures import lot_moves

# What leaving its first route costs a piece, in moves: enough to settle ties, or to reroute only what must be.
_TIE_COST, _REPAIR_COST = 1e-4, 0.2
_EXCESS_COST = 1e3  # Of work beyond a limit, in moves for each piece of it. It is raised until none is left.
_MOST_ROUNDS = 25  # Once the limits are kept.
_LEAST_SHARE = 1e-11


class _Routes(NamedTuple):
    """The program's columns. The first are the parts' first routes, in the order of the parts."""

    parts: Ints
    options: Ints
    cells: Ints


def within_limits(options: Options, labels: Labels, lots: Lots, saves_moves: bool) -> Lots:
    """From one lot a part to lots that keep the load limits, and that have the fewest moves found if `saves_moves`."""
    plant, k = options.problem.plant, int(labels.max()) + 1
    room = options.room(labels, k)
    is_open = np.bincount(options.pools(labels, k), minlength=len(room)) > 0
    by_route = options.problem.rules.moves == "route"

    def cheapest(prices: Floats, volumes: Floats) -> tuple[Ints, Ints]:
        arrays = (plant.starts, volumes, options.starts, options.centres, options.work)
        return _cheapest_routes(*arrays, np.where(is_open, prices, np.inf).reshape(-1, k), by_route)

    first = _Routes(lots.parts, *_with_machines(options, lots, is_open.reshape(-1, k)))
    if not saves_moves and (_work(options, first, k).sum(axis=1) <= room * (1 + 1e-10)).all():
        return Lots(lots.parts, lots.shares, first.options, first.cells)
    routes, first_moves = first, _moves(options, first)

    def costs(of: _Routes, is_first: np.ndarray | bool) -> Floats:
        added = _moves(options, of) - first_moves[of.parts]
        change = added + _TIE_COST if saves_moves else np.maximum(added, 0) + _REPAIR_COST
        return np.where(is_first, 0.0, change * plant.volumes[of.parts])

    scale = float(plant.volumes.mean()) or 1.0
    excess_costs, rounds = _EXCESS_COST * options.rates.repeat(k), 0
    while True:
        column_costs, columns = (
            costs(routes, np.arange(len(routes.parts)) < len(first.parts)),
            _work(options, routes, k),
        )
        shares, prices, excess = _solved(routes.parts, column_costs / scale, columns, room, excess_costs / scale)
        prices *= scale
        rounds += not excess
        if not excess and ((not saves_moves and rounds > 1) or rounds > _MOST_ROUNDS):
            break
        paid = np.full(len(first.parts), np.inf)
        np.minimum.at(paid, routes.parts, column_costs + prices @ columns)
        offered = _Routes(first.parts, *cheapest(prices, plant.volumes))
        gains = (paid - costs(offered, False) - prices @ _work(options, offered, k)) / np.maximum(plant.volumes, 1e-300)
        best = np.argsort(-gains, kind="stable")[: 100 + 2 * int(is_open.sum())]
        best = best[gains[best] > 1e-7 * (1 + paid[best] / np.maximum(plant.volumes[best], 1e-300))]
        if len(best):
            routes = _Routes(*map(np.concatenate, zip(routes, _some(offered, best, plant.starts), strict=True)))
        elif excess:
            excess_costs *= 30
        else:
            break
    used = np.flatnonzero(shares > _LEAST_SHARE)
    used = used[np.lexsort((-shares[used], routes.parts[used]))]
    kept = _some(routes, used, plant.starts)
    return Lots(kept.parts, shares[used] / np.bincount(kept.parts, shares[used])[kept.parts], kept.options, kept.cells)


def _with_machines(options: Options, lots: Lots, is_open: np.ndarray) -> tuple[Ints, Ints]:
    """Steps in a pool without a machine go to the first cell that has one."""
    centres = options.centres[lots.options]
    return lots.options, np.where(is_open[centres, lots.cells], lots.cells, is_open.argmax(axis=1)[centres])


def _some(routes: _Routes, chosen: Ints, starts: Ints) -> _Routes:
    steps = runs(starts_of(np.diff(starts)[routes.parts]), chosen)
    return _Routes(routes.parts[chosen], routes.options[steps], routes.cells[steps])


def _route_of_step(options: Options, routes: _Routes) -> Ints:
    return np.repeat(np.arange(len(routes.parts)), np.diff(options.problem.plant.starts)[routes.parts])


def _moves(options: Options, routes: _Routes) -> Floats:
    return lot_moves(_route_of_step(options, routes), routes.cells, len(routes.parts), options.problem.rules.moves)


def _work(options: Options, routes: _Routes, cells: int) -> "scipy.sparse.csc_array":
    """A row for each pool and a column for each route."""
    places = (options.centres[routes.options] * cells + routes.cells, _route_of_step(options, routes))
    return scipy.sparse.csc_array(
        (options.work[routes.options], places), (len(options.limits) * cells, len(routes.parts))
    )


def _solved(
    parts: Ints, costs: Floats, work: "scipy.sparse.csc_array", room: Floats, excess_costs: Floats
) -> tuple[Floats, Floats, bool]:
    """Each route's share, each pool's price for a unit of work, and whether any work is beyond a limit.

    Only the shares that leave a first route are variables, so parts with one route cost the program nothing.
    """
    n, rows = int(parts.max()) + 1, np.flatnonzero(room > 0)
    others, (touched, part_row) = parts[n:], np.unique(parts[n:], return_inverse=True)
    relative = scipy.sparse.diags_array(1 / room[rows]) @ work.tocsr()[rows]
    at_most_all = scipy.sparse.csr_array(
        (np.ones(len(others)), (part_row, np.arange(len(others)))), (len(touched), len(others))
    )
    answer = scipy.optimize.linprog(
        np.concatenate([costs[n:], (excess_costs * room)[rows]]),
        A_ub=scipy.sparse.block_array(
            [[relative[:, n:] - relative[:, others], -scipy.sparse.eye_array(len(rows))], [at_most_all, None]]
        ),
        b_ub=np.concatenate([1 - relative[:, :n].sum(axis=1), np.ones(len(touched))]),
        method="highs-ds",
        options={"primal_feasibility_tolerance": 1e-10},
    )
    leaving, prices = answer.x[: len(others)].clip(0), np.zeros(len(room))
    prices[rows] = np.maximum(-answer.ineqlin.marginals[: len(rows)], 0) / room[rows]
    shares = np.concatenate([1 - np.bincount(others, leaving, n), leaving])
    return shares.astype(np.float64), prices, bool(answer.x[len(others) :].max(initial=0) > 1e-10)


@kernel
def _cheapest_routes(
    starts: Ints, volumes: Floats, option_starts: Ints, centres: Ints, work: Floats, prices: Floats, by_route: bool
) -> tuple[Ints, Ints]:
    """Each step's option and cell, for the least sum of moves and priced work. A pool with no machine costs inf."""
    k = prices.shape[1]
    options, cells = np.empty(starts[-1], np.int64), np.empty(starts[-1], np.int64)
    for part in range(len(volumes)):
        first, count = starts[part], starts[part + 1] - starts[part]
        costs, choices = np.full((count, k), 1e200), np.zeros((count, k), np.int64)
        for step in range(count):
            for option in range(option_starts[first + step], option_starts[first + step + 1]):
                for cell in range(k):
                    price = prices[centres[option], cell]
                    if price < np.inf and price * work[option] < costs[step, cell]:
                        costs[step, cell], choices[step, cell] = price * work[option], option
        if by_route:
            _shortest_path(costs, volumes[part], cells[first : first + count])
        else:
            _fewest_cells(costs, volumes[part], cells[first : first + count])
        for step in range(count):
            options[first + step] = choices[step, cells[first + step]]
    return options, cells


@kernel
def _shortest_path(costs: Floats, move: float, path: Ints) -> None:
    """Dynamic programming along the route. `costs` becomes the cheapest way to each step in each cell."""
    for step in range(len(costs)):
        path[step] = 0
        for cell in range(costs.shape[1]):
            if step:
                costs[step, cell] += min(costs[step - 1, cell], costs[step - 1, path[step - 1]] + move)
            if costs[step, cell] < costs[step, path[step]]:
                path[step] = cell
    for step in range(len(costs) - 2, -1, -1):
        if costs[step, path[step + 1]] <= costs[step, path[step]] + move:
            path[step] = path[step + 1]


@kernel
def _fewest_cells(costs: Floats, move: float, best: Ints) -> None:
    """Facility location, greedily from each cell: add the cell that saves most, while it saves more than a move."""
    count, k = costs.shape
    least, cells = np.inf, np.empty(count, np.int64)
    for start in range(k):
        for step in range(count):
            cells[step] = start
        while True:
            most, added = move, -1
            for cell in range(k):
                saving = 0.0
                for step in range(count):
                    saving += max(costs[step, cells[step]] - costs[step, cell], 0.0)
                if saving > most:
                    most, added = saving, cell
            if added < 0:
                break
            for step in range(count):
                if costs[step, added] < costs[step, cells[step]]:
                    cells[step] = added
        total = 0.0
        for step in range(count):
            is_new = True
            for earlier in range(step):
                is_new &= cells[earlier] != cells[step]
            total += costs[step, cells[step]] + move * is_new
        if total < least:
            least = total
            for step in range(count):
                best[step] = cells[step]
