"""What would stop a plant from running a design, in plain sentences."""

import math
from collections.abc import Collection

import numpy as np

from moga_core.designs.grouping import Cell, Grouping
from moga_core.designs.units import a_period, load_text
from moga_core.model.choices import is_small_lot
from moga_core.words import count, listing, number, percent

BUSY = 0.9  # Above this load, queues grow steeply.
_ROUNDING = 1e-6
_MANY_SPLIT = 0.1  # Of the parts.
_LITTLE_VOLUME, _LITTLE_LOAD = 0.1, 0.5  # Of the average cell's volume, and of the average machine's load.


def risks(grouping: Grouping, team_size: int, built: Collection[int] | None = None) -> list[str]:
    """The gravest comes first. If only some cells are to be `built`, these are the risks of those."""
    if not grouping.plant.volumes.any():
        return []
    cells = [cell for cell in grouping.cells if built is None or cell.label in built]
    empty = [cell for cell in grouping.empty_cells if built is None or cell.label in built]
    found = [
        busy_machines(grouping, built),
        " ".join(_why_empty(grouping, cell) for cell in empty[:3]),
        _large_cells(cells, team_size),
    ]
    if built is None:
        found += [_split_parts(grouping), _little_work(grouping)]
    return [risk for risk in found if risk]


def busy_machines(grouping: Grouping, built: Collection[int] | None = None) -> str:
    """Machines above 90% load, or above a lower limit of the user's, with the machines that their work would need."""
    plant, loads = grouping.problem.pooled_plant, grouping.routed_shop.plant.loads
    limit = min(BUSY, grouping.problem.rules.max_load)
    busy = np.flatnonzero(loads > limit + _ROUNDING)
    if built is not None:
        busy = busy[np.isin(grouping.shop_labels[busy], list(built))]
    if plant.available is None or not len(busy):
        return ""
    centres = plant.centres or plant.machines
    named = []
    for centre in dict.fromkeys(centres[i] for i in busy[np.argsort(-loads[busy], kind="stable")]):
        own = loads[plant.work_centres.positions(centre)]
        text, needed = load_text(plant, own.max()), math.ceil(own.sum() / limit - _ROUNDING)
        if needed > len(own):
            text += f", needs {needed} machines and has {len(own)}"
        named.append(f"{centre} ({text})")
    consequence = "so queues will be long"
    if loads.max() > 1 + _ROUNDING:
        consequence = "and work beyond 100% cannot be done"
    return f"The load is above {limit:.0%} on {count(len(busy), 'machine')}, {consequence}: {listing(named, 3)}."


def _why_empty(grouping: Grouping, cell: Cell) -> str:
    visits, title = grouping.plant.operations, grouping.title(cell.label)
    visitors = len(np.unique(grouping.routed.parts[visits.parts[np.isin(visits.machines, cell.machines)]]))
    if not visitors:
        return f"{title} has no parts, since its machines have no work."
    return f"{title} only serves other cells: it sees {count(visitors, 'part')}, all of which belong elsewhere."


def _large_cells(cells: list[Cell], team_size: int) -> str:
    sizes = [len(cell.machines) for cell in cells if len(cell.machines) > team_size]
    if not sizes:
        return ""
    return (
        f"We assume that one team runs at most {team_size} machines. That is passed in {count(len(sizes), 'cell')}, "
        f"and the largest has {max(sizes)}."
    )


def _split_parts(grouping: Grouping) -> str:
    """A planner can live with a few split parts, but not with many, or with a sliver of one on a route of its own."""
    plant, allocation, split = grouping.problem.given_plant, grouping.allocation, len(grouping.split_parts)
    if allocation is None or not split:
        return ""
    text = f"The design splits {split:,} of {count(len(plant.parts), 'part')} over several routes."
    smallest = int(allocation.shares.argmin())
    if is_small_lot(allocation.shares).any():
        pieces = f"{number(grouping.plant.volumes[smallest])} pieces {a_period(plant)}"
        part = plant.parts[grouping.routed.parts[smallest]]
        return f"{text} To keep the load limit, one lot of {part} is only {pieces}, under a tenth of its volume."
    return text if split > _MANY_SPLIT * len(plant.parts) else ""


def slight_cells(grouping: Grouping) -> dict[int, float]:
    """The cells whose families are next to nothing, by label, each with its share of the volume.

    One part is enough to keep a cell from being empty, but not to make it worth building.
    """
    volumes, loads, cells = grouping.problem.given_plant.volumes, grouping.plant.loads, grouping.cells
    slight = {}
    for cell in cells:
        share = volumes[grouping.part_families == cell.label].sum() / (volumes.sum() or 1)
        if 0 < share < _LITTLE_VOLUME / len(cells) and loads[cell.machines].mean() < _LITTLE_LOAD * loads.mean():
            slight[cell.label] = float(share)
    return slight


def _little_work(grouping: Grouping) -> str:
    slight = slight_cells(grouping)
    if not slight:
        return ""
    verb, whose = ("has", "its") if len(slight) == 1 else ("have", "their")
    return (
        f"{listing(map(grouping.title, slight))} {verb} little work: {whose} parts are "
        f"{percent(sum(slight.values()))} of the volume, which is hardly worth a cell."
    )
