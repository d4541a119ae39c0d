"""Whose work goes to which machines, and the ordinary plant that this gives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats, Ints, Labels, runs, starts_of
from moga_core.errors import InputError
from moga_core.model.plant import Plant


@dataclass(frozen=True, eq=False)
class Allocation:
    """The lots in which parts are made, in the order of the parts; every part has one at least.

    `machines` has the steps of all lots, laid end to end. Each names a machine, and means its pool: the machines of
    the same work centre in the same cell. So an allocation has a meaning only beside a design's cells.
    """

    parts: Ints
    shares: Floats
    machines: Ints

    def __eq__(self, other: object) -> bool:
        mine = (self.parts, self.shares, self.machines)
        return isinstance(other, Allocation) and all(
            map(np.array_equal, mine, (other.parts, other.shares, other.machines))
        )

    def __hash__(self) -> int:
        return hash(self.shares.tobytes())

    @classmethod
    def primary(cls, plant: Plant) -> "Allocation":
        """Each part in one lot, as its route says."""
        return cls(np.arange(len(plant.parts)), np.ones(len(plant.parts)), plant.step_machines)

    def steps(self, plant: Plant) -> Ints:
        """The plant's step that each of `machines` does."""
        return runs(plant.starts, self.parts)

    def lots(self, plant: Plant) -> Ints:
        """The lot that each of `machines` works on."""
        return np.repeat(np.arange(len(self.parts)), np.diff(plant.starts)[self.parts])

    def loads(self, plant: Plant, labels: Labels) -> Floats:
        """Each machine's load, where `labels` are the cells."""
        pools = np.unique(plant.work_centres.first * len(labels) + labels, return_inverse=True)[1]
        work = self.times(plant) * (plant.volumes[self.parts] * self.shares)[self.lots(plant)]
        return (np.bincount(pools[self.machines], work, pools.max() + 1) / np.bincount(pools, plant.capacities))[pools]

    def times(self, plant: Plant) -> Floats:
        """The time a piece of each of `machines`. Raises an InputError if one cannot do its step."""
        steps, machines = self.steps(plant), plant.work_centres.first[self.machines]
        times = plant.step_times[steps]
        elsewhere = np.flatnonzero(machines != plant.step_machines[steps])
        if len(elsewhere):
            m, others = len(plant.machines), plant.alternatives
            wanted = steps[elsewhere] * m + machines[elsewhere]
            offered = np.empty(0, np.int64) if others is None else others.steps * m + others.machines
            if others is None or not np.isin(wanted, offered).all():
                raise InputError("The allocation gives a step to a machine that cannot do it.")
            times[elsewhere] = others.times[np.searchsorted(offered, wanted)]
        return times


class Lot(NamedTuple):
    """A share of a part's volume, and for each of its steps the machines that share the work."""

    part: str
    share: float
    steps: tuple[tuple[str, ...], ...]


class Routed(NamedTuple):
    """A plant with no choices left: its parts are lots and its work centres pools.

    Lot j is the share `shares[j]` of part `parts[j]` of the plant that it comes from.
    """

    plant: Plant
    parts: Ints
    shares: Floats

    @classmethod
    def whole(cls, plant: Plant) -> "Routed":
        """Primary machines, and each work centre as one pool."""
        plain = plant if plant.alternatives is None else replace(plant, alternatives=None)
        return cls(plain, np.arange(len(plant.parts)), np.ones(len(plant.parts)))

    @classmethod
    def of(cls, plant: Plant, cells: Sequence[str], allocation: Allocation) -> "Routed":
        """`cells` names each machine's cell, for the names of the pools."""
        parts, shares = allocation.parts, allocation.shares
        routed = replace(
            plant,
            parts=_lot_names(plant, parts),
            volumes=plant.volumes[parts] * shares,
            starts=starts_of(np.diff(plant.starts)[parts]),
            step_machines=allocation.machines,
            step_times=allocation.times(plant),
            centres=_pool_names(plant, cells),
            alternatives=None,
            transfer_batches=None if plant.transfer_batches is None else plant.transfer_batches[parts],
            batch_sizes=None if plant.batch_sizes is None else plant.batch_sizes[parts],
        )
        return cls(routed, parts, shares)

    def lots(self, names: Sequence[str]) -> list[Lot]:
        """In the user's names, of which `names` has the parts'."""
        plant = self.plant
        pools = [plant.work_centres[name] for name in plant.centres or plant.machines]
        steps, starts = [pools[i] for i in plant.step_machines.tolist()], plant.starts.tolist()
        return [
            Lot(names[part], share, tuple(steps[starts[lot] : starts[lot + 1]]))
            for lot, (part, share) in enumerate(zip(self.parts.tolist(), self.shares.tolist(), strict=True))
        ]


def _lot_names(plant: Plant, parts: Ints) -> tuple[str, ...]:
    if len(parts) == len(plant.parts):
        return plant.parts
    names, taken = [plant.parts[j] for j in parts.tolist()], set(plant.parts)
    numbers = np.arange(len(parts)) - np.searchsorted(parts, parts) + 1
    for lot in np.flatnonzero(np.bincount(parts)[parts] > 1):
        names[lot] = _unused(f"{names[lot]} (lot {numbers[lot]})", taken)
    return tuple(names)


def _pool_names(plant: Plant, cells: Sequence[str]) -> tuple[str, ...]:
    """A work centre that lies in one cell keeps its name."""
    pools = list(zip(plant.centres or plant.machines, cells, strict=True))
    names, taken = {}, {*plant.machines, *plant.work_centres}
    for centre, cell in dict.fromkeys(pools):
        is_whole = all(cells[i] == cell for i in plant.work_centres.positions(centre))
        names[centre, cell] = centre if is_whole else _unused(f"{centre} ({cell})", taken)
    return tuple(names[pool] for pool in pools)


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "'"
    taken.add(name)
    return name
