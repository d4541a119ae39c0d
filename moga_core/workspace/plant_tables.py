"""A plant's parts, machines, work centres and alternatives as tables, and the plant that each gives once edited."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from moga_core.arrays import Floats
from moga_core.designs.units import load_unit, shown_loads
from moga_core.errors import InputError
from moga_core.model.plant import SECONDS_IN, Alternatives, Plant
from moga_core.model.work_centres import counted
from moga_core.words import suggestion

VOLUME = "Volume a period"
CENTRE, NUMBER, MEMBERS = "Work centre", "Number of machines", "Names of its machines"
PART, USUAL, OTHER, STEP = "Part", "Instead of", "Can also go on", "Only at step"
_MOST_STEPS = 30  # Shown of one route.


def parts(plant: Plant) -> pd.DataFrame:
    names = np.array(plant.centres or plant.machines, dtype=object)[plant.step_machines].tolist()
    joint = " → " if plant.ordered else ", "
    routes = [
        joint.join(names[start : min(end, start + _MOST_STEPS)] + ["…"] * (end - start > _MOST_STEPS))
        for start, end in pairwise(plant.starts.tolist())
    ]
    return pd.DataFrame({"Part": plant.parts, VOLUME: plant.volumes, "Route" if plant.ordered else "Machines": routes})


def machines(plant: Plant) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Machine": plant.machines,
            available_heading(plant): np.nan if plant.available is None else plant.available / _per_hour(plant),
            f"Load ({load_unit(plant)})": shown_loads(plant, plant.loads),
            "Parts that visit it": np.bincount(plant.operations.machines, minlength=len(plant.machines)),
        }
    )


def available_heading(plant: Plant) -> str:
    return "Available hours a period" if plant.time_unit else "Available time a period, in the unit of the times"


def with_available(plant: Plant, column: Floats) -> Plant:
    """The plant with the edited column of `machines`. An empty column removes the available times."""
    return replace(plant, available=None if np.isnan(column).all() else column * _per_hour(plant))


def work_centres(plant: Plant) -> pd.DataFrame:
    centres = plant.work_centres
    return pd.DataFrame(
        {
            CENTRE: list(centres),
            NUMBER: np.diff(centres.starts),
            MEMBERS: ["; ".join(names) for names in centres.values()],
            f"Load ({load_unit(plant)})": shown_loads(plant, plant.loads[centres.members[centres.starts[:-1]]]),
        }
    )


def with_work_centres(plant: Plant, edited: pd.DataFrame) -> Plant:
    """The plant with the edited table of `work_centres`.

    A name that is listed under another work centre's row moves there. If that empties a work centre, its steps follow.
    """
    old = work_centres(plant)
    renamed = edited[MEMBERS] != old[MEMBERS]
    listed = {
        centre: _names(text, plant) for centre, text in zip(old[CENTRE][renamed], edited[MEMBERS][renamed], strict=True)
    }
    recounted = edited[NUMBER] != old[NUMBER]
    counts = dict(zip(old[CENTRE][recounted], edited[NUMBER][recounted].tolist(), strict=True))
    for centre, amount in counts.items():
        if np.isnan(amount):
            raise InputError(f"The number of machines of '{centre}' is missing.")
        if listed.get(centre) and len(listed[centre]) != amount:
            raise InputError(f"'{centre}' is to have {amount:g} machines, but {len(listed[centre])} are named.")
    members = counted(plant.work_centres, counts)
    for centre, names in listed.items():
        amount = int(counts.get(centre, len(plant.work_centres[centre])))
        members[centre] = names or ([centre] if amount == 1 else [f"{centre} #{n + 1}" for n in range(amount)])
    return with_members(plant, members)


def _names(text: str, plant: Plant) -> list[str]:
    """Commas part them too, where there is no semicolon and the whole is no machine's name."""
    by_commas = ";" not in text and text.strip() not in plant.machines
    return [name.strip() for name in text.split("," if by_commas else ";") if name.strip()]


