"""The machines of one cell of a clear floor: along one row and back along the facing one, which makes a U."""

from typing import NamedTuple

from moga_core.arrays import Bools, Floats, Ints
from moga_core.compiled import allocation_free, inlined
from moga_core.floor.geometry import SNUG
from moga_core.floor.sampling import Stream, allowance, below, perturb


class Rows(NamedTuple):
    """A rectangle of rows along x, from its low corner. Each pair faces across a gangway; pairs stand back to back."""

    x: float
    y: float
    length: float
    row_depth: float
    gangway: float
    number: int

    @property
    def depth(self) -> float:
        return self.number * self.row_depth + self.number // 2 * self.gangway


@allocation_free
def lay_rows(rows: Rows, order: Ints, sizes: Floats, obstacles: Floats, centres: Floats) -> bool:
    """Set the centres of the machines in `order`, and return whether they fit.

    They leave room for the `obstacles`, each of which is a low and a high corner: x, y, x, y.
    """
    row, used, k = 0, 0.0, 0
    while k < len(order) and row < rows.number:
        width, depth = sizes[order[k], 0], sizes[order[k], 1]
        if used + width > rows.length + SNUG:
            row, used = row + 1, 0.0
            continue
        is_back = row % 2 == 1
        floor = rows.y + row * rows.row_depth + (row + 1) // 2 * rows.gangway
        x = rows.x + (rows.length - used - width if is_back else used)
        y = floor if is_back else floor + rows.row_depth - depth
        hit = first_hit(obstacles, x, y, width, depth)
        if hit >= 0:
            used = rows.x + rows.length - obstacles[hit, 0] if is_back else obstacles[hit, 2] - rows.x
            continue
        centres[order[k], 0], centres[order[k], 1] = x + width / 2, y + depth / 2
        used, k = used + width, k + 1
    return k == len(order)


@inlined
def first_hit(obstacles: Floats, x: float, y: float, width: float, depth: float) -> int:
    """The first obstacle that a rectangle with this low corner overlaps, or -1."""
    for i in range(len(obstacles)):
        gap_x = max(obstacles[i, 0] - x - width, x - obstacles[i, 2])
        gap_y = max(obstacles[i, 1] - y - depth, y - obstacles[i, 3])
        if max(gap_x, gap_y) < -SNUG:
            return i
    return -1


@allocation_free
def order_rows(
    rows: Rows,
    orders: Ints,
    sizes: Floats,
    obstacles: Floats,
    trips: Floats,
    centres: Floats,
    trial: Floats,
    hot: float,
    work: float,
    stream: Stream,
    halt: Bools,
) -> None:
    """Anneal the order for the least travel of the whole floor, within the same rectangle.

    `orders` is three copies of an order that fits, of which the first ends as the best. `trial` is a copy of `centres`.
    """
    best, order, changed = orders[0], orders[1], orders[2]
    n, done, above_best = len(order), 0.0, 0.0
    while done < work and not halt[0]:
        for k in range(n):
            changed[k] = order[k]
        if below(stream, 16) == 0:  # The U's open end goes to the other side.
            for k in range(n):
                changed[k] = order[(k + n // 2) % n]
        else:
            perturb(changed, stream)
        done += 60 + n * (8 + len(obstacles))
        if not lay_rows(rows, changed, sizes, obstacles, trial):
            continue
        rise = 0.0
        for k in range(n):
            i = order[k]
            if trial[i, 0] != centres[i, 0] or trial[i, 1] != centres[i, 1]:
                rise += _more_travel(trips, centres, trial, i)
                done += 3 * len(trips)
        if rise <= allowance(stream, hot * (1 - min(done / work, 1.0)) ** 2):
            above_best += rise
            for k in range(n):
                i = order[k] = changed[k]
                centres[i, 0], centres[i, 1] = trial[i, 0], trial[i, 1]
            if above_best < -1e-9 * hot:
                above_best = 0.0
                for k in range(n):
                    best[k] = order[k]
    lay_rows(rows, best, sizes, obstacles, centres)


@inlined
def _more_travel(trips: Floats, old: Floats, new: Floats, i: int) -> float:
    """What a machine's shift adds. It shares a pair's trips with the other machine if that shifts too."""
    rise = 0.0
    for j in range(len(trips)):
        after = abs(new[i, 0] - new[j, 0]) + abs(new[i, 1] - new[j, 1])
        before = abs(old[i, 0] - old[j, 0]) + abs(old[i, 1] - old[j, 1])
        share = 0.5 if (new[j, 0] != old[j, 0]) | (new[j, 1] != old[j, 1]) else 1.0
        rise += share * trips[i, j] * (after - before)
    return rise
