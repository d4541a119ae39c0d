"""Match what is known of parts and machines to the operations by name, and build the plant."""

import re

import numpy as np

from moga_core.arrays import Floats, starts_of
from moga_core.model.facts import FACT_NAMED, PlantFact
from moga_core.model.orders import Routes
from moga_core.model.plant import Plant
from moga_core.model.plant_fields import fields_of_facts
from moga_core.model.site import SITE_FIELDS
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
    plain = _plain_facts(steps, machines, facts, findings)
    if findings.problems:
        return None
    routes = steps.routes or Routes.one_each(len(steps.parts))
    route = steps.part if steps.route is None else steps.route
    batches, routes = _batches(steps, routes, facts, options)
    times, setups = _times(steps, findings), steps.setups
    if steps.totals and steps.times is not None:
        pieces = (volumes if steps.logged is None else steps.logged)[routes.parts] * routes.shares
        times, setups = _of_a_log(steps, pieces[route], (batches[routes.parts] * routes.batch_scales)[route], findings)
    else:
        _note_setups(steps, batches)
    position = {key(machine.name): i for i, machine in enumerate(machines)}
    position = {key(name): i for i, machine in enumerate(machines) for name in machine[1:]} | position
    positions = np.array([position[key(name)] for name in steps.machines], np.int64)
    order, visits = np.argsort(route, kind="stable"), np.bincount(steps.part, minlength=len(steps.parts))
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
    period, span = period_of(stated)
    return Plant(
        machines=tuple(machine.name for machine in machines),
        parts=tuple(steps.parts),
        volumes=volumes,
        starts=starts_of(np.bincount(route, minlength=len(routes.parts))),
        routes=routes,
        orders=steps.orders,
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
        setup_times=None if setups is None else setups[order],
        period=period if period and span == 1 else steps.period,
        **fields_of_facts(plain | {FACT_NAMED["batch_sizes"]: batches}),
        periods_a_year=periods_a_year(facts, stated),
    )


def _texts(machines: list[Machine], facts: Facts, role: str, findings: Findings) -> tuple[str, ...] | None:
    found = facts_of(machines, facts.values[role], role, findings)
    if not any(found):
        return None
    return tuple("" if fact is None else str(fact.value) for fact in found)


def _plain_facts(steps: Steps, machines: list[Machine], facts: Facts, findings: Findings) -> dict[PlantFact, Floats]:
    """The facts that are plain numbers, but for those of the site."""
    values = {}
    for role, fact in PLAIN_FACTS.items():
        if fact.owner == "part":
            values[fact] = sizes_of(steps.parts, facts.values[role], zero=fact.least == "zero")
        elif fact.field not in SITE_FIELDS:
            found = facts_of(machines, facts.values[role], role, findings)
            values[fact] = np.array([np.nan if each is None else each.value for each in found], float)
    return values


def _batches(steps: Steps, routes: Routes, facts: Facts, options: ReadOptions) -> tuple[Floats, Routes]:
    """Each part's batch size: as a table states it, else as its orders show it, else the user's."""
    batches = sizes_of(steps.parts, facts.values["batch"])
    from_orders = np.zeros(len(batches), bool)
    if steps.batches is not None:
        from_orders = np.isnan(batches) & ~np.isnan(steps.batches)
        batches[from_orders] = steps.batches[from_orders]
    batches[np.isnan(batches)] = options.batch_size or np.nan
    if not steps.totals:
        return batches, routes
    return batches, routes._replace(batch_scales=np.where(from_orders[routes.parts], routes.batch_scales, 1.0))


def _times(steps: Steps, findings: Findings) -> Floats:
    if steps.times is None:
        findings.notes.append(
            "No times were given, so each operation counts as 1: a load counts the pieces that visit a machine, "
            "and says nothing of hours."
        )
        return np.ones(len(steps.part))
    if not steps.times.any():
        findings.notes.append("Every time is 0. If they are formulas, open the workbook, recalculate it and save it.")
    return steps.times


def _of_a_log(steps: Steps, pieces: Floats, batches: Floats, findings: Findings) -> tuple[Floats, Floats | None]:
    """Run times a piece and set-ups a batch, from each step's totals. Without a batch size, set-ups stay in the run."""
    totals = np.asarray(steps.times)
    if idle := [steps.parts[j] for j in np.unique(steps.part[(pieces == 0) & (totals > 0)])]:
        findings.notes.append(f"No pieces of {some(idle)} were made, so the time spent on them is left out.")
    pieces = np.where(pieces > 0, pieces, np.inf)
    if steps.setups is None or np.isnan(batches).all():
        return totals / pieces, None
    setups = np.where(np.isnan(batches), 0.0, steps.setups)
    return np.maximum(totals - setups, 0) / pieces, setups * np.nan_to_num(batches) / pieces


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
