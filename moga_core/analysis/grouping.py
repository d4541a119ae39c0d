"""A design as people see it: cells with names and colours, part families, and machines that move."""

from collections.abc import Iterable
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats, Ints, Labels
from moga_core.model import measures
from moga_core.model.labels import match_cells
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
    """Cells take the names of those they continue: of the layout that this is `like`, or else of today's."""

    def __init__(
        self, problem: Problem, labels: Labels, like: "Grouping | None" = None, slots: Iterable[int] | None = None
    ) -> None:
        self.problem, self.plant, self.labels = problem, problem.plant, labels
        if like is not None:
            unused = (slot for slot in count() if slot not in like.slots)
            matched = match_cells(labels, like.labels, problem.fixed if problem.fixed.any() else None)
            slots = [like.slots[c] if c < len(like.slots) else next(unused) for c in matched]
        elif slots is None:
            slots = range(labels.max() + 1) if problem.today is None else problem.homes(labels)
        self.slots: list[int] = [int(slot) for slot in slots]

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
        return measures.families(self.plant, self.labels)

    @cached_property
    def values(self) -> Floats:
        return self.problem.evaluate(self.labels)[0]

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
            Move(self.plant.machines[i], before.name(before.labels[i]), self.name(self.labels[i]))
            for i in np.flatnonzero(differs)
        ]

    @cached_property
    def today(self) -> "Grouping | None":
        return None if self.problem.today is None else Grouping(self.problem, self.problem.today)

    @cached_property
    def relocations(self) -> list[Move]:
        """The move list from today's layout."""
        return [] if self.today is None else self.moves_from(self.today)
