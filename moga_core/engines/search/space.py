"""The problem as the search sees it: a hypergraph of units in place of machines, and numbers near 1."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from moga_core.arrays import Floats, Ints, Labels
from moga_core.model.objectives import evaluate
from moga_core.model.problem import Problem

Indices = NDArray[np.uint32]
LANES = 8  # Rows are padded to a multiple of this, so that vector instructions leave nothing over.


class Hypergraph(NamedTuple):
    """What no step changes. Rows over units go on, with zeros, over each cell's vacancy (see `state`)."""

    net_starts: Indices
    net_units: Indices
    weights: Floats
    unit_starts: Indices
    unit_nets: Indices
    shared: Floats  # The weight of the nets that hold both units.
    paired: Floats  # The weight of the nets that hold those two alone.
    apart: NDArray[np.int16]  # 1 where two units may not share a cell.
    away: Floats  # The machines that a unit relocates in a cell that continues the row's cell of today.


class Space:
    """The designs that obey the rules, less the budget, which each run is given for itself.

    A design is a row: each unit's cell and then, for each cell, the cell of today that it continues.
    With `clusters`, which number the problem's units, it is a coarser space whose units are those clusters.
    """

    def __init__(self, problem: Problem, clusters: Ints | None = None) -> None:
        self.problem = problem
        self._unit_of = problem.units if clusters is None else clusters[problem.units]
        self.sizes = np.bincount(self._unit_of)
        self.units, self.cells = len(self.sizes), problem.cells
        self.width = self.units + self.cells
        self.padded = self.width + -self.width % LANES
        self._leaders = np.unique(self._unit_of, return_index=True)[1]
        loads = problem.centred_loads - problem.centred_loads.mean()
        self._machine_loads = _rounded(loads, math.hypot(*loads), bits=45)
        self.loads = np.bincount(self._unit_of, self._machine_loads)
        self.squares = float(np.square(self._machine_loads).sum())
        volume = float((problem.nets.weights * np.diff(problem.nets.starts)).sum())
        self._weights = _rounded(problem.nets.weights, volume, bits=50)
        self.graph = self._hypergraph()
        self.pins = len(self.graph.net_units)

    def design(self, labels: Labels, anchored: bool) -> Labels:
        """A table of one design, matched to today's cells if `anchored`."""
        homes = np.zeros(self.cells, np.int64)
        if anchored:
            homes = np.minimum(self.problem.homes(labels), len(self.problem.today_names))
        return np.append(labels[self._leaders], homes).astype(np.int16)[None]

    def taken_from(self, other: "Space", designs: Labels) -> Labels:
        """Designs of a coarser or finer space. Those of a finer one must keep this one's units whole."""
        return np.take(designs, np.append(other._unit_of[self._leaders], np.arange(other.units, other.width)), axis=1)

    def labels(self, designs: Labels) -> Labels:
        return np.take(designs, self._unit_of, axis=1)

    def values(self, designs: Labels) -> Floats:
        """The objectives on the search's own scales, which are the same in every space of a problem."""
        starts, machines, _ = self.problem.nets
        return evaluate(self.labels(designs), self.cells, self._machine_loads, starts, machines, self._weights)

    def _hypergraph(self) -> Hypergraph:
        from scipy.sparse import csr_array  # Slow to import, and a proof does without it.

        starts, machines, _ = self.problem.nets
        nets = csr_array(
            (np.ones(len(machines), bool), self._unit_of[machines], starts.copy()), (len(starts) - 1, self.padded)
        )
        nets.sum_duplicates()
        lengths, paired = np.diff(nets.indptr), np.zeros((self.units, self.padded))
        firsts = nets.indptr[:-1][lengths == 2]
        np.add.at(paired, (nets.indices[firsts], nets.indices[firsts + 1]), self._weights[lengths == 2])
        paired[:, : self.units] += paired[:, : self.units].T
        # Nets in order of length make the loops over their units predictable for the processor.
        longer = np.argsort(lengths.astype(np.int16), kind="stable")[(lengths <= 2).sum() :]
        nets, weights = nets[longer], self._weights[longer]
        by_unit = nets.T.tocsr()
        weighted = csr_array((weights[by_unit.indices], by_unit.indices, by_unit.indptr), by_unit.shape)
        shared = (weighted @ nets).toarray()[: self.units]
        np.fill_diagonal(shared, 0.0)
        apart = np.zeros((self.units, self.padded), np.int16)
        first, second = self._unit_of[np.unique(self.problem.units, return_index=True)[1]][self.problem.conflicts.T]
        apart[first, second] = apart[second, first] = 1
        return Hypergraph(
            net_starts=nets.indptr.astype(np.uint32),
            net_units=nets.indices.astype(np.uint32),
            weights=weights,
            unit_starts=by_unit.indptr.astype(np.uint32),
            unit_nets=by_unit.indices.astype(np.uint32),
            shared=shared + paired,
            paired=paired,
            apart=apart,
            away=self._away(),
        )

    def _away(self) -> Floats:
        """The last row stands for a new cell. A fixed machine away from home outweighs any budget."""
        problem = self.problem
        if problem.budget is None or problem.today is None:
            return np.zeros((1, self.padded))
        cost = np.where(problem.fixed, problem.size + 1.0, ~problem.bought)
        away = np.zeros((len(problem.today_names) + 1, self.padded))
        away[:, : self.units] = np.bincount(self._unit_of, cost)
        np.subtract.at(away, (problem.today, self._unit_of), cost)
        return away


def _rounded(values: Floats, size: float, bits: int) -> Floats:
    """Scaled so that `size` is near 1, and rounded to binary places that add and subtract without error.

    Running sums then never drift, and a state depends on its design alone, not on the way there.
    """
    return np.ldexp(np.rint(np.ldexp(values, bits - math.frexp(size)[1])), -bits)
