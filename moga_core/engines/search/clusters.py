"""Coarsening: the plant's natural groups of units at several scales, so that a step can move a whole group."""

import numpy as np

from moga_core.arrays import Ints, Labels
from moga_core.engines.search.space import Space

_LEVELS = 8


class Clusters:
    """Cuts through one average-linkage tree, from about a cluster a cell to a cluster for every two units."""

    def __init__(self, space: Space) -> None:
        from scipy.cluster.hierarchy import fcluster, leaves_list, linkage  # Slow to import.

        self._space, units = space, space.units
        shared = space.graph.shared[:, :units]
        roots = np.sqrt(shared.sum(axis=1) + 1e-100)
        tree = linkage(1 - (shared / np.outer(roots, roots))[np.triu_indices(units, 1)].clip(max=1), "average")
        counts = np.geomspace(min(space.cells, units / 2), units / 2, _LEVELS)
        self._levels = [fcluster(tree, round(count), "maxclust") for count in counts]
        self._order = leaves_list(tree)

    def in_order(self, design: Labels) -> Labels:
        """A design with as many units in each cell as this one, and with neighbours in the tree together."""
        ordered = design.copy()
        ordered[self._order] = np.sort(design[: self._space.units])
        return ordered

    def within(self, design: Labels, level: float) -> Ints:
        """Each unit's cluster at a level from 0 (coarse) to 1, split so that the design keeps it whole."""
        keys = self._levels[int(level * _LEVELS)].astype(np.int64) * self._space.cells + design[: self._space.units]
        return np.unique(keys, return_inverse=True)[1]
