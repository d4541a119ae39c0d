"""What an edited or newly uploaded plant takes over from the one before it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from moga_core.errors import InputError
from moga_core.model.choices import with_bought
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules, usual_cells
from moga_core.words import listing


def is_same_place(plant: Plant, previous: Plant) -> bool:
    """Whether they have the same work centres; or, as after a correction, nearly the same ones and parts."""
    if plant.is_same_shop(previous) or set(plant.work_centres) == set(previous.work_centres):
        return True
    least = 0.5 if plant.name and plant.name == previous.name else 0.75
    machines = max(_overlap(plant.work_centres, previous.work_centres), _overlap(plant.machines, previous.machines))
    return min(machines, _overlap(plant.parts, previous.parts)) >= least


def carried_over(plant: Plant, previous: Plant, rules: Rules) -> tuple[Plant, Rules]:
    """For an upload of the same place, the rules and the facts of the floor stay, as far as they apply.

    Args:
        plant: As it was just read. It is returned with those facts, and with a note of each.
        previous: The plant that was in use.
        rules: Those that were in use.
    """
    if not is_same_place(plant, previous):
        return plant, Rules(cells=usual_cells(len(plant.machines)))
    notes, origins = [], _origins(plant, previous)
    if plant.current is None and previous.current is not None:
        plant = plant.with_current({plant.machines[i]: previous.current[at] for i, at in enumerate(origins) if at >= 0})
        notes.append("These files give no layout for today, so the one that was in use is kept.")
    if plant.site is None and previous.site is not None and min(origins) >= 0:
        plant = replace(plant, site=previous.site.of(np.array(origins)))
        notes.append("These files give no positions or sizes, so those that were in use are kept.")
    if plant.transfer_batches is None and previous.transfer_batches is not None:
        batches = dict(zip(previous.parts, previous.transfer_batches.tolist(), strict=True))
        plant = replace(plant, transfer_batches=np.array([batches.get(part, np.nan) for part in plant.parts]))
        notes.append("These files give no transfer batches, so those that were in use are kept.")
    if plant.available is None and previous.available is not None:
        notes.append("These files give no available times, and the earlier ones are no longer used.")
    rules, lapsed = rules_for(plant, previous, rules)
    return replace(plant, notes=(*plant.notes, *notes, *lapsed)), rules


def rules_for(plant: Plant, previous: Plant, rules: Rules) -> tuple[Rules, list[str]]:
    """The rules of `previous` as far as they apply to `plant`, and a sentence for each that does not."""
    rules, gone = _with_new_names(plant, previous, rules)
    notes = [f"The rules no longer name {listing(gone)}, which the plant does not have."] if gone else []
    if rules.moves == "route" and not plant.ordered:
        rules = replace(rules, moves="cells")
        notes.append("These files give no order of steps, so moves are no longer counted as route crossings.")
    try:
        problem = Problem(plant, replace(rules, fixed=(), max_relocations=None))
    except InputError:  # Solving names the rule at fault, and the user can then change it.
        return rules, notes
    if problem.today is None and (rules.fixed or rules.max_relocations is not None):
        rules = replace(rules, fixed=(), max_relocations=None)
        notes.append("Some machines have no cell today, so none is fixed and relocations are not limited.")
    if not rules.cells * problem.min_size <= problem.size <= rules.cells * problem.max_size:
        rules = replace(rules, cells=min(rules.cells, problem.size), min_size=None, max_size=None)
        notes.append(f"The cells as they were set do not suit {problem.size} machines, so their sizes are free again.")
    return rules, notes


def _overlap(names: Iterable[str], others: Iterable[str]) -> float:
    return len(set(names) & set(others)) / len({*names, *others})


def _origins(plant: Plant, previous: Plant) -> list[int]:
    """For each machine, the earlier one that it is; or else one of its work centre; or else -1."""
    places = {name: i for i, name in enumerate(previous.machines)}
    origins = [places.get(name, -1) for name in plant.machines]
    for centre in plant.work_centres.keys() & previous.work_centres.keys():
        now, before = plant.work_centres.positions(centre), previous.work_centres.positions(centre)
        free = iter([at for at in before if at not in origins])
        for i in now:
            origins[i] = origins[i] if origins[i] >= 0 else next(free, before[-1])
    return origins


def _with_new_names(plant: Plant, previous: Plant, rules: Rules) -> tuple[Rules, list[str]]:
    """The rules under the plant's present names, and the names that have no heir."""
    heirs: dict[int, str] = {}
    for name, origin in zip(plant.machines, _origins(plant, previous), strict=True):
        if origin not in heirs or name == previous.machines[origin]:
            heirs[origin] = name
    gone: list[str] = []

    def renamed(names: Sequence[str], shop: Plant) -> list[str]:
        found = []
        for name in names:
            own = [name] if _machines(shop, name) else [heirs[i] for i in _machines(previous, name) if i in heirs]
            found += own
            gone.extend([name] * (not own))
        return list(dict.fromkeys(found))

    def groups(given: Sequence[Sequence[str]], shop: Plant) -> list[list[str]]:
        return [names for group in given if len(names := renamed(group, shop)) > 1]

    add = [heir for name in rules.add for heir in renamed([name], plant)[:1]]
    shop = with_bought(plant, add)[0]  # The other rules may name a bought machine.
    changes: dict[str, Any] = {
        rule: groups(getattr(rules, rule), shop) for rule in ("together", "apart", "interchangeable")
    }
    changes |= {rule: renamed(getattr(rules, rule), shop) for rule in ("leave_out", "fixed", "keep_whole")}
    return replace(rules, add=add, **changes), list(dict.fromkeys(gone))


def _machines(plant: Plant, name: str) -> list[int]:
    try:
        return plant.machines_of(name)
    except InputError:
        return []
