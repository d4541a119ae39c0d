"""A shop as a network of queues: the arrays that the formula and the simulation both read."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from moga_core.arrays import Bools, Floats, Ints
from moga_core.errors import InputError
from moga_core.flow.batches import batches_of
from moga_core.model.flow_settings import FlowSettings
from moga_core.model.plant import Plant

SHARED = -1  # The group of a shared station.


class Network(NamedTuple):
    """Lot j has the steps `starts[j]:starts[j + 1]`, and pool p the machines `pool_starts[p]:pool_starts[p + 1]`."""

    # For each lot:
    sizes: Floats
    rates: Floats  # Batches an hour.
    families: Ints
    transfer_shares: Floats  # A transfer batch, as a share of the batch.
    starts: Ints
    # For each step:
    lots: Ints
    pools: Ints
    setups: Floats
    runs: Floats
    moves_after: Bools  # Whether the batch waits for a move before its next step.
    overlaps_next: Bools
    # For each pool, and each of their machines:
    pool_starts: Ints
    speeds: Floats
    # Of the settings:
    variation: float
    setup_saving: float
    move_wait: float


def network_of(plant: Plant, groups: ArrayLike, families: ArrayLike, settings: FlowSettings) -> Network:
    """From a routed plant, whose work centres are pools; each machine's cell or department; and each lot's family."""
    groups, families = np.asarray(groups, dtype=np.int64), np.asarray(families, dtype=np.int64)
    if groups.shape != (len(plant.machines),) or families.shape != (len(plant.parts),):
        raise InputError("Give a group for each machine, and a family for each lot.")
    batches, centres = batches_of(plant, settings), plant.work_centres
    lots, pools = plant.step_parts, centres.numbers[plant.step_machines]
    changes_pool = np.zeros(len(lots), dtype=bool)
    changes_pool[:-1] = (lots[:-1] == lots[1:]) & (pools[:-1] != pools[1:])
    teams = teams_of(groups, settings.team_size)[plant.step_machines]
    stays_in_team = (teams == np.roll(teams, -1)) & (teams != SHARED)
    transfers = np.ones(len(plant.parts))
    if plant.transfer_batches is not None:
        transfers = np.nan_to_num(plant.transfer_batches, nan=1.0)
    return Network(
        sizes=batches.sizes,
        rates=batches.rates,
        families=families,
        transfer_shares=np.minimum(transfers / batches.sizes, 1.0),
        starts=plant.starts,
        lots=lots,
        pools=pools,
        setups=batches.setups,
        runs=batches.runs,
        moves_after=changes_pool & ~stays_in_team,
        overlaps_next=changes_pool & stays_in_team & settings.overlap,
        pool_starts=centres.starts,
        speeds=batches.speeds[centres.members],
        variation=settings.variation,
        setup_saving=settings.setup_saving,
        move_wait=settings.move_wait or 0.0,
    )


def teams_of(groups: Ints, team_size: int) -> Ints:
    """Each machine's group, or SHARED where no one team runs it: at a shared station, or in too large a group."""
    _, group, sizes = np.unique(groups, return_inverse=True, return_counts=True)
    return np.where(sizes[group] > team_size, SHARED, groups)
