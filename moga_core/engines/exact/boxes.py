"""Trees of bounding boxes over lists of halves. A box is split only when a pairing asks for it."""

from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.compiled import kernel
from moga_core.engines.exact.halves import BETWEEN, BLOCK, COLUMNS, LEAVERS
from moga_core.engines.exact.tables import MEAN, MOVES, WITHIN

# A box's links: its stretch of `order`, the first of its two children, and its place in _TURNS.
START, END, CHILD, TURN = range(4)
UNSPLIT, UNIFORM = 0, -1
# Columns take turns, which needs no common scale and so suits any loads.
_TURNS = (LEAVERS, BETWEEN, WITHIN, MEAN, MOVES)


class Boxes(NamedTuple):
    """Room for two blocks of halves, the first from row 0 and the second from row BLOCK, and their trees."""

    halves: Floats
    masks: Ints
    order: Ints
    links: Ints
    lows: Floats
    highs: Floats

    @classmethod
    def for_cells(cls, cells: int) -> "Boxes":
        rows, boxes = 2 * BLOCK, 4 * BLOCK
        return cls(
            halves=np.empty((rows, COLUMNS)),
            masks=np.empty((rows, cells), dtype=np.int64),
            order=np.empty(rows, dtype=np.int64),
            links=np.empty((boxes, 4), dtype=np.int64),
            lows=np.empty((boxes, COLUMNS)),
            highs=np.empty((boxes, COLUMNS)),
        )


@kernel
def enclose(boxes: Boxes, box: int, start: int, end: int, turn: int) -> None:
    """Make `box` the bounds of a stretch of halves."""
    halves, _, order, links, lows, highs = boxes
    links[box, START], links[box, END], links[box, CHILD], links[box, TURN] = start, end, UNSPLIT, turn
    for column in range(COLUMNS):
        low, high = np.inf, -np.inf
        for spot in range(np.uint64(start), np.uint64(end)):
            value = halves[np.uint64(order[spot]), column]
            low = low if low < value else value
            high = high if high > value else value
        lows[box, column], highs[box, column] = low, high


@kernel
def split(boxes: Boxes, box: int, child: int) -> None:
    """Share a box's halves between `child` and the box after it, or mark it UNIFORM if all are alike."""
    halves, _, order, links, lows, highs = boxes
    start, end = links[box, START], links[box, END]
    links[box, CHILD] = UNIFORM
    for turn in range(links[box, TURN], links[box, TURN] + len(_TURNS)):
        column = _TURNS[turn % len(_TURNS)]
        middle = (lows[box, column] + highs[box, column]) / 2
        if middle < highs[box, column]:
            cut = start
            for spot in range(np.uint64(start), np.uint64(end)):
                half = order[spot]
                order[spot] = order[np.uint64(cut)]
                order[np.uint64(cut)] = half
                cut += halves[np.uint64(half), np.uint64(column)] <= middle
            enclose(boxes, child, start, cut, turn + 1)
            enclose(boxes, child + 1, cut, end, turn + 1)
            links[box, CHILD] = child
            break
