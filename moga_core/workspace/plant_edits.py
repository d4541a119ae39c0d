"""What was edited in a plant, done again when its files are read anew. Where the files have changed, they win."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from moga_core.errors import InputError
from moga_core.model.plant import Plant
from moga_core.words import listing
from moga_core.workspace import plant_tables

Facts = dict[str, Any]  # Of one kind, by the name of a part, machine or work centre.


def with_edits(plant: Plant, read: Plant, edited: Plant) -> Plant:
    """The plant with the edits that still apply, and with a note of those kept and those lost.

    Args:
        plant: As it was just read.
        read: As it was read before.
        edited: What the user made of `read`.
    """
    kept, lost = [], []
    for kind, (facts_of, with_facts) in _KINDS.items():
        old = facts_of(read)
        if not (edits := {name: fact for name, fact in facts_of(edited).items() if old.get(name, fact) != fact}):
            continue
        new = facts_of(plant)
        usable = {name: fact for name, fact in edits.items() if name in new and new[name] == old[name]}
        try:
            read = with_facts(read, edits)  # Machines that were added can have edits of their own.
            plant = with_facts(plant, usable) if usable else plant
        except InputError:
            usable = {}
        kept += [kind] * bool(usable)
        lost += [kind] * any(new.get(name) != fact for name, fact in edits.items() if name not in usable)
    notes = [f"Your edits of {listing(kept)} are kept where the files say the same as before."] if kept else []
    notes += [f"The files replace some of your edits of {listing(lost)}."] if lost else []
    return replace(plant, notes=(*plant.notes, *notes))


def _volumes(plant: Plant) -> Facts:
    return dict(zip(plant.parts, plant.volumes.tolist(), strict=True))


def _with_volumes(plant: Plant, volumes: Facts) -> Plant:
    return replace(plant, volumes=np.array(list((_volumes(plant) | volumes).values())))


def _available(plant: Plant) -> Facts:
    """As text, in which a missing time equals another, and rounding is no edit."""
    hours = plant_tables.machines(plant)[plant_tables.available_heading(plant)]
    return {machine: f"{time:.12g}" for machine, time in zip(plant.machines, hours, strict=True)}


def _with_available(plant: Plant, hours: Facts) -> Plant:
    return plant_tables.with_available(plant, np.array(list((_available(plant) | hours).values()), float))


def _alternatives(plant: Plant) -> Facts:
    return {"": plant_tables.alternatives(plant).to_numpy().tolist()}


def _with_alternatives(plant: Plant, rows: Facts) -> Plant:
    return plant_tables.with_alternatives(
        plant, pd.DataFrame(rows[""], columns=plant_tables.alternatives(plant).columns)
    )


_KINDS: dict[str, tuple[Callable[[Plant], Facts], Callable[[Plant, Facts], Plant]]] = {
    "work centres": (lambda plant: dict(plant.work_centres), plant_tables.with_members),
    "volumes": (_volumes, _with_volumes),
    "available times": (_available, _with_available),
    "alternatives": (_alternatives, _with_alternatives),
}
