"""Rectangles and neighbouring places. Centres and sizes are arrays with a row each: x and y, or width and depth."""

import numpy as np

from moga_core.arrays import Bools, Floats

TOUCH = 1e-7  # Metres. Less than this is rounding: rectangles that touch do not overlap.
SNUG = TOUCH / 100  # What the planners allow themselves, so that their rounding stays well within the above.


def standing(sizes: Floats, turned: Bools) -> Floats:
    """The sizes along x and y, once some are turned."""
    return np.where(turned[:, None], sizes[:, ::-1], sizes)


def overlap(centres: Floats, sizes: Floats, other_centres: Floats, other_sizes: Floats) -> Bools:
    """Whether each rectangle overlaps each of the others."""
    gaps = np.abs(centres[:, None] - other_centres) - (sizes[:, None] + other_sizes) / 2
    return np.asarray((gaps < -TOUCH).all(axis=2))


def overlapping_pairs(centres: Floats, sizes: Floats) -> list[list[int]]:
    return np.argwhere(np.triu(overlap(centres, sizes, centres, sizes), 1)).tolist()


def outside(centres: Floats, sizes: Floats, hall: tuple[float, float]) -> Bools:
    """The rectangles that do not lie wholly in the hall."""
    return ((centres - sizes / 2 < -TOUCH) | (centres + sizes / 2 > np.array(hall) + TOUCH)).any(axis=1)


def bounds(centres: Floats, sizes: Floats) -> tuple[Floats, Floats]:
    """The low and the high corner of the rectangle around all."""
    return (centres - sizes / 2).min(axis=0), (centres + sizes / 2).max(axis=0)


def same_point(points: Floats, others: Floats) -> Bools:
    """Whether points are the same, to the millimetre."""
    return np.asarray((np.abs(points - others) < 1e-3).all(axis=-1))


def neighbours(places: Floats) -> Bools:
    """The Gabriel graph: two places are neighbours when no third lies in or on the circle that they span."""
    squares = ((places[:, None] - places) ** 2).sum(axis=2)
    np.fill_diagonal(squares, np.inf)
    # By Thales, c is in or on the circle of a and b when |ac|² + |cb|² <= |ab|².
    return np.array([(row[:, None] + squares).min(axis=0) > row * (1 + 1e-9) for row in squares])
