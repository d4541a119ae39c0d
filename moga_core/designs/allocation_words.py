"""What a design does with the machines and their work, in plain words."""

import math
from collections import Counter
from collections.abc import Mapping

from moga_core.designs.grouping import Cell, Grouping, Pool
from moga_core.designs.risks import risks
from moga_core.designs.units import a_period, load_text
from moga_core.floor.plan import FloorPlan
from moga_core.model.plant import SECONDS_IN
from moga_core.words import count, listing, number, percent


def pool_text(grouping: Grouping, pool: Pool) -> str:
    """'2 × Lathe, 78%'; in a plant of single machines, just the name."""
    plant = grouping.problem.cell_plant
    if not plant.has_choices:
        return pool.centre
    return f"{len(pool.machines)} × {pool.centre}, {load_text(plant, pool.load)}"


def pool_machines(grouping: Grouping, cell: Cell, pool: Pool, plan: FloorPlan | None) -> list[str]:
    """Like machines may exchange cells on the floor, so a plan has the last word. It has none in a cell not built."""
    plant = grouping.problem.cell_plant
    if plan is None:
        return [plant.machines[i] for i in pool.machines]
    members = {place.machine for place in plan.places if place.cell == cell.name}
    return [name for name in plant.work_centres[pool.centre] if name in members]


def pool_notes(grouping: Grouping, pool: Pool, names: list[str], origins: Mapping[str, str]) -> tuple[str, str]:
    """Its machines, if they have names of their own; and where they come from, given the move list's `origins`."""
    is_counted = all(name.split(" #")[0] == pool.centre.split(" #")[0] for name in names)
    sources = Counter(f"from {origins[name]}" for name in names if name in origins)
    sources["to buy"] = int(grouping.problem.bought[pool.machines].sum())
    arrivals = (source if n == len(pool.machines) else f"{n} {source}" for source, n in sources.items() if n)
    return "" if is_counted else listing(names), ", ".join(arrivals)


def warnings(grouping: Grouping) -> list[str]:
    return risks(grouping, grouping.problem.flow.team_size)


def allocation_notes(grouping: Grouping) -> str:
    """What a planner has to live with: parts made in several lots, and time added by slower machines."""
    plant, notes = grouping.problem.given_plant, []
    if split := [plant.parts[j] for j in grouping.split_parts]:
        verb = "is" if len(split) == 1 else "are"
        notes.append(f"{count(len(split), 'part')} {verb} split over several routes: {listing(split)}.")
    before, after = (float(each.loads @ each.capacities) for each in (grouping.problem.cell_plant, grouping.plant))
    if not math.isclose(before, after, rel_tol=1e-9):
        change = abs(after - before)
        amount = f"{number(change)} time units of work {a_period(plant)}"
        if plant.time_unit:
            hours = number(change * SECONDS_IN[plant.time_unit] / 3600)
            unit = "hour" if hours == "1" else "hours"
            amount = f"{hours} {unit} of work {a_period(plant)}"
        if before:
            amount += f" ({percent(change / before)})"
        verb = "add" if after > before else "save"
        notes.append(f"Alternative machines {verb} {amount}.")
    return " ".join(notes)
