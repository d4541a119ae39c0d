"""Weights: checked and scaled, from the paper's sets, or from pairwise questions."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats
from moga_core.errors import InputError

Weights = Sequence[float] | Floats | str  # Text names one of the paper's sets.

PAPER_SETS: dict[str, tuple[float, ...]] = {
    "I": (0.6, 0.3, 0.1),
    "II": (0.3, 0.6, 0.1),
    "III": (0.1, 0.3, 0.6),
    "IV": (1 / 3, 1 / 3, 1 / 3),
}
SAATY_SCALE = (*(float(n) for n in range(9, 0, -1)), *(1 / n for n in range(2, 10)))
RANDOM_INDEX = 0.58
CONSISTENCY_LIMIT = 0.1


def scaled(weights: Weights | None, objectives: int = 3) -> tuple[float, ...]:
    """The weights scaled to sum to 1. None means set I, or equal weights beyond three objectives."""
    if weights is None:
        weights = PAPER_SETS["I"] if objectives == 3 else [1.0] * objectives
    if isinstance(weights, str):
        weights = PAPER_SETS.get(weights.upper(), weights)
    try:
        values = np.array(weights, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"Weights must be numbers, not {weights!r}.") from None
    if values.shape != (objectives,):
        raise InputError(f"Give {objectives} weights, one for each objective, not {values.size}.")
    for position, value in enumerate(values, 1):
        if not np.isfinite(value):
            raise InputError(f"Weight {position} is {value}; weights must be finite numbers.")
        if value < 0:
            raise InputError(f"Weight {position} is {value:g}; weights cannot be negative.")
    if not values.any():
        raise InputError("All weights are zero; give at least one aim some weight.")
    if values.max() > 1 or abs(values.sum() - 1) > 1e-12:  # Scaling twice must change nothing.
        values /= values.max()
        values /= values.sum()
    return tuple(values.tolist())


class Pairwise(NamedTuple):
    weights: tuple[float, ...]
    consistency_ratio: float

    @property
    def consistent(self) -> bool:
        return self.consistency_ratio <= CONSISTENCY_LIMIT


def pairwise(f1_over_f2: float, f1_over_f3: float, f2_over_f3: float) -> Pairwise:
    """Weights from how many times one objective outweighs another, on Saaty's scale of 1/9 to 9."""
    a, b, c = f1_over_f2, f1_over_f3, f2_over_f3
    for answer in (a, b, c):
        if not 1 / 9 - 1e-9 <= answer <= 9:
            raise InputError(f"A pairwise answer must be between 1/9 and 9, not {answer}.")
    roots, vectors = np.linalg.eig(np.array([[1, a, b], [1 / a, 1, c], [1 / b, 1 / c, 1]]))
    principal = np.argmax(roots.real)
    ratio = max(0.0, float(roots[principal].real - 3) / 2 / RANDOM_INDEX)
    return Pairwise(scaled(np.abs(vectors[:, principal].real)), ratio)


def nearest_answers(weights: Weights) -> tuple[float, ...]:
    """The three pairwise answers that come closest to some weights."""
    logs, scale = np.log(np.maximum(weights, 1e-9)), np.log(SAATY_SCALE)
    return tuple(SAATY_SCALE[int(np.abs(scale - (a - b)).argmin())] for a, b in combinations(logs, 2))
