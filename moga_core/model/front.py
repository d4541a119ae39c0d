"""Pareto dominance that does not mistake rounding noise for a trade-off."""

import moocore
import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.model.problem import Problem


def settled(problem: Problem, values: Floats) -> Floats:
    """A copy in which values of an objective that differ by rounding alone are the same number."""
    result = np.empty_like(values)
    for objective, column in enumerate(values.T):
        order = np.argsort(column, kind="stable")
        rising = column[order]
        if objective in (1, 2):
            steps = np.diff(np.sqrt(rising)) > problem.root_noise
        else:
            steps = np.diff(rising) > 1e-13 * np.abs(rising[1:])
        is_new = np.concatenate(([True], steps))[: len(rising)]
        result[order, objective] = rising[is_new][np.cumsum(is_new) - 1]
    return result


def front_rows(values: Floats) -> Ints:
    """The rows that no other dominates, sorted by their objectives. Of equal rows, the first is kept."""
    order = np.lexsort(values.T[::-1])
    rising = values[order]
    distinct = order[np.concatenate(([True], (rising[1:] != rising[:-1]).any(axis=1)))]
    return distinct[moocore.is_nondominated(values[distinct])]
