"""The facts of a plant's parts, machines and steps as tables to edit, and the plant that an edited table gives."""

import numpy as np
import pandas as pd

from moga_core.arrays import Ints
from moga_core.designs.plant_words import main_routes
from moga_core.designs.units import a_period, load_unit, shown_loads
from moga_core.errors import InputError
from moga_core.model.facts import FACT_NAMED, Owner, PlantFact, facts_of
from moga_core.model.plant import SECONDS_IN, Plant


def parts(plant: Plant) -> pd.DataFrame:
    table = pd.DataFrame({"Part": plant.parts, **_columns(plant, "part")})
    if plant.routes is None:
        return table.assign(**{"Route" if plant.ordered else "Machines": main_routes(plant)})
    return table.assign(**{"Routes": np.bincount(plant.routes.parts), "Main route": main_routes(plant)})


def machines(plant: Plant) -> pd.DataFrame:
    load = {f"Load ({load_unit(plant)})": shown_loads(plant, plant.loads)}
    return pd.DataFrame({"Machine": plant.machines, **load, **_columns(plant, "machine")})


def steps(plant: Plant, part: int) -> pd.DataFrame:
    """The steps of one part. Its index has their positions in the plant."""
    own = np.flatnonzero(plant.step_parts == part)
    routes, centres = plant.step_routes[own], plant.all_centres
    names = [
        f"{plant.by_route.parts[route]}, step {step - plant.starts[route] + 1}: {centres[plant.step_machines[step]]}"
        for step, route in zip(own.tolist(), routes.tolist(), strict=True)
    ]
    facts = {heading: values[own] for heading, values in _columns(plant, "step").items()}
    return pd.DataFrame({"Step": names, **facts}, index=own)


def editable(plant: Plant, owner: Owner) -> dict[str, PlantFact]:
    """The facts in an owner's table, by their headings. Activities come from logs, and are not asked of others."""
    facts = [fact for fact in facts_of(owner) if fact.field != "activities" or plant.has(fact)]
    return {heading_of(plant, fact): fact for fact in facts}


def heading_of(plant: Plant, fact: PlantFact) -> str:
    heading = fact.label
    if fact.field in ("volumes", "available"):
        heading += f" {a_period(plant)}"
    unit = "m" if fact.unit == "metres" else time_unit_of(plant, fact)
    return f"{heading} ({unit})" if unit else heading


def time_unit_of(plant: Plant, fact: PlantFact) -> str:
    """The unit in which a time is shown and typed: that of the plant, but hours for an available time."""
    if fact.unit != "time" or not plant.time_unit:
        return ""
    return "h" if fact.field == "available" else plant.time_unit


def with_table(plant: Plant, owner: Owner, edited: pd.DataFrame, rows: Ints | None = None) -> Plant:
    """The plant with an edited table, which has all the parts, machines or steps, or else those at `rows`."""
    rows = np.arange(plant.count_of(owner)) if rows is None else rows
    shown, changed = _columns(plant, owner), {}
    for heading, fact in editable(plant, owner).items():
        typed, before = edited[heading].to_numpy(fact.dtype), shown[heading][rows]
        differs = (typed != before) & (fact.known(typed) | fact.known(before))
        if differs.any():
            values = changed[fact] = plant.values_of(fact).copy()
            values[rows[differs]] = typed[differs] * _scale(plant, fact) if fact.is_number else typed[differs]
    plant = plant.with_facts(changed)
    if (cells := changed.get(FACT_NAMED["current"])) is not None:
        plant = plant.with_current(dict(zip(plant.machines, cells, strict=True)))
    if plant.site is not None and len(halves := np.flatnonzero(np.isnan(plant.site.x) != np.isnan(plant.site.y))):
        raise InputError(f"Give both x and y for '{plant.machines[halves[0]]}', or neither.")
    return plant


def _columns(plant: Plant, owner: Owner) -> dict[str, np.ndarray]:
    columns = {}
    for heading, fact in editable(plant, owner).items():
        values = plant.values_of(fact)
        columns[heading] = values / _scale(plant, fact) if fact.is_number else values
    return columns


def _scale(plant: Plant, fact: PlantFact) -> float:
    """What a number that is shown is multiplied by to give the plant's own."""
    if unit := time_unit_of(plant, fact):
        return SECONDS_IN[unit] / SECONDS_IN[plant.time_unit]
    return 1.0
