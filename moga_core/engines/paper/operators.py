"""Crossover, mutation and selection, as the paper describes them."""

import moocore
import numpy as np

from moga_core.arrays import Floats, Ints, Labels
from moga_core.decide.topsis import Yardstick


def crossed(parents: Labels, chance: float, rng: np.random.Generator) -> Labels:
    """Each individual joins with the given chance; pairs exchange the genes between two random points."""
    children = parents.copy()
    joined = rng.permutation(np.flatnonzero(rng.random(len(parents)) < chance))
    pairs, genes = len(joined) // 2, parents.shape[1]
    first, second = joined[:pairs], joined[pairs : 2 * pairs]
    one, other = _two_of(genes + 1, pairs, rng)
    gene = np.arange(genes)
    between = (gene < one[:, None]) != (gene < other[:, None])
    children[first] = np.where(between, parents[second], parents[first])
    children[second] = np.where(between, parents[first], parents[second])
    return children


def mutate(individuals: Labels, chance: float, rng: np.random.Generator) -> None:
    """In each individual, with the given chance, two random genes swap."""
    rows = np.flatnonzero(rng.random(len(individuals)) < chance)
    if len(rows) and individuals.shape[1] > 1:
        one, other = _two_of(individuals.shape[1], len(rows), rng)
        individuals[rows, one], individuals[rows, other] = individuals[rows, other], individuals[rows, one]


def selected(
    values: Floats,
    yardstick: Yardstick,
    weights: Floats,
    population: int,
    front_share: float,
    rng: np.random.Generator,
) -> Ints:
    """The next generation: some non-dominated designs at random, then the dominated of highest closeness.

    Where one group is short, the other fills its place.
    """
    is_front = moocore.is_nondominated(values, keep_weakly=True)
    front, dominated = rng.permutation(np.flatnonzero(is_front)), np.flatnonzero(~is_front)
    fittest = dominated[np.argsort(-yardstick.closeness(values[dominated], weights), kind="stable")]
    drawn = front[: max(round(population * front_share), population - len(dominated))]
    return np.concatenate((drawn, fittest[: population - len(drawn)]))


def _two_of(choices: int, amount: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """Pairs of different numbers below `choices`."""
    one, other = np.divmod(rng.integers(choices * (choices - 1), size=amount), choices - 1)
    return one, other + (other >= one)
