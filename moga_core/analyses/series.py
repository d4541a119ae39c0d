"""Series of solves that vary one rule: the number of cells, or the relocation budget."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from moga_core.decide.result import Result
from moga_core.decide.weights import Weights
from moga_core.engines.job import Job
from moga_core.errors import InputError, TooLarge
from moga_core.model.allocation import Allocation
from moga_core.model.rules import Rules
from moga_core.solving.solver import Solver

MAX_STEPS = 30
_BUDGET_STEPS = 16
_BUDGET_EFFORT = 0.25  # Of a full search, for each step: it needs one design, not a whole front.


@dataclass(frozen=True)
class Step:
    """The answer at one value of the rule. Without `cells`, the note says why there is none."""

    value: int
    cells: tuple[int, ...] | None
    note: str
    allocation: Allocation | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Series:
    steps: tuple[Step, ...]
    weights: tuple[float, ...]
    stopped: bool


def cell_counts(base: Result, counts: Sequence[int], weights: Weights, solver: Solver, job: Job) -> Series:
    """The best design for each number of cells. Each has its own yardstick, so closeness does not compare."""
    if len(counts) > MAX_STEPS:
        raise TooLarge(f"That is {len(counts)} numbers of cells; the limit is {MAX_STEPS} at a time.")
    steps = []
    for place, cells in enumerate(counts):
        part = job.part(place / len(counts), (place + 1) / len(counts), f"Solving for {cells} cells")
        found = _attempt(base, replace(base.problem.rules, cells=cells), weights, solver, part)
        if job.stopped():
            break
        if isinstance(found, str):
            steps.append(Step(cells, None, found))
            continue
        best = found.best(weights)
        steps.append(Step(cells, best.cells, found.standing, best.allocation))
    return Series(tuple(steps), base.scaled(weights), job.stopped())


def budget_curve(base: Result, weights: Weights, solver: Solver, job: Job) -> Series:
    """The best design as more machines may move, up to the number that the best of all needs.

    Every design is chosen by the base's yardstick. Past 16 steps, budgets are spread out.
    """
    problem = base.problem
    if problem.today is None:
        raise InputError(f"Relocations are counted from today's layout. {problem.why_no_today}")
    free = _attempt(base, replace(problem.rules, max_relocations=None), weights, solver, job.part(0, 0.1))
    if isinstance(free, str):
        raise InputError(free)
    goal = replace(free, yardstick=base.yardstick).best(weights)
    most = int(problem.relocated(goal.labels).sum())
    budgets = np.unique(np.linspace(0, most, _BUDGET_STEPS).round().astype(int)).tolist()
    steps, best = [], None
    solver = replace(solver, effort=solver.effort * _BUDGET_EFFORT)
    for place, budget in enumerate(budgets):
        part = job.part(0.1, 1).part(place / len(budgets), (place + 1) / len(budgets), f"At most {budget} moved")
        rules = replace(problem.rules, max_relocations=budget)
        found = free if budget == most else _attempt(base, rules, weights, solver, part)
        if job.stopped():
            break
        if isinstance(found, str):
            steps.append(Step(budget, None, found))
            continue
        design = replace(found, yardstick=base.yardstick).best(weights)
        # A search can miss what it found under a smaller budget, and that design is still allowed.
        best = max(filter(None, (best, design)), key=lambda option: option.closeness or 0.0)
        steps.append(Step(budget, best.cells, "proven best" if found.proven else "best found", best.allocation))
    return Series(tuple(steps), base.scaled(weights), job.stopped())


def _attempt(base: Result, rules: Rules, weights: Weights, solver: Solver, job: Job) -> Result | str:
    """A result under other rules, or the reason why there is none."""
    if rules == base.problem.rules and not base.stopped:
        return base
    try:
        return solver.solve(base.problem.given_plant, rules, weights, job)
    except InputError as error:
        return str(error)
