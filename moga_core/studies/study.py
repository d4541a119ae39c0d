"""A study: everything that a manager needs to see a decision again without a new search."""

import threading
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from moga_core.decide.result import Result
from moga_core.designs.entry import Entry
from moga_core.designs.grouping import Grouping
from moga_core.designs.scenarios import Scenario
from moga_core.errors import InputError, TooLarge
from moga_core.floor.plan import FloorPlan
from moga_core.floor.rates import Rates
from moga_core.floor.settings import FloorSettings
from moga_core.model.allocation import Allocation
from moga_core.model.design import Design
from moga_core.model.flow_settings import FlowSettings
from moga_core.model.labels import labels_of
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.solving.solver import Solver
from moga_core.studies import floor_plans
from moga_core.studies.content import problem_content
from moga_core.studies.floor_plans import Planned

if TYPE_CHECKING:
    from moga_core.analyses.comparison import RivalRuns
    from moga_core.analyses.protocol import Analysis
    from moga_core.analyses.rule_series import Series
    from moga_core.analyses.sweep import Sweep

Answer = TypeVar("Answer")

MAX_NAMED = 50
MAX_TITLE, MAX_NOTE = 200, 5_000  # Characters. A design's name is held to the length of a title.
# The answers that are also arguments and attributes of a study, each with the rule that it varies and so outlasts.
_ATTRIBUTES = {"sweep": "", "rivals": "", "cell_counts": "cells", "budget_curve": "max_relocations"}


class KeptAnswer(NamedTuple):
    """An analysis's answer, and the inputs for which it was worked out."""

    inputs: tuple[object, ...]
    answer: Any


