"""A quick test of whether a design may belong to the front, and the catch of those that pass.

A grid of boxes over F1 and F2 holds the least F3 known in or below each box. One look-up turns most designs
away. A coarse sieve also turns away those that the grid cannot tell from known ones; a fine sieve compares
them with the known designs of their row and column.
"""

import numpy as np

from moga_core.arrays import Floats
from moga_core.compiled import Struct, allocation_free, inlined, new_struct, signed

NOISE = 1e-14  # Objectives are scaled to about 1, and differences under this are rounding.
MOST_KNOWN, MOST_CAUGHT, MOST_BOXES = 16_000, 8_000, 256
_SIDE, _POINTS = MOST_BOXES + 4, MOST_KNOWN + MOST_CAUGHT

_SIEVE = np.dtype(
    [
        ("floor", np.float64, (_SIDE * _SIDE,)),
        ("points", np.float64, (_POINTS, 3)),
        ("newest", np.int32, (2, _SIDE)),  # With `older`: a linked list of the points of each row and column.
        ("older", np.int32, (2, _POINTS)),
        ("low", np.float64, (2,)),
        ("density", np.float64, (2,)),
        *((name, np.int64) for name in ("side", "count", "fine")),
    ],
    align=True,
)


def new_sieve() -> Struct:
    return new_struct(_SIEVE)


@inlined
def _box(sieve: Struct, axis: int, value: float) -> int:
    """Box 1 takes what lies below all known designs; box 0 stays empty."""
    box = (value - sieve.low[axis]) * sieve.density[axis] + 2.5
    box = box if box > 1.0 else 1.0
    return signed(box if box < sieve.side - 1.0 else sieve.side - 1.0)


@allocation_free
def reset(sieve: Struct, known: Floats, boxes: int, fine: bool) -> None:
    """Lay the grid over the known designs, of which there is at least one."""
    side = boxes + 4
    sieve.side, sieve.count, sieve.fine = side, len(known), fine
    for axis in range(2):
        low = high = known[0, axis]
        for point in range(len(known)):
            low, high = min(low, known[point, axis]), max(high, known[point, axis])
        sieve.low[axis], sieve.density[axis] = low, boxes / max(high - low, 1e3 * NOISE)
        for box in range(side):
            sieve.newest[axis, box] = -1
    for box in range(side * side):
        sieve.floor[box] = np.inf
    for point in range(len(known)):
        row, column = _enlist(sieve, point, known[point, 0], known[point, 1], known[point, 2])
        sieve.floor[row * side + column] = min(sieve.floor[row * side + column], known[point, 2])
    for row in range(1, side):
        least = np.inf
        for box in range(row * side, (row + 1) * side):
            least = min(least, sieve.floor[np.uint64(box)])
            sieve.floor[np.uint64(box)] = min(least, sieve.floor[np.uint64(box - side)])


@inlined
def _enlist(sieve: Struct, point: int, f1: float, f2: float, f3: float) -> tuple[int, int]:
    row, column = _box(sieve, signed(0), f1), _box(sieve, signed(1), f2)
    sieve.points[point, 0], sieve.points[point, 1], sieve.points[point, 2] = f1, f2, f3
    sieve.older[0, point], sieve.older[1, point] = sieve.newest[0, row], sieve.newest[1, column]
    sieve.newest[0, row] = sieve.newest[1, column] = point
    return row, column


@inlined
def passes(sieve: Struct, walk: Struct, f1: float, f2: float, f3: float) -> bool:
    row, column = _box(sieve, signed(0), f1), _box(sieve, signed(1), f2)
    box, f2, f3 = row * sieve.side + column, f2 + NOISE, f3 + NOISE
    if f3 < sieve.floor[np.uint64(box)]:
        return True
    if not sieve.fine or f3 >= sieve.floor[np.uint64(box - sieve.side - 1)]:
        return False
    for axis in range(1, -1, -1):
        point = sieve.newest[axis, column if axis else row]
        while point >= 0:
            at = np.uint32(point)
            if (sieve.points[at, 0] <= f1) & (sieve.points[at, 1] <= f2) & (sieve.points[at, 2] <= f3):
                return False
            point = sieve.older[axis, at]
            walk.work += 2
    return True


@inlined
def add(sieve: Struct, f1: float, f2: float, f3: float) -> None:
    first_row, first_column = _enlist(sieve, sieve.count, f1, f2, f3)
    sieve.count += 1
    for row in range(first_row, sieve.side):
        box = start = row * sieve.side + first_column
        while box < (row + 1) * sieve.side and sieve.floor[np.uint64(box)] > f3:
            sieve.floor[np.uint64(box)] = f3
            box += 1
        if box == start:
            break
