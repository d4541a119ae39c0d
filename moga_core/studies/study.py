"""A study: everything that a manager needs to see a decision again without a new search."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count

from moga_core.analysis.comparison import CHOSEN, Comparison, Entry, RivalRuns
from moga_core.analysis.layout import Layout
from moga_core.analysis.series import Series
from moga_core.analysis.solver import Solver
from moga_core.analysis.sweep import Sweep
from moga_core.decide.result import Result
from moga_core.errors import InputError, TooLarge
from moga_core.model.design import Design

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
    def layout(self) -> Layout:
        return Layout(self.result.problem, self.design.labels)

    def comparison(self) -> Comparison:
        chosen = () if self.chosen is None else (Entry(CHOSEN, self.chosen),)
        rivals = self.rivals.entries if self.rivals else ()
        return Comparison(self.result, self.weights, (*chosen, *rivals, *self.named))

    def unused_name(self) -> str:
        taken = {entry.name for entry in self.named}
        return next(name for number in count(1) if (name := f"My design {number}") not in taken)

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

    def succeeded_by(self, result: Result, solver: Solver) -> "Study":
        """After a new solve. The user's words and named designs stay while they apply; analyses do not."""
        old, new = self.result.problem, result.problem
        same_plant = old.source.machines == new.source.machines
        same_problem = old.source is new.source and old.rules == new.rules
        kept = self if same_problem else Study(result=result, weights=self.weights)
        return replace(
            kept,
            result=result,
            solver=solver,
            named=self.named if self.result.machines == result.machines else (),
            title=self.title if same_plant else "",
            note=self.note if same_plant else "",
        )
