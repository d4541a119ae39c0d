"""A quick test of whether a design may belong to the front, and the list of those that pass.

A grid of boxes over F1 and F2 holds the least F3 known in or below each box. One look-up turns most designs
away, and with them those that the grid cannot tell from known ones (epsilon-dominance). An exact grid compares
these with the known designs of their row and column.
"""

from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats
from moga_core.compiled import Struct, allocation_free, inlined, new_struct, signed

NOISE = 1e-14  # Objectives are scaled to about 1, and differences under this are rounding.
MOST_KNOWN, MOST_NEW, MOST_BOXES = 16_000, 8_000, 256
_SIDE, _POINTS = MOST_BOXES + 4, MOST_KNOWN + MOST_NEW

_GRID = np.dtype(
    [
        ("floor", np.float64, (_SIDE * _SIDE,)),
        ("points", np.float64, (_POINTS, 3)),
        ("newest", np.int32, (2, _SIDE)),  # With `older`: a linked list of the points of each row and column.
        ("older", np.int32, (2, _POINTS)),
        ("low", np.float64, (2,)),
        ("density", np.float64, (2,)),
        *((name, np.int64) for name in ("side", "count", "known", "is_exact")),
    ],
    align=True,
)


class Known(NamedTuple):
    """The front as a round begins, and how finely new designs are told from it."""

    values: Floats  # By rising F3, so that laying them out writes each box once.
    boxes: int
    is_exact: bool


def new_grid() -> Struct:
    return new_struct(_GRID)


def reset(grid: Struct, known: Known) -> None:
    """Lay the grid over the known designs, of which there is at least one."""
    side = known.boxes + 4
    grid["side"], grid["count"], grid["known"], grid["is_exact"] = side, 0, len(known.values), known.is_exact
    grid["floor"][: side * side], grid["newest"] = np.inf, -1
    for axis, column in enumerate(known.values.T[:2]):
        grid["low"][axis], grid["density"][axis] = column.min(), known.boxes / max(np.ptp(column), 1e3 * NOISE)
    _add_all(grid, known.values)


def new_values(grid: Struct) -> Floats:
    return grid["points"][grid["known"] : grid["count"]].copy()


@allocation_free
def _add_all(grid: Struct, values: Floats) -> None:
    for row in range(len(values)):
        add(grid, values[row, 0], values[row, 1], values[row, 2])


@inlined
def _box(grid: Struct, axis: int, value: float) -> int:
    """Box 1 takes what lies below all known designs; box 0 stays empty."""
    box = (value - grid.low[axis]) * grid.density[axis] + 2.5
    box = box if box > 1.0 else 1.0
    return signed(box if box < grid.side - 1.0 else grid.side - 1.0)


@inlined
def is_new(grid: Struct, state: Struct, f1: float, f2: float, f3: float) -> bool:
    row, column = _box(grid, signed(0), f1), _box(grid, signed(1), f2)
    box, f2, f3 = row * grid.side + column, f2 + NOISE, f3 + NOISE
    if f3 < grid.floor[np.uint64(box)]:
        return True
    if not grid.is_exact or f3 >= grid.floor[np.uint64(box - grid.side - 1)]:
        return False
    for axis in range(1, -1, -1):
        point = grid.newest[axis, column if axis else row]
        while point >= 0:
            at = np.uint32(point)
            if (grid.points[at, 0] <= f1) & (grid.points[at, 1] <= f2) & (grid.points[at, 2] <= f3):
                return False
            point = grid.older[axis, at]
            state.work += 6
    return True


@inlined
def add(grid: Struct, f1: float, f2: float, f3: float) -> None:
    first_row, column, point = _box(grid, signed(0), f1), _box(grid, signed(1), f2), grid.count
    grid.points[point, 0], grid.points[point, 1], grid.points[point, 2] = f1, f2, f3
    grid.older[0, point], grid.older[1, point] = grid.newest[0, first_row], grid.newest[1, column]
    grid.newest[0, first_row] = grid.newest[1, column] = point
    grid.count += 1
    for row in range(first_row, grid.side):
        box = start = row * grid.side + column
        while box < (row + 1) * grid.side and grid.floor[np.uint64(box)] > f3:
            grid.floor[np.uint64(box)] = f3
            box += 1
        if box == start:
            break
