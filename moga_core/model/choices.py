"""The rules that add choices of machine to a plant: machines to buy, and machines that are interchangeable."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from moga_core.arrays import Bools, Floats
from moga_core.errors import InputError
from moga_core.model.checks import MAX_MACHINES, check_count
from moga_core.model.kinds import common_kind
from moga_core.model.plant import Plant
from moga_core.model.work_centres import further_name
from moga_core.words import listing

LEAST_LOT = 0.1  # Of its part's volume.


def is_small_lot(shares: Floats) -> Bools:
    """Which lots are under the least size. The search makes one only where it finds no other way to keep the loads."""
    return shares < LEAST_LOT * (1 - 1e-7)


def with_bought(plant: Plant, add: Sequence[str]) -> tuple[Plant, Bools]:
    """The plant with one more machine for each name, and which machines those are.

    A bought machine has no place. Its cell today is that of its like, which is where it would go without a change.
    """
    if not add:
        return plant, np.zeros(len(plant.machines), dtype=bool)
    check_count("machine", len(plant.machines) + len(add), MAX_MACHINES)
    members: dict[str, list[str]] = {}
    for name in add:
        centre = (plant.centres or plant.machines)[plant.machine_index(name, "One more machine")]
        held = members.setdefault(centre, list(plant.work_centres[centre]))
        held.append(further_name(centre, held, plant.work_centres))
    shop = plant.with_members(members)
    bought = ~np.isin(shop.machines, plant.machines)
    if (site := shop.site) is not None:
        x, y = (np.where(bought, np.nan, values) for values in (site.x, site.y))
        shop = replace(shop, site=replace(site, x=x, y=y, fixed=site.fixed & ~bought))
    return shop, bought


def with_interchangeable(plant: Plant, groups: Sequence[Sequence[str]]) -> Plant:
    """The plant with each group's work centres made one. Groups that share a machine are one group."""
    if not groups:
        return plant
    old = plant.centres or plant.machines
    merged = plant.work_centres.numbers.copy()
    for group in groups:
        machines = [plant.machine_index(name, "Interchangeable") for name in group]
        if len({old[i] for i in machines}) < 2 and len(set(machines)) < len(machines):
            raise InputError(f"Interchangeable: a machine is named twice in {listing(group)}.")
        merged[np.isin(merged, merged[machines])] = merged[machines].min()
    names: dict[int, str] = {}
    for number in dict.fromkeys(merged.tolist()):
        machines = np.flatnonzero(merged == number).tolist()
        held = list(dict.fromkeys(old[i] for i in machines))
        name = held[0] if len(held) == 1 else common_kind(plant, machines) or " / ".join(held)
        is_clash = len(held) > 1 and (name in old or name in plant.machines or name in names.values())
        names[number] = " / ".join(held) if is_clash else name
    return replace(plant, centres=tuple(names[number] for number in merged.tolist()))


def load_limits(apart: Plant, merged: Plant, max_load: float) -> Floats:
    """The load that no allocation may take each machine above, which is one figure for a whole work centre.

    `merged` is the plant with interchangeable work centres made one, and `apart` the plant before that. The limit
    gives way to the load of even sharing, so that every design has an allocation.
    """
    first = merged.work_centres.first
    own = np.maximum(apart.loads, apart.loads.max() if apart.available is None else max_load)
    least = np.full(len(first), np.inf)
    np.minimum.at(least, first, own)
    return np.maximum(least[first], merged.loads)
