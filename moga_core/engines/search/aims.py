"""What annealing runs aim at: an objective's end, the best closeness under some weights, or a gap in the front."""

import numpy as np
from numpy.typing import NDArray

from moga_core.arrays import Floats, Ints
from moga_core.engines.search.anneal import RUN, best_rows

Runs = NDArray[np.void]
_FLAT = 1e-12  # An objective whose range is under this has none.
_TIE_BREAK = 1e-6
_DEPTH = 0.25  # How far below the front a filler aims, as a share of its span.


def ends(which: Ints) -> Runs:
    """Aims 0 to 2 minimise an objective alone, and 3 to 5 maximise it."""
    runs = np.zeros(len(which), RUN)
    runs["slope"] = np.vstack([np.eye(3), -np.eye(3)])[which]
    return runs


def winners(weights: Floats, front: Floats, ideal: Floats, anti_ideal: Floats) -> Runs:
    """For each row of weights, an aim that falls below the front's best exactly where closeness rises.

    Closeness falls as S*² / S-² rises. With r that ratio's least value so far, S*² - r S-² is negative only
    for better designs (Dinkelbach's method), and is a sum of one parabola for each objective.
    """
    scale = _inverse(anti_ideal - ideal)
    squares = np.square(weights) * (scale > 0)
    position = (front - ideal) * scale
    near = np.einsum("wo,ro->wr", squares, np.square(position))
    far = np.einsum("wo,ro->wr", squares, np.square(1 - position))
    ratio = np.minimum((near / np.maximum(far, 1e-300 + 1e-6 * near)).min(axis=1, keepdims=True), 1e3)
    runs = np.zeros(len(weights), RUN)
    runs["foot"] = ideal
    runs["slope"] = (2 * ratio * squares + _TIE_BREAK * (ratio + _TIE_BREAK)) * scale
    runs["bend"] = (1 - ratio) * squares * np.square(scale)
    return runs


def fillers(amount: int, front: Floats, rng: np.random.Generator) -> Runs:
    """Aims at points a little below the front. Unlike weighted sums, they reach its hollows too."""
    span = np.ptp(front, axis=0)
    scale = _inverse(span)
    anchors = front[rng.integers(len(front), size=(2, amount))]
    blend = rng.random((amount, 1)) ** 4
    depths = _DEPTH * np.exp(rng.uniform(-1, 1, (amount, 1)))
    weights = rng.dirichlet(np.ones(3), amount) + 0.02
    runs = np.zeros(amount, RUN)
    runs["foot"] = anchors[0] + blend * (anchors[1] - anchors[0]) - depths * span
    runs["slope"] = 0.05 * depths * weights * scale
    runs["bend"] = weights * np.square(scale)
    return runs


def best_for(runs: Runs, front: Floats) -> Ints:
    rows = np.zeros(len(runs), np.int64)
    best_rows(runs, front, rows)
    return rows


def _inverse(span: Floats) -> Floats:
    return (span > _FLAT) / np.maximum(span, _FLAT)
