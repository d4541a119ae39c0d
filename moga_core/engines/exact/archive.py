"""The front and the extremes among the designs met so far."""

from typing import NamedTuple

import moocore
import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.model.problem import Problem


class Scored(NamedTuple):
    """Designs, as a mask a cell, and their objectives."""

    designs: Ints
    values: Floats

    @classmethod
    def none(cls, cells: int) -> "Scored":
        return cls(np.empty((0, cells), dtype=np.int64), np.empty((0, 3)))

    @classmethod
    def joined(cls, parts: list["Scored"]) -> "Scored":
        return cls(np.concatenate([p.designs for p in parts]), np.concatenate([p.values for p in parts]))

    def front(self) -> "Scored":
        """Of designs with equal objectives one stays, and which depends only on the order of the rows."""
        if not len(self.values):
            return self
        rows = moocore.is_nondominated(self.values)
        return Scored(self.designs[rows], self.values[rows])

    def extremes(self) -> "Scored":
        if not len(self.values):
            return self
        rows = extreme_rows(self.values)
        return Scored(self.designs[rows], self.values[rows])


def extreme_rows(values: Floats) -> Ints:
    return np.concatenate([values.argmin(axis=0), values.argmax(axis=0)])


def nudged(problem: Problem, values: Floats, direction: int) -> Floats:
    """Values moved down (-1) or up (+1) by the most that rounding can do.

    Pruning against these drops ties whose last digits differ. The step is well inside what
    `model.front.settled` calls equal.
    """
    noise = direction * 2e-15 * float(np.abs(problem.centred_loads).max()) * problem.size**0.5
    roots = np.maximum(np.sqrt(values[:, 1:]) + noise, 0)
    return np.column_stack([values[:, 0] * (1 + direction * 1e-14), roots * roots])
