"""Whose work goes to which machines, and the ordinary plant that this gives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats, Ints, Labels, runs, starts_of
from moga_core.errors import InputError
from moga_core.model.facts import facts_of
from moga_core.model.labelled import unused_name
from moga_core.model.plant import Plant


@dataclass(frozen=True, eq=False)
class Allocation:
    """The lots in which parts are made, in the order of the plant's rows; every row has one at least.

    The plant is one with a route a row, such as `Problem.cell_plant`, and `parts` has each lot's row.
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
        """The time a piece of each of `machines`, with its share of the set-up."""
        return self.picked(plant, plant.piece_times, plant.alternative_piece_times)

    def picked(self, plant: Plant, of_steps: Floats, of_alternatives: Floats | None) -> Floats:
        """For each of `machines`, the value of its step or its alternative. An InputError if it cannot do the step."""
        steps, machines = self.steps(plant), plant.work_centres.first[self.machines]
        values = of_steps[steps]
        elsewhere = np.flatnonzero(machines != plant.step_machines[steps])
        if len(elsewhere):
            m, others = len(plant.machines), plant.alternatives
            wanted = steps[elsewhere] * m + machines[elsewhere]
            offered = np.empty(0, np.int64) if others is None else others.steps * m + others.machines
            if of_alternatives is None or not np.isin(wanted, offered).all():
                raise InputError("The allocation gives a step to a machine that cannot do it.")
            values[elsewhere] = of_alternatives[np.searchsorted(offered, wanted)]
        return values


class Lot(NamedTuple):
    """A share of a part's volume, and for each of its steps the machines that share the work."""

    part: str
    share: float
    steps: tuple[tuple[str, ...], ...]


class Routed(NamedTuple):
    """A plant with no choices left: its parts are lots and its work centres pools.

    Lot j is the share `shares[j]` of part `parts[j]` of the user's plant. It is all or some of that plant's route
    `routes[j]`, which is also its row in `Problem.cell_plant`.
    """

    plant: Plant
    parts: Ints
    shares: Floats

    @classmethod
    def whole(cls, plant: Plant) -> "Routed":
        """Primary machines, and each work centre as one pool."""
        plant = plant.by_route
        if plant.alternatives is not None:
            plant = replace(plant, alternatives=None)
        return cls(plant, plant.all_origins.parts, plant.all_origins.shares)

    @classmethod
    def of(cls, plant: Plant, cells: Sequence[str], allocation: Allocation) -> "Routed":
        """`cells` names each machine's cell, for the names of the pools."""
        plant, others = plant.by_route, plant.alternatives
        fields = plant.shared_out(allocation.parts, allocation.shares, "lot")
        steps = allocation.steps(plant)
        fields |= {fact.field: plant.values_of(fact)[steps] for fact in facts_of("step") if plant.has(fact)}
        fields["step_times"] = allocation.picked(plant, plant.step_times, others and others.times)
        if plant.setup_times is not None:
            fields["setup_times"] = allocation.picked(plant, plant.setup_times, others and others.setups)
        routed = replace(
            plant,
            starts=starts_of(np.diff(plant.starts)[allocation.parts]),
            step_machines=allocation.machines,
            centres=_pool_names(plant, cells),
            alternatives=None,
            **fields,
        )
        return cls.whole(routed)

    @property
    def routes(self) -> Ints:
        return self.plant.all_origins.routes

    def lots(self, names: Sequence[str]) -> list[Lot]:
        """In the user's names. `names` are the parts of the user's plant."""
        plant = self.plant
        pools = [plant.work_centres[name] for name in plant.all_centres]
        steps, starts = [pools[i] for i in plant.step_machines.tolist()], plant.starts.tolist()
        return [
            Lot(names[part], share, tuple(steps[starts[lot] : starts[lot + 1]]))
            for lot, (part, share) in enumerate(zip(self.parts.tolist(), self.shares.tolist(), strict=True))
        ]


def _pool_names(plant: Plant, cells: Sequence[str]) -> tuple[str, ...]:
    """A work centre that lies in one cell keeps its name."""
    pools = list(zip(plant.all_centres, cells, strict=True))
    names, taken = {}, {*plant.machines, *plant.work_centres}
    for centre, cell in dict.fromkeys(pools):
        is_whole = all(cells[i] == cell for i in plant.work_centres.positions(centre))
        names[centre, cell] = centre if is_whole else unused_name(f"{centre} ({cell})", taken)
    return tuple(names[pool] for pool in pools)
