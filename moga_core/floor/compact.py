"""What makes cells compact: each has a short span, and a straight line parts any two."""

import math
from functools import lru_cache

import numpy as np

from moga_core.arrays import Floats
from moga_core.compiled import allocation_free
from moga_core.floor.geometry import TOUCH

SPAN_ALLOWANCE = 1.5  # Times the least span of as many places.


def span(centres: Floats) -> float:
    """The width plus the depth of the rectangle around the points."""
    return float(np.ptp(centres, axis=0).sum())


def longest_span(places: Floats, machines: int) -> float:
    """The span that a cell of so many machines may have on these places."""
    by_x = places[np.argsort(places[:, 0], kind="stable")]
    return SPAN_ALLOWANCE * _remembered_span(by_x.astype(np.float64).tobytes(), machines) + TOUCH


def are_parted(one: Floats, other: Floats) -> bool:
    """Whether a straight line that touches no point has one set of points on each side.

    That is so when all the directions from the one set to the other lie within less than a half turn.
    """
    x, y = (one[:, None] - other).reshape(-1, 2).T
    angles = np.sort(np.arctan2(y, x))
    return bool(np.diff(angles, append=angles[0] + 2 * math.pi).max() > math.pi + 1e-9)


@lru_cache(maxsize=256)
def _remembered_span(places: bytes, machines: int) -> float:
    by_x = np.frombuffer(places).reshape(-1, 2).copy()
    return _least_span(by_x, machines, np.empty(len(by_x)))


@allocation_free
def _least_span(by_x: Floats, machines: int, ys: Floats) -> float:
    """For each strip between two places, slide a window of so many places along it. `ys` is kept in order."""
    least = math.inf
    for left in range(len(by_x)):
        for right in range(left, len(by_x)):
            width = by_x[right, 0] - by_x[left, 0]
            if width >= least:
                break
            k = right - left
            while k > 0 and ys[k - 1] > by_x[right, 1]:
                ys[k] = ys[k - 1]
                k -= 1
            ys[k] = by_x[right, 1]
            for low in range(max(k - machines + 1, 0), min(k, right - left - machines + 1) + 1):
                least = min(least, width + ys[low + machines - 1] - ys[low])
    return least
