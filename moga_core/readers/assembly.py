"""Match volumes, available times and today's cells to the operations by name, and build the plant."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from moga_core.arrays import Floats, starts_of
from moga_core.model.plant import Plant
from moga_core.readers import limits
from moga_core.readers.options import UNITS
from moga_core.readers.shapes.facts import Fact, Facts, Steps
from moga_core.readers.tables.amounts import convert
from moga_core.readers.tables.table import MOST_SHOWN, key, quoted, some
from moga_core.words import count, suggestion

_LOOSE_MARKS = re.compile(r"(?<!\d)[-_. #]|[-_. #](?!\d)")


@dataclass
class Findings:
    """What matching brought to light, beyond any one table."""

    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    unsettled: dict[str, tuple[float, ...]] = field(default_factory=dict)

    def fail_each(self, messages: Iterable[str], total: int, noun: str) -> None:
        self.problems += [message for _, message in zip(range(MOST_SHOWN), messages, strict=False)]
        if total > MOST_SHOWN:
            self.problems.append(f"The same goes for {count(total - MOST_SHOWN, f'more {noun}')}.")


def assemble(steps: Steps, facts: Facts, settled: Mapping[str, float], findings: Findings) -> Plant | None:
    machines = _machines(steps, facts, findings)
    limits.check_names(steps.table.grid.place, "machine", len(machines))
    limits.check_names(steps.table.grid.place, "part", len(steps.parts))
    volumes = _volumes(steps, facts.values["volume"], settled, findings)
    available = _available(steps, machines, facts.values["available"], findings)
    cells = _one_each(facts.values["cell"], "cell", findings)
    if findings.problems:
        return None
    times = np.ones(len(steps.part)) if steps.times is None else steps.times
    if steps.times is None:
        findings.notes.append(
            "No times were given, so each operation counts as 1: a load counts the pieces that visit a machine, "
            "and says nothing of hours."
        )
    elif not times.any():
        findings.notes.append("Every time is 0. If they are formulas, open the workbook, recalculate it and save it.")
    elif steps.totals:
        made = (volumes if steps.logged is None else steps.logged)[steps.part]
        if idle := [steps.parts[j] for j in np.unique(steps.part[(made == 0) & (times > 0)])]:
            findings.notes.append(f"No pieces of {some(idle)} were made, so the time spent on them is left out.")
        times = np.divide(times, made, out=np.zeros(len(times)), where=made > 0)
    position = {key(name): i for i, name in enumerate(machines)}
    step_machines = np.array([position[key(name)] for name in steps.machines], np.int64)[steps.machine]
    order, visits = np.argsort(steps.part, kind="stable"), np.bincount(steps.part, minlength=len(steps.parts))
    for kind, names, used in (
        ("machine", machines, np.bincount(step_machines, minlength=len(machines))),
        ("part", steps.parts, visits),
    ):
        if unused := [names[at] for at in np.flatnonzero(used == 0)]:
            findings.notes.append(f"{count(len(unused), kind)} with no operations: {some(unused)}.")
    _note_lookalikes("machines", machines, findings)
    _note_lookalikes("parts", steps.parts, findings)
    if cells and (homeless := [name for name in machines if key(name) not in cells]):
        findings.notes.append(f"Today's layout gives no cell for {some(homeless)}.")
    return Plant(
        machines=tuple(machines),
        parts=tuple(steps.parts),
        volumes=volumes,
        starts=starts_of(visits),
        step_machines=step_machines[order],
        step_times=times[order],
        ordered=steps.ordered,
        available=available,
        current=tuple(str(cells[key(m)].value) if key(m) in cells else "" for m in machines) if cells else None,
        time_unit=steps.unit,
    )


def _note_lookalikes(kinds: str, names: list[str], findings: Findings) -> None:
    """CNC-1 and CNC 1 may be a slip. 1-11 and 11-1 are not."""
    first: dict[str, str] = {}
    pairs = [(first.setdefault(_LOOSE_MARKS.sub("", name).casefold(), name), name) for name in names]
    if alike := [f"{quoted(one)} and {quoted(other)}" for one, other in pairs if one != other]:
        findings.notes.append(f"These look alike, but were kept as different {kinds}: {'; '.join(alike[:3])}.")


def near(name: str, others: list[str]) -> str:
    """A suggestion, knowing that a spreadsheet turns 007 into 7."""
    same = [other for other in others if key(other).lstrip("0") == key(name).lstrip("0")]
    return f" Did you mean '{same[0]}'?" if same else suggestion(name[:100], [o for o in others[:2000] if len(o) < 200])


def _machines(steps: Steps, facts: Facts, findings: Findings) -> list[str]:
    """The operations' machines, then the idle ones that a list adds. A full list sets the order."""
    names = {key(name): name for name in steps.machines}
    routed, order = set(names), list(names)
    listed = {key(name) for _, own in facts.listed for name in own}
    absent = [name for name in steps.machines if key(name) not in listed]
    for table, own in facts.listed:
        for name in own:
            if key(name) not in names and len(findings.problems) < MOST_SHOWN and (hint := near(name, absent)):
                column = table.all_of("machine")[0]
                row = table.grid.cells(table.body[:, column]).index(name)
                findings.problems.append(f"{table.place(row, column)}: no operation is on {quoted(name)}.{hint}")
            names.setdefault(key(name), name)
    if steps.table.shape not in ("matrix", "blocks"):
        order = next((list(map(key, own)) for _, own in facts.listed if routed <= set(map(key, own))), order)
    return [names[each] for each in dict.fromkeys([*order, *names])]


