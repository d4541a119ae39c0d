"""The front found so far, kept within a bound."""

from collections.abc import Callable

import moocore
import numpy as np

from moga_core.arrays import Floats, Ints, Labels

MOST_DESIGNS = 8_000
UNEXPLORED, COARSELY, FINELY = range(3)  # How a design's neighbours have been sieved.
_KEPT_SHARE = 0.6  # Two close designs each seem to add nothing, so a front is thinned in several passes.


class Archive:
    def __init__(self, designs: Labels, values: Floats, capacity: int) -> None:
        self.designs, self.values = designs, values
        self.explored = np.full(len(values), UNEXPLORED)
        self.capacity = capacity
        self.overflowed = False

    def add(self, designs: Labels, values: Floats, precious: Callable[[Floats], Ints]) -> Labels:
        """Take in what is not dominated. `precious` names the rows of a front to spare; they are returned."""
        explored = np.append(self.explored, np.full(len(values), UNEXPLORED))
        designs, values = np.vstack([self.designs, designs]), np.vstack([self.values, values])
        rows = np.flatnonzero(moocore.is_nondominated(values))
        spared = precious(values[rows])
        best = designs[rows[spared]]
        if len(rows) > self.capacity:
            self.overflowed = True
            rows = rows[_thinned(values[rows], self.capacity, spared)]
        self.designs, self.values, self.explored = designs[rows], values[rows], explored[rows]
        return best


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
