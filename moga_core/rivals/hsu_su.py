"""The Hsu-Su-style method: a genetic algorithm on the weighted sum of the three objectives."""

import numpy as np
from numpy.typing import ArrayLike

from moga_core.arrays import Floats, Labels
from moga_core.decide.topsis import Yardstick
from moga_core.decide.weights import Weights, scaled
from moga_core.engines.job import Job
from moga_core.model.problem import Problem
from moga_core.rivals.descent import Descent
from moga_core.rivals.genetic import evolve


def hsu_su(problem: Problem, job: Job, yardstick: Yardstick) -> Labels:
    """The best design found for `weighted_sum` under the job's weights."""
    moves, within, between = _factors(yardstick, job.weights).tolist()
    distances = within * np.square(problem.centred_loads[:, None] - problem.centred_loads)
    descent = Descent(problem, moves=moves, distances=distances, between=between)
    return evolve(problem, job, descent, descent.work, "Hsu-Su-style")


def weighted_sum(values: ArrayLike, yardstick: Yardstick, weights: Weights) -> Floats:
    """For each row, the sum of weight x (F - A*) / (A- - A*) over F1 to F3. Lower is better.

    Nothing is clipped, so a design beyond an estimated A* gets credit for it. Further objectives are ignored.
    """
    gaps = np.asarray(values, dtype=np.float64)[..., :3] - yardstick.ideal[:3]
    return (gaps * _factors(yardstick, weights)).sum(axis=-1)


def _factors(yardstick: Yardstick, weights: Weights) -> Floats:
    ranges = yardstick.anti_ideal - yardstick.ideal
    return (np.array(scaled(weights, len(ranges))) / np.where(ranges > 0, ranges, np.inf))[:3]
