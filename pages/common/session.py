"""One visitor's history of workspaces, which every page shares, and the work that is under way for it."""

import logging
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import fields, replace
from functools import partial
from typing import Any

from moga_core.analyses.protocol import Analysis
from moga_core.decide.result import Result
from moga_core.errors import InputError
from moga_core.examples import example_plant
from moga_core.hosting.queue import UNEXPECTED
from moga_core.hosting.work import Work
from moga_core.model.plant import Plant
from moga_core.model.rules import Rules
from moga_core.solving.solver import Solver
from moga_core.studies.proof import can_prove_again, proved_again
from moga_core.studies.study import Study
from moga_core.workspace.history import History
from moga_core.workspace.workspace import Workspace
from pages.common import server
from pages.common.runs import Runs

_log = logging.getLogger(__name__)
_QUICK_PROOF_SECONDS = 1.0  # A proof that ends this soon is in the first page that anyone sees.
_RULE_NAMES = {
    "cells": "the number of cells",
    "min_size": "the smallest cell",
    "max_size": "the largest cell",
    "leave_out": "the shared stations",
    "fixed": "the fixed machines",
    "max_relocations": "the limit on relocations",
    "add": "the machines to buy",
    "max_load": "the load limit",
    "max_lead_time": "the limit on lead time",
}


