"""Designs and weights in a record, and the checks that they pass on the way back."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from moga_core.arrays import Labels
from moga_core.decide.weights import scaled
from moga_core.designs.entry import Entry
from moga_core.model.allocation import Allocation
from moga_core.model.labels import labels_of
from moga_core.model.problem import Problem
from moga_core.studies.records.allocations import packed, unpacked
from moga_core.studies.records.faults import at, fault, require
from moga_core.studies.records.fields import AllocationRecord, EntryRecord
from moga_core.words import count

_LOAD_TOLERANCE = 1e-6


def stored_design(problem: Problem, cells: Sequence[int] | None, allocation: Allocation | None) -> dict[str, Any]:
    """The fields `cells` and `allocation` of a record."""
    if cells is None:
        return {"cells": None, "allocation": None}
    if allocation is None:
        return {"cells": list(cells), "allocation": None}
    return {"cells": list(cells), "allocation": packed(problem.cell_plant, allocation)}


def restored_design(
    problem: Problem, record: Any, place: str, must_obey: bool
) -> tuple[tuple[int, ...], Allocation | None]:
    """The `cells` and `allocation` of a record. One that a solve gave `must_obey` the rules, as pages rely on that."""
    cells = restored_cells(problem, record.cells, f"{place}.cells")
    if must_obey:
        check_obeys(problem, labels_of(cells), f"{place}.cells")
    return cells, restored_allocation(problem, cells, record.allocation, f"{place}.allocation")


def stored_entries(problem: Problem, entries: Sequence[Entry]) -> list[dict[str, Any]]:
    return [{"name": entry.name, **stored_design(problem, entry.cells, entry.allocation)} for entry in entries]


def restored_entries(problem: Problem, records: Sequence[EntryRecord], place: str) -> tuple[Entry, ...]:
    return tuple(
        Entry(record.name, *restored_design(problem, record, f"{place}[{i}]", must_obey=False))
        for i, record in enumerate(records)
    )


def restored_weights(weights: Sequence[float], place: str) -> tuple[float, ...]:
    require(abs(sum(weights) - 1) <= 1e-9, place, f"The weights add up to {sum(weights):.12g}, not to 1.")
    return scaled(weights)


def restored_cells(problem: Problem, cells: Sequence[int], place: str) -> tuple[int, ...]:
    """A design of the problem's machines. It may break rules, as one typed in for comparison often does."""
    placed = count(len(cells), "machine")
    require(len(cells) == problem.size, place, f"The design places {placed}, not {problem.size}.")
    require(len(set(cells)) == max(cells), place, "The design's cell numbers have a gap.")
    return tuple(cells)


def restored_allocation(
    problem: Problem, cells: tuple[int, ...] | None, record: AllocationRecord | None, place: str
) -> Allocation | None:
    if record is None:
        return None
    if cells is None:
        raise fault(place, "It belongs to no design.")
    allocation = unpacked(problem.cell_plant, record, place)
    check_allocation(problem, labels_of(cells), allocation, place)
    return allocation


def check_allocation(problem: Problem, labels: Labels, allocation: Allocation, place: str) -> None:
    with at(place):
        loads = problem.allocated_loads(labels, allocation)
    over = np.flatnonzero(loads > problem.load_limits * (1 + _LOAD_TOLERANCE))
    if len(over):
        raise fault(place, f"The allocation takes {problem.named(over.tolist(), most=2)} above the load limit.")


def check_obeys(problem: Problem, labels: Labels, place: str) -> None:
    if broken := problem.broken_rules(labels):
        raise fault(place, f"The design breaks the study's rules. {broken[0]}")
