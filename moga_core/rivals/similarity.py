"""How alike machines are in the parts that they make."""

import numpy as np
import scipy  # Its parts load on first use, which keeps the dashboard's start quick.

from moga_core.arrays import Floats, Ints
from moga_core.model.plant import Plant


def squared_distances(plant: Plant, amounts: Floats | None = None) -> Floats:
    """Between each two machines, in an amount for each operation; by default, the parts they do not share."""
    products = _products(plant, amounts)
    return np.maximum(products.diagonal()[:, None] + products.diagonal() - 2 * products, 0.0)


class Tree:
    """Machines joined by average linkage on the share of their parts that they have in common."""

    def __init__(self, plant: Plant) -> None:
        both = _products(plant)
        either = both.diagonal()[:, None] + both.diagonal() - both
        unlike = scipy.spatial.distance.squareform(1 - both / np.maximum(either, 1), checks=False)
        self._joins = scipy.cluster.hierarchy.linkage(unlike, "average") if len(unlike) else np.empty((0, 4))
        self._joins[:, 2] = np.arange(len(self._joins))  # Ranks for heights: a cut can part joins that tie.

    def cut(self, count: int) -> Ints:
        """Each machine's cell, of exactly `count` if there are that many machines."""
        machines = len(self._joins) + 1
        if count >= machines:
            return np.arange(machines, dtype=np.int64)
        return scipy.cluster.hierarchy.fcluster(self._joins, machines - count - 0.5, "distance").astype(np.int64) - 1


def _products(plant: Plant, amounts: Floats | None = None) -> Floats:
    parts, machines, _ = plant.operations
    entries = np.ones(len(parts)) if amounts is None else amounts
    table = scipy.sparse.csr_array((entries, (machines, parts)), (len(plant.machines), len(plant.parts)))
    return (table @ table.T).toarray()