class Session:
    """`workspace` is the history's present with any provisional result, and `study` has partial answers besides.

    Streamlit starts a redraw while the last may still be running, so every change is made under a lock.
    """

    def __init__(self, history: History) -> None:
        self.history = history
        self.workspace, self.study = history.present, history.present.study
        self.changed_at = 0.0  # When the user last acted, in seconds since 1970.
        self.links: list[tuple[str, str]] = []  # Id and secret of each link that the visitor made.
        self.news = ""  # To be told once.
        self.solving: Work | None = None  # The last solve.
        self.proving: Work | None = None
        self.runs = Runs()
        self.lock = threading.RLock()
        self._drafts: dict[str, dict[str, Any]] = defaultdict(dict)
        self._question_key: object = None
        self._provisional: tuple[Workspace, Result] | None = None  # What `workspace` was made from.
        self._claimed: Result | None = None

    @classmethod
    def of(cls, study: Study, link: str = "") -> "Session":
        return cls(History(Workspace.of(study, link)))

    @property
    def plant(self) -> Plant:
        """`plant`, `rules` and `solver` are what is asked for. `study` is the last good answer, which may lag them."""
        return self.workspace.plant

    @property
    def rules(self) -> Rules:
        return self.workspace.rules

    @property
    def solver(self) -> Solver:
        return self.workspace.solver

    @property
    def result(self) -> Result:
        return self.study.result

    @property
    def shown(self) -> Study:
        """The study to show and hand on, which says so if it is a variation of a shared one."""
        workspace, study = self.workspace, self.study
        if workspace.shared is None:
            return study
        return study.remembered(("shown", workspace.link), partial(workspace.as_shown, study))

    @property
    def link(self) -> str:
        return self.workspace.link

    @property
    def edition(self) -> int:
        """Goes into the keys of widgets that must forget their values when the plant changes."""
        return self.workspace.edition

    @property
    def drafts(self) -> dict[str, Any]:
        """Pages' unfinished input for this plant. Plain JSON data outlives a reload."""
        return self._drafts[self.workspace.plant_id]

    @property
    def is_solving(self) -> bool:
        """Also true from a solve's end until its result is taken in."""
        if self.workspace.question is None or self.solving is None:
            return False
        state = self.solving.state
        return state.is_running or state.found is not None

    @property
    def is_provisional(self) -> bool:
        """Whether the result is the best so far of a solve that has not ended."""
        return self.workspace.question is not None and self.workspace.question.is_partly_answered

    @property
    def lags(self) -> bool:
        return self.workspace.question is not None and not self.is_provisional

    @property
    def is_busy(self) -> bool:
        """Whether further analyses must wait: they would be of a result that is about to be replaced."""
        return self.workspace.question is not None

    def act(self, action: Callable[[Workspace], Workspace], what: str) -> None:
        """Any change by the user. It can be undone, and `what` names it, as in "the move wait"."""
        with self.lock:
            changed = action(self.workspace)
            if changed is not self.workspace:
                before = self._with_final_answers(self.workspace)
                self._go_to(self.history.amended(before).changed(changed, what))

    def amend(self, action: Callable[[Workspace], Workspace]) -> None:
        """A change that the user did not make, and that Undo passes over."""
        with self.lock:
            self.history = self.history.amended(action(self.history.present))
            self.collect()

    def change(self, study: Study, what: str = "the last change") -> None:
        """Take a changed `session.study`. It is solved again only if it must be."""
        if study is not self.study:
            self.act(lambda workspace: workspace.with_study(self.runs.without_partial_answers(study)), what)

    def change_rules(self, **changes: Any) -> None:
        rules = replace(self.rules, **changes)
        changed = [each.name for each in fields(rules) if getattr(rules, each.name) != getattr(self.rules, each.name)]
        if changed:
            self.ask(rules=rules, what=_RULE_NAMES.get(changed[0], "the rules"))

    def ask(
        self,
        *,
        rules: Rules | None = None,
        solver: Solver | None = None,
        weights: tuple[float, ...] | None = None,
        what: str = "the new search",
        then: Callable[[Study], Study] | None = None,
    ) -> None:
        """Solve for what is given, and otherwise for what was asked before. `then` amends the solved study."""

        def asking(workspace: Workspace) -> Workspace:
            if weights is not None:
                workspace = workspace.with_study(replace(workspace.study, weights=weights))
            return workspace.asking(rules=rules, solver=solver, then=then)

        self.act(asking, what)

    def edit_plant(self, plant: Plant, what: str) -> None:
        """Take an edited `session.plant`, with the rules that still apply. `what` is as in "the batch sizes"."""
        if plant is not self.plant:
            self.act(lambda workspace: workspace.with_edited_plant(plant), what)

    def open_example(self, key: str, rules: Rules) -> None:
        """Start another plant. For the example in use, this only sets its rules."""
        plant = example_plant(key)
        if plant is not self.plant:
            self.act(lambda workspace: workspace.starting(plant, rules), "opening the example")
        elif rules != self.rules:
            self.ask(rules=rules, what="the example's rules")

    def undo(self) -> None:
        with self.lock:
            self.collect()
            self._go_to(self.history.undo())

    def redo(self) -> None:
        with self.lock:
            self.collect()
            self._go_to(self.history.redo())

    def go_back(self) -> None:
        """To the plant and rules that the last good answer was for."""
        self.act(lambda _: self.history.last_good(), "going back")

    def restore(self, history: History, drafts: dict[str, Any], changed_at: float) -> None:
        with self.lock:
            self._drafts[history.present.plant_id] = drafts
            self._go_to(history)
            self.changed_at = changed_at

    def seek(self, analysis: Analysis[Any], unasked: bool) -> Work | None:
        """The work on an analysis, started if it is due. That waits for a solve to end."""
        with self.lock:
            if self.is_solving:
                return None
            run = self.runs.seek(self.study, analysis, unasked)
        return None if run is None else run.work

    def collect(self, wait: float = 0.0) -> None:
        """Start the work that is due, and take in what all work has found. A new solve is given `wait` seconds."""
        if wait:
            self.collect()
            for work, seconds in ((self.solving, wait), (self.proving, _QUICK_PROOF_SECONDS)):
                if work is not None:
                    work.wait_once(seconds)
        with self.lock:
            present = self._with_final_answers(self._with_proof(self._with_result(self.history.present)))
            self.history = self.history.amended(present)
            self.workspace = self._with_provisional_result(present)
            self.study = self.runs.with_partial_answers(self.workspace.study)

    def drop_all_work(self) -> None:
        with self.lock:
            self.runs.drop()
            for work in (self.solving, self.proving):
                if work is not None:
                    work.leave()
            self.solving = self.proving = self._question_key = self._claimed = None

    def _go_to(self, history: History) -> None:
        if history is self.history:
            return
        self.history, self.changed_at = history, time.time()
        if history.present.question is None and self.solving is not None and not self.solving.state.is_complete:
            self.solving.leave()
            self.solving = self._question_key = None
        self.collect()

    def _with_result(self, present: Workspace) -> Workspace:
        if present.question is None:
            return present
        if self.solving is None or self._question_key is not present.question.key:
            self.drop_all_work()
            self.solving, self._question_key = server.start(present.solve), present.question.key
        state = self.solving.state
        if state.is_running or state.found is None:
            return present
        try:
            return present.with_result(state.found)
        except InputError as error:
            self.solving.leave(str(error))
        except Exception:
            _log.exception("A result could not be taken in")
            self.solving.leave(UNEXPECTED)
        return present

    def _with_provisional_result(self, present: Workspace) -> Workspace:
        found = None
        if present.question is not None and self.solving is not None:
            found = self.solving.state.found
        if found is None or found is present.study.result:
            self._provisional = None
            return present
        if self._provisional == (present, found):
            return self.workspace
        self._provisional = (present, found)
        return present.with_result(found, is_final=False)

    def _with_proof(self, present: Workspace) -> Workspace:
        """A study's file is not signed, so its claim of a proof is checked. All who hold the study share that work."""
        result = present.study.result
        if not result.claimed or present.question is not None:
            return present
        if result is not self._claimed:
            self._claimed, self.proving = result, None
            if can_prove_again(result):
                self.proving = server.start_shared(partial(proved_again, result), result, "proof")
        if self.proving is None or not self.proving.state.is_complete:
            return present
        checked = self.proving.state.found
        if checked is result:
            return present
        if not checked.proven:
            self.news = "The study's file claimed a proof, which does not hold. Its designs are the best found."
        return present.with_proof(checked)

    def _with_final_answers(self, workspace: Workspace) -> Workspace:
        study = self.runs.with_final_answers(workspace.study)
        return workspace if study is workspace.study else replace(workspace, study=study)
