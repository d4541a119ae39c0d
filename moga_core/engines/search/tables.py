"""The problem as the search sees it: units in place of machines, and numbers near 1."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from moga_core.arrays import Floats, Ints, Labels
from moga_core.compiled import allocation_free
from moga_core.model.checks import MAX_MACHINES
from moga_core.model.objectives import evaluate
from moga_core.model.problem import Problem

Indices = NDArray[np.uint32]
LANES = 8
_STRETCHES = 1024
_GUMBEL = np.random.default_rng(0).gumbel(size=2 * MAX_MACHINES + LANES + _STRETCHES)


class Tables(NamedTuple):
    """What no step changes. Rows over units go on, with zeros, over each cell's vacancy (see `walk`)."""

    net_starts: Indices
    net_units: Indices
    weights: Floats
    unit_starts: Indices
    unit_nets: Indices
    shared: Floats  # The weight of the nets that hold both units.
    paired: Floats  # The weight of the nets that hold those two alone.
    foes: NDArray[np.int16]  # 1 where two units may not share a cell.
    away: Floats  # The machines that a unit relocates in a cell that continues the row's cell of today.
    gumbel: Floats  # Random numbers; a scan reads a stretch of them, from a random place.


class Space:
    """The designs that obey the rules, less the budget, which each walk is given for itself."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.sizes = np.bincount(problem.units)
        self.units, self.cells = len(self.sizes), problem.cells
        self.width = self.units + self.cells
        self.padded = self.width + -self.width % LANES
        self.leaders = np.unique(problem.units, return_index=True)[1]
        loads = problem.loads - problem.loads.mean()
        loads = _on_grid(loads, math.hypot(*loads), bits=45)
        self.loads = np.bincount(problem.units, loads)
        self.squares = float(np.square(loads).sum())
        self._machine_loads = loads
        volume = float((problem.nets.weights * np.diff(problem.nets.starts)).sum())
        self._weights = _on_grid(problem.nets.weights, volume, bits=50)
        self.tables = self._tables()
        self.pins = int(self.tables.unit_starts[-1])
        self.sweep = self.units * (self.width + 40.0) + self.pins  # Roughly the work of pricing every step once.

    def design(self, labels: Labels, anchored: bool) -> Labels:
        """A table of one design in the search's form (see `walk`), matched to today's cells if `anchored`."""
        homes = np.zeros(self.cells, np.int64)
        if anchored:
            homes = np.minimum(self.problem.homes(labels), len(self.problem.today_names))
        return np.append(labels[self.leaders], homes).astype(np.int16)[None]

    def labels(self, designs: Labels) -> Labels:
        return np.take(designs, self.problem.units, axis=1)

    def values(self, designs: Labels) -> Floats:
        """The objectives on the search's own scales."""
        starts, machines, _ = self.problem.nets
        return evaluate(self.labels(designs), self.cells, self._machine_loads, starts, machines, self._weights)

    def _tables(self) -> Tables:
        problem, nets = self.problem, self.problem.nets
        lengths = np.diff(nets.starts)
        foes = np.zeros((self.units, self.padded), np.int16)
        first, second = problem.conflicts.T
        foes[first, second] = foes[second, first] = 1
        tables = Tables(
            net_starts=np.zeros(len(lengths) + 1, np.uint32),
            net_units=np.zeros(len(nets.machines), np.uint32),
            weights=np.zeros(len(lengths)),
            unit_starts=np.zeros(self.units + 1, np.uint32),
            unit_nets=np.zeros(len(nets.machines), np.uint32),
            shared=np.zeros((self.units, self.padded)),
            paired=np.zeros((self.units, self.padded)),
            foes=foes,
            away=self._away(),
            gumbel=_GUMBEL[: self.padded + _STRETCHES],
        )
        # Nets in order of length make the loops over their units predictable for the processor.
        order = np.argsort(lengths.astype(np.int16), kind="stable")
        units = problem.units[nets.machines]
        _link(tables, order, nets.starts, units, self._weights, np.full(self.units, -1))
        return tables

    def _away(self) -> Floats:
        """The last row stands for a new cell. A fixed machine away from home outweighs any budget."""
        problem = self.problem
        if problem.budget is None or problem.today is None:
            return np.zeros((1, self.padded))
        cost = np.where(problem.fixed, problem.size + 1.0, 1.0)
        away = np.zeros((len(problem.today_names) + 1, self.padded))
        away[:, : self.units] = np.bincount(problem.units, cost)
        np.subtract.at(away, (problem.today, problem.units), cost)
        return away


def _on_grid(values: Floats, size: float, bits: int) -> Floats:
    """Scaled so that `size` is near 1, and rounded to binary places that add and subtract without error.

    Running sums then never drift, and a walk's state depends on its design alone, not on the way there.
    """
    return np.ldexp(np.rint(np.ldexp(values, bits - math.frexp(size)[1])), -bits)


@allocation_free
def _link(tables: Tables, order: Ints, starts: Ints, units: Ints, weights: Floats, marks: Ints) -> None:
    """Fill in the nets that span two units or more, and each unit's nets."""
    nets = end = 0
    for place in range(len(order)):
        source, start = order[place], end
        for pin in range(starts[source], starts[source + 1]):
            if marks[units[pin]] != source:
                marks[units[pin]] = source
                tables.net_units[end] = units[pin]
                end += 1
        if end - start < 2:
            end = start
            continue
        for pin in range(start, end):
            unit = tables.net_units[pin]
            tables.unit_starts[unit + 1] += 1
            for other in range(start, end):
                tables.shared[unit, tables.net_units[other]] += weights[source]
                if end - start == 2:
                    tables.paired[unit, tables.net_units[other]] += weights[source]
        tables.weights[nets] = weights[source]
        nets += 1
        tables.net_starts[nets] = end
    for owner in range(len(marks)):
        marks[owner] = tables.unit_starts[owner]
        tables.unit_starts[owner + 1] += tables.unit_starts[owner]
    for net in range(nets):
        for slot in range(tables.net_starts[net], tables.net_starts[net + 1]):
            tables.unit_nets[marks[tables.net_units[slot]]] = net
            marks[tables.net_units[slot]] += 1
