"""The single machines, their work centres, and what the tables say of each."""

import re
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from moga_core.model.facts import FACT_NAMED
from moga_core.model.site import SITE_FIELDS, Site
from moga_core.readers import limits
from moga_core.readers.joining.findings import Findings, first_use, near, one_each
from moga_core.readers.shapes.facts import Fact, Facts, Steps
from moga_core.readers.tables.table import MOST_SHOWN, Table, key, quoted, some
from moga_core.words import count

_NUMBERED = re.compile(r"(.+) #\d+")


class Machine(NamedTuple):
    """`listed` is the name that the tables have for it: `Lathe`, where a number of machines made `Lathe #2`."""

    name: str
    listed: str
    centre: str


def facts_of(machines: list[Machine], facts: list[Fact], role: str, findings: Findings) -> list[Fact | None]:
    """Each machine's own fact, or else that of its work centre. A floor plan's download wins over other tables."""
    planned = [fact for fact in facts if fact.table.is_floor_plan]
    if planned and role in ("cell", "x", "y"):
        facts = planned
    given = one_each([fact for fact in facts if not fact.table.is_floor_plan], role, findings)
    given |= one_each(planned, role, findings)
    # In our own downloads each row is one machine's, though that may have the name of its work centre.
    shared = {name: fact for name, fact in given.items() if not (fact.table.verbatim or fact.table.is_floor_plan)}
    return [given.get(key(m.name)) or shared.get(key(m.listed)) or shared.get(key(m.centre)) for m in machines]


def list_machines(steps: Steps, facts: Facts, findings: Findings) -> list[Machine]:
    """The operations' machines, then the idle ones that a list adds. A full list sets the order."""
    centres = _centres(steps, facts, findings)
    members: dict[str, list[str]] = defaultdict(list)
    for machine, centre in centres.items():
        members[key(centre)].append(machine)
    names = _names(steps, facts, centres, findings)
    order = [own for name in names for own in ([name] if name in centres else members.get(name, [name]))]
    named = [
        Machine(names[own], names[own], names.get(key(centres.get(own, own)), centres.get(own, own)))
        for own in dict.fromkeys(order)
    ]
    machines = _counted(named, one_each(facts.values["count"], "count", findings), findings)
    limits.check_names(steps.table.grid.place, "machine", len(machines))
    if clashes := [name for name, uses in Counter(machine.name for machine in machines).items() if uses > 1]:
        findings.problems.append(f"{steps.table.grid.place}: two machines would be called {some(clashes)}. Rename one.")
    sizes = Counter(machine.centre for machine in machines)
    narrowed = [name for name in steps.machines if key(name) not in members and sizes[centres.get(key(name), "")] > 1]
    if narrowed and not steps.table.verbatim:
        findings.notes.append(f"Steps on {some(narrowed)} can be done on any machine of the same work centre.")
    return machines


def _centres(steps: Steps, facts: Facts, findings: Findings) -> dict[str, str]:
    """Work centres by the key of a machine's name: as a column says, or as in `Lathe #2` where `Lathe` is routed."""
    given = [fact for fact in facts.values["centre"] if not fact.table.is_floor_plan]
    centres = {name: str(fact.value) for name, fact in one_each(given, "centre", findings).items()}
    centres = {key(fact.name): str(fact.value) for fact in facts.values["centre"]} | centres
    routed = set(map(key, steps.machines))
    for table, names in facts.listed:
        for name in [] if table.verbatim else names:
            if (found := _NUMBERED.fullmatch(name)) and key(found[1]) in routed and key(name) not in routed:
                centres.setdefault(key(name), found[1])
        held = {key(centres[key(name)]) for name in names if key(name) in centres}
        # Listed beside its machines, a work centre's name is one of them too.
        centres = {key(name): name for name in names if key(name) in held} | centres
    return centres


