"""A series of solves that vary one rule, and its record. The cell counts and the budget curve are such series."""

from dataclasses import dataclass, field
from typing import Annotated, Any

from pydantic import Field

from moga_core.decide.result import Result
from moga_core.decide.weights import Weights
from moga_core.designs.design_tables import cells_text, objective_columns
from moga_core.designs.grouping import Grouping
from moga_core.engines.job import Job
from moga_core.errors import InputError
from moga_core.model.allocation import Allocation
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from moga_core.solving.solver import Solver
from moga_core.studies.records.designs import restored_design, restored_weights, stored_design
from moga_core.studies.records.faults import at, require
from moga_core.studies.records.fields import AllocationRecord, Cells, Many, Remark, Share, Size, Strict, Three

MAX_STEPS = 30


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


def attempt(base: Result, rules: Rules, weights: Weights, solver: Solver, job: Job) -> Result | str:
    """A result under other rules, or the reason why there is none."""
    if rules == base.problem.rules and not base.stopped:
        return base
    try:
        return solver.solve(base.problem.given_plant, rules, weights, job, base.problem.flow)
    except InputError as error:
        return str(error)


def measured(grouping: Grouping) -> dict[str, object]:
    """A step's aims and cells, by the headings of their columns."""
    columns = objective_columns(grouping.plant, grouping.values, len(grouping.cells))
    return {name: float(column[0]) for name, column in columns.items()} | {"Cells": cells_text(grouping.labels + 1)}


class _StepRecord(Strict):
    value: Size
    cells: Cells | None
    note: Remark
    allocation: AllocationRecord | None = None


class _Record(Strict):
    steps: Annotated[Many[_StepRecord], Field(max_length=30)]
    weights: Three[Share]
    stopped: bool


def stored_series(problem: Problem, series: Series) -> dict[str, Any]:
    steps = [
        {"value": step.value, "note": step.note, **stored_design(problem, step.cells, step.allocation)}
        for step in series.steps
    ]
    return {"steps": steps, "weights": list(series.weights), "stopped": series.stopped}


def restored_series(problem: Problem, record: dict[str, Any], rule: str) -> Series:
    """Each step answers the problem with one `rule` set to the step's value."""
    stored = _Record.model_validate(record)
    steps = tuple(_restored_step(problem, step, rule, f"steps[{i}]") for i, step in enumerate(stored.steps))
    return Series(steps, restored_weights(stored.weights, "weights"), stored.stopped)


def _restored_step(problem: Problem, stored: _StepRecord, rule: str, place: str) -> Step:
    if stored.cells is None:
        require(stored.allocation is None, f"{place}.allocation", "It belongs to no design.")
        return Step(stored.value, None, stored.note)
    with at(f"{place}.value"):
        rules = Rules(**{**vars(problem.rules), rule: stored.value})
        varied = Problem(problem.given_plant, rules, flow=problem.flow)
    cells, allocation = restored_design(varied, stored, place, must_obey=True)
    return Step(stored.value, cells, stored.note, allocation)
