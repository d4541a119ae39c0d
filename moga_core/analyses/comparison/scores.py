"""Designs from every source, scored under one fitness and under each rival's own."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from moga_core import rivals
from moga_core.arrays import Bools, Floats, Ints
from moga_core.decide.result import Result
from moga_core.decide.topsis import ranking
from moga_core.decide.weights import Weights
from moga_core.designs.cell_names import CellNames
from moga_core.designs.entry import Entry
from moga_core.designs.grouping import Grouping
from moga_core.examples import printed_designs
from moga_core.model.design import Design
from moga_core.model.front import settled
from moga_core.studies.study import Study
from moga_core.words import count, distinct, listing

OURS, CHOSEN, TODAY = "Our recommendation", "Your chosen design", "Today's layout"
METHODS = (
    "Logendran-style",
    "Gupta-style (moves)",
    "Gupta-style (load)",
    "Hsu-Su-style",
    "Best blocks",
    "Paper's MOGA",
)
_OWNERS = ("Logendran-style", "Gupta-style (load)", "Hsu-Su-style", "Best blocks")  # Of `own_scores`, in order.
REBUILT = (
    "The Logendran-, Gupta- and Hsu-Su-style methods are rebuilt from published outlines; they are not the "
    "authors' own programs or designs. Those studies also weigh moves within cells. A part's number of steps is "
    "fixed, so any such weighted sum ranks designs as moves between cells do, and there is no weight to set."
)


class Comparison:
    """Our recommendation, today's layout and the paper's printed designs, with any others given.

    `names` and `designs` are in ranked order, followed by those that break a rule and so have no rank.
    """

    def __init__(
        self, result: Result, weights: Weights | None, others: Iterable[Entry], cell_names: CellNames | None = None
    ) -> None:
        self.result, self.weights, self._cell_names = result, result.scaled(weights), cell_names
        problem = result.problem
        self.printed = printed_designs(problem.cell_plant, problem.cells)
        best = result.best(weights)
        entries = [Entry(OURS, best.cells, best.allocation), *others]
        if problem.today is not None:
            entries.append(Entry(TODAY, tuple((problem.today + 1).tolist())))
        entries += [Entry(design.name, design.cells) for design in self.printed]
        scored = [result.score(entry.cells, weights, entry.allocation) for entry in entries]
        values = settled(problem, np.array([design.objectives for design in scored]))
        order = ranking(values, np.array([-1.0 if d.closeness is None else d.closeness for d in scored]))
        names = distinct([entry.name for entry in entries])
        self.names, self.designs = [names[i] for i in order], [scored[i] for i in order]
        self.values: Floats = values[order]
        self.ranked = sum(not design.broken for design in scored)

    def ranks(self, weights: Weights | None = None) -> Ints:
        """The place of each ranked design; equal closeness shares a place."""
        scaled = self.weights if weights is None else self.result.scaled(weights)
        closeness = self.result.yardstick.closeness(self.values[: self.ranked], scaled)
        return 1 + (closeness[None, :] > closeness[:, None] + 1e-12).sum(axis=1)

    @cached_property
    def dominates(self) -> Bools:
        """Whether the row's design is as good as the column's on every objective, and better on one."""
        row, column = self.values[:, None], self.values[None, :]
        return np.asarray((row <= column).all(axis=2) & (row < column).any(axis=2))

    @cached_property
    def own_scores(self) -> dict[str, Floats]:
        """Each ranked design on each rival's own objective. Efficacy is the only one to maximise."""
        ranked = [(grouping.plant, grouping.labels) for grouping in self.groupings[: self.ranked]]
        values = self.values[: self.ranked]
        return {
            "Moves (Logendran, Gupta)": values[:, 0],
            "Load variation by part (Gupta)": np.array([rivals.load_variation(*design) for design in ranked]),
            "Weighted sum (Hsu-Su)": rivals.weighted_sum(values, self.result.yardstick, self.weights),
            "Grouping efficacy (best blocks)": np.array([rivals.best_efficacy(*design) for design in ranked]),
        }

    def winners(self, objective: str) -> list[str]:
        """The designs that are best on one of `own_scores`."""
        scores = self.own_scores[objective]
        if "efficacy" in objective:
            scores = -scores
        return [self.names[i] for i in np.flatnonzero(scores <= scores.min() + 1e-9 * abs(scores.min()))]

    @cached_property
    def discoveries(self) -> list[str]:
        """The designs that would add to the front, or to A* or A-."""
        return [name for name, design in zip(self.names, self.designs, strict=True) if is_news(self.result, design)]

    def design(self, name: str) -> Design:
        return self.designs[self.names.index(name)]

    def grouping(self, name: str) -> Grouping:
        return self.groupings[self.names.index(name)]

    @cached_property
    def groupings(self) -> list[Grouping]:
        """Each design under the names that its cells have everywhere."""
        return [Grouping.of(self.result, design, self.weights, names=self._cell_names) for design in self.designs]

    def conclusion(self) -> str:
        return f"{self.verdict()} {self.remarks()}".strip()

    def verdict(self) -> str:
        """Where our recommendation stands, in one sentence."""
        if self.ranked == 1:
            return "No other design that obeys the rules has been scored yet."
        ours = self.design(OURS).closeness
        if self._places[OURS] > 1:
            theirs = self.designs[0].closeness
            return f"{self.names[0]} scores higher than our recommendation: {theirs:.3f} against {ours:.3f}."
        text = f"Our recommendation ranks first of {count(self.ranked, 'design')}, with a closeness of {ours:.3f}"
        level = list(self._places.values()).count(1) - 1
        if level:
            return f"{text}, level with {count(level, 'other')}."
        return f"{text}."

    def remarks(self) -> str:
        """What qualifies the verdict, and which design comes next."""
        has_choices = self.result.problem.has_choices
        if self._places[OURS] > 1:
            empty = len(self.groupings[0].empty_cells)
            if has_choices and empty and not self.grouping(OURS).empty_cells:
                return f"But it leaves {count(empty, 'cell')} with no parts, and ours none."
            return ""
        level = [name for name, place in self._places.items() if place == 1 and name != OURS]
        behind = [name for name, place in self._places.items() if place > 1]
        sentences = []
        if len(level) == 1:
            sentences.append(f"{level[0]} reaches the same score.")
        elif level:
            sentences.append(f"{listing(level, 3)} reach the same score.")
        if has_choices and any(name in METHODS for name in level):
            sentences.append("That is no independent check: the other methods are given our allocation of the work.")
        if behind:
            sentences.append(f"Next comes {behind[0]}, at {self.design(behind[0]).closeness:.3f}.")
        return " ".join(sentences)

    @cached_property
    def _places(self) -> dict[str, int]:
        return dict(zip(self.names, self.ranks().tolist(), strict=False))

    def fairness(self) -> str:
        """Where another design beats ours on a rival's own objective."""
        won: dict[str, list[str]] = {}
        for objective, owner in zip(self.own_scores, _OWNERS, strict=True):
            if OURS not in (winners := self.winners(objective)):
                winner = owner if owner in winners else winners[0]
                won.setdefault(winner, []).append(objective.split(" (")[0].lower())
        lost = [f"{winner} wins on {listing(objectives)}" for winner, objectives in won.items()]
        if not lost:
            return "No design here beats ours on a rival's own objective either."
        return f"Ours is chosen by this very score. On the rivals' own objectives, {'; '.join(lost)}."


def comparison_of(study: Study) -> Comparison:
    """With the design that the user chose, those that they kept, and the other methods' if those have run."""
    entries = []
    if study.chosen is not None:
        entries.append(Entry(CHOSEN, study.chosen, study.chosen_allocation))
    if study.rivals is not None:
        entries += study.rivals.entries
    entries += study.named
    return study.remembered(Comparison, lambda: Comparison(study.result, study.weights, entries, study.cell_names))


def is_news(result: Result, design: Design) -> bool:
    """Whether a design obeys the rules, and is missing from the front or lies beyond A* or A-."""
    if design.broken or result.proven:
        return False
    values = settled(result.problem, np.vstack([design.objectives, result.values]))
    return design.clipped or not (values[1:] <= values[0]).all(axis=1).any()