def _names(steps: Steps, facts: Facts, centres: dict[str, str], findings: Findings) -> dict[str, str]:
    """Every machine and work centre that is named, by its key."""
    names = {key(name): name for name in steps.machines}
    routed, order = set(names), list(names)

    def covered(own: list[str]) -> set[str]:
        return {*map(key, own), *(key(centres[key(name)]) for name in own if key(name) in centres)}

    listed = covered([name for _, own in facts.listed for name in own])
    absent = [name for name in steps.machines if key(name) not in listed]
    timed = covered([fact.name for fact in facts.values["available"]])
    informative = {fact.table for given in facts.values.values() for fact in given}
    for table, own in facts.listed:
        for name in own:
            station = centres.get(key(name), name)
            idle = not {key(name), key(station)} & routed
            if idle and key(station) in facts.subcontractors:
                continue
            hint = near(station, absent) if idle and len(findings.problems) < MOST_SHOWN else ""
            # A list of names alone never stands in the way of the other tables.
            if idle and table not in informative and (hint or (timed and key(name) not in timed)):
                table.notes.append(f"Left out {quoted(name)}, as no operation is on it.{hint}")
                continue
            if hint:
                findings.problems.append(_misspelt(station, hint, steps, facts, table))
            names.setdefault(key(name), name)
    if steps.table.shape not in ("matrix", "blocks"):
        lists = sorted(facts.listed, key=lambda each: (-each[0].body.size, each[0].label))
        order = next((list(map(key, own)) for _, own in lists if routed <= covered(own)), order)
    return {name: names[name] for name in (*order, *names) if name in names}


def _misspelt(station: str, hint: str, steps: Steps, facts: Facts, table: Table) -> str:
    """Either spelling may be the wrong one, so both places are named. A work centre is named where it was given."""
    tables = [fact.table for fact in facts.values["centre"] if fact.value == station]
    place = first_use(station, [*tables[:1], table]) or table.grid.place
    meant = next((name for name in steps.machines if hint.endswith(f"'{name}'?")), "")
    routed = first_use(meant, [each.table for each in facts.steps]) or steps.table.grid.place
    return f"{place}: no operation is on {quoted(station)}.{hint} That is how {routed} has it. Correct one of the two."


def _counted(named: list[Machine], counts: dict[str, Fact], findings: Findings) -> list[Machine]:
    """With `Lathe #1` to `Lathe #4` for a number of machines. Those that have names count towards it."""
    sizes = Counter(machine.centre for machine in named)
    taken = {key(machine.name) for machine in named}
    machines: list[Machine] = []
    seen = Counter[str]()
    for machine in named:
        seen[machine.centre] += 1
        size, fact = sizes[machine.centre], counts.get(key(machine.name))
        of_centre = counts.get(key(machine.centre)) if seen[machine.centre] == size else None
        # A work centre's number may stand in the row of each of its machines.
        own = fact is not None and fact.value != size and (size == 1 or machine.name != machine.centre)
        source, wanted = None, 1
        if fact and own:
            source, wanted = fact, int(fact.value)
        elif of_centre:
            source, wanted = of_centre, int(of_centre.value) - size + 1
        if source and wanted > 1:
            limits.check_names(source.place, "machine", len(machines) + wanted)
        if wanted < 1 and of_centre:
            findings.notes.append(
                f"{quoted(machine.centre)} has {count(size, 'named machine')}, though {of_centre.place} says "
                f"{of_centre.value:g}. All of them count."
            )
        if own and wanted > 1:
            machines += [machine._replace(name=f"{machine.name} #{n + 1}") for n in range(wanted)]
            continue
        machines.append(machine)
        further = (f"{machine.centre} #{n + 1}" for n in range(size + wanted))
        free = [name for name in further if key(name) not in taken][: max(wanted - 1, 0)]
        machines += [Machine(name, machine.centre, machine.centre) for name in free]
    return machines


def site_of(machines: list[Machine], facts: Facts, findings: Findings) -> Site | None:
    """Positions, sizes and costs. One position for a whole work centre places none of its machines."""
    roles = [FACT_NAMED[field].role for field in SITE_FIELDS]
    if not any(facts.values[role] for role in roles):
        return None
    found = {role: facts_of(machines, facts.values[role], role, findings) for role in roles}
    values = {role: np.array([np.nan if f is None else f.value for f in found[role]], float) for role in roles}
    uses = Counter(map(id, found["x"]))
    if any(shared := [fact is not None and uses[id(fact)] > 1 for fact in found["x"]]):
        values["x"][shared] = values["y"][shared] = np.nan
        centres = list(dict.fromkeys(m.centre for m, many in zip(machines, shared, strict=True) if many))
        findings.notes.append(
            f"The one position given for all the machines of {some(centres)} is not used. Give each machine a row, "
            f"as in {quoted(centres[0] + ' #1')}, or type the positions."
        )
    values["fixed"] = values["fixed"] == 1
    return Site(**{field: values[FACT_NAMED[field].role] for field in SITE_FIELDS})
