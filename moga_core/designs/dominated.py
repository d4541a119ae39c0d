"""Dominated designs, which show where the front lies in the whole space."""

import numpy as np

from moga_core.allocation.routed_problem import routed_problem
from moga_core.arrays import Floats, Labels
from moga_core.decide.result import Result
from moga_core.engines.repair import Repair
from moga_core.model.labels import canonical, first_of_each


def dominated_sample(result: Result, amount: int = 300) -> tuple[Labels, Floats]:
    """Designs that obey the rules, from near the front to wholly random, each dominated by one on the front."""
    problem, rng = result.problem, np.random.default_rng(result.seed)
    labels = result.labels[rng.integers(len(result.labels), size=amount)]
    if (best := result.best()).allocation is not None:  # One allocation for all: a search for each would take long.
        problem, labels[:] = routed_problem(problem, best.labels, best.allocation), best.labels
    scrambled = rng.random(labels.shape) < np.linspace(0.1, 1, amount)[:, None]
    labels[scrambled] = rng.integers(problem.cells, size=scrambled.sum())
    labels, mended = Repair(problem)(labels, rng)
    labels = canonical(labels[mended])
    labels = labels[first_of_each(labels)]
    values = problem.evaluate(labels)
    front = result.values[:: 1 + len(result.values) // 10_000]  # A sample of a huge front beats nearly as many.
    beaten = [((front <= point).all(axis=1) & (front < point * (1 - 1e-9)).any(axis=1)).any() for point in values]
    return labels[np.flatnonzero(beaten)], values[np.flatnonzero(beaten)]
