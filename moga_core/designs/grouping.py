"""A design as people see it: cells with names and colours, part families, and machines that move."""

from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats, Ints, Labels
from moga_core.decide.result import Result
from moga_core.decide.weights import Weights
from moga_core.model import measures
from moga_core.model.allocation import Allocation, Routed
from moga_core.model.design import Design
from moga_core.model.labels import labels_of
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem

WEAK_BELOW = 0.5  # Of the volume, made in one cell.


class Cell(NamedTuple):
    label: int  # Its number in the design, from 0.
    slot: int  # Its place in the order shown, which also picks its colour.
    name: str
    machines: Ints


class Pool(NamedTuple):
    """The machines that one cell has of a work centre. They share their work, and so have one load."""

    centre: str
    machines: Ints
    load: float


class Move(NamedTuple):
    machine: str
    origin: str
    target: str


class Grouping:
    """Cells take the names of those of today that they continue, unless `slots` says otherwise.

    Make one with `Grouping.of`. `allocate` gives the allocation of any cells, and so of today's.
    """

    def __init__(
        self,
        problem: Problem,
        labels: Labels,
        slots: Iterable[int] | None = None,
        allocate: Callable[[Labels], Allocation | None] = lambda _: None,
        allocation: Allocation | None = None,
    ) -> None:
        self.problem, self.labels, self.allocate, self._allocation = problem, labels, allocate, allocation
        if slots is None:
            slots = range(labels.max() + 1) if problem.today is None else problem.homes(labels)
        self.slots: list[int] = [int(slot) for slot in slots]

    @classmethod
    def of(
        cls,
        result: Result,
        design: Design | Iterable[Hashable],
        weights: Weights | None = None,
        allocation: Allocation | None = None,
    ) -> "Grouping":
        """A design keeps its own allocation. Cells without one get the best that is found at the weights."""

        def allocate(labels: Labels) -> Allocation | None:
            return result.score(labels, weights).allocation if result.problem.needs_allocation(labels) else None

        if isinstance(design, Design):
            return cls(result.problem, design.labels, allocate=allocate, allocation=design.allocation)
        return cls(result.problem, labels_of(design), allocate=allocate, allocation=allocation)

    @cached_property
    def allocation(self) -> Allocation | None:
        return self._allocation or self.allocate(self.labels)

    @cached_property
    def routed(self) -> Routed:
        return self.problem.routed(self.labels, self.allocation, self._titles)

    @cached_property
    def routed_shop(self) -> Routed:
        """With the shared stations, and their steps. Its machines are those of `problem.plant_with_bought`."""
        return self.problem.routed_shop(self.labels, self.allocation, self._titles)

    @property
    def plant(self) -> Plant:
        """The plant as this design routes it: its loads are the design's, and its parts are lots."""
        return self.routed.plant

    @cached_property
    def shop_labels(self) -> Ints:
        """The cell of each machine of `problem.plant_with_bought`, and -1 for a shared station."""
        labels = np.full(len(self.problem.plant_with_bought.machines), -1)
        labels[self.problem.kept] = self.labels
        return labels

    @property
    def _titles(self) -> list[str]:
        return [self.title(label) for label in range(len(self.slots))]

    @cached_property
    def cells(self) -> list[Cell]:
        """In the order in which they are shown."""
        cells = [
            Cell(label, slot, self.title(label), np.flatnonzero(self.labels == label))
            for label, slot in enumerate(self.slots)
        ]
        return sorted(cells, key=lambda cell: cell.slot)

    @cached_property
    def families(self) -> Ints:
        """The cell of each lot's family."""
        return measures.families(self.plant, self.labels)

    @cached_property
    def part_families(self) -> Ints:
        """The cell of each part's family: that which has most of its volume, where a route goes by its largest lot."""
        routed, routes = self.routed, self.problem.given_plant.all_routes
        of_routes = self.families[_largest(routed.routes, routed.shares)]
        width = len(self.slots) + 1
        pairs, pair = np.unique(routes.parts * width + of_routes + 1, return_inverse=True)
        shares = np.bincount(pair, routes.shares * (of_routes != measures.NO_FAMILY)).round(12)
        return pairs[_largest(pairs // width, shares)] % width - 1

    @cached_property
    def split_parts(self) -> Ints:
        """The parts of which this design shares out a route among several lots. Having several routes is no split."""
        routes = self.routed.routes
        return np.unique(self.routed.parts[np.bincount(routes)[routes] > 1])

    @cached_property
    def in_one_cell(self) -> float:
        return measures.one_cell_share(self.plant, self.labels)

    @cached_property
    def empty_cells(self) -> list[Cell]:
        """Those that have no part family."""
        return [cell for cell in self.cells if cell.label not in self.part_families]

    @property
    def is_weak(self) -> bool:
        return self.in_one_cell < WEAK_BELOW or bool(self.empty_cells)

    def pools(self, cell: Cell) -> list[Pool]:
        centres, loads = self.problem.cell_plant.work_centres, self.plant.loads
        names, numbers = list(centres), centres.numbers[cell.machines]
        pools = {number: cell.machines[numbers == number] for number in numbers.tolist()}
        return [Pool(names[number], machines, float(loads[machines[0]])) for number, machines in pools.items()]

    @cached_property
    def values(self) -> Floats:
        return self.problem.evaluate_allocated(self.labels, self.allocation)

    def name(self, label: int) -> str:
        """The user's own name for a cell that continues one of today's."""
        slot, today = self.slots[label], self.problem.today_names
        if not today:
            return f"Cell {slot + 1}"
        if slot < len(today):
            return today[slot]
        fresh = [name for n in range(1, slot + 2) if (name := f"New cell {n}") not in today]
        return fresh[slot - len(today)]

    def title(self, label: int) -> str:
        """The name, with "Cell" before a bare number or letter."""
        name = self.name(label)
        return f"Cell {name}" if name.isdigit() or (len(name) == 1 and name.isascii()) else name

    @cached_property
    def today(self) -> "Grouping | None":
        today = self.problem.today
        return None if today is None else Grouping(self.problem, today, allocate=self.allocate)

    @cached_property
    def relocations(self) -> list[Move]:
        """The move list from today's layout. Machines to buy are not in it."""
        if (today := self.today) is None:
            return []
        differs = np.array(self.slots)[self.labels] != np.array(today.slots)[today.labels]
        return [
            Move(self.problem.cell_plant.machines[i], today.name(today.labels[i]), self.name(self.labels[i]))
            for i in np.flatnonzero(differs & ~self.problem.bought)
        ]


def _largest(owners: Ints, sizes: Floats) -> Ints:
    """The position of each owner's largest entry, or of the first of its largest."""
    order = np.lexsort((-sizes, owners))
    return order[np.unique(owners[order], return_index=True)[1]]
