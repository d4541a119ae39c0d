"""A quick test of whether the front so far already matches or beats a design."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from moga_core.arrays import Floats
from moga_core.compiled import kernel

_SLOTS = 8192


class Ceiling(NamedTuple):
    """A grid over F2 and F3 that holds the F1 at which a design there stops being new.

    Grid lines run through values of the front, so they follow any clustering and catch exact ties. The grid
    errs on the safe side only: a beaten design may pass, and is dropped when the front is next sorted.
    """

    heights: Floats
    lines: Floats  # A row for F2 and one for F3, each starting at minus infinity.
    scales: Floats
    shortcuts: NDArray[np.uint16]  # The lines below each of many even slots, to shorten the search.


def ceiling_of(front: Floats, resolution: int) -> Ceiling:
    lines = np.full((2, resolution + 1), np.inf)
    lines[:, 0] = -np.inf
    scales, shortcuts = np.zeros(2), np.zeros((2, _SLOTS + 2), dtype=np.uint16)
    spots, shape = [], []
    for axis in range(2):
        values = np.unique(front[:, axis + 1])
        if len(values) > resolution:
            values = values[np.linspace(0, len(values) - 1, resolution).round().astype(np.int64)]
        lines[axis, 1 : len(values) + 1] = values
        if len(values) and values[-1] > 0:
            scales[axis] = _SLOTS / np.sqrt(values[-1])
        slots = np.minimum(np.sqrt(values) * scales[axis], _SLOTS).astype(np.int64)
        shortcuts[axis, 1:] = np.cumsum(np.bincount(slots, minlength=_SLOTS + 1))
        spots.append(np.searchsorted(values, front[:, axis + 1]) + 1)
        shape.append(len(values) + 1)
    heights = np.full(shape, np.inf)
    np.minimum.at(heights, tuple(spots), front[:, 0])
    for axis in range(2):
        np.minimum.accumulate(heights, axis=axis, out=heights)
    return Ceiling(heights, lines, scales, shortcuts)


@kernel
def height_at(ceiling: Ceiling, within: float, between: float) -> float:
    """A design with at least this F2 and F3 is new only if its F1 is below the height."""
    row = column = 0
    for axis in range(2):
        value = between if axis else within
        slot = np.sqrt(value) * ceiling.scales[axis]
        at = np.uint32(slot if slot < _SLOTS else _SLOTS)
        low, high = (
            np.int64(ceiling.shortcuts[axis, at]),
            np.int64(ceiling.shortcuts[axis, at + np.uint32(1)]),
        )
        while low < high:
            middle = (low + high + 1) >> 1
            if ceiling.lines[axis, np.uint64(middle)] <= value:
                low = middle
            else:
                high = middle - 1
        row, column = column, low
    return ceiling.heights[np.uint64(row), np.uint64(column)]
