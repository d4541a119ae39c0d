"""A design as people see it: cells with names and colours, part families, and machines that move."""

from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats, Ints, Labels, largest_of_each
from moga_core.decide.result import Result
from moga_core.decide.weights import Weights
from moga_core.designs.cell_names import MAX_NAME, CellNames, family_names, own_keys
from moga_core.errors import InputError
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

    A cell's `name` is its value in CSV and JSON, which scripts rely on. Its `title` is what people read: there a new
    cell is called after its family. The user's own `names` go before both.
    Make one with `Grouping.of`. `allocate` gives the allocation of any cells, and so of today's.
    """

    def __init__(
        self,
        problem: Problem,
        labels: Labels,
        slots: Iterable[int] | None = None,
        allocate: Callable[[Labels], Allocation | None] = lambda _: None,
        allocation: Allocation | None = None,
        names: CellNames | None = None,
    ) -> None:
        self.problem, self.labels, self.allocate, self._allocation = problem, labels, allocate, allocation
        self.names = names or {}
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
        names: CellNames | None = None,
    ) -> "Grouping":
        """A design keeps its own allocation. Cells without one get the best that is found at the weights."""

        def allocate(labels: Labels) -> Allocation | None:
            return result.score(labels, weights).allocation if result.problem.needs_allocation(labels) else None

        if isinstance(design, Design):
            return cls(result.problem, design.labels, allocate=allocate, allocation=design.allocation, names=names)
        return cls(result.problem, labels_of(design), allocate=allocate, allocation=allocation, names=names)

    @cached_property
    def allocation(self) -> Allocation | None:
        return self._allocation or self.allocate(self.labels)

    @cached_property
    def routed(self) -> Routed:
        return self.problem.routed(self.labels, self.allocation, self._plain_titles)

    @cached_property
    def routed_shop(self) -> Routed:
        """With the shared stations, and their steps. Its machines are those of `problem.plant_with_bought`."""
        return self.problem.routed_shop(self.labels, self.allocation, self._plain_titles)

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
        of_routes = self.families[largest_of_each(routed.routes, routed.shares)]
        width = len(self.slots) + 1
        pairs, pair = np.unique(routes.parts * width + of_routes + 1, return_inverse=True)
        shares = np.bincount(pair, routes.shares * (of_routes != measures.NO_FAMILY)).astype(float).round(12)
        return pairs[largest_of_each(pairs // width, shares)] % width - 1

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
        """The user's own name for the cell, or for the one of today's that it continues; otherwise a numbered one."""
        if label in self._own_keys:
            return self.names[self._own_keys[label]]
        return self._plain_name(label)

    def title(self, label: int) -> str:
        """The name to show: as in "Shaft cell" for a new cell, and with "Cell" before a bare number or letter."""
        return self.titles[label]

    def key(self, label: int) -> frozenset[str]:
        """What a name for this cell is kept under in `names`: its machines."""
        return frozenset(self.problem.cell_plant.machines[i] for i in np.flatnonzero(self.labels == label))

    def renamed(self, label: int, name: str) -> dict[frozenset[str], str]:
        """`names` with another name for one cell. An empty one gives the cell its usual name again."""
        name = " ".join(name.split())
        if len(name) > MAX_NAME:
            raise InputError(f"A cell's name may have up to {MAX_NAME} characters.")
        others = [other for other in range(len(self.slots)) if other != label]
        if name.casefold() in {own.casefold() for other in others for own in (self.name(other), self.title(other))}:
            raise InputError(f"Another cell is already called '{name}'.")
        names = {key: own for key, own in self.names.items() if key != self._own_keys.get(label) and own != name}
        if name:
            names[self.key(label)] = name
        return names

    @cached_property
    def _own_keys(self) -> dict[int, frozenset[str]]:
        if not self.names:
            return {}
        labels = range(len(self.slots))
        keys = own_keys(self.names, [self.key(label) for label in labels])
        taken = {self._plain_name(label) for label in labels if label not in keys}
        return {label: key for label, key in keys.items() if self.names[key] not in taken}

    def _plain_name(self, label: int) -> str:
        slot, today = self.slots[label], self.problem.today_names
        if not today:
            return f"Cell {slot + 1}"
        if slot < len(today):
            return today[slot]
        fresh = [name for n in range(1, slot + 2) if (name := f"New cell {n}") not in today]
        return fresh[slot - len(today)]

    @property
    def _plain_titles(self) -> list[str]:
        return [_as_title(self._plain_name(label)) for label in range(len(self.slots))]

    @cached_property
    def titles(self) -> list[str]:
        titles = [_as_title(self.name(label)) for label in range(len(self.slots))]
        plant, today = self.problem.given_plant, self.problem.today_names
        unnamed = {label for label, slot in enumerate(self.slots) if slot >= len(today)} - self._own_keys.keys()
        if unnamed:
            taken = {name.casefold() for name in (*titles, *today)}
            for label, name in family_names(plant.parts, plant.volumes, self.part_families).items():
                if label in unnamed and name.casefold() not in taken:
                    titles[label] = name
        return titles

    @cached_property
    def today(self) -> "Grouping | None":
        today = self.problem.today
        return None if today is None else Grouping(self.problem, today, allocate=self.allocate)

    @cached_property
    def relocations(self) -> list[Move]:
        """The move list from today's layout, by the cells' names. Machines to buy are not in it."""
        return self._moves(Grouping.name)

    @cached_property
    def titled_relocations(self) -> list[Move]:
        """The same by their titles, for people to read."""
        return self._moves(Grouping.title)

    def _moves(self, called: Callable[["Grouping", int], str]) -> list[Move]:
        if (today := self.today) is None:
            return []
        differs = np.array(self.slots)[self.labels] != np.array(today.slots)[today.labels]
        return [
            Move(self.problem.cell_plant.machines[i], called(today, today.labels[i]), called(self, self.labels[i]))
            for i in np.flatnonzero(differs & ~self.problem.bought)
        ]


def _as_title(name: str) -> str:
    is_bare = name.isdigit() or (len(name) == 1 and name.isascii())
    return f"Cell {name}" if is_bare else name