@dataclass(frozen=True, eq=False, kw_only=True)
class Study:
    """A result, and all that the user has made of it.

    `chosen` is a design picked by hand in place of the recommendation; `named` are those kept for comparison.
    `planned` has the floor plans that the user edited or pinned, each for its own design.
    `cell_names` has the name that the user gave a cell, by the machines that the cell had then.
    `answers` has each analysis's answer by name. `sweep`, `rivals`, `cell_counts` and `budget_curve` are four of them:
    giving one sets that answer, and each reads None once its answer has lapsed.
    """

    result: Result
    weights: tuple[float, ...]
    solver: Solver = field(default_factory=Solver)
    chosen: tuple[int, ...] | None = None
    chosen_allocation: Allocation | None = None
    named: tuple[Entry, ...] = ()
    sweep: "Sweep | None" = None
    rivals: "RivalRuns | None" = None
    cell_counts: "Series | None" = None
    budget_curve: "Series | None" = None
    scenarios: tuple[Scenario, ...] = ()
    floor: FloorSettings = field(default_factory=FloorSettings)
    rates: Rates = field(default_factory=Rates)
    planned: tuple[Planned, ...] = ()
    title: str = ""
    note: str = ""
    flow: FlowSettings = field(default_factory=FlowSettings)
    cell_names: Mapping[frozenset[str], str] = field(default_factory=dict)
    answers: Mapping[str, KeptAnswer] = field(default_factory=dict)
    # What those four read in the study that this one was copied from, to tell a value that was given from one copied.
    _copied: Mapping[str, Any] = field(default_factory=dict, repr=False)
    _worked_out: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)
    _locks: dict[Hashable, threading.Lock] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        answers = dict(self.answers)
        attributes: dict[str, Any] = dict.fromkeys(_ATTRIBUTES)
        for name in _ATTRIBUTES:
            given = getattr(self, name)
            if given is not self._copied.get(name):
                answers[name] = KeptAnswer(self.attribute_inputs(name), given)
            if name in answers and answers[name].inputs == self.attribute_inputs(name):
                attributes[name] = answers[name].answer
        vars(self).update(attributes, answers=answers, _copied=attributes)

    def attribute_inputs(self, name: str) -> tuple[object, ...]:
        """The inputs of an answer that is also an attribute."""
        return problem_content(self.result.problem, without_rule=_ATTRIBUTES[name])

    def answer(self, analysis: "Analysis[Answer]") -> Answer | None:
        """The analysis's answer, unless there is none or its inputs have changed since."""
        kept = self.answers.get(analysis.name)
        if kept is None or kept.inputs != analysis.inputs(self):
            return None
        return kept.answer

    def with_answer(self, analysis: "Analysis[Answer]", answer: Answer) -> "Study":
        """With an answer that was worked out for this study."""
        return replace(self, answers={**self.answers, analysis.name: KeptAnswer(analysis.inputs(self), answer)})

    def remembered(self, key: Hashable, make: Callable[[], Answer]) -> Answer:
        """What `make` gives, worked out once for this study. Visitors who ask at the same time wait for the first."""
        with self._locks.setdefault(key, threading.Lock()):
            if key not in self._worked_out:
                self._worked_out[key] = make()
            return self._worked_out[key]

    @cached_property
    def design(self) -> Design:
        """The chosen design, or else the recommendation."""
        if self.chosen is None:
            return self.result.best(self.weights)
        return self.result.score(self.chosen, self.weights, self.chosen_allocation)

    @cached_property
    def grouping(self) -> Grouping:
        return Grouping.of(self.result, self.design, self.weights, names=self.cell_names)

    @cached_property
    def floor_inputs(self) -> tuple[object, ...]:
        return floor_plans.floor_inputs(self)

    @cached_property
    def floor_plan(self) -> FloorPlan | None:
        """The plan of the study's design, unless there is none yet or it has lapsed."""
        return floor_plans.current_plan(self)

    def is_chosen(self, design: Design) -> bool:
        return (design.cells, design.objectives) == (self.design.cells, self.design.objectives)

    def choosing(self, design: Design | None) -> "Study":
        """With this design, and its allocation, in place of the recommendation. None goes back to that."""
        best = self.result.best(self.weights)
        if design is None or (design.cells, design.objectives) == (best.cells, best.objectives):
            return replace(self, chosen=None, chosen_allocation=None)
        return replace(self, chosen=design.cells, chosen_allocation=design.allocation)

    def with_plan(self, plan: FloorPlan) -> "Study":
        """With a plan of the study's design, and with the plan's settings, edits and pins."""
        study = floor_plans.with_own_changes(self, plan)
        return replace(study, answers={**study.answers, floor_plans.ANSWER_NAME: KeptAnswer(study.floor_inputs, plan)})

    def with_floor(self, floor: FloorSettings) -> "Study":
        return replace(self, floor=floor)

    def with_rates(self, rates: Rates) -> "Study":
        return replace(self, rates=rates)

    def with_floor_facts(self, plant: Plant) -> "Study":
        """With a plant that differs only in facts on which no design depends, such as positions and costs."""
        old = self.result.problem
        return self._with_result(replace(self.result, problem=Problem(plant, old.rules, old.extra, old.flow)))

    def unused_name(self, stem: str = "My design") -> str:
        taken = {entry.name for entry in self.named}
        return next(name for number in count(1) if (name := f"{stem} {number}") not in taken)

    def keeping(self, name: str, cells: tuple[int, ...], allocation: Allocation | None = None) -> "Study":
        """With one more named design."""
        name = name.strip()
        if not 0 < len(name) <= MAX_TITLE:
            raise InputError(f"Give the design a name of 1 to {MAX_TITLE} characters.")
        if any(entry.name == name for entry in self.named):
            raise InputError(f"A design called '{name}' is kept already. Choose another name, or remove that one.")
        if len(self.named) >= MAX_NAMED:
            raise TooLarge(f"A study keeps at most {MAX_NAMED} named designs. Remove one first.")
        return replace(self, named=(*self.named, Entry(name, cells, allocation)))

    def after_solve(self, result: Result, solver: Solver) -> "Study":
        """After a new solve of the same shop. A chosen design that no longer applies is kept as a named one."""
        study = replace(self._with_result(result), solver=solver)
        if problem_content(self.result.problem) != problem_content(result.problem):
            return replace(study, chosen=None, chosen_allocation=None, named=self._named_for(result))
        if result.stopped:  # A stop must not cost what an earlier search of the same problem found.
            return replace(study, result=result.joined(self.result))
        return study

    def _with_result(self, result: Result) -> "Study":
        if floor_plans.is_same_floor(self.result.problem, result.problem):
            return replace(self, result=result)
        return replace(self, result=result, planned=())

    def _named_for(self, result: Result) -> tuple[Entry, ...]:
        """The named designs over another result's machines, unless it has one that they do not place."""
        if not set(result.machines) <= set(self.result.machines):
            return ()
        chosen = () if self.chosen is None else (Entry(self.unused_name("Chosen earlier"), self.chosen),)
        places = [self.result.machines.index(machine) for machine in result.machines]
        return tuple(
            Entry(entry.name, tuple((labels_of(entry.cells[place] for place in places) + 1).tolist()))
            for entry in (*self.named, *chosen)[:MAX_NAMED]
        )
