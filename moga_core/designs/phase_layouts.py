"""The shop between today and the design, as the simulation takes it."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from moga_core.arrays import Ints
from moga_core.designs.grouping import Grouping
from moga_core.flow.layouts import Layout


def partly_built(grouping: Grouping, design: Layout, built: Collection[int]) -> Layout:
    """Built cells work as in the design. The other machines are in today's departments, and none of them is bought.

    Like machines that are left in one department share their work centre's remaining work. Where they are left in
    several, they keep the work that the design gives them.
    """
    problem, plant, labels = grouping.problem, design.routed.plant, design.groups
    is_waiting = (labels >= 0) & ~np.isin(labels, list(built))
    is_absent = is_waiting & ~np.isin(plant.machines, problem.given_plant.machines)
    departments, centres = _departments(grouping), problem.pooled_plant.work_centres.numbers
    pools = plant.work_centres.first.copy()
    for centre in np.unique(centres[is_waiting]):
        is_present = (centres == centre) & ~is_absent
        left = np.flatnonzero(is_present & is_waiting)
        if len(set(departments[left])) == 1:
            pools[(centres == centre) & is_waiting] = left[0]
        is_unmanned = (centres == centre) & ~np.isin(pools, pools[is_present])
        pools[is_unmanned] = pools[left[0] if len(left) else is_present.argmax()]
    groups = np.where(is_waiting, labels.max() + 1 + departments, labels)
    present = np.flatnonzero(~is_absent)
    heads = {pool: machine for machine, pool in reversed(list(zip(present, pools[present], strict=True)))}
    merged = replace(plant, centres=tuple(f"Pool of {plant.machines[heads[pool]]}" for pool in pools))
    routed = design.routed._replace(plant=merged.without(np.flatnonzero(is_absent)))
    return design._replace(routed=routed, groups=groups[[heads[pool] for pool in pools[present]]])


def dedicated(grouping: Grouping, design: Layout) -> Layout:
    """The design's pools, each in the department that its first machine is in today."""
    departments = _departments(grouping)[design.routed.plant.work_centres.first]
    return design._replace(groups=np.where(design.groups >= 0, departments, design.groups))


def _departments(grouping: Grouping) -> Ints:
    """Where today's cells are not known, each work centre is a department."""
    if grouping.today is None:
        return grouping.problem.plant_with_bought.work_centres.numbers
    return grouping.today.shop_labels
