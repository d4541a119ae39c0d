"""What each further relocation buys: the best design under each limit on relocations."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from moga_core.analyses.rule_series import Series, Step, attempt, measured, restored_series, stored_series
from moga_core.decide.result import Result
from moga_core.decide.weights import Weights
from moga_core.designs.conclusions import moves_text, weights_text
from moga_core.designs.grouping import Grouping
from moga_core.designs.units import measure_headings
from moga_core.engines.job import Job
from moga_core.errors import InputError
from moga_core.model.problem import Problem
from moga_core.plots.series import panels
from moga_core.sections import Figure, Section, Table, Text
from moga_core.solving.solver import Solver
from moga_core.studies.study import Study

_BUDGET_STEPS = 16
_BUDGET_EFFORT = 0.25  # Of a full search, for each step: it needs one design, not a whole front.


def budget_curve(base: Result, weights: Weights, solver: Solver, job: Job) -> Series:
    """The best design as more machines may move, up to the number that the best of all needs.

    Every design is chosen by the base's yardstick. Past 16 steps, budgets are spread out.
    """
    problem = base.problem
    _require_today(problem)
    free = attempt(base, replace(problem.rules, max_relocations=None), weights, solver, job.part(0, 0.1))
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
        found = free if budget == most else attempt(base, rules, weights, solver, part)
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


def _require_today(problem: Problem) -> None:
    if problem.today is None:
        raise InputError(f"Relocations are counted from today's layout. {problem.why_no_today}")


def budget_table(result: Result, series: Series) -> pd.DataFrame:
    rows = []
    for step in series.steps:
        row: dict[str, object] = {"Most relocations": step.value, "Note": step.note}
        if step.cells is not None:
            grouping = Grouping.of(result, step.cells, series.weights, step.allocation)
            # Not `score`: a design past the result's own budget would count as breaking a rule.
            closeness, moves = result.yardstick.closeness(grouping.values, series.weights), grouping.relocations
            row |= measured(grouping) | {
                "Machines moved": len(moves),
                "Move list": moves_text(moves, most=len(moves)),
                "Closeness": float(closeness),
            }
        rows.append(row)
    figures = ["Closeness", *measure_headings(result.problem.cell_plant)]
    return pd.DataFrame(rows, columns=["Most relocations", "Machines moved", *figures, "Note", "Move list", "Cells"])


class BudgetCurveAnalysis:
    """The answer outlasts a change of the study's own limit on relocations."""

    name = "budget_curve"
    title = "the chart of budgets"
    version = 1

    def inputs(self, study: Study) -> tuple[object, ...]:
        return study.attribute_inputs(self.name)

    def run(self, study: Study, job: Job) -> Series:
        return budget_curve(study.result, study.weights, study.solver, job)

    def section(self, study: Study, answer: Series) -> Section:
        table = partial(budget_table, study.result, answer)
        columns = ["Closeness", *measure_headings(study.result.problem.cell_plant)]
        return Section(
            "What each further relocation buys",
            [
                Text(f"The best design within each budget, at weights of {weights_text(answer.weights)}."),
                Figure("", lambda: panels(table(), "Most relocations", columns)),
                Table("", table, "relocation_budget", wrapped=True),
            ],
        )

    def stored(self, study: Study, answer: Series) -> dict[str, Any]:
        return stored_series(study.result.problem, answer)

    def restored(self, study: Study, record: dict[str, Any], version: int) -> Series:
        _require_today(study.result.problem)
        return restored_series(study.result.problem, record, "max_relocations")


BUDGET_CURVE = BudgetCurveAnalysis()