def _by_name(facts: list[Fact]) -> dict[str, list[Fact]]:
    """Each name's different values."""
    groups: dict[str, dict[float | str, Fact]] = defaultdict(dict)
    for fact in facts:
        groups[key(fact.name)].setdefault(
            key(fact.value) if isinstance(fact.value, str) else float(f"{fact.value:.12g}"), fact
        )
    return {name: list(group.values()) for name, group in groups.items()}


def _conflict(group: list[Fact], what: str) -> str:
    one, other = (quoted(f.value) if isinstance(f.value, str) else f"{f.value:.12g}" for f in group[:2])
    return f"{group[1].place}: the {what} of {quoted(group[1].name)} is {other} here, but {one} in {group[0].place}."


def _one_each(facts: list[Fact], what: str, findings: Findings) -> dict[str, Fact]:
    groups = _by_name(facts)
    clashes = [group for group in groups.values() if len(group) > 1]
    findings.fail_each((_conflict(group, what) for group in clashes), len(clashes), "machine")
    return {name: group[0] for name, group in groups.items()}


def _volumes(steps: Steps, facts: list[Fact], settled: Mapping[str, float], findings: Findings) -> Floats:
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
    facts = _clearest(facts, findings)
    groups = _by_name(facts)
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
            return _conflict(group, "volume")
        table = (facts[0] if facts else steps).table
        place = _place_of(part, facts) if facts else table.grid.place
        return f"{place}: {quoted(part)} has operations but no volume.{near(part, spare)}"

    findings.fail_each(map(fault, findings.unsettled), len(findings.unsettled), "part")
    return volumes


def _clearest(volumes: list[Fact], findings: Findings) -> list[Fact]:
    """A bare 'Qty' beside the operations is often a lot or a quantity per assembly, so a list of demand wins."""

    def vague(fact: Fact) -> bool:
        return (
            fact.table.shape == "operations"
            and fact.table.meanings[fact.column].rank == 2
            and not fact.table.options.roles
        )

    listed = [fact for fact in volumes if fact.table.shape == "parts" and fact.table.meanings[fact.column].rank < 2]
    if not listed or (first := next(filter(vague, volumes), None)) is None:
        return volumes
    findings.notes.append(
        f"The volumes come from {listed[0].table.grid.place}, not from {first.table.place(None, first.column)}."
    )
    return [fact for fact in volumes if not vague(fact)]


def _place_of(name: str, facts: list[Fact]) -> str:
    """The empty cell where a name's value belongs, or else the table that lacks it."""
    table, column = facts[0].table, facts[0].column
    if table.shape == "matrix" and name in table.headings and column not in table.roles:
        return table.place(facts[0].row, table.headings.index(name))
    for side in table.all_of("part") + table.all_of("machine"):
        if name in (cells := table.grid.cells(table.body[:, side])):
            return table.place(cells.index(name), column)
    return table.grid.place


def _available(steps: Steps, machines: list[str], facts: list[Fact], findings: Findings) -> Floats | None:
    if not facts:
        return None
    units = {fact.unit for fact in facts}
    unit = steps.unit or max(units)
    converted = [fact._replace(value=float(convert(np.array(fact.value), fact.unit, unit))) for fact in facts]
    given = _one_each(converted, "available time", findings)
    gaps = [name for name in machines if key(name) not in given]
    findings.fail_each(
        (
            f"{_place_of(name, facts)}: {quoted(name)} has no available time. Give one for every machine, or for none."
            for name in gaps
        ),
        len(gaps),
        "machine",
    )
    zeros = [fact for fact in given.values() if fact.value == 0]
    findings.fail_each(
        (f"{fact.place}: the available time of {quoted(fact.name)} is zero." for fact in zeros), len(zeros), "machine"
    )
    if steps.times is None:
        findings.notes.append("Without times, loads are divided by the available times but are no true utilisation.")
    elif unit and not steps.unit:
        findings.notes.append(
            f"The times state no unit, and were taken to be {UNITS[unit].lower()} like the available times. "
            "If they are not, set their unit."
        )
    elif unit and "" in units:
        findings.notes.append(
            f"The available times state no unit, and were taken to be {UNITS[unit].lower()} like the times. "
            "If they are not, set their unit."
        )
    return np.array([given[key(name)].value if key(name) in given else math.nan for name in machines], float)


def check_periods(facts: Facts, findings: Findings) -> None:
    periods = [{fact.period for fact in facts.values[role]} - {""} for role in ("volume", "available")]
    if all(periods) and periods[0] != periods[1]:
        findings.notes.append(
            f"Volumes are per {min(periods[0])} but available times per {min(periods[1])}, and neither was "
            "converted. Utilisation is wrong until both are for the same period."
        )
    elif periods[1] & {"shift", "day"} and not periods[0]:
        findings.notes.append(f"Available times are per {min(periods[1])}, so the volumes must be too.")
