"""TOPSIS closeness against a frozen yardstick."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from moga_core.arrays import Floats, Ints
from moga_core.errors import InputError

Scaling = Literal["range", "vector"]
TIE_DECIMALS = 12  # Closeness that agrees this far is equal.
_LEAST_PULL = 0.01  # So that passing an estimated A* still gains.


class Arithmetic(NamedTuple):
    """Every step from objectives to closeness, a row for each design."""

    gaps_to_ideal: Floats  # weight x (F - A*) / scale
    gaps_to_anti_ideal: Floats  # weight x (A- - F) / scale
    to_ideal: Floats  # S*
    to_anti_ideal: Floats  # S-
    closeness: Floats


@dataclass(frozen=True, eq=False)
class Yardstick:
    """A*, A- and each objective's scale. No design that is measured against it changes it."""

    ideal: Floats
    anti_ideal: Floats
    scale: Floats

    @classmethod
    def of(
        cls, ideal: Floats, anti_ideal: Floats, scaling: Scaling = "range", over: Floats | None = None
    ) -> "Yardstick":
        """Range scaling, or vector scaling `over` the objectives of a set of designs."""
        if scaling not in ("range", "vector"):
            raise InputError(f"Scaling is 'range' or 'vector', not '{scaling}'.")
        scale = anti_ideal - ideal
        if scaling == "vector":
            assert over is not None
            norms = np.hypot.reduce(np.abs(over), axis=0)
            scale = np.where(norms > 0, norms, scale)  # A set that is all zeros gives no scale of its own.
        return cls(ideal, anti_ideal, scale)

    def of_first(self, objectives: int) -> "Yardstick":
        return Yardstick(self.ideal[:objectives], self.anti_ideal[:objectives], self.scale[:objectives])

    def arithmetic(self, values: ArrayLike, weights: ArrayLike) -> Arithmetic:
        """Values beyond A* or A- are clipped. An objective whose A- equals its A* drops out."""
        counts = self.anti_ideal > self.ideal
        factors = np.asarray(weights) * counts / np.where(counts, self.scale, 1.0)
        clipped = np.minimum(np.maximum(values, self.ideal), self.anti_ideal)
        near, far = (clipped - self.ideal) * factors, (self.anti_ideal - clipped) * factors
        to_ideal, to_anti_ideal = np.hypot.reduce(near, axis=-1), np.hypot.reduce(far, axis=-1)
        total = to_ideal + to_anti_ideal
        closeness = np.divide(to_anti_ideal, total, out=np.ones_like(total), where=total > 0)
        return Arithmetic(near, far, to_ideal, to_anti_ideal, closeness)

    def closeness(self, values: ArrayLike, weights: ArrayLike) -> Floats:
        return self.arithmetic(values, weights).closeness

    def near(self, values: ArrayLike, weights: ArrayLike) -> tuple[Floats, Floats]:
        """Closeness near these values, as a cost for the annealing: S* plus a weighted sum of the objectives.

        Returns the factors of the gaps in S*, and those of the sum, which stands for S-. At the values themselves the
        cost has the slopes of closeness. Unlike those slopes alone, it does not reward running to an end of the front.
        """
        _, far, to_ideal, to_anti_ideal, _ = self.arithmetic(values, weights)
        counts = self.anti_ideal > self.ideal
        factors = np.asarray(weights) * counts / np.where(counts, self.scale, 1.0)
        pull = far * to_ideal / (to_anti_ideal**2 or 1.0)
        return factors, factors * np.clip(pull, _LEAST_PULL, 1.0)

    def for_many_weights(self, values: Floats) -> Callable[[Floats], Floats]:
        """A function from weightings to closeness: a row for each weighting, a column for each design."""
        unweighted = self.arithmetic(values, np.ones(len(self.ideal)))
        near, far = (np.ascontiguousarray(gaps.T) ** 2 for gaps in unweighted[:2])

        def closeness(weightings: Floats) -> Floats:
            # einsum, because a matrix product would start the linear algebra library's own threads.
            to_anti_ideal = np.sqrt(np.einsum("wo,od->wd", weightings**2, far))
            total = np.sqrt(np.einsum("wo,od->wd", weightings**2, near)) + to_anti_ideal
            return np.divide(to_anti_ideal, total, out=np.ones_like(total), where=total > 0)

        return closeness

    def position(self, values: ArrayLike) -> Floats:
        """Where each value lies between the best possible, 0, and the worst, 1. Not clipped."""
        span = self.anti_ideal - self.ideal
        return (np.asarray(values) - self.ideal) / np.where(span > 0, span, np.inf)

    def is_beyond(self, values: ArrayLike) -> bool:
        """Whether any value lies outside A* to A- by more than rounding."""
        slack = 1e-9 * np.maximum(np.abs(self.ideal), self.anti_ideal - self.ideal)
        given = np.asarray(values)
        return bool(((given < self.ideal - slack) | (given > self.anti_ideal + slack)).any())


def ranking(values: Floats, closeness: Floats) -> Ints:
    """Rows from best to worst. Ties go by F1, then F2 and so on, which puts a design before any it dominates."""
    return np.lexsort((*values.T[::-1], -np.round(closeness, TIE_DECIMALS)))
