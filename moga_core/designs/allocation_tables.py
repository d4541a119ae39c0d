"""Tables of how a design deals out work centres and routes its parts."""

import numpy as np
import pandas as pd

from moga_core.designs.design_tables import cell_column
from moga_core.designs.grouping import Grouping
from moga_core.designs.plant_words import between_steps
from moga_core.designs.units import load_text
from moga_core.readers.tables.table import ROUTINGS_BY_CELL
from moga_core.words import distinct


def pools(grouping: Grouping) -> pd.DataFrame:
    """A row for each work centre in each cell that has some of it."""
    plant = grouping.problem.cell_plant
    held = [(cell, pool) for cell in grouping.cells for pool in grouping.pools(cell)]
    held.sort(key=lambda each: plant.work_centres.numbers[each[1].machines[0]])
    return pd.DataFrame(
        {
            "work centre": [pool.centre for _, pool in held],
            "cell": cell_column(grouping, [cell.label for cell, _ in held]),
            "number": [len(pool.machines) for _, pool in held],
            "machines": [" + ".join(plant.machines[i] for i in pool.machines) for _, pool in held],
            "load": [pool.load for _, pool in held],
        }
    )


def dealt_out(grouping: Grouping) -> pd.DataFrame:
    """The same for reading: a row for each work centre, and a column for each cell."""
    plant = grouping.problem.cell_plant
    columns = [list(plant.work_centres), [len(machines) for machines in plant.work_centres.values()]]
    for cell in grouping.cells:
        held = {pool.centre: f"{len(pool.machines)} at {load_text(plant, pool.load)}" for pool in grouping.pools(cell)}
        columns.append([held.get(centre, "") for centre in plant.work_centres])
    headings = distinct(["Work centre", "Machines", *(grouping.title(cell.label) for cell in grouping.cells)])
    return pd.DataFrame(dict(zip(headings, columns, strict=True)))


def split_parts(grouping: Grouping) -> pd.DataFrame:
    """The lots of each part that has several, with the pools on their routes."""
    routed, parts = grouping.routed, grouping.problem.given_plant.parts
    plant, lots = routed.plant, np.flatnonzero(np.bincount(routed.routes)[routed.routes] > 1)
    names = plant.all_centres
    routes = (plant.step_machines[plant.starts[lot] : plant.starts[lot + 1]] for lot in lots)
    return pd.DataFrame(
        {
            "Part": [parts[j] for j in routed.parts[lots]],
            "Share (%)": 100 * routed.shares[lots],
            "Pieces": plant.volumes[lots],
            "Route": [between_steps(plant).join(names[i] for i in route) for route in routes],
        }
    )


def routings_by_cell(grouping: Grouping) -> pd.DataFrame:
    """Every step of every lot, shared stations included. It reads back as the plant that the design makes.

    A pool that has no work has a row without a part, so that its machines are not lost.
    """
    routed, shop = grouping.routed_shop, grouping.problem.given_plant
    plant, lots = routed.plant, routed.plant.step_parts
    members = [plant.work_centres.positions(name) for name in plant.all_centres]
    unit = f" ({plant.time_unit})" if plant.time_unit else ""
    part, lot, share, step, centre, machines, cell = ROUTINGS_BY_CELL
    first_lots = np.searchsorted(routed.parts, routed.parts)
    steps = pd.DataFrame(
        {
            part: np.array(shop.parts, dtype=object)[routed.parts[lots]],
            lot: pd.array(lots - first_lots[lots] + 1, "Int64"),
            share: routed.shares[lots],
            step: pd.array(np.arange(len(lots)) - plant.starts[lots] + 1, "Int64") if plant.ordered else None,
            f"time{unit}": plant.piece_times,
            "volume": plant.volumes[lots],
        }
    )
    places = pd.DataFrame(
        {
            centre: plant.all_centres,
            machines: [" + ".join(plant.machines[i] for i in pool) for pool in members],
            cell: cell_column(grouping, grouping.shop_labels),
        }
    )
    if (available := plant.available) is not None:
        places[f"available per machine{unit}"] = [_each(available[pool].tolist()) for pool in members]
    idle = np.setdiff1d(plant.work_centres.first, plant.step_machines)
    table = places.iloc[np.concatenate([plant.step_machines, idle])].reset_index(drop=True).join(steps)
    return table[[*ROUTINGS_BY_CELL, *steps.columns[4:], *places.columns[3:]]]


def _each(times: list[float]) -> float | str:
    return times[0] if len(set(times)) == 1 else " + ".join(map(repr, times))
