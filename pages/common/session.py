"""One visitor's state, which every page shares."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from moga_core.analyses.advice import Advice
from moga_core.decide.result import Result
from moga_core.engines.job import Job
from moga_core.examples import example_plant, example_rates
from moga_core.floor.plan import Layout
from moga_core.model.plant import Plant
from moga_core.model.rules import Rules
from moga_core.solving.solver import Solver
from moga_core.studies.study import MAX_TITLE, Study
from moga_core.workspace.carry_over import rules_for
from pages.common import proving
from pages.common.work import Found, Work

UNDO_STEPS = 12
VARIATION_NOTE = "This is a visitor's own variation of a shared study, and not what its author sent."
_SOLVING = "Finding the cells"


def edited_plans(study: Study) -> dict[tuple[int, ...], Layout]:
    """The floor plans that are the user's work, and not just the planner's."""
    return {cells: layout for cells, layout in study.planned if layout.edited}


def _decisions(study: Study) -> tuple[object, ...]:
    return study.result, study.chosen, study.chosen_allocation, study.floor, study.rates, edited_plans(study)


class Step(NamedTuple):
    """An answer to go back or forward to."""

    study: Study
    link: str
    shared: Study | None


@dataclass
class Session:
    """`plant`, `rules` and `solver` are what is asked for. `study` is the last good answer, which may lag them."""

    study: Study
    plant: Plant
    rules: Rules
    solver: Solver
    link: str = ""  # The id of the shared study that this began as.
    shared: Study | None = None  # That study, as it was shared.
    links: list[tuple[str, str]] = field(default_factory=list)  # Id and secret of each link that the visitor made.
    news: str = ""  # To be told once.
    work: Work[Any] | None = None  # The last that the visitor asked for.
    edition: int = 0  # Goes into the keys of editors, which must forget their edits when the plant changes.
    drafts: dict[str, Any] = field(default_factory=dict)  # Pages' unfinished input. Plain JSON data outlives a reload.
    earlier: list[Step] = field(default_factory=list)
    undone: list[Step] = field(default_factory=list)
    advice: tuple[Plant, Advice] | None = None  # The last ladder of changes, and the plant that it is for.
    _background: dict[str, Work[Any]] = field(default_factory=dict)
    _background_of: Result | None = None

    @classmethod
    def of(cls, study: Study, link: str = "") -> "Session":
        problem = study.result.problem
        return cls(study, problem.given_plant, problem.rules, study.solver, link, study if link else None)

    @property
    def result(self) -> Result:
        return self.study.result

    @property
    def lags(self) -> bool:
        problem = self.result.problem
        return self.plant is not problem.given_plant or self.rules != problem.rules or self.solver != self.study.solver

    @property
    def is_working(self) -> bool:
        return self.work is not None and self.work.is_running

    @property
    def is_solving(self) -> bool:
        return self.work is not None and self.work.is_running and self.work.title == _SOLVING

    @property
    def is_provisional(self) -> bool:
        """Whether the result is the best so far of a solve that still runs."""
        return self.is_solving and self.work is not None and self.work.found is not None

    @property
    def is_busy(self) -> bool:
        """Whether further analyses must wait: they would be of a result that is about to be replaced."""
        return self.is_working or self.lags

    @property
    def has_left_shared(self) -> bool:
        """Whether a shared study shows with other weights, cells, floor or rates than were sent."""
        return self.shared is not None and (
            _decisions(self.shared) != _decisions(self.study)
            or not np.allclose(self.shared.weights, self.study.weights)
        )

    @property
    def shown(self) -> Study:
        """The study to show and hand on. A variation does not stand under the author's title and note."""
        sent, study = self.shared, self.study
        if sent is None or not self.has_left_shared:
            return study
        title = f"A variation of: {sent.title or 'a shared study'}"[:MAX_TITLE]
        return replace(
            study,
            title=title if study.title == sent.title else study.title,
            note=VARIATION_NOTE if study.note == sent.note else study.note,
        )

    @property
    def last_good(self) -> Study:
        """The study, or while that is provisional, the one before."""
        return self.earlier[-1].study if self.is_provisional and self.earlier else self.study

    @property
    def background(self) -> dict[str, Work[Any]]:
        """By title, the work that pages have started by themselves on the present result."""
        if self._background_of is not self.result:
            self._drop_background()
        return self._background

    def note(self, **changes: Any) -> None:
        """Add to the study what needs no search and no undo, such as a title or a finished analysis."""
        self.study = replace(self.study, **changes)

    def edit_plant(self, plant: Plant, what: str) -> None:
        """Take an edited `session.plant`, with the rules that still apply. `what` is as in "the batch sizes"."""
        rules, lapsed = rules_for(plant, self.plant, self.rules)
        self.ask(plant, rules, what=what)
        self.news = " ".join(lapsed)

    def open_example(self, key: str, rules: Rules) -> None:
        """Start another plant: one of the examples."""
        for draft in ("upload", "uploaded files"):
            self.drafts.pop(draft, None)
        self.ask(example_plant(key), rules)

    def change(self, study: Study, what: str = "the last change") -> None:
        """Take a changed `session.study`. It can be undone, and `what` names it, as in "the move wait"."""
        self._remember()
        if self.plant is self.result.problem.given_plant:
            self.plant = study.result.problem.given_plant
        self.study = study

    def change_rules(self, **changes: Any) -> None:
        self.ask(rules=replace(self.rules, **changes))

    def ask(
        self,
        plant: Plant | None = None,
        rules: Rules | None = None,
        solver: Solver | None = None,
        weights: tuple[float, ...] | None = None,
        what: str = "the last change",
        then: Callable[[Study], Study] | None = None,
    ) -> None:
        """Solve for what is given, and otherwise for what was asked before. `then` amends the solved study."""
        self._remember()
        if plant is not None and plant is not self.plant:
            self.edition += 1
        plant, rules, solver = plant or self.plant, rules or self.rules, solver or self.solver
        self.plant, self.rules, self.solver = plant, rules, solver
        self.note(weights=(weights := weights or self.study.weights))

        def keep(result: Result) -> None:
            before, self.study = self.study, self.study.after_solve(result, solver)
            if then is not None:
                self.study = then(self.study)
            if plant.is_same_shop(before.result.problem.given_plant):
                self.news = self.study.changes_from(before) or self.news
            else:
                self.link, self.shared = "", None
                if not self.study.rates.has_handling:
                    self.note(rates=example_rates(plant))

        self.drop_all_work()
        self.work = Work(_SOLVING, keep=keep).start(lambda job: solver.solve(plant, rules, weights, job))

    def undo(self) -> None:
        """Go back to the answer before the last change, without a search."""
        if self.earlier:
            if self._is_settled:
                self.undone.append(self._step)
            self._go_to(self.earlier.pop())

    def redo(self) -> None:
        if self.undone:
            self.earlier.append(self._step)
            self._go_to(self.undone.pop())

    def go_back(self) -> None:
        """Ask again for what the last good answer was for."""
        if self.earlier and self.earlier[-1].study.result is self.result:
            self.earlier.pop()
        self._settle()

    def open(self, study: Study, link: str = "") -> None:
        """Show another study in place of this one. It can be undone."""
        self._remember()
        self.study, self.link, self.shared, self.drafts = study, link, study if link else None, {}
        self._settle()

    def start(self, title: str, run: Callable[[Job], Found], keep: Callable[[Found], None]) -> None:
        """Queue long work in place of any that the visitor asked for before. `keep` gets its answer."""
        self._drop_work()
        self.work = Work(title, keep=keep).start(run)

    def collect(self, wait: float = 0.0) -> None:
        """Take in what all work has found, after waiting up to `wait` seconds for that which was asked for."""
        if self.work is not None:
            self.work.collect(wait)
        self._take_proof()
        for work in list(self.background.values()):
            work.collect()

    def drop_all_work(self) -> None:
        self._drop_work()
        self._drop_background()

    @property
    def _step(self) -> Step:
        return Step(self.study, self.link, self.shared)

    @property
    def _is_settled(self) -> bool:
        return not self.lags and not self.is_solving

    def _take_proof(self) -> None:
        claimed, checked = self.result, proving.proved(self.result)
        if checked is not claimed:
            self.note(result=checked)
            if self.shared is not None and self.shared.result is claimed:
                self.shared = replace(self.shared, result=checked)
            if not checked.proven:
                self.news = "The study's file claimed a proof, which does not hold. Its designs are the best found."

    def _remember(self) -> None:
        if self._is_settled:
            self.earlier = [*self.earlier, self._step][-UNDO_STEPS:]
        self.undone = []

    def _go_to(self, step: Step) -> None:
        now = self.study
        self.study, self.link, self.shared = step
        if self.result.problem.given_plant.is_same_shop(now.result.problem.given_plant):
            self.note(title=now.title, note=now.note, scenarios=now.scenarios)
        self._settle()

    def _settle(self) -> None:
        self._drop_work()
        problem = self.result.problem
        self.edition += self.plant is not problem.given_plant
        self.plant, self.rules, self.solver = problem.given_plant, problem.rules, self.study.solver

    def _drop_work(self) -> None:
        if self.work is not None:
            self.work.drop()
        self.work = None

    def _drop_background(self) -> None:
        for work in self._background.values():
            work.drop()
        self._background, self._background_of = {}, self.result
