"""A plant's work centres and alternatives as tables, and the plant that each gives once edited."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from moga_core.arrays import starts_of
from moga_core.designs.units import load_unit, shown_loads
from moga_core.errors import InputError
from moga_core.model.facts import facts_of
from moga_core.model.plant import Alternatives, Plant
from moga_core.model.work_centres import counted
from moga_core.words import suggestion

CENTRE, NUMBER, MEMBERS = "Work centre", "Number of machines", "Names of its machines"
PART, USUAL, OTHER, STEP = "Part", "Instead of", "Can also go on", "Only at step"
PERIODS_A_YEAR = {"week": 52.0, "month": 12.0, "quarter": 4.0, "year": 1.0}


def with_period(plant: Plant, period: str) -> Plant:
    """The plant whose volumes and available times are those of one such period. No number is converted."""
    return replace(plant, period=period, periods_a_year=PERIODS_A_YEAR.get(period))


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
    was = plant.all_centres
    heirs = {was[origin]: i for i, origin in enumerate(origins)} | {centre: i for i, centre in enumerate(centres)}
    heir, others = np.array([heirs[centre] for centre in was]), plant.alternatives
    return replace(
        plant.rebuilt(np.array(origins), names, centres),
        starts=plant.starts,
        step_machines=heir[plant.step_machines],
        alternatives=others and others._replace(machines=heir[others.machines]),
        **{fact.field: getattr(plant, fact.field) for fact in facts_of("step")},
    )


def alternatives(plant: Plant) -> pd.DataFrame:
    """A row names the route, as in 'Hub (route 2)', where its part has several."""
    none = np.zeros(0, np.int64)
    steps, machines, *times = plant.alternatives or Alternatives(none, none, np.zeros(0), np.zeros(0))
    centres, routes = np.array(plant.all_centres, dtype=object), plant.step_routes[steps]
    names = {PART: np.array(plant.by_route.parts, dtype=object)[routes], USUAL: centres[plant.step_machines[steps]]}
    numbers = dict(zip(time_headings(plant), times, strict=False)) | {STEP: steps - plant.starts[routes] + 1.0}
    return pd.DataFrame(names | {OTHER: centres[machines]}, dtype="str").assign(**numbers)


def time_headings(plant: Plant) -> list[str]:
    """That of an alternative's run time, and that of its set-up time if the plant has set-ups."""
    headings = ["Time there"] if plant.setup_times is None else ["Time there", "Set-up there"]
    return [f"{heading} ({plant.time_unit})" if plant.time_unit else heading for heading in headings]


def with_alternatives(plant: Plant, edited: pd.DataFrame) -> Plant:
    """The plant with the edited table of `alternatives`.

    A row without a part is for every part, one without a step for every visit, and one without a time takes as long.
    """
    routes = _routes_by_name(plant)
    setups = np.zeros(len(plant.step_times)) if plant.setup_times is None else plant.setup_times
    found: list[tuple[float, ...]] = []
    rows = edited[[PART, USUAL, OTHER, STEP, *time_headings(plant)]].itertuples(index=False)
    for row, (part, usual, other, step, *times) in enumerate(rows, 1):
        where, part = f"Alternatives, row {row}", part.strip()
        if not usual or not other:
            raise InputError(f"{where}: choose a machine under both '{USUAL}' and '{OTHER}'.")
        primary, machine = (plant.work_centres.first[plant.machine_index(name, where)] for name in (usual, other))
        if primary == machine:
            raise InputError(f"{where}: '{other}' already does this step.")
        if (own := routes.get(part, routes.get(part.casefold()))) is None:
            raise InputError(f"{where}: there is no part called '{part}'.{suggestion(part, plant.parts[:5000])}")
        steps = np.arange(plant.starts[own.start], plant.starts[own.stop])
        steps = steps[plant.step_machines[steps] == primary]
        if not np.isnan(step):
            steps = steps[steps - plant.starts[plant.step_routes[steps]] + 1 == step]
        if not len(steps):
            visits = f"'{part}' does not go" if part else "no part goes"
            at_step = "" if np.isnan(step) else f" at step {step:g}"
            raise InputError(f"{where}: {visits} on '{usual}'{at_step}.")
        typed = np.array([*times, np.nan][:2])
        for at in steps.tolist():
            found.append((at, machine, *np.where(np.isnan(typed), (plant.step_times[at], setups[at]), typed)))
    return replace(plant, alternatives=Alternatives(*map(np.array, zip(*found, strict=True))) if found else None)


def _routes_by_name(plant: Plant) -> dict[str, range]:
    """The routes that a name stands for, also in small letters. No name stands for all."""
    ends = starts_of(np.bincount(plant.all_routes.parts)).tolist()
    named = {name: range(route, route + 1) for route, name in enumerate(plant.by_route.parts)}
    named |= {name: range(ends[part], ends[part + 1]) for part, name in enumerate(plant.parts)}
    return {"": range(ends[-1])} | {name.casefold(): routes for name, routes in named.items()} | named
