"""What a design means for the parts: families, exceptional operations, efficacy, moves and flows."""

import numpy as np

from moga_core.arrays import Bools, Floats, Ints, Labels
from moga_core.model.plant import Plant

NO_FAMILY = -1


def families(plant: Plant, labels: Labels) -> Ints:
    """Each part's cell: most operations, then most time, then the lowest number. Unrouted parts get none."""
    parts, cells, visit = _visits(plant, labels)
    times = np.bincount(visit, plant.operations.times, len(parts))
    totals = np.bincount(parts, times, len(plant.parts))
    shares = np.round(times / np.where(totals > 0, totals, 1)[parts], 12)  # 0.1 + 0.2 ties with 0.3.
    steps = np.round(np.bincount(visit, plant.shares[plant.operations.machines], len(parts)), 9)  # A pool counts once.
    order = np.lexsort((cells, -shares, -steps, parts))
    routed, first = np.unique(parts[order], return_index=True)
    family = np.full(len(plant.parts), NO_FAMILY, dtype=np.int64)
    family[routed] = cells[order[first]]
    return family


def exceptional(plant: Plant, labels: Labels, family: Ints) -> Bools:
    """Which of `plant.operations` lie outside the cell of the part's family."""
    return labels[plant.operations.machines] != family[plant.operations.parts]


def efficacy(plant: Plant, labels: Labels, family: Ints) -> float:
    """Grouping efficacy: (operations - exceptional) / (operations + voids)."""
    operations = len(plant.operations.parts)
    inside = operations - int(exceptional(plant, labels, family).sum())
    voids = int(np.bincount(labels)[family[family != NO_FAMILY]].sum()) - inside
    return inside / (operations + voids) if operations else 0.0


def cells_visited(plant: Plant, labels: Labels) -> Ints:
    return np.bincount(_visits(plant, labels)[0], minlength=len(plant.parts))


def part_moves(plant: Plant, labels: Labels, counted_by: str = "cells") -> Floats:
    """Each part's share of F1."""
    if counted_by == "route":
        parts = _crossings(plant, labels)[0]
        return plant.volumes * np.bincount(parts, minlength=len(plant.parts))
    return plant.volumes * np.maximum(cells_visited(plant, labels) - 1, 0)


def lot_moves(lots: Ints, cells: Ints, count: int, counted_by: str) -> Floats:
    """The moves of one piece of each of `count` lots, from the lot and the cell of each of their steps."""
    if counted_by == "route":
        entered = lots[(np.diff(lots, prepend=-1) != 0) | (np.diff(cells, prepend=-1) != 0)]
    else:
        k = int(cells.max(initial=0)) + 1
        entered = np.unique(lots * k + cells) // k
    return np.maximum(np.bincount(entered, minlength=count) - 1.0, 0.0)


def one_cell_share(plant: Plant, labels: Labels) -> float:
    """The share of the routed volume that is made wholly in one cell."""
    visited = cells_visited(plant, labels)
    total = plant.volumes[visited > 0].sum()
    return float(plant.volumes[visited == 1].sum() / total) if total else 1.0


def flows(plant: Plant, labels: Labels, counted_by: str = "cells") -> Floats:
    """Moves from the row's cell to the column's; they add up to F1.

    Counted by cells, a part moves from its family's cell to each other cell that it visits.
    """
    k = int(labels.max()) + 1
    if counted_by == "route":
        parts, origins, targets = _crossings(plant, labels)
    else:
        parts, targets, _ = _visits(plant, labels)
        origins = families(plant, labels)[parts]
    volumes = plant.volumes[parts] * (origins != targets)
    return np.bincount(origins * k + targets, volumes, k * k).astype(np.float64).reshape(k, k)


def cell_means(plant: Plant, labels: Labels) -> Floats:
    return np.bincount(labels, plant.loads) / np.bincount(labels)


def _visits(plant: Plant, labels: Labels) -> tuple[Ints, Ints, Ints]:
    """The part and cell of each distinct visit, and the visit that each operation belongs to."""
    k = int(labels.max()) + 1
    keys = plant.operations.parts * k + labels[plant.operations.machines]
    visits, visit = np.unique(keys, return_inverse=True)
    return visits // k, visits % k, visit


def _crossings(plant: Plant, labels: Labels) -> tuple[Ints, Ints, Ints]:
    """The part, origin and target of each step into another cell."""
    cells, parts = labels[plant.step_machines].astype(np.int64), plant.step_parts
    crossing = (parts[:-1] == parts[1:]) & (cells[:-1] != cells[1:])
    return parts[1:][crossing], cells[:-1][crossing], cells[1:][crossing]
