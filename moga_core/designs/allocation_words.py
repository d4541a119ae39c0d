"""What a design does with the machines and their work, in plain words."""

import math
from collections import Counter
from collections.abc import Mapping

import numpy as np

from moga_core.designs.grouping import Cell, Grouping, Pool
from moga_core.designs.units import load_text
from moga_core.model.plant import SECONDS_IN
from moga_core.words import count, listing, number, percent

_LITTLE_VOLUME, _LITTLE_LOAD = 0.1, 0.5  # Of the average cell's volume, and of the average machine's load.


def pool_text(grouping: Grouping, pool: Pool) -> str:
    """'2 × Lathe, 78%'; in a plant of single machines, just the name."""
    plant = grouping.problem.cell_plant
    if not plant.has_choices:
        return pool.centre
    return f"{len(pool.machines)} × {pool.centre}, {load_text(plant, pool.load)}"


def pool_notes(grouping: Grouping, pool: Pool, origins: Mapping[str, str]) -> tuple[str, str]:
    """Its machines, if they have names of their own; and where they come from, given the move list's `origins`."""
    names = [grouping.problem.cell_plant.machines[i] for i in pool.machines]
    is_counted = all(name.split(" #")[0] == pool.centre.split(" #")[0] for name in names)
    sources = Counter(f"from {origins[name]}" for name in names if name in origins)
    sources["to buy"] = int(grouping.problem.bought[pool.machines].sum())
    arrivals = (source if n == len(names) else f"{n} {source}" for source, n in sources.items() if n)
    return "" if is_counted else listing(names), ", ".join(arrivals)


def warnings(grouping: Grouping) -> list[str]:
    """What should give a manager pause: cells with no parts or little work, and too much work."""
    if not grouping.plant.volumes.any():
        return []
    empty = [_why_empty(grouping, cell) for cell in grouping.empty_cells[:3]]
    return list(filter(None, [" ".join(empty), _underused(grouping), overloads(grouping)]))


def allocation_notes(grouping: Grouping) -> str:
    """What a planner has to live with: parts made in several lots, and time added by slower machines."""
    plant, routed, notes = grouping.problem.cell_plant, grouping.routed, []
    if split := [plant.parts[j] for j in np.flatnonzero(np.bincount(routed.parts) > 1)]:
        verb = "is" if len(split) == 1 else "are"
        notes.append(f"{count(len(split), 'part')} {verb} split over several routes: {listing(split)}.")
    before, after = (float(each.loads @ each.capacities) for each in (plant, routed.plant))
    if not math.isclose(before, after, rel_tol=1e-9):
        change = abs(after - before)
        amount = number(change * SECONDS_IN.get(plant.time_unit, 3600) / 3600)
        hours = f"{amount} {'hour' if plant.time_unit else 'time unit'}{'s' * (amount != '1')}"
        verb, share = "add" if after > before else "save", f" ({percent(change / before)})" if before else ""
        notes.append(f"Alternative machines {verb} {hours} of work a period{share}.")
    return " ".join(notes)


def overloads(grouping: Grouping) -> str:
    """Work centres above the load limit, each with the number of machines that its work needs; empty if none is."""
    shop, loads, limit = (
        grouping.problem.pooled_plant,
        grouping.routed_shop.plant.loads,
        grouping.problem.rules.max_load,
    )
    if shop.available is None:
        return ""
    centres = {name: loads[shop.work_centres.positions(name)] for name in shop.work_centres}
    over = sorted((name for name in centres if centres[name].max() > limit + 1e-8), key=lambda c: -centres[c].max())

    def described(name: str) -> str:
        needed, held = math.ceil(centres[name].sum() / limit - 1e-8), len(centres[name])
        need = f", needs {needed} machines and has {held}" * (needed > held)
        return f"{name} ({load_text(shop, centres[name].max())}{need})"

    lead = "More work than available time" if limit == 1 else f"Above the load limit of {limit:.0%}"
    reach = ", however the machines are grouped" * (shop.alternatives is None)
    return f"{lead}{reach}: {listing(map(described, over))}." if over else ""


def _why_empty(grouping: Grouping, cell: Cell) -> str:
    visits, title = grouping.plant.operations, grouping.title(cell.label)
    visitors = len(np.unique(grouping.routed.parts[visits.parts[np.isin(visits.machines, cell.machines)]]))
    if not visitors:
        return f"{title} has no parts, since its machines have no work."
    return f"{title} only serves other cells: it sees {count(visitors, 'part')}, all of which belong elsewhere."


def _underused(grouping: Grouping) -> str:
    """One part is enough to keep a cell from being empty, but not to make it worth building."""
    plant, cells = grouping.plant, grouping.cells
    shares = {cell.label: plant.volumes[grouping.families == cell.label].sum() / plant.volumes.sum() for cell in cells}
    slight = [
        cell.label
        for cell in cells
        if 0 < shares[cell.label] < _LITTLE_VOLUME / len(cells)
        and plant.loads[cell.machines].mean() < _LITTLE_LOAD * plant.loads.mean()
    ]
    if not slight:
        return ""
    verb, whose = ("has", "its") if len(slight) == 1 else ("have", "their")
    return (
        f"{listing(map(grouping.title, slight))} {verb} little work: {whose} parts are "
        f"{percent(sum(shares[label] for label in slight))} of the volume. "
        f"Try fewer cells, or leave {whose} machines out as shared stations."
    )
