"""The three objectives, and the form in which a user adds another."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats, Ints, Labels, starts_of
from moga_core.compiled import kernel
from moga_core.model.plant import Plant

NAMES = ("Moves between cells", "Imbalance within cells", "Imbalance between cells")


@dataclass(frozen=True)
class Objective:
    """A further aim to minimise. `measure` gets the plant and each machine's cell, counted from 1."""

    name: str
    measure: Callable[[Plant, Ints], float]
    unit: str = ""


class Nets(NamedTuple):
    """Sets of machines, each costing its weight for every cell that it spans beyond the first.

    Both ways of counting F1 take this form: a net is all of a part's machines, or two consecutive ones.
    Net i holds `machines[starts[i]:starts[i + 1]]`, sorted. No two are alike, and none is free of cost.
    """

    starts: Ints
    machines: Ints
    weights: Floats


def visit_nets(plant: Plant) -> Nets:
    """F1 as volume x (cells that a part visits - 1)."""
    operations = plant.operations
    starts = starts_of(np.bincount(operations.parts, minlength=len(plant.parts))).tolist()
    machines = operations.machines.tolist()
    weights: dict[tuple[int, ...], float] = {}
    for start, end, volume in zip(starts, starts[1:], plant.volumes.tolist(), strict=False):
        if end - start > 1 and volume > 0:
            net = tuple(machines[start:end])
            weights[net] = weights.get(net, 0.0) + volume
    return Nets(
        starts_of(np.array([len(net) for net in weights], dtype=np.int64)),
        np.array([machine for net in weights for machine in net], dtype=np.int64),
        np.array(list(weights.values()), dtype=np.float64),
    )


def route_nets(plant: Plant) -> Nets:
    """F1 as volume x consecutive steps in different cells."""
    m = len(plant.machines)
    here, there = plant.step_machines[:-1], plant.step_machines[1:]
    volumes = plant.volumes[plant.step_parts[1:]]
    hops = (plant.step_parts[:-1] == plant.step_parts[1:]) & (here != there) & (volumes > 0)
    pairs, pair_of_hop = np.unique((np.minimum(here, there) * m + np.maximum(here, there))[hops], return_inverse=True)
    return Nets(
        np.arange(len(pairs) + 1, dtype=np.int64) * 2,
        np.column_stack((pairs // m, pairs % m)).ravel(),
        np.bincount(pair_of_hop, volumes[hops], len(pairs)).astype(np.float64),
    )


def centred_loads(plant: Plant) -> Floats:
    """Loads less the middle one, which F2 and F3 ignore, with loads that differ by rounding made equal."""
    order = np.argsort(plant.loads, kind="stable")
    rising = plant.loads[order]
    is_new = np.concatenate(([True], np.diff(rising) > 1e-13 * rising[1:]))
    levelled = rising[is_new][np.cumsum(is_new) - 1]
    loads = np.empty_like(rising)
    loads[order] = levelled - levelled[len(levelled) // 2]
    return loads


@kernel
def evaluate(labels: Labels, cells: int, loads: Floats, starts: Ints, machines: Ints, weights: Floats) -> Floats:
    """F1, F2 and F3 of each row. Deviations are taken from the means, so large loads lose no digits."""
    values = np.zeros((labels.shape[0], 3))
    means = np.zeros(cells)
    sizes = np.zeros(cells)
    last_net = np.empty(cells, np.int64)
    for row in range(labels.shape[0]):
        design = labels[row]
        for cell in range(cells):
            means[cell], sizes[cell], last_net[cell] = 0.0, 0.0, -1
        moves = within = between = overall = 0.0
        for net in range(len(weights)):
            spanned = -1
            for pin in range(np.uint64(starts[net]), np.uint64(starts[net + 1])):
                spot = np.uint16(design[np.uint64(machines[pin])])  # Unsigned indices skip a sign test.
                spanned += last_net[spot] != net
                last_net[spot] = net
            moves += weights[net] * spanned
        for machine in range(len(loads)):
            means[design[machine]] += loads[machine]
            sizes[design[machine]] += 1.0
        for cell in range(cells):
            means[cell] /= sizes[cell]
            overall += means[cell]
        for machine in range(len(loads)):
            gap = loads[machine] - means[design[machine]]
            within += gap * gap
        for cell in range(cells):
            gap = means[cell] - overall / cells
            between += gap * gap
        values[row, 0], values[row, 1], values[row, 2] = moves, within, between
    return values
