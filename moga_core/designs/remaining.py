"""The moves that remain in a design, and what would remove them."""

import numpy as np
import scipy  # Its parts load on first use, which keeps the dashboard's start quick.

from moga_core.arrays import Floats, Labels
from moga_core.model.plant import Plant


def second_copy_savings(plant: Plant, labels: Labels, counted_by: str = "cells") -> Floats:
    """Moves a period saved by a second copy of the row's machine in the column's cell."""
    savings = (_route_savings if counted_by == "route" else _visit_savings)(plant, labels)
    savings[np.arange(len(labels)), labels] = 0.0
    return savings


def shared_stations(plant: Plant) -> dict[str, float]:
    """The work centres that most parts or most pieces visit, with the greater share: candidates for leaving out."""
    parts, machines, _ = plant.operations
    m, names = len(plant.machines), plant.all_centres
    of_parts = np.bincount(machines, minlength=m) / len(plant.parts)
    of_pieces = np.bincount(machines, plant.volumes[parts], m) / (plant.volumes.sum() or 1)
    shares, order = np.maximum(of_parts, of_pieces), np.argsort(-of_parts - of_pieces, kind="stable")
    return {names[i]: float(shares[i]) for i in order if shares[i] > 0.5}


def _visit_savings(plant: Plant, labels: Labels) -> Floats:
    """A part saves a move if the machine is its only reason to enter a cell, and it visits the copy's anyway."""
    parts, machines, _ = plant.operations
    n, m, k = len(plant.parts), len(labels), int(labels.max()) + 1
    _, visit, visits = np.unique(parts * k + labels[machines], return_inverse=True, return_counts=True)
    sole = scipy.sparse.csr_array((plant.volumes[parts] * (visits[visit] == 1), (machines, parts)), shape=(m, n))
    enters = scipy.sparse.csr_array((np.ones(len(parts)), (parts, labels[machines])), shape=(n, k)) > 0
    return (sole @ enters.astype(np.float64)).toarray()


def _route_savings(plant: Plant, labels: Labels) -> Floats:
    """Each stay on the machine goes to whichever copy is in the cell of more of its two neighbouring steps."""
    is_stay = (np.diff(plant.step_machines, prepend=-1) != 0) | (np.diff(plant.step_parts, prepend=-1) != 0)
    parts, machines = plant.step_parts[is_stay], plant.step_machines[is_stay]
    home = labels[machines].astype(np.int64)
    before = np.where(np.diff(parts, prepend=-1) == 0, np.roll(home, 1), -1)
    after = np.where(np.diff(parts, append=-1) == 0, np.roll(home, -1), -1)
    at_home = 1 * (before == home) + (after == home)
    savings = np.zeros((len(labels), int(labels.max()) + 1))
    for target, counts in ((before, before >= 0), (after, (after >= 0) & (after != before))):
        gain = np.maximum(1 * (before == target) + (after == target) - at_home, 0) * plant.volumes[parts]
        np.add.at(savings, (machines[counts], target[counts]), gain[counts])
    return savings
