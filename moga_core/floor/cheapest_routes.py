"""Each part's cheapest route through the pools, where the use of a pool has a price.

Part j has the steps `starts[j]:starts[j + 1]`, and step s the options `option_starts[s]:option_starts[s + 1]`. Option o
is the pool `pools[o]`, at the price `prices[o]`. A trip between two pools costs `between[one, other]`.
Both kernels give each step's option, and what each part's trips then cost.
"""

import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.compiled import kernel

_MOST_PASSES = 5


@kernel
def along_routes(
    starts: Ints, option_starts: Ints, pools: Ints, prices: Floats, trips: Floats, between: Floats
) -> tuple[Ints, Floats]:
    """For routes that have an order: the shortest path through the steps' options."""
    chosen, costs = np.zeros(len(option_starts) - 1, np.int64), np.zeros(len(trips))
    least, came_from = prices.copy(), np.zeros(len(pools), np.int64)
    for part in range(len(trips)):
        first, last = starts[part], starts[part + 1] - 1
        if last < first:
            continue
        for step in range(first + 1, last + 1):
            for option in range(option_starts[step], option_starts[step + 1]):
                least[option] = np.inf
                for before in range(option_starts[step - 1], option_starts[step]):
                    cost = least[before] + trips[part] * between[pools[before], pools[option]] + prices[option]
                    if cost < least[option]:
                        least[option], came_from[option] = cost, before
        chosen[last] = option_starts[last]
        for option in range(option_starts[last], option_starts[last + 1]):
            if least[option] < least[chosen[last]]:
                chosen[last] = option
        for step in range(last, first, -1):
            chosen[step - 1] = came_from[chosen[step]]
            costs[part] += trips[part] * between[pools[chosen[step - 1]], pools[chosen[step]]]
    return chosen, costs


@kernel
def among_pairs(
    starts: Ints, option_starts: Ints, pools: Ints, prices: Floats, trips: Floats, between: Floats
) -> tuple[Ints, Floats]:
    """For routes without an order, where every pair of steps has trips: a local search from each option of one step."""
    chosen, costs = np.zeros(len(option_starts) - 1, np.int64), np.zeros(len(trips))
    tried = chosen.copy()
    for part in range(len(trips)):
        first, end = starts[part], starts[part + 1]
        if first == end:
            continue
        widest = first
        for step in range(first, end):
            if option_starts[step + 1] - option_starts[step] > option_starts[widest + 1] - option_starts[widest]:
                widest = step
        least = np.inf
        for anchor in range(option_starts[widest], option_starts[widest + 1]):
            for step in range(first, end):
                tried[step] = anchor
            _settle(tried[first:end], option_starts[first:], pools, prices, 2 * trips[part] / (end - first), between)
            cost = trips[part] * _a_trip_among(tried[first:end], pools, between)
            priced = cost
            for step in range(first, end):
                priced += prices[tried[step]]
            if priced < least:
                least, costs[part] = priced, cost
                for step in range(first, end):
                    chosen[step] = tried[step]
    return chosen, costs


@kernel
def _settle(route: Ints, option_starts: Ints, pools: Ints, prices: Floats, a_pair: float, between: Floats) -> None:
    """Give each step in turn its best option beside those of the others, until none changes."""
    for _ in range(_MOST_PASSES):
        is_settled = True
        for step in range(len(route)):
            least, best = np.inf, route[step]
            for option in range(option_starts[step], option_starts[step + 1]):
                cost = prices[option]
                for other in range(len(route)):
                    if other != step:
                        cost += a_pair * between[pools[option], pools[route[other]]]
                if cost < least:
                    least, best = cost, option
            if best != route[step]:
                route[step], is_settled = best, False
        if is_settled:
            return


@kernel
def _a_trip_among(route: Ints, pools: Ints, between: Floats) -> float:
    """Each pair of the route's n different pools has 2/n of a trip."""
    visited, n, total = np.zeros(len(route), np.int64), 0, 0.0
    for option in route:
        is_new, to_others = True, 0.0
        for i in range(n):
            is_new = is_new and visited[i] != pools[option]
            to_others += between[visited[i], pools[option]]
        if is_new:
            visited[n] = pools[option]
            n += 1
            total += to_others
    return 2 * total / n
