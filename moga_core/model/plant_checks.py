"""Whether the fields of a plant fit each other, and pass the checks of the table of facts."""

from typing import TYPE_CHECKING

import numpy as np

from moga_core.errors import InputError
from moga_core.model.checks import MAX_MACHINES, MAX_PARTS, check_names, fault, first_bad
from moga_core.model.facts import FACTS, PlantFact

if TYPE_CHECKING:
    from moga_core.model.plant import Plant

SECONDS_IN = {"s": 1.0, "min": 60.0, "h": 3600.0}
PERIOD_NAMES = ("shift", "day", "week", "month", "quarter", "year")


def check_plant(plant: "Plant") -> None:
    check_names("machine", plant.machines, MAX_MACHINES)
    if plant.origins is None:  # The limit is on the user's parts, however many routes and lots they have.
        check_names("part", plant.parts, MAX_PARTS)
    _check_steps(plant)
    for fact in FACTS:
        _check_fact(plant, fact)
    if plant.centres is not None and (len(plant.centres) != len(plant.machines) or not all(plant.centres)):
        raise InputError(f"Each of the {len(plant.machines)} machines needs the name of its work centre.")
    if plant.time_unit and plant.time_unit not in SECONDS_IN:
        raise InputError(f"The time unit must be s, min or h, not '{plant.time_unit}'.")
    if plant.period and plant.period not in PERIOD_NAMES:
        raise InputError(f"The period must be one of {', '.join(PERIOD_NAMES)}, not '{plant.period}'.")
    if plant.periods_a_year is not None and first_bad(np.array([plant.periods_a_year]), zero=False) is not None:
        raise InputError(f"The number of periods a year {fault(plant.periods_a_year)}.")
    if plant.orders is not None and plant.origins is None:
        parts = plant.orders.parts
        if ((parts < 0) | (parts >= len(plant.parts))).any():
            raise InputError("The plant's orders do not match its parts.")


def _check_steps(plant: "Plant") -> None:
    starts, machines = plant.starts, plant.step_machines
    if not (
        starts.shape == (len(plant.all_routes.parts) + 1,)
        and machines.shape == plant.step_times.shape == (machines.size,)
        and (starts[0], starts[-1]) == (0, machines.size)
        and (starts[1:] >= starts[:-1]).all()
        and ((machines >= 0) & (machines < len(plant.machines))).all()
    ):
        raise InputError("The plant's steps do not match its machines and parts.")


def _check_fact(plant: "Plant", fact: PlantFact) -> None:
    if not plant.has(fact):
        return
    values, owners, what = plant.values_of(fact), plant.count_of(fact.owner), fact.label.lower()
    if values.shape != (owners,):
        raise InputError(f"There are {owners} {fact.owner}s but {values.size} values of {what}.")
    if (at := fact.first_fault(values)) is None:
        return
    advice = ""
    if fact.field == "available":
        advice = " Give one for every machine, or for none."
    raise InputError(f"The {what} of {_owner_named(plant, fact, at)} {fault(values[at])}.{advice}")


def _owner_named(plant: "Plant", fact: PlantFact, at: int) -> str:
    if fact.owner == "machine":
        return f"'{plant.machines[at]}'"
    if fact.owner == "part":
        return f"part '{plant.parts[at]}'"
    return f"part '{plant.parts[plant.step_parts[at]]}' on '{plant.machines[plant.step_machines[at]]}'"
