"""A coarse test, a few processor cycles a design, that spares nearly all designs the finer one."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from moga_core.arrays import Floats
from moga_core.compiled import kernel
from moga_core.engines.exact.fine_grid import lower_to_front
from moga_core.engines.exact.halves import BETWEEN, BLOCK, COLUMNS, RELOCATED
from moga_core.engines.exact.subsets import MEAN, MOVES, WITHIN

_MARGIN = 0.02  # Of a slot: more than single precision can be out by.


class CoarseGrid(NamedTuple):
    """An even grid over F2 and the root of F3, holding the F1 at which a design there stops being new.

    It is flattened, and its extra last slot, for designs over the budget, lets nothing through.
    """

    to_beat: Floats
    side: int
    scales: Floats  # For each column of a half, into slots.


class Columns(NamedTuple):
    """A block of halves laid out for the coarse grid, the bounds of its columns, and room for the results."""

    scaled: NDArray[np.float32]
    moves: Floats
    lows: Floats
    highs: Floats
    slots: NDArray[np.uint32]
    candidates: NDArray[np.uint32]

    @classmethod
    def empty(cls) -> "Columns":
        # The padding keeps the columns from competing for the same lines of the processor's cache.
        scaled = np.empty((COLUMNS, BLOCK + 80), dtype=np.float32)
        bounds, spots = np.empty((2, COLUMNS)), np.empty((2, BLOCK), dtype=np.uint32)
        return cls(scaled, np.empty(BLOCK), bounds[0], bounds[1], spots[0], spots[1])


def coarse_grid_of(front: Floats, side: int, loads: Floats, gap_weight: float) -> CoarseGrid:
    spots = np.column_stack([front[:, 1], np.sqrt(front[:, 2])])
    # The grid may not be so fine against the loads that single precision overflows or misses the slot.
    widest = float(np.abs(loads).max()) or 1.0
    within, root = (side - 2) / np.maximum(spots.max(axis=0, initial=0.0), [widest**2 * 1e-12, widest / 20])
    slots = np.ceil(spots * [within, root] + _MARGIN * (spots > 0)).astype(np.int64)
    to_beat = np.append(np.full(side * side, np.inf), -np.inf)
    lower_to_front(to_beat[:-1].reshape(side, side), slots[:, 0], slots[:, 1], front[:, 0])
    scales = np.zeros(COLUMNS)
    scales[[WITHIN, BETWEEN, MEAN, RELOCATED]] = within, root * root, root * gap_weight**0.5, 1
    return CoarseGrid(to_beat, side, scales)


@kernel
def lay_out(coarse: CoarseGrid, columns: Columns, halves: Floats, amount: int) -> None:
    for column in range(COLUMNS):
        low, high, scale = np.inf, -np.inf, coarse.scales[column]
        for spot in range(amount):
            value = halves[spot, column]
            low = low if low < value else value
            high = high if high > value else value
            columns.scaled[column, spot] = value * scale
        columns.lows[column], columns.highs[column] = low, high
    for spot in range(amount):
        columns.moves[spot] = halves[spot, MOVES]


@kernel
def screen(coarse: CoarseGrid, columns: Columns, amount: int, halves: Floats, one: int, budget: int) -> int:
    """Join one half to all in `columns`; list as candidates those that pass, and return how many do."""
    to_beat, side, scales = coarse
    scaled, moves, _, _, slots, candidates = columns
    # Single precision without a branch, so that the compiler does many designs in one instruction.
    within = np.float32(halves[one, WITHIN] * scales[WITHIN])
    between = np.float32(halves[one, BETWEEN] * scales[BETWEEN])
    mean, spare = np.float32(halves[one, MEAN] * scales[MEAN]), np.float32(budget - halves[one, RELOCATED])
    width, last, shut = np.float32(side), np.float32(side - 1), np.float32(side * side)
    for spot in range(amount):
        gap = mean - scaled[MEAN, spot]
        row = np.floor(within + scaled[WITHIN, spot])
        column = np.floor(np.sqrt(between + scaled[BETWEEN, spot] + gap * gap))
        slot = (row if row < last else last) * width + (column if column < last else last)
        slots[spot] = np.int32(slot if scaled[RELOCATED, spot] <= spare else shut)
    own_moves, found = halves[one, MOVES], 0
    for spot in range(amount):
        if own_moves + moves[spot] < to_beat[slots[spot]]:
            candidates[np.uint64(found)] = spot
            found += 1
    return found
