"""Make one list of operations from all the tables that give some."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.model.plant import Alternatives
from moga_core.readers.shapes.facts import Steps
from moga_core.readers.tables.amounts import convert
from moga_core.readers.tables.table import MOST_SHOWN, key, quoted, some
from moga_core.words import suggestion


def merge(sources: list[Steps]) -> Steps:
    """Tables of different parts are added up. For the same parts, one gives times and another their order."""
    if len(sources) == 1:
        return sources[0]
    timed = [steps for steps in sources if steps.times is not None]
    main = timed or [steps for steps in sources if not steps.ordered] or sources
    merged = _added(sorted(main, key=lambda steps: not steps.ordered))
    for other in sources:
        if other not in main:
            merged = _put_in_order(merged, other)
    return merged


def _places(names: list[str], index: dict[str, int], all_names: list[str]) -> Ints:
    for name in names:
        if index.setdefault(key(name), len(index)) == len(all_names):
            all_names.append(name)
    return np.array([index[key(name)] for name in names], np.int64)


def _added(sources: list[Steps]) -> Steps:
    if len(sources) == 1:
        return sources[0]
    first = sources[0]
    parts: list[str] = []
    machines: list[str] = []
    part_index: dict[str, int] = {}
    machine_index: dict[str, int] = {}
    unit = next((steps.unit for steps in sources if steps.unit), "")
    kept: list[Steps] = []
    for steps in sources:
        part, machine = _places(steps.parts, part_index, parts), _places(steps.machines, machine_index, machines)
        times = None if steps.times is None else convert(steps.times, steps.unit, unit)
        own = replace(steps, part=part[steps.part], machine=machine[steps.machine], times=times)
        own.setups = convert(_setups(steps), steps.unit, unit)
        own.alternatives = steps.alternatives and Alternatives(
            steps.alternatives.steps + sum(len(other.part) for other in kept),
            machine[steps.alternatives.machines],
            convert(steps.alternatives.times, steps.unit, unit),
            convert(np.asarray(steps.alternatives.setups), steps.unit, unit),
        )
        clash = next((other for other in kept if np.isin(own.part, other.part).any()), None)
        if clash and _work(clash) == _work(own):
            steps.table.notes.append(f"Gives the same operations as {clash.table.grid.place}; they count once.")
        elif clash or _stands_alone(steps) or _stands_alone(first):
            if steps is not first:
                both = [] if clash is None else [parts[j] for j in np.intersect1d(own.part, clash.part)[:7]]
                what = f"operations for {some(both)}" if both else "operations"
                steps.table.fail(
                    f"this and {(clash or first).table.grid.place} both give {what}, and they differ. "
                    "Skip one table, or join them into one."
                )
            kept.append(own)
        else:
            if kept:
                note = f"Its parts were added to those of {first.table.grid.place}."
                if bool(steps.unit) != bool(first.unit):
                    note += " One states no unit of time, and is taken to share the other's."
                steps.table.notes.append(note)
            kept.append(own)
    others = [steps.alternatives for steps in kept if steps.alternatives]
    has_setups = any(steps.setups is not None for steps in sources)
    return replace(
        first,
        setups=np.concatenate([_setups(steps) for steps in kept]) if has_setups else None,
        alternatives=Alternatives(*map(np.concatenate, zip(*others, strict=True))) if others else None,
        parts=parts,
        machines=machines,
        part=np.concatenate([steps.part for steps in kept]),
        machine=np.concatenate([steps.machine for steps in kept]),
        times=None if first.times is None else np.concatenate([s.times for s in kept if s.times is not None]),
        ordered=all(steps.ordered for steps in kept),
        unit=unit,
    )


def _stands_alone(steps: Steps) -> bool:
    """Whether they are of a log, to which the parts of another table cannot be added."""
    return steps.totals or steps.routes is not None


def _setups(steps: Steps) -> Floats:
    return np.zeros(len(steps.part)) if steps.setups is None else steps.setups


def _amounts(steps: Steps) -> Floats:
    """A row for each step: its run time and its set-up time."""
    return np.column_stack([np.ones(len(steps.part)) if steps.times is None else steps.times, _setups(steps)])


def _work(steps: Steps) -> dict[tuple[int, int], str]:
    pairs, pair = np.unique(np.column_stack([steps.part, steps.machine]), axis=0, return_inverse=True)
    times, setups = (np.bincount(pair, column, len(pairs)) for column in _amounts(steps).T)
    return {
        (j, i): f"{time:.9g} {setup:.9g}" for (j, i), time, setup in zip(pairs.tolist(), times, setups, strict=True)
    }


def _put_in_order(base: Steps, routes: Steps) -> Steps:
    """The base sets the operations, and the routes only their order."""
    table, place = routes.table, base.table.grid.place
    if base.has_several_routes or routes.has_several_routes:
        table.notes.append(f"Not used for the order of the steps, as the routes come from {place}.")
        return base
    machine_index = {key(name): i for i, name in enumerate(base.machines)}
    route_of: dict[str, list[str]] = defaultdict(list)
    for j, i in zip(routes.part.tolist(), routes.machine.tolist(), strict=True):
        route_of[key(routes.parts[j])].append(routes.machines[i])
    visits_of: list[dict[int, list[Floats]]] = [defaultdict(list) for _ in base.parts]
    for j, i, time in zip(base.part.tolist(), base.machine.tolist(), _amounts(base), strict=True):
        visits_of[j][i].append(time)
    strangers = set(route_of) - set(map(key, base.parts))
    unrouted = [
        name for name, visits in zip(base.parts, visits_of, strict=True) if visits and key(name) not in route_of
    ]
    for name in [name for name in routes.parts if key(name) in strangers][:MOST_SHOWN]:
        table.fail(f"{quoted(name)} has a route, but no times in {place}.{suggestion(name, unrouted[:2000])}")
    if unrouted and routes.ordered:
        table.notes.append(f"No route is given for {some(unrouted)}, whose steps stay in the order of {place}.")
    slips: list[str] = []
    rows: list[tuple[float, ...]] = []
    for j, (part, visits) in enumerate(zip(base.parts, visits_of, strict=True)):
        names = route_of.get(key(part)) or [base.machines[i] for i, own in visits.items() for _ in own]
        route = [machine_index.get(key(name), -1) for name in names]
        extra = [at for at, i in enumerate(route) if i not in visits]
        lacking = [i for i in visits if i not in route]
        if len(extra) == len(lacking) == 1:
            route[extra[0]] = lacking[0]
            slips.append(
                f"The route of {quoted(part)} says {quoted(names[extra[0]])} where {place} says "
                f"{quoted(base.machines[lacking[0]])}, which was taken for that step."
            )
        else:
            if extra:
                slips.append(
                    f"The route of {quoted(part)} has {some([names[at] for at in extra])}, "
                    f"which {place} lacks; left out."
                )
            if lacking:
                slips.append(
                    f"{quoted(part)} has a time on {some([base.machines[i] for i in lacking])}, "
                    "which its route lacks; put last."
                )
            route = [i for i in route if i in visits] + lacking
        repeats = Counter(route)
        shares = {
            i: iter(own if len(own) == repeats[i] else [np.sum(own, axis=0) / repeats[i]] * repeats[i])
            for i, own in visits.items()
        }
        rows += [(j, i, *next(shares[i])) for i in route]
    table.notes += slips[:20]
    if len(slips) > 20:
        table.notes.append(f"{len(slips) - 20:,} more routes differ from {place}.")
    if not routes.ordered:
        table.notes.append(f"Gives neither times nor order, so it was only checked against {place}.")
        return base
    part_of, machine_of, time_of, setup_of = np.array(rows, float).reshape(-1, 4).T
    ordered = replace(base, part=part_of.astype(np.int64), machine=machine_of.astype(np.int64), ordered=True)
    ordered.route = None  # Each part has one route, so its number is the part's.
    ordered.times = None if base.times is None else time_of
    ordered.setups = None if base.setups is None else setup_of
    ordered.alternatives = base.alternatives and _moved(base, ordered, base.alternatives)
    if routes.alternatives and not base.alternatives:
        table.notes.append(f"Its alternative machines are not used, as the operations come from {place}.")
    return ordered


def _moved(before: Steps, after: Steps, alternatives: Alternatives) -> Alternatives:
    """A part's nth visit to a machine keeps its alternatives, if it still has so many."""
    old, new = (steps.part * len(steps.machines) + steps.machine for steps in (before, after))
    by_old, by_new = np.argsort(old, kind="stable"), np.argsort(new, kind="stable")
    pairs = old[alternatives.steps]
    visit = np.argsort(by_old)[alternatives.steps] - np.searchsorted(old[by_old], pairs)
    first, end = (np.searchsorted(new[by_new], pairs, side) for side in ("left", "right"))
    return alternatives._replace(steps=by_new[np.minimum(first + visit, end - 1)])
