"""The cheapest route of each part, where a move has a price and so has work in each pool."""

import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.compiled import kernel


@kernel
def cheapest_routes(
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
