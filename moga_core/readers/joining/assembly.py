"""Match what is known of parts and machines to the operations by name, and build the plant."""

import re

import numpy as np

from moga_core.arrays import Floats, starts_of
from moga_core.model.facts import FACT_NAMED
from moga_core.model.plant import Plant, fields_for
from moga_core.readers import limits
from moga_core.readers.joining.capacity import available_times, period_of, periods_a_year
from moga_core.readers.joining.findings import Findings
from moga_core.readers.joining.machines import Machine, facts_of, list_machines, site_of
from moga_core.readers.joining.volumes import clearest, volumes_of
from moga_core.readers.options import PLAIN_FACTS, ReadOptions
from moga_core.readers.shapes.facts import Facts, Steps, sizes_of
from moga_core.readers.tables.table import key, quoted, some
from moga_core.words import count

_LOOSE_MARKS = re.compile(r"(?<!\d)[-_. #]|[-_. #](?!\d)")


def assemble(steps: Steps, facts: Facts, options: ReadOptions, findings: Findings) -> Plant | None:
    machines = list_machines(steps, facts, findings)
    limits.check_names(steps.table.grid.place, "part", len(steps.parts))
    stated = clearest(facts.values["volume"], findings)
    volumes = volumes_of(steps, stated, options.volumes, findings)
    available = available_times(steps, machines, facts, stated, findings)
    cells = _texts(machines, facts, "cell", findings)
    site = site_of(machines, facts, findings)
    if findings.problems:
        return None
    times = _times(steps, volumes, findings)
    position = {key(machine.name): i for i, machine in enumerate(machines)}
    position = {key(name): i for i, machine in enumerate(machines) for name in machine[1:]} | position
    positions = np.array([position[key(name)] for name in steps.machines], np.int64)
    order, visits = np.argsort(steps.part, kind="stable"), np.bincount(steps.part, minlength=len(steps.parts))
    alternatives = steps.alternatives and steps.alternatives._replace(
        steps=np.argsort(order)[steps.alternatives.steps], machines=positions[steps.alternatives.machines]
    )
    used = np.union1d(positions[steps.machine], alternatives.machines if alternatives else positions[:0])
    busy = {machines[i].centre for i in used.tolist()}
    for kind, unused in (
        ("machine", [machine.name for machine in machines if machine.centre not in busy]),
        ("part", [steps.parts[j] for j in np.flatnonzero(visits == 0)]),
    ):
        if unused:
            findings.notes.append(f"{count(len(unused), kind)} with no operations: {some(unused)}.")
    _note_lookalikes("machines", [machine.name for machine in machines], findings)
    _note_lookalikes("parts", steps.parts, findings)
    if cells and (homeless := [machine.name for machine, cell in zip(machines, cells, strict=True) if not cell]):
        findings.notes.append(f"Today's layout gives no cell for {some(homeless)}.")
    batches = sizes_of(steps.parts, facts.values["batch"])
    batches[np.isnan(batches)] = options.batch_size or np.nan
    _note_setups(steps, batches)
    of_parts = {
        fact: sizes_of(steps.parts, facts.values[role]) for role, fact in PLAIN_FACTS.items() if fact.owner == "part"
    }
    period, span = period_of(stated)
    return Plant(
        machines=tuple(machine.name for machine in machines),
        parts=tuple(steps.parts),
        volumes=volumes,
        starts=starts_of(visits),
        step_machines=positions[steps.machine][order],
        step_times=times[order],
        ordered=steps.ordered,
        available=available,
        current=cells,
        time_unit=steps.unit,
        centres=tuple(machine.centre for machine in machines),
        alternatives=alternatives,
        site=site,
        activities=_texts(machines, facts, "activity", findings),
        setup_times=None if steps.setups is None else steps.setups[order],
        period=period if span == 1 else "",
        **fields_for(of_parts | {FACT_NAMED["batch_sizes"]: batches}),
        periods_a_year=periods_a_year(facts, stated),
    )


def _texts(machines: list[Machine], facts: Facts, role: str, findings: Findings) -> tuple[str, ...] | None:
    found = facts_of(machines, facts.values[role], role, findings)
    return tuple("" if fact is None else str(fact.value) for fact in found) if any(found) else None


def _times(steps: Steps, volumes: Floats, findings: Findings) -> Floats:
    """The time of one piece at each step."""
    if steps.times is None:
        findings.notes.append(
            "No times were given, so each operation counts as 1: a load counts the pieces that visit a machine, "
            "and says nothing of hours."
        )
        return np.ones(len(steps.part))
    if not steps.times.any():
        findings.notes.append("Every time is 0. If they are formulas, open the workbook, recalculate it and save it.")
    if not steps.totals:
        return steps.times
    made = (volumes if steps.logged is None else steps.logged)[steps.part]
    if idle := [steps.parts[j] for j in np.unique(steps.part[(made == 0) & (steps.times > 0)])]:
        findings.notes.append(f"No pieces of {some(idle)} were made, so the time spent on them is left out.")
    return np.divide(steps.times, made, out=np.zeros(len(made)), where=made > 0)


def _note_setups(steps: Steps, batches: Floats) -> None:
    if steps.setups is None:
        return
    with_setups = np.unique(steps.part[steps.setups > 0])
    unspread = [steps.parts[j] for j in with_setups[np.isnan(batches[with_setups])]]
    if len(unspread) < len(with_setups):
        steps.table.notes.append("Each set-up time, divided by the batch size, counts towards the time of a piece.")
    if unspread:
        steps.table.notes.append(
            f"Set-up times are left out of the loads where there is no batch size to spread them over: "
            f"{some(unspread)}. Give one to count them."
        )


def _note_lookalikes(kinds: str, names: list[str], findings: Findings) -> None:
    """CNC-1 and CNC 1 may be a slip. 1-11 and 11-1 are not."""
    first: dict[str, str] = {}
    pairs = [(first.setdefault(_LOOSE_MARKS.sub("", name).casefold(), name), name) for name in names]
    if alike := [f"{quoted(one)} and {quoted(other)}" for one, other in pairs if one != other]:
        findings.notes.append(f"These look alike, but were kept as different {kinds}: {'; '.join(alike[:3])}.")