def with_members(plant: Plant, members: Mapping[str, Sequence[str]]) -> Plant:
    """Unlike `Plant.with_members`, a machine keeps its facts by its name, and may change its work centre."""
    places = {name.casefold(): i for i, name in enumerate(plant.machines)}
    named = Counter(name.casefold() for names in members.values() for name in names)
    if twice := [name for names in members.values() for name in names if named[name.casefold()] > 1]:
        raise InputError(f"The machine '{twice[0]}' is named twice.")
    rows: list[tuple[int, str, str]] = []
    for centre, held in plant.work_centres.items():
        own = plant.work_centres.positions(centre)
        free = iter([i for i in own if plant.machines[i].casefold() not in named])
        for name in members.get(centre, [name for name in held if name.casefold() not in named]):
            origin = places.get(name.casefold())
            rows.append((next(free, own[-1]) if origin is None else origin, name, centre))
    origins, names, centres = zip(*sorted(rows, key=lambda row: row[0]), strict=True)
    # `rebuilt` gives a work centre's steps to the last machine that came from it; they belong with one that stays.
    was = plant.centres or plant.machines
    heirs = {was[origin]: i for i, origin in enumerate(origins)} | {centre: i for i, centre in enumerate(centres)}
    heir, others = np.array([heirs[centre] for centre in was]), plant.alternatives
    return replace(
        plant.rebuilt(np.array(origins), names, centres),
        starts=plant.starts,
        step_machines=heir[plant.step_machines],
        step_times=plant.step_times,
        setup_times=plant.setup_times,
        alternatives=others and others._replace(machines=heir[others.machines]),
    )


def alternatives(plant: Plant) -> pd.DataFrame:
    steps, machines, times, _ = plant.alternatives or (np.zeros(0, int), np.zeros(0, int), np.zeros(0), None)
    centres, parts = np.array(plant.centres or plant.machines, dtype=object), plant.step_parts[steps]
    names = {PART: np.array(plant.parts, dtype=object)[parts], USUAL: centres[plant.step_machines[steps]]}
    numbers = {time_heading(plant): times, STEP: steps - plant.starts[parts] + 1.0}
    return pd.DataFrame(names | {OTHER: centres[machines]}, dtype="str").assign(**numbers)


def time_heading(plant: Plant) -> str:
    return f"Time there ({plant.time_unit})" if plant.time_unit else "Time there"


def with_alternatives(plant: Plant, edited: pd.DataFrame) -> Plant:
    """The plant with the edited table of `alternatives`.

    A row without a part is for every part, one without a step for every visit, and one without a time takes as long.
    """
    parts = {name.casefold(): j for j, name in enumerate(plant.parts)} | {name: j for j, name in enumerate(plant.parts)}
    found: list[tuple[int, int, float]] = []
    rows = edited[[PART, USUAL, OTHER, time_heading(plant), STEP]].itertuples(index=False)
    for row, (part, usual, other, time, step) in enumerate(rows, 1):
        where, part = f"Alternatives, row {row}", part.strip()
        if not usual or not other:
            raise InputError(f"{where}: choose a machine under both '{USUAL}' and '{OTHER}'.")
        primary, machine = (plant.work_centres.first[plant.machine_index(name, where)] for name in (usual, other))
        if primary == machine:
            raise InputError(f"{where}: '{other}' already does this step.")
        if (j := parts.get(part, parts.get(part.casefold()))) is None and part:
            raise InputError(f"{where}: there is no part called '{part}'.{suggestion(part, plant.parts[:5000])}")
        steps = np.arange(len(plant.step_times)) if j is None else np.arange(plant.starts[j], plant.starts[j + 1])
        steps = steps[plant.step_machines[steps] == primary]
        if not np.isnan(step):
            steps = steps[steps - plant.starts[plant.step_parts[steps]] + 1 == step]
        if not len(steps):
            visits = f"'{part}' does not go" if part else "no part goes"
            raise InputError(f"{where}: {visits} on '{usual}'{'' if np.isnan(step) else f' at step {step:g}'}.")
        found += [(at, machine, plant.step_times[at] if np.isnan(time) else time) for at in steps.tolist()]
    return replace(plant, alternatives=Alternatives(*map(np.array, zip(*found, strict=True))) if found else None)


def _per_hour(plant: Plant) -> float:
    return 3600 / SECONDS_IN[plant.time_unit] if plant.time_unit else 1.0
