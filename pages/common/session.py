"""One visitor's state, which every page shares."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from moga_core.analysis.solver import Solver
from moga_core.decide.result import Result
from moga_core.engines.job import Job
from moga_core.errors import InputError
from moga_core.hosting.queue import Task
from moga_core.model.plant import Plant
from moga_core.model.rules import Rules
from moga_core.studies.study import Study
from pages.common import server

Found = TypeVar("Found")


@dataclass
class Session:
    """`plant`, `rules` and `solver` are what is asked for. `study` is the last good answer, which may lag them."""

    study: Study
    plant: Plant
    rules: Rules
    solver: Solver
    link: str = ""  # The id of the shared study that this began as.
    shared: Study | None = None  # That study, as it was shared.
    news: str = ""  # To be told once.
    task: Task | None = None
    task_title: str = ""
    failure: str = ""  # Why the last work gave no answer.
    edition: int = 0  # Goes into the keys of editors, which must forget their edits when the plant changes.
    drafts: dict[str, Any] = field(default_factory=dict)  # Pages' unfinished input.
    _keep: Callable[[Any], None] | None = None

    @classmethod
    def of(cls, study: Study, link: str = "") -> "Session":
        return cls(
            study, study.result.problem.source, study.result.problem.rules, study.solver, link, study if link else None
        )

    @property
    def result(self) -> Result:
        return self.study.result

    @property
    def lags(self) -> bool:
        problem = self.result.problem
        return self.plant is not problem.source or self.rules != problem.rules or self.solver != self.study.solver

    @property
    def is_busy(self) -> bool:
        """Whether further analyses must wait: they would be of a result that is about to be replaced."""
        return self.task is not None or self.lags

    @property
    def has_left_shared(self) -> bool:
        """Whether what shows under a shared study's title is another search's answer, or another choice."""
        shared = self.shared
        return shared is not None and (shared.result is not self.result or shared.chosen != self.study.chosen)

    def note(self, **changes: Any) -> None:
        """Change the study in ways that need no search."""
        self.study = replace(self.study, **changes)

    def change_rules(self, **changes: Any) -> None:
        self.ask(rules=replace(self.rules, **changes))

    def ask(self, plant: Plant | None = None, rules: Rules | None = None, solver: Solver | None = None) -> None:
        """Solve for what is given, and otherwise for what was asked before."""
        if plant is not None and plant is not self.plant:
            self.edition += 1
        plant, rules, solver = plant or self.plant, rules or self.rules, solver or self.solver
        self.plant, self.rules, self.solver = plant, rules, solver
        weights = self.study.weights

        def keep(result: Result) -> None:
            before, self.study = self.study, self.study.after_solve(result, solver)
            if plant.is_same_shop(before.result.problem.source):
                self.news = self.study.changes_from(before)
            else:
                self.link, self.shared = "", None

        self.start("Finding the cells", lambda job: solver.solve(plant, rules, weights, job), keep)

    def go_back(self) -> None:
        """Ask again for what the last good answer was for."""
        self.drop_task()
        problem = self.result.problem
        self.plant, self.rules, self.solver = problem.source, problem.rules, self.study.solver
        self.edition += 1

    def open(self, study: Study, link: str = "") -> None:
        self.study, self.link, self.shared, self.drafts = study, link, study if link else None, {}
        self.go_back()

    def start(self, title: str, work: Callable[[Job], Found], keep: Callable[[Found], None]) -> None:
        """Queue long work in place of any that this visitor has. `keep` gets its answer, in the page's thread."""
        self.drop_task()
        try:
            self.task, self.task_title, self._keep = (
                server.queue().submit(work, server.presence()),
                title,
                keep,
            )
        except InputError as error:
            self.failure = str(error)

    def drop_task(self) -> None:
        if self.task is not None:
            self.task.stop.set()
        self.task, self.failure = None, ""

    def collect(self, wait: float = 0.0) -> None:
        """Take in the work if it is finished, or is within `wait` seconds."""
        task, keep = self.task, self._keep
        if task is None or keep is None or not task.done.wait(wait) or self.task is not task:
            return
        self.task, self.failure = None, task.error
        if task.result is not None:
            keep(task.result)
        if task.timed_out:
            self.failure = f"The work was stopped at this server's limit of {server.queue().seconds:,.0f} seconds."
