"""Whether any design obeys the rules: a first design, or the rules that clash."""

import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from moga_core.arrays import Labels
from moga_core.engines.repair import Repair
from moga_core.errors import NoDesignFound, RulesError
from moga_core.model.labels import canonical
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from moga_core.words import count, listing

_SECONDS = 10.0  # For proving that no design exists, and again for finding the rules to blame.
_MOST_VARIABLES = 60_000


def refuse_contradictions(problem: Problem) -> None:
    """Raise RulesError, naming the rules that clash, unless a design exists; NoDesignFound if undecided."""
    _check_sizes(problem)
    if _has_floor_rules(problem):
        first_design(problem)


def today_if_allowed(problem: Problem) -> Labels | None:
    """Today's layout, if there is one and it obeys the rules."""
    if problem.today is None or problem.broken_rules(problem.today):
        return None
    return problem.today.copy()


def first_design(problem: Problem) -> Labels:
    """Some design that obeys the rules: the same one every time, and today's if that does."""
    _check_sizes(problem)
    if (today := today_if_allowed(problem)) is not None:
        return today
    if not _has_floor_rules(problem):
        return (np.arange(problem.size) * problem.cells // problem.size).astype(np.int16)
    _check_units(problem)
    repair, rng = Repair(problem), np.random.default_rng(0)
    for _ in range(4):
        if len(found := repair.random(1, rng)):
            return found[0]
    design, certain = _integer_program(problem, _SECONDS)
    if design is not None and (problem.budget is None or problem.relocated(design).sum() <= problem.budget):
        return design
    if not certain:
        raise NoDesignFound("No design that obeys all the rules was found, though one may exist. Loosen a rule.")
    if design is not None:
        raise RulesError(
            f"No design exists that relocates at most {count(problem.budget or 0, 'machine')}: reaching "
            f"{_shape(problem)} under these rules takes at least {problem.relocated(design).sum()}."
        )
    raise RulesError(f"No design exists. These rules clash: {'; '.join(_clashing(problem))}.")


def _has_floor_rules(problem: Problem) -> bool:
    return bool(problem.together or problem.apart or problem.fixed.any() or problem.budget is not None)


def _shape(problem: Problem) -> str:
    return f"{count(problem.cells, 'cell')} of {problem.min_size} to {problem.max_size} machines"


def _check_sizes(problem: Problem) -> None:
    m, k, least, most = problem.size, problem.cells, problem.min_size, problem.max_size
    has = f"the plant has {m}" + (" to group" if problem.left_out else "")
    if k * least > m:
        raise RulesError(
            f"No design exists: {count(k, 'cell')} of at least {count(least, 'machine')} would need "
            f"{k * least} machines, and {has}. Ask for fewer cells, or allow smaller ones."
        )
    if least > most:
        raise RulesError(f"No design exists: a cell cannot have at least {least} machines and at most {most}.")
    if k * most < m:
        raise RulesError(
            f"No design exists: {count(k, 'cell')} of at most {count(most, 'machine')} would hold "
            f"{k * most} machines, and {has}. Ask for more cells, or allow larger ones."
        )


def _check_units(problem: Problem) -> None:
    """The clashes that can be seen without a search."""
    sizes = np.bincount(problem.units)
    if sizes.max() > problem.max_size:
        raise RulesError(
            f"No design exists: {sizes.max()} machines must share a cell ({_bonds(problem, int(sizes.argmax()))}), "
            f"and a cell holds at most {problem.max_size}."
        )
    for unit in problem.conflicts[problem.conflicts[:, 0] == problem.conflicts[:, 1], 0].tolist():
        clash = [group for group in problem.apart if (problem.units[group] == unit).sum() > 1]
        if clash:
            other = f"keep apart {problem.named(clash[0])}"
        else:
            stuck = np.flatnonzero(problem.fixed & (problem.units == unit)).tolist()
            other = f"{problem.named(stuck)} fixed in different cells"
        raise RulesError(f"No design exists. These rules clash: {_bonds(problem, unit)}; {other}.")
    if len(problem.fixed_groups) > problem.cells:
        raise RulesError(
            f"No design exists: {problem.named(np.flatnonzero(problem.fixed).tolist())} are fixed in "
            f"{len(problem.fixed_groups)} different cells, and the rules ask for {count(problem.cells, 'cell')}."
        )


def _bonds(problem: Problem, unit: int) -> str:
    """The rules that make one unit of several machines."""
    kept = [f"keep together {problem.named(g)}" for g in problem.together if problem.units[g[0]] == unit]
    fixed = [g for g in problem.fixed_groups if len(g) > 1 and problem.units[g[0]] == unit]
    return "; ".join([*kept, *(f"{problem.named(group)} fixed in one cell" for group in fixed)])


def _clashing(problem: Problem) -> list[str]:
    """Drop, while time lasts, each rule without which there is still no design; name those left."""
    rules = replace(problem.rules, max_relocations=None)
    deadline = time.monotonic() + _SECONDS
    for field in ("fixed", "apart", "together", "keep_whole"):
        for entry in getattr(rules, field):
            others: dict[str, Any] = {field: [other for other in getattr(rules, field) if other is not entry]}
            fewer = replace(rules, **others)
            left = deadline - time.monotonic()
            if left > 0:
                design, certain = _integer_program(Problem(problem.given_plant, fewer), left)
                rules = fewer if design is None and certain else rules
    return [_shape(problem), *_in_words(rules)]


def _in_words(rules: Rules) -> Iterator[str]:
    yield from (f"keep together {listing(group)}" for group in rules.together)
    yield from (f"keep apart {listing(group)}" for group in rules.apart)
    yield from (f"keep {centre} whole" for centre in rules.keep_whole)
    if rules.fixed:
        yield f"{listing(rules.fixed)} fixed in place"


def _integer_program(problem: Problem, seconds: float) -> tuple[Labels | None, bool]:
    """A design that obeys every rule but the budget and, given one, relocates fewest; and if that is certain.

    Units are assigned to slots, of which exactly k open. The first slots are today's cells.
    """
    from scipy import sparse
    from scipy.optimize import Bounds, LinearConstraint, milp

    sizes = np.bincount(problem.units)
    anchored = problem.today is not None and (problem.budget is not None or problem.fixed.any())
    units, slots = len(sizes), max(problem.cells, len(problem.today_names) * anchored)
    if (units + len(problem.conflicts)) * slots > _MOST_VARIABLES:
        return None, False
    stay, lower = np.zeros((units + 1, slots)), np.zeros((units + 1, slots))  # The last row opens slots.
    if anchored and problem.today is not None:
        np.add.at(stay, (problem.units, problem.today), ~problem.bought * (problem.budget is not None))
        lower[problem.units[problem.fixed], problem.today[problem.fixed]] = 1
    pairs = np.zeros((len(problem.conflicts), units + 1))
    np.add.at(pairs, (np.arange(len(pairs))[:, None], problem.conflicts), 1)
    each_slot, totals = sparse.eye(slots), np.append(np.ones(units), problem.cells)
    answer = milp(
        -stay.ravel(),
        integrality=np.ones(stay.size),
        bounds=Bounds(lower.ravel(), 1),
        constraints=[
            LinearConstraint(sparse.kron(sparse.eye(units + 1), np.ones((1, slots))), totals, totals),
            LinearConstraint(sparse.kron([np.append(sizes, -problem.min_size)], each_slot), lb=0),
            LinearConstraint(sparse.kron([np.append(sizes, -problem.max_size)], each_slot), ub=0),
            *([LinearConstraint(sparse.kron(sparse.csr_array(pairs), each_slot), ub=1)] if len(pairs) else []),
        ],
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    certain = answer.status in (0, 2)  # Optimal or infeasible.
    if answer.x is None:
        return None, certain
    return canonical(answer.x.reshape(-1, slots)[:units].argmax(axis=1)[problem.units]), certain
