"""What annealing runs aim at: an objective's end, the best closeness under some weights, or a gap in the front."""

import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.compiled import allocation_free
from moga_core.engines.search.anneal import RUN, Runs, best_rows

_FLAT = 1e-12  # An objective whose range is under this has none.
_TIE_BREAK = 1e-6
# How far beyond the front a run aims, as a share of its span or of the range from A* to A-. The nearer, the more
# sharply the aim tells one place on the front from another, and the more local optima it has.
_DEPTHS, _RAY_DEPTHS = (0.09, 0.68), (0.02, 0.2)
LEAST_F1, LEAST_F2, LEAST_F3, MOST_F1, MOST_F2, MOST_F3 = range(6)  # The ends.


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


def near_front(amount: int, front: Floats, rng: np.random.Generator) -> Runs:
    """Aims at points a little below the front. Unlike weighted sums, they reach its hollows too."""
    span = np.ptp(front, axis=0)
    scale = _inverse(span)
    anchors = front[rng.integers(len(front), size=(2, amount))]
    blend = rng.random((amount, 1)) ** 4
    depths = log_uniform(_DEPTHS, amount, rng)[:, None]
    weights = rng.dirichlet(np.ones(3), amount) + 0.02
    runs = np.zeros(amount, RUN)
    runs["foot"] = anchors[0] + blend * (anchors[1] - anchors[0]) - depths * span
    runs["slope"] = 0.05 * depths * weights * scale
    runs["bend"] = weights * np.square(scale)
    return runs


def along_rays(amount: int, front: Floats, ideal: Floats, anti_ideal: Floats, rng: np.random.Generator) -> Runs:
    """Aims just beyond the points where random rays from A- leave what the front dominates.

    Hypervolume is the mean of such rays' cubed lengths, so these aims spend work where it can grow. Each is a smooth
    Chebyshev aim: an objective that is already below its foot no longer counts.
    """
    scale = _inverse(anti_ideal - ideal)
    rays = np.abs(rng.normal(size=(amount, 3))) + 1e-3
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)
    lengths = np.zeros(amount)
    _ray_lengths(1 / rays, (anti_ideal - front) * scale + (scale == 0), lengths)
    depths = log_uniform(_RAY_DEPTHS, amount, rng)[:, None]
    runs = np.zeros(amount, RUN)
    runs["foot"] = anti_ideal - (lengths[:, None] * rays + depths) * (anti_ideal - ideal)
    runs["slope"] = 0.02 * depths * scale
    runs["bend"] = np.square(scale)
    return runs


@allocation_free
def _ray_lengths(inverses: Floats, gains: Floats, lengths: Floats) -> None:
    for ray in range(len(lengths)):
        longest, first, second, third = 0.0, inverses[ray, 0], inverses[ray, 1], inverses[ray, 2]
        for row in range(len(gains)):
            a, b, c = gains[row, 0] * first, gains[row, 1] * second, gains[row, 2] * third
            if (a > longest) & (b > longest) & (c > longest):
                longest = (a if a < c else c) if a < b else (b if b < c else c)
        lengths[ray] = longest


def best_for(runs: Runs, front: Floats) -> Ints:
    rows = np.zeros(len(runs), np.int64)
    best_rows(runs, front, rows)
    return rows


def log_uniform(bounds: tuple[float, float], amount: int, rng: np.random.Generator) -> Floats:
    return np.exp(rng.uniform(np.log(bounds[0]), np.log(bounds[1]), amount))


def _inverse(span: Floats) -> Floats:
    return (span > _FLAT) / np.maximum(span, _FLAT)
