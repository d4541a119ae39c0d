"""The finer test of whether the front so far already matches or beats a design."""

from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.compiled import inlined

_LINES = 1024  # A power of two, for the halving search.


class FineGrid(NamedTuple):
    """A grid over F2 and F3 that holds the F1 at which a design there stops being new.

    Grid lines run through values of the front, so they follow any clustering and catch exact ties. The grid
    errs on the safe side only: a beaten design may pass, and is dropped when the front is next sorted.
    """

    to_beat: Floats
    lines: Floats  # A row for F2 and one for F3, from minus infinity, padded with infinity.


def fine_grid_of(front: Floats, side: int) -> FineGrid:
    lines = np.full((2, _LINES), np.inf)
    lines[:, 0] = -np.inf
    spots, shape = [], []
    for axis in range(2):
        values = np.unique(front[:, axis + 1])
        picks = np.linspace(0, len(values) - 1, min(len(values), side, _LINES - 1))
        values = values[picks.round().astype(np.int64)]
        lines[axis, 1 : len(values) + 1] = values
        spots.append(np.searchsorted(values, front[:, axis + 1]) + 1)
        shape.append(len(values) + 1)
    to_beat = np.full(shape, np.inf)
    lower_to_front(to_beat, spots[0], spots[1], front[:, 0])
    return FineGrid(to_beat, lines)


def lower_to_front(to_beat: Floats, rows: Ints, columns: Ints, moves: Floats) -> None:
    """Let each design of the front cap the F1 to beat at its spot and at every greater F2 and F3."""
    np.minimum.at(to_beat, (rows, columns), moves)
    for axis in range(2):
        np.minimum.accumulate(to_beat, axis=axis, out=to_beat)


@inlined
def moves_to_beat(fine: FineGrid, within: float, between: float) -> float:
    """A design with at least this F2 and F3 is new only if its F1 is below this."""
    row = column = np.uint64(0)
    step = np.uint64(_LINES // 2)
    while step:
        row += step * np.uint64(fine.lines[0, row + step] <= within)
        column += step * np.uint64(fine.lines[1, column + step] <= between)
        step >>= np.uint64(1)
    return fine.to_beat[row, column]
