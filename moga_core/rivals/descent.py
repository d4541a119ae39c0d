"""Improving a design move by move, on any of the rivals' objectives and within all the rules."""

import numpy as np
import scipy  # Its parts load on first use, which keeps the dashboard's start quick.

from moga_core.arrays import Floats, Ints, Labels
from moga_core.model.problem import Problem
from moga_core.rivals.exchange import Costs, Limits, descend


class Descent:
    """Minimises `moves` x F1 + `between` x F3 + the variation within cells of what `distances` measures.

    `distances` holds the squared distance between each two machines: in load for F2, or in load part by part.
    """

    def __init__(
        self, problem: Problem, *, moves: float = 0.0, distances: Floats | None = None, between: float = 0.0
    ) -> None:
        self.problem = problem
        sizes, machines = np.bincount(problem.units), np.arange(problem.size)
        units = len(sizes)
        self._leaders = np.unique(problem.units, return_index=True)[1]
        members = scipy.sparse.csr_array((np.ones(problem.size), (machines, problem.units)))

        weights, nets = np.empty(0), scipy.sparse.csr_array((0, units))
        if moves:
            starts, pins, volumes = problem.nets
            weights = moves * volumes
            nets = scipy.sparse.csr_array((np.ones(len(pins)), pins, starts), (len(weights), problem.size)) @ members
        by_unit = nets.tocsc()
        self._costs = Costs(
            nets.indptr.astype(np.int64),
            nets.indices.astype(np.int64),
            by_unit.indptr.astype(np.int64),
            by_unit.indices.astype(np.int64),
            weights,
            np.zeros((units, units))
            if distances is None
            else np.ascontiguousarray(members.T @ distances @ members / 2),
            np.bincount(problem.units, problem.centred_loads) * between**0.5,
            distances is not None,
            between > 0,
        )

        conflicts, pinned = np.zeros((units, units), dtype=bool), np.zeros(units, dtype=bool)
        conflicts[tuple(problem.conflicts.T)] = True
        # Units and conflicts keep fixed machines' cells apart; only counting relocations needs them held still.
        self._budgeted = problem.budget is not None and problem.budget < problem.size
        pinned[problem.units[problem.fixed]] = self._budgeted
        budget = min(problem.budget or 0, problem.size)
        self._limits = Limits(sizes, conflicts | conflicts.T, pinned, problem.min_size, problem.max_size, budget)

    @property
    def work(self) -> float:
        """Roughly the steps that one descent takes, from which the methods set how many they can afford."""
        pins = float(np.square(np.diff(self._costs.net_starts)).sum())
        units = len(self._leaders)
        return 8 * pins + 20.0 * units * (units + self.problem.cells)

    def __call__(self, labels: Labels, rng: np.random.Generator, earnings: Ints | None = None) -> tuple[Labels, float]:
        """From a design that obeys the rules, one that no move or swap improves; its cost, less a constant.

        `earnings`, cells x units, is taken off the cost for each unit in each cell. Cells keep their numbers.
        """
        problem, shape = self.problem, (self.problem.cells, len(self._leaders))
        relocations = np.zeros(shape, dtype=np.int64)
        if self._budgeted:
            np.add.at(relocations.T, problem.units, (problem.homes(labels)[:, None] != problem.today).T)
        design = labels[self._leaders].astype(np.int64)
        ties = np.zeros(shape) if earnings is None else earnings.astype(np.float64)
        cost = descend(design, rng.permutation(len(design)), ties, relocations, self._costs, self._limits)
        return design[problem.units].astype(np.int16), cost
