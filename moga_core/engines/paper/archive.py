"""What a run of the paper's algorithm remembers beyond its population."""

import numpy as np

from moga_core.arrays import Bools, Floats, Labels
from moga_core.compiled import kernel
from moga_core.decide.result import Trail


class Archive:
    """Every non-dominated design seen, with its generation, and the designs at each objective's two ends."""

    def __init__(self, known: Labels, known_values: Floats) -> None:
        """`known` designs set the first A* and A-. They do not join the front."""
        self.labels, self.values = known[:0], known_values[:0]
        self.generations = np.empty(0, dtype=np.int64)
        self._trail: list[Floats] = []
        self._set_ends(known, known_values)

    def see(self, labels: Labels, values: Floats, generation: int) -> None:
        if ((values < self.ideal) | (values > self.anti_ideal)).any():
            self._set_ends(np.vstack([self.extremes, labels]), np.vstack([self._extreme_values, values]))
        kept, added = _merge(self.values, values)
        if added.any():
            found = np.full(added.sum(), generation)
            self.labels = np.concatenate((self.labels[kept], labels[added]))
            self.values = np.concatenate((self.values[kept], values[added]))
            self.generations = np.concatenate((self.generations[kept], found))
            self._trail.append(np.column_stack((found, values[added])))

    def trail(self, last_generation: int) -> Trail:
        rows = np.vstack(self._trail)
        return Trail(rows[:, 0].astype(np.int64), rows[:, 1:], "generation", last_generation)

    def _set_ends(self, labels: Labels, values: Floats) -> None:
        rows = np.concatenate((values.argmin(axis=0), values.argmax(axis=0)))
        self.extremes, self._extreme_values = labels[rows], values[rows]
        self.ideal, self.anti_ideal = values.min(axis=0), values.max(axis=0)


@kernel
def _merge(old: Floats, new: Floats) -> tuple[Bools, Bools]:
    """Which old and which new rows make up the joint front. Of equal rows the earliest stays."""
    kept, added = np.ones(len(old), np.bool_), np.zeros(len(new), np.bool_)
    for row in range(len(new)):
        if not _is_covered(new[row], old, kept) and not _is_covered(new[row], new, added):
            _strike_covered(new[row], old, kept)
            _strike_covered(new[row], new, added)
            added[row] = True
    return kept, added


@kernel
def _is_covered(point: Floats, rows: Floats, alive: Bools) -> bool:
    for row in range(len(rows)):
        covers = alive[row]
        for objective in range(len(point)):
            covers &= rows[row, objective] <= point[objective]
        if covers:
            return True
    return False


@kernel
def _strike_covered(point: Floats, rows: Floats, alive: Bools) -> None:
    for row in range(len(rows)):
        better = False
        for objective in range(len(point)):
            better |= rows[row, objective] < point[objective]
        alive[row] &= better
