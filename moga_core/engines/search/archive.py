"""The front found so far, kept within a bound, and the worst designs met."""

import moocore
import numpy as np

from moga_core.arrays import Floats, Ints, Labels
from moga_core.engines.search import aims

MOST_DESIGNS = 8_000
UNEXPLORED, ROUGHLY, EXACTLY = range(3)  # How a design's neighbours have been compared with the front.
_KEPT_SHARE = 0.6  # Two close designs each seem to add nothing, so a front is thinned in several passes.


class Archive:
    """It begins with one design. Its leaders, never thinned out, are the winners for `weights` and the least values."""

    def __init__(self, designs: Labels, values: Floats, weights: Floats, capacity: int) -> None:
        self.designs, self.values, self.leaders = designs, values, designs
        self.explored = np.full(len(values), UNEXPLORED)
        self.ideal, self.anti_ideal = values[0], values[0]
        self.capacity, self.overflowed = capacity, False
        self._weights, self._worst = weights, np.repeat(designs, 3, axis=0)

    @property
    def extremes(self) -> Labels:
        """The best design for each of `aims.ends`."""
        return np.vstack([self.designs[self.values.argmin(axis=0)], self._worst])

    def widen(self, other: "Archive") -> None:
        """Judge closeness by an A* and A- that take in the other's."""
        self.ideal = np.minimum(self.ideal, other.ideal)
        self.anti_ideal = np.maximum(self.anti_ideal, other.anti_ideal)

    def winner_aims(self) -> aims.Runs:
        return aims.winners(self._weights, self.values, self.ideal, self.anti_ideal)

    def add(self, designs: Labels, values: Floats) -> None:
        """Take in what is not dominated."""
        explored = np.append(self.explored, np.full(len(values), UNEXPLORED))
        designs, values = np.vstack([self.designs, designs]), np.vstack([self.values, values])
        tops = values.argmax(axis=0)
        is_worse = values[tops, range(3)] > self.anti_ideal
        self._worst[is_worse] = designs[tops[is_worse]]
        self.anti_ideal = np.maximum(self.anti_ideal, values[tops, range(3)])
        rows = np.flatnonzero(moocore.is_nondominated(values))
        self.values = values[rows]
        self.ideal = np.minimum(self.ideal, self.values.min(axis=0))
        leading = np.append(aims.best_for(self.winner_aims(), self.values), self.values.argmin(axis=0))
        self.leaders = designs[rows[leading]]
        if len(rows) > self.capacity:
            self.overflowed = True
            rows = rows[_thinned(self.values, self.capacity, leading)]
        self.designs, self.values, self.explored = designs[rows], values[rows], explored[rows]


def _thinned(values: Floats, capacity: int, spared: Ints) -> Ints:
    """The rows that add most to the hypervolume."""
    span = np.ptp(values, axis=0)
    points = (values - values.min(axis=0)) / np.where(span > 0, span, 1.0)
    bonus = np.zeros(len(values))
    bonus[spared] = np.inf
    rows = np.arange(len(values))
    while len(rows) > capacity:
        worth = moocore.hv_contributions(points[rows], ref=np.full(3, 1.1)) + bonus[rows]
        kept = max(capacity, int(_KEPT_SHARE * len(rows)))
        rows = rows[np.sort(np.argsort(-worth, kind="stable")[:kept])]
    return rows
