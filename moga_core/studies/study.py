"""A study: everything that a manager needs to see a decision again without a new search."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count

from moga_core.analysis.comparison import CHOSEN, Comparison, Entry, RivalRuns
from moga_core.analysis.grouping import Grouping
from moga_core.analysis.series import Series
from moga_core.analysis.solver import Solver
from moga_core.analysis.sweep import Sweep
from moga_core.decide.result import Result
from moga_core.errors import InputError, TooLarge
from moga_core.model.design import Design
from moga_core.model.labels import labels_of
from moga_core.words import listing

MAX_NAMED = 50
MAX_TITLE, MAX_NOTE = 200, 5_000  # Characters. A design's name is held to the length of a title.


@dataclass(frozen=True, eq=False, kw_only=True)
class Study:
    """`chosen` is a design picked by hand in place of the recommendation; `named` are those kept for comparison."""

    result: Result
    weights: tuple[float, ...]
    solver: Solver = field(default_factory=Solver)
    chosen: tuple[int, ...] | None = None
    named: tuple[Entry, ...] = ()
    sweep: Sweep | None = None
    rivals: RivalRuns | None = None
    cell_counts: Series | None = None
    budget_curve: Series | None = None
    title: str = ""
    note: str = ""

    @cached_property
    def design(self) -> Design:
        """The chosen design, or else the recommendation."""
        if self.chosen is None:
            return self.result.best(self.weights)
        return self.result.score(self.chosen, self.weights)

    @cached_property
    def grouping(self) -> Grouping:
        return Grouping.of(self.result, self.design, self.weights)

    def comparison(self) -> Comparison:
        chosen = () if self.chosen is None else (Entry(CHOSEN, self.chosen),)
        rivals = self.rivals.entries if self.rivals else ()
        return Comparison(self.result, self.weights, (*chosen, *rivals, *self.named))

    def unused_name(self, stem: str = "My design") -> str:
        taken = {entry.name for entry in self.named}
        return next(name for number in count(1) if (name := f"{stem} {number}") not in taken)

    def keeping(self, name: str, cells: tuple[int, ...]) -> "Study":
        """With one more named design."""
        name = name.strip()
        if not 0 < len(name) <= MAX_TITLE:
            raise InputError(f"Give the design a name of 1 to {MAX_TITLE} characters.")
        if any(entry.name == name for entry in self.named):
            raise InputError(f"A design called '{name}' is kept already. Choose another name, or remove that one.")
        if len(self.named) >= MAX_NAMED:
            raise TooLarge(f"A study keeps at most {MAX_NAMED} named designs. Remove one first.")
        return replace(self, named=(*self.named, Entry(name, cells)))

    def after_solve(self, result: Result, solver: Solver) -> "Study":
        """After a new solve, with all that still applies. A chosen design that does not is kept as a named one."""
        old, new = self.result.problem, result.problem
        if old.source is new.source and old.rules == new.rules:
            # A stop must not cost what an earlier search of the same problem found.
            return replace(self, result=result.joined(self.result) if result.stopped else result, solver=solver)

        def differs_only_in(rule: str) -> bool:
            return old.source is new.source and replace(old.rules, **{rule: getattr(new.rules, rule)}) == new.rules

        same_shop = old.source.is_same_shop(new.source)
        return Study(
            result=result,
            weights=self.weights,
            solver=solver,
            named=self._named_for(result) if same_shop else (),
            cell_counts=self.cell_counts if differs_only_in("cells") else None,
            budget_curve=self.budget_curve if differs_only_in("max_relocations") else None,
            title=self.title if same_shop else "",
            note=self.note if same_shop else "",
        )

    def changes_from(self, before: "Study") -> str:
        """What a new solve has done to the user's work, in words; empty if nothing."""
        parts = {
            "the rerun across weights": (before.sweep, self.sweep),
            "the other methods' designs": (before.rivals, self.rivals),
            "the other numbers of cells": (before.cell_counts, self.cell_counts),
            "the chart of budgets": (before.budget_curve, self.budget_curve),
            "your kept designs": (before.named, self.named),
        }
        lost = listing(name for name, (was, now) in parts.items() if was and not now)
        text = f"These no longer apply, and are cleared: {lost}. " if lost else ""
        if before.chosen is not None and self.chosen is None:
            is_kept = len(self.named) > len(before.named)
            text += "The design that you chose " + ("is kept on the Comparison page." if is_kept else "is cleared.")
        return text.strip()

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
