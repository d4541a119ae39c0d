"""How firm a recommendation is, in plain words."""

from functools import cached_property
from string import ascii_uppercase
from weakref import WeakKeyDictionary

import numpy as np

from moga_core.arrays import Ints
from moga_core.decide.result import Result
from moga_core.decide.sensitivity import Survey, Turn, WeightRange, lasting_groups, survey, weight_range
from moga_core.decide.weights import Weights
from moga_core.designs.differences import change_text
from moga_core.designs.grouping import Grouping
from moga_core.designs.units import AIMS
from moga_core.studies.study import Study
from moga_core.words import count

_NEARBY = 0.1  # A shift of one weight by ten points is a fair picture of a manager's doubt.
_NEARLY_ALL, _MOST_GROUPS = 0.9, 8

# A survey is of all weights, so it lasts as long as its result.
_surveys: WeakKeyDictionary[Result, Survey] = WeakKeyDictionary()


class Robustness:
    """The recommendation at some weights, set against a survey of all weights."""

    def __init__(self, result: Result, weights: Weights | None, survey: Survey) -> None:
        self.result, self.weights, self.survey = result, result.scaled(weights), survey
        self.row = result.best_row(weights)
        self.grouping = Grouping.of(result, result.design(self.row), weights)
        self.letters = dict(zip(ascii_uppercase, survey.shortlist.tolist(), strict=False))

    @cached_property
    def ranges(self) -> list[WeightRange]:
        return [weight_range(self.result, self.weights, objective) for objective in range(len(AIMS))]

    def other(self, row: int) -> Grouping:
        """Another design of the front."""
        return Grouping.of(self.result, self.result.design(row), self.weights)

    def conclusion(self) -> str:
        return f"{self.verdict()} {self.first_change()}".strip()

    def verdict(self) -> str:
        """Whether the choice is firm."""
        if self._nearest_turn is None:
            return "The choice is firm: it stays the best however far any one weight moves."
        if self._nearest_turn[0] >= _NEARBY:
            return "The choice is firm."
        margins = [
            abs(end - weight)
            for weight, span in zip(self.weights, self.ranges, strict=True)
            for end in span.close
            if 0 < end < 1
        ]
        if min(margins, default=1.0) >= _NEARBY:
            return "The choice is fairly firm: within ten points of each weight, no other design is much better."
        return "The choice depends on the weights."

    def first_change(self) -> str:
        """The least shift of one weight that changes the choice; empty if none does."""
        if self._nearest_turn is None:
            return ""
        _, aim, turn = self._nearest_turn
        return (
            f"The first change comes when the weight on {AIMS[aim].lower()} goes from {self.weights[aim]:.1%} to "
            f"{turn.weight:.1%}. The design that then wins {change_text(self.grouping, self.other(turn.row))}."
        )

    @cached_property
    def _nearest_turn(self) -> tuple[float, int, Turn] | None:
        turns = [
            (abs(turn.weight - self.weights[aim]), aim, turn)
            for aim, span in enumerate(self.ranges)
            for turn in (span.down, span.up)
            if turn is not None
        ]
        return min(turns, default=None)

    def shortlist_text(self) -> str:
        letters, loss = list(self.letters), self.survey.shortlist_loss
        closeness = self.result.closeness(self.weights)
        letter = letters[int(closeness[self.survey.shortlist].argmax())]
        behind = closeness[self.row] - closeness[self.letters[letter]]
        yours = f"is {behind:.3f} behind the recommendation"
        if self.letters[letter] == self.row:
            yours = "is the recommendation"
        cover = f"within {np.ceil(loss * 1000) / 1000:.3f} of the best closeness"
        if loss < 1e-9:
            cover = "the best"
        return (
            f"The front has {count(len(closeness), 'design')}. At each of {len(self.survey.grid):,} weightings, "
            f"in steps of 2%, a shortlist of {len(letters)} holds one that is {cover}. "
            f"At your weights that is design {letter}, which {yours}."
        )

    def safest_text(self) -> str:
        text = f"Whatever the weights, the safest design loses at most {self.survey.safest_loss:.3f} of closeness."
        if self.survey.safest == self.row:
            return f"{text} It is the recommendation itself."
        return text

    def safest_change(self) -> str:
        """How the safest design differs from the recommendation; empty if it does not."""
        change = change_text(self.grouping, self.other(self.survey.safest))
        if not change:
            return ""
        return f"Compared with the recommendation, it {change}."

    def together_text(self) -> str:
        """The machines that always share a cell. If those are few, also those that nearly always do."""
        winners, times = np.unique(self.survey.winners, return_counts=True)
        order = np.argsort(-times, kind="stable")
        usual = winners[order[: 1 + np.searchsorted(times[order].cumsum(), _NEARLY_ALL * times.sum())]]
        always, mostly = (lasting_groups(self.result, rows) for rows in (winners, usual))
        text = f"Together whatever the weights: {self._named(always)}."
        if not always:
            text = "No two machines share a cell under every weighting."
        if sum(map(len, always)) < min(self.result.problem.size / 2, sum(map(len, mostly))):
            text += f" Together under at least {_NEARLY_ALL:.0%} of all weightings: {self._named(mostly)}."
        return text

    def _named(self, groups: list[Ints]) -> str:
        named = [self.result.problem.named(group.tolist()) for group in groups[:_MOST_GROUPS]]
        rest = len(groups) - len(named)
        if rest:
            named.append(f"and {count(rest, 'more group')}")
        return "; ".join(named)


def robustness_of(study: Study) -> Robustness:
    result = study.result
    if result not in _surveys:
        _surveys[result] = survey(result)
    return study.remembered(Robustness, lambda: Robustness(result, study.weights, _surveys[result]))
