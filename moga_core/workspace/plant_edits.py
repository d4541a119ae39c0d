"""What a user has changed in a plant, by name, so that it can be done again when the files are read anew."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from moga_core.errors import InputError
from moga_core.model.facts import FACT_NAMED, FACTS, Owner, PlantFact
from moga_core.model.plant import Alternatives, Plant
from moga_core.words import listing
from moga_core.workspace.plant_tables import with_members

Values = dict[str, Any]  # Of one kind, by name, as JSON holds them. None is a value that is not known.
Changes = Mapping[str, Sequence[Any]]  # By name: what the files said, and what the user made of it.

_CENTRES, _ALTERNATIVES, _PERIOD = "centres", "alternatives", "period"
_LABELS = {
    _CENTRES: "work centres",
    **{fact.field: fact.label.lower() for fact in FACTS},
    _ALTERNATIVES: "alternatives",
    _PERIOD: "the period",
}


@dataclass(frozen=True)
class PlantEdits:
    """`changes` has those of each fact by its field, and those of "centres", "alternatives" and "period".

    An edit holds wherever the files say what they said when it was made, or nothing. Where they have changed to
    something else, they are newer than the edit, and win. The edit is kept for files that it does fit.
    """

    changes: Mapping[str, Changes] = field(default_factory=dict)

    @classmethod
    def between(cls, before: Plant, after: Plant) -> "PlantEdits":
        """The edits that make `after` of `before`."""
        changes = {_CENTRES: _differences(_values(before, _CENTRES), _values(after, _CENTRES))}
        if changes[_CENTRES]:
            before = _with_values(before, _CENTRES, {name: now for name, (_, now) in changes[_CENTRES].items()})
        for kind in list(_LABELS)[1:]:
            if _may_differ(before, after, kind):
                old, new = _values(before, kind), _values(after, kind)
                if kind == _ALTERNATIVES:
                    old, new = dict.fromkeys(new) | old, dict.fromkeys(old) | new
                changes[kind] = _differences(old, new)
        return cls({kind: own for kind, own in changes.items() if own})

    def then(self, later: "PlantEdits") -> "PlantEdits":
        """These edits, followed by others."""
        changes = {kind: dict(own) for kind, own in self.changes.items()}
        for kind, own in later.changes.items():
            for name, (was, now) in own.items():
                first, last = changes.setdefault(kind, {}).get(name, (was, was))
                changes[kind][name] = [first if last == was else was, now]
        return PlantEdits(changes)

    def applied_to(self, plant: Plant) -> Plant:
        """The plant with the edits that hold for it, and with a note of those kept and of those lost."""
        kinds = [kind for kind in _LABELS if kind in self.changes]
        if _CENTRES in kinds:  # A machine may have been edited under the name that it had before, too.
            kinds = [kind for kind in kinds if kind in FACT_NAMED] + kinds
        kept: list[str] = []
        lost: dict[str, bool] = {}
        for kind in kinds:
            plant, is_used, lost[kind] = _applied(plant, kind, self.changes[kind])
            if is_used:
                kept.append(kind)
        notes = []
        if kept:
            notes.append(f"Your edits are kept: {listing((_LABELS[kind] for kind in _LABELS if kind in kept), 30)}.")
        if replaced := [_LABELS[kind] for kind in _LABELS if lost.get(kind)]:
            notes.append(f"The files have changed, and replace some of your edits: {listing(replaced, 30)}.")
        return replace(plant, notes=(*plant.notes, *notes)) if notes else plant

    def to_json(self) -> dict[str, Any]:
        """Lists of name, old value and new value, by kind."""
        return {kind: [[name, *change] for name, change in own.items()] for kind, own in self.changes.items()}

    @classmethod
    def from_json(cls, stored: Any) -> "PlantEdits":
        try:
            return cls({kind: {str(name): [was, now] for name, was, now in own} for kind, own in stored.items()})
        except (AttributeError, TypeError, ValueError):
            raise InputError("The plant's edits are damaged.") from None

    def __bool__(self) -> bool:
        return any(self.changes.values())


def with_earlier_facts(plant: Plant, previous: Plant) -> Plant:
    """A newly read plant, with each fact that it lacks altogether taken from the one before it, and notes of that."""
    places = {name: j for j, name in enumerate(previous.parts)}
    origins = {
        "machine": np.array(machine_origins(plant, previous)),
        "part": np.array([places.get(name, -1) for name in plant.parts]),
    }
    kept: dict[PlantFact, np.ndarray] = {}
    dropped: list[str] = []
    for fact in FACTS:
        earlier = previous.values_of(fact)
        if fact.known(plant.values_of(fact)).any() or not fact.known(earlier).any():
            continue
        if not fact.carried:
            dropped.append(fact.label.lower())
            continue
        values = np.where(origins[fact.owner] >= 0, earlier[origins[fact.owner]], fact.blank)
        if fact.known(values).any():
            kept[fact] = values
    notes = []
    if kept:
        labels = listing((fact.label.lower() for fact in kept), len(FACTS))
        notes.append(f"What these files do not give is kept as it was: {labels}.")
    if dropped:
        notes.append(f"These files give no {' or '.join(dropped)}, and that of the earlier files is no longer used.")
    return replace(plant.with_facts(kept), notes=(*plant.notes, *notes))


def machine_origins(plant: Plant, previous: Plant) -> list[int]:
    """For each machine, the earlier one that it is; or else one of its work centre; or else -1."""
    places = {name: i for i, name in enumerate(previous.machines)}
    origins = [places.get(name, -1) for name in plant.machines]
    for centre in plant.work_centres.keys() & previous.work_centres.keys():
        before = previous.work_centres.positions(centre)
        free = iter([at for at in before if at not in origins])
        for i in plant.work_centres.positions(centre):
            if origins[i] < 0:
                origins[i] = next(free, before[-1])
    return origins


def _applied(plant: Plant, kind: str, changes: Changes) -> tuple[Plant, bool, bool]:
    """The plant with one kind of changes; whether any hold; and whether the files overrule any."""
    given = _values(plant, kind)
    if kind == _ALTERNATIVES:
        steps = set(_names(plant, "step"))
        for name in changes:
            step, _, machine = name.rpartition("\t")
            if step in steps and machine in plant.work_centres:
                given.setdefault(name, None)
    wanted = {name: change for name, change in changes.items() if name in given and given[name] != change[1]}
    usable = {name: now for name, (was, now) in wanted.items() if given[name] in (was, None)}
    if not usable:
        return plant, False, bool(wanted)
    try:
        return _with_values(plant, kind, usable), True, len(usable) < len(wanted)
    except (ValueError, TypeError, AttributeError):  # An InputError, or edits that were damaged where they were kept.
        return plant, False, True


def _differences(old: Values, new: Values) -> Changes:
    return {name: [old[name], now] for name, now in new.items() if name in old and old[name] != now}


def _may_differ(before: Plant, after: Plant, kind: str) -> bool:
    """A quick look, which saves naming a million steps."""
    if kind == _ALTERNATIVES:
        return before.alternatives is not None or after.alternatives is not None
    if kind == _PERIOD or not FACT_NAMED[kind].is_number or before.machines != after.machines:
        return True
    return not np.array_equal(before.values_of(FACT_NAMED[kind]), after.values_of(FACT_NAMED[kind]), equal_nan=True)


def _names(plant: Plant, owner: Owner) -> Sequence[str]:
    """A step goes by its route, its place in that, and its work centre."""
    if owner != "step":
        return plant.machines if owner == "machine" else plant.parts
    routes, centres = plant.by_route.parts, plant.all_centres
    places = np.arange(len(plant.step_routes)) - plant.starts[plant.step_routes] + 1
    steps = zip(plant.step_routes.tolist(), places.tolist(), plant.step_machines.tolist(), strict=True)
    return [f"{routes[route]}\t{place}\t{centres[machine]}" for route, place, machine in steps]


def _values(plant: Plant, kind: str) -> Values:
    if kind == _CENTRES:
        return {centre: list(machines) for centre, machines in plant.work_centres.items()}
    if kind == _PERIOD:
        return {"period": plant.period or None, "periods_a_year": plant.periods_a_year}
    if kind == _ALTERNATIVES:
        steps, centres = _names(plant, "step"), plant.all_centres
        rows = zip(*(np.asarray(column).tolist() for column in plant.alternatives or ()), strict=True)
        return {f"{steps[step]}\t{centres[machine]}": [time, setup] for step, machine, time, setup in rows}
    fact = FACT_NAMED[kind]
    values = plant.values_of(fact)
    known = fact.known(values)
    if fact.field == "setup_times":
        known &= values != 0
    return dict(zip(_names(plant, fact.owner), np.where(known, values.astype(object), np.array(None)), strict=True))


def _with_values(plant: Plant, kind: str, changed: Values) -> Plant:
    if kind == _CENTRES:
        return with_members(plant, changed)
    values = _values(plant, kind) | changed
    if kind == _PERIOD:
        return replace(plant, period=values["period"] or "", periods_a_year=values["periods_a_year"])
    if kind == _ALTERNATIVES:
        steps, rows = {name: at for at, name in enumerate(_names(plant, "step"))}, []
        for name, times in values.items():
            step, _, centre = name.rpartition("\t")
            if times is not None:
                rows.append((steps[step], plant.machines_of(centre)[0], *times))
        return replace(plant, alternatives=Alternatives(*map(np.array, zip(*rows, strict=True))) if rows else None)
    fact = FACT_NAMED[kind]
    column = [fact.blank if value is None else value for value in values.values()]
    return plant.with_facts({fact: np.array(column, fact.dtype)})
