"""Each part's volume."""

from collections.abc import Mapping

import numpy as np

from moga_core.arrays import Floats
from moga_core.readers.joining.findings import Findings, by_name, conflict, near, place_of
from moga_core.readers.shapes.facts import Fact, Steps
from moga_core.readers.tables.table import key, quoted, some


def volumes_of(steps: Steps, facts: list[Fact], settled: Mapping[str, float], findings: Findings) -> Floats:
    keys = list(map(key, steps.parts))
    known = set(keys)
    chosen = {key(name): float(volume) for name, volume in settled.items() if key(name) in known}
    if strangers := [name for name in settled if key(name) not in known]:
        findings.notes.append(f"Volumes were set for {some(strangers)}, which the files do not have.")
    if not facts and not chosen and steps.logged is None:
        findings.notes.append(
            "No volumes were given, so each part counts as 1: moves count kinds of part, not pieces, and a rare "
            "part weighs as much as a common one."
        )
        return np.ones(len(keys))
    groups = by_name(facts)
    spare = [group[0].name for name, group in groups.items() if name not in known]
    if spare:
        findings.notes.append(f"Left out, having a volume but no operations: {some(spare)}.")
    if facts and steps.logged is not None:
        findings.notes.append(f"The volumes in {facts[0].table.grid.place} replace the log's quantities.")
    routed = np.bincount(steps.part, minlength=len(keys)) > 0
    volumes = np.zeros(len(keys))
    for j, name in enumerate(keys):
        group = groups.get(name, [])
        if name in chosen:
            volumes[j] = chosen[name]
        elif len(group) == 1:
            volumes[j] = group[0].value
        elif not facts and steps.logged is not None:
            volumes[j] = steps.logged[j]
        elif group or routed[j]:
            findings.unsettled[steps.parts[j]] = tuple(float(fact.value) for fact in group)
    if chosen:
        findings.notes.append(f"Volumes set by hand: {some([n for n in steps.parts if key(n) in chosen])}.")

    def fault(part: str) -> str:
        if group := groups.get(key(part)):
            return conflict(group, "volume")
        table = (facts[0] if facts else steps).table
        place = place_of(part, facts) if facts else table.grid.place
        return f"{place}: {quoted(part)} has operations but no volume.{near(part, spare)}"

    findings.fail_each(map(fault, findings.unsettled), len(findings.unsettled), "part")
    return volumes


def clearest(volumes: list[Fact], findings: Findings) -> list[Fact]:
    """A bare 'Qty' is often a lot, a stock or a quantity per assembly, so a 'Demand' wins."""
    clear = [fact for fact in volumes if fact.table.shape != "matrix" and fact.table.meanings[fact.column].rank < 2]
    names, is_listed = {key(fact.name) for fact in clear}, any(fact.table.shape == "parts" for fact in clear)

    def vague(fact: Fact) -> bool:
        table = fact.table
        if table.shape == "matrix" or table.meanings[fact.column].rank != 2:
            return False
        return is_listed and not table.options.roles if table.shape == "operations" else key(fact.name) in names

    if not clear or (first := next(filter(vague, volumes), None)) is None:
        return volumes
    findings.notes.append(
        f"The volumes come from {clear[0].table.grid.place}, not from {first.table.place(None, first.column)}."
    )
    return [fact for fact in volumes if not vague(fact)]
