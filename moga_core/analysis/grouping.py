"""A design as people see it: cells with names and colours, part families, and machines that move."""

from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats, Ints, Labels
from moga_core.decide.result import Result
from moga_core.decide.weights import Weights
from moga_core.model import measures
from moga_core.model.allocation import Allocation, Routed
from moga_core.model.design import Design
from moga_core.model.labels import labels_of, match_cells
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem


class Cell(NamedTuple):
    label: int  # Its number in the design, from 0.
    slot: int  # Its place in the order shown, which also picks its colour.
    name: str
    machines: Ints


class Move(NamedTuple):
    machine: str
    origin: str
    target: str


class Grouping:
    """Cells take the names of those they continue: of the grouping that this is `like`, or else of today's.

    Make one with `Grouping.of`. `allocate` gives the allocation of any cells, and so of today's.
    """

    def __init__(
        self,
        problem: Problem,
        labels: Labels,
        like: "Grouping | None" = None,
        slots: Iterable[int] | None = None,
        allocate: Callable[[Labels], Allocation | None] = lambda _: None,
        allocation: Allocation | None = None,
    ) -> None:
        self.problem, self.labels, self.allocate = problem, labels, allocate
        self.allocation = allocation or allocate(labels)
        if like is not None:
            unused = (slot for slot in count() if slot not in like.slots)
            matched = match_cells(labels, like.labels, problem.fixed if problem.fixed.any() else None)
            slots = [like.slots[c] if c < len(like.slots) else next(unused) for c in matched]
        elif slots is None:
            slots = range(labels.max() + 1) if problem.today is None else problem.homes(labels)
        self.slots: list[int] = [int(slot) for slot in slots]

    @classmethod
    def of(
        cls,
        result: Result,
        design: Design | Iterable[Hashable],
        weights: Weights | None = None,
        like: "Grouping | None" = None,
    ) -> "Grouping":
        """A design keeps its own allocation. Cells alone get the best that is found at the weights."""

        def allocate(labels: Labels) -> Allocation | None:
            return result.score(labels, weights).allocation if result.problem.needs_allocation(labels) else None

        if isinstance(design, Design):
            return cls(result.problem, design.labels, like, allocate=allocate, allocation=design.allocation)
        return cls(result.problem, labels_of(design), like, allocate=allocate)

    @cached_property
    def routed(self) -> Routed:
        return self.problem.routed(self.labels, self.allocation, self._titles)

    @cached_property
    def routed_shop(self) -> Routed:
        """With the shared stations, and their steps. Its machines are those of `problem.shop`."""
        return self.problem.routed_shop(self.labels, self.allocation, self._titles)

    @property
    def plant(self) -> Plant:
        """The plant as this design routes it: its loads are the design's, and its parts are lots."""
        return self.routed.plant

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

    def moves_from(self, before: "Grouping") -> list[Move]:
        """The machines whose cell differs."""
        differs = np.array(self.slots)[self.labels] != np.array(before.slots)[before.labels]
        return [
            Move(self.problem.plant.machines[i], before.name(before.labels[i]), self.name(self.labels[i]))
            for i in np.flatnonzero(differs)
        ]

    @cached_property
    def today(self) -> "Grouping | None":
        today = self.problem.today
        return None if today is None else Grouping(self.problem, today, allocate=self.allocate)

    @cached_property
    def relocations(self) -> list[Move]:
        """The move list from today's layout. Machines to buy are not in it."""
        bought = {self.problem.plant.machines[i] for i in np.flatnonzero(self.problem.bought)}
        return (
            [] if self.today is None else [move for move in self.moves_from(self.today) if move.machine not in bought]
        )
