"""The cells of a clear floor: side by side in bays, with an aisle between each two cells and each two bays."""

import math
from typing import NamedTuple

from moga_core.arrays import Bools, Floats, Ints
from moga_core.compiled import allocation_free, inlined
from moga_core.floor.clear.rows import first_hit
from moga_core.floor.geometry import SNUG
from moga_core.floor.sampling import Stream, allowance, below, perturb


class Bays(NamedTuple):
    """Rectangles to be placed in an area of the hall. In an order of them, a negative entry starts a new bay."""

    sizes: Floats
    obstacles: Floats  # With an aisle around each.
    aisle: float
    margin: float  # Along the walls.
    width: float
    depth: float


@allocation_free
def lay_bays(bays: Bays, order: Ints, centres: Floats) -> float:
    """Set the centres of the rectangles in `order`, none of which is too wide. Return the depth that they take up."""
    x, y, top, k = bays.margin, bays.margin, -math.inf, 0
    while k < len(order):
        block = order[k]
        if block < 0 or (x > bays.margin and x + bays.sizes[block, 0] > bays.width - bays.margin + 10 * SNUG):
            if top > y:
                y = top + bays.aisle
            elif block >= 0:  # Obstacles fill the whole bay.
                y = _next_edge(bays.obstacles, y)
            x, k = bays.margin, k + (block < 0)
            continue
        width, depth = bays.sizes[block, 0], bays.sizes[block, 1]
        hit = first_hit(bays.obstacles, x, y, width, depth)
        if hit >= 0:
            x = bays.obstacles[hit, 2]
            continue
        centres[block, 0], centres[block, 1] = x + width / 2, y + depth / 2
        x, top, k = x + width + bays.aisle, max(top, y + depth), k + 1
    return max(top, 0.0) + bays.margin


@inlined
def _next_edge(obstacles: Floats, y: float) -> float:
    edge = math.inf
    for i in range(len(obstacles)):
        if obstacles[i, 3] > y:
            edge = min(edge, obstacles[i, 3])
    return edge


@allocation_free
def order_bays(
    bays: Bays, orders: Ints, trips: Floats, centres: Floats, hot: float, work: float, stream: Stream, halt: Bools
) -> bool:
    """Anneal the order for the least travel between centres, and return whether the rectangles fit the hall.

    `orders` is three copies of an order, of which the first ends as the best. `trips` and `centres` may go on past the
    rectangles of the order, with ones that stay where they are.
    """
    best, order, changed = orders[0], orders[1], orders[2]
    n, done, now, record = len(order), 0.0, math.inf, (math.inf, math.inf)
    while done == 0 or (done < work and not halt[0]):
        excess, travel = max(lay_bays(bays, changed, centres) - bays.depth - 10 * SNUG, 0.0), 0.0
        for i in range(len(trips)):
            for j in range(i):
                travel += trips[i, j] * (abs(centres[i, 0] - centres[j, 0]) + abs(centres[i, 1] - centres[j, 1]))
        cost = travel + (excess + (excess > 0)) * hot
        if (excess, travel) < record:
            record = (excess, travel)
            for k in range(n):
                best[k] = changed[k]
        done += 100 + len(trips) ** 2 + n * (8 + len(bays.obstacles))
        if cost <= now + allowance(stream, hot * (1 - min(done / work, 1.0)) ** 2):
            now = cost
            for k in range(n):
                order[k] = changed[k]
        for k in range(n):
            changed[k] = order[k]
        for _ in range(1 + below(stream, 2)):
            perturb(changed, stream)
    lay_bays(bays, best, centres)
    return record[0] == 0
