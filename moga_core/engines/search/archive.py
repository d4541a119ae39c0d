"""The front found so far, kept within a bound."""

from collections.abc import Callable, Sequence

import moocore
import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.engines.search.crew import Haul

MOST_DESIGNS = 8_000
_KEPT_SHARE = 0.6  # Two close designs each seem to add nothing, so a front is thinned in several passes.


class Archive:
    def __init__(self, first: Haul, capacity: int) -> None:
        self.designs, self.values = first.designs, first.values
        self.explored = np.zeros(len(self.values), dtype=bool)
        self.capacity = capacity
        self.overflowed = False

    def add(self, hauls: Sequence[Haul], precious: Callable[[Floats], Ints]) -> None:
        """Take in what is not dominated. `precious` names the rows of a front that thinning must spare."""
        values = np.vstack([self.values, *(haul.values for haul in hauls)])
        rows = np.flatnonzero(moocore.is_nondominated(values))
        if len(rows) > self.capacity:
            self.overflowed = True
            rows = rows[_thinned(values[rows], self.capacity, precious(values[rows]))]
        self.designs = np.vstack([self.designs, *(haul.designs for haul in hauls)])[rows]
        self.explored = np.append(self.explored, np.zeros(len(values) - len(self.values), dtype=bool))[rows]
        self.values = values[rows]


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
