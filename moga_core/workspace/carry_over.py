"""Whether new files look like the plant in use, and which of its rules still apply to a changed plant."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from moga_core.errors import InputError
from moga_core.model.choices import with_bought
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from moga_core.words import listing
from moga_core.workspace.plant_edits import machine_origins

_LEAST_OVERLAP = 1 / 3


def is_same_place(plant: Plant, previous: Plant) -> bool:
    """A guess. Many factories have a Saw and a Lathe, so the two must share parts as well as machines."""
    machines = max(_overlap(plant.work_centres, previous.work_centres), _overlap(plant.machines, previous.machines))
    return min(machines, _overlap(plant.parts, previous.parts)) >= _LEAST_OVERLAP


def rules_for(plant: Plant, previous: Plant, rules: Rules) -> tuple[Rules, list[str]]:
    """The rules of `previous` as far as they apply to `plant`, and a sentence for each that does not."""
    rules, gone = _with_new_names(plant, previous, rules)
    notes = []
    if gone:
        notes.append(f"The rules no longer name {listing(gone)}, which the plant does not have.")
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


def _with_new_names(plant: Plant, previous: Plant, rules: Rules) -> tuple[Rules, list[str]]:
    """The rules under the plant's present names, and the names that have no heir."""
    heirs: dict[int, str] = {}
    for name, origin in zip(plant.machines, machine_origins(plant, previous), strict=True):
        if origin not in heirs or name == previous.machines[origin]:
            heirs[origin] = name
    gone: list[str] = []

    def renamed(names: Sequence[str], shop: Plant) -> list[str]:
        found = []
        for name in names:
            own = [name]
            if not _machines(shop, name):
                own = [heirs[i] for i in _machines(previous, name) if i in heirs]
            found += own
            if not own:
                gone.append(name)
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
