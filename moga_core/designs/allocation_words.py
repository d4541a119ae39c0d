"""What a design does with the machines and their work, in plain words."""

import math
from collections import Counter
from collections.abc import Mapping

from moga_core.designs.grouping import Grouping, Pool
from moga_core.designs.risks import risks
from moga_core.designs.units import a_period, load_text
from moga_core.model.plant import SECONDS_IN
from moga_core.words import count, listing, number, percent


def pool_text(grouping: Grouping, pool: Pool) -> str:
    """'2 × Lathe, 78% load'; in a plant of single machines, just the name."""
    plant = grouping.problem.cell_plant
    if not plant.has_choices:
        return pool.centre
    return f"{len(pool.machines)} × {pool.centre}, {load_text(plant, pool.load)} load"


def pool_notes(grouping: Grouping, pool: Pool, origins: Mapping[str, str]) -> tuple[str, str]:
    """Its machines, if they have names of their own; and where they come from, given the move list's `origins`."""
    names = [grouping.problem.cell_plant.machines[i] for i in pool.machines]
    is_counted = all(name.split(" #")[0] == pool.centre.split(" #")[0] for name in names)
    sources = Counter(f"from {origins[name]}" for name in names if name in origins)
    sources["to buy"] = int(grouping.problem.bought[pool.machines].sum())
    arrivals = (source if n == len(names) else f"{n} {source}" for source, n in sources.items() if n)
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
