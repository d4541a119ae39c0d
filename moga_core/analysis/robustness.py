"""How firm a recommendation is, in plain words."""

from functools import cached_property
from string import ascii_uppercase

import numpy as np

from moga_core.analysis.conclusions import trade_off
from moga_core.analysis.grouping import Grouping
from moga_core.analysis.units import AIMS
from moga_core.decide.result import Result
from moga_core.decide.sensitivity import CLOSE_ENOUGH, Survey, WeightRange, lasting_groups, weight_range
from moga_core.decide.weights import Weights
from moga_core.words import count

_NEARBY = 0.1  # A shift of one weight by ten points is a fair picture of a manager's doubt.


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
        """Another design of the front, its cells matched to the recommendation's."""
        return Grouping.of(self.result, self.result.design(row), self.weights, like=self.grouping)

    def conclusion(self) -> str:
        turns = [
            (abs(turn.weight - weight), aim, turn)
            for aim, weight, span in zip(AIMS, self.weights, self.ranges, strict=True)
            for turn in (span.down, span.up)
            if turn is not None
        ]
        if not turns:
            return "The choice is firm: it stays the best however far any one weight moves."
        shift, aim, turn = min(turns)
        margins = [
            abs(end - weight)
            for weight, span in zip(self.weights, self.ranges, strict=True)
            for end in span.close
            if 0 < end < 1
        ]
        if shift >= _NEARBY:
            verdict = "The choice is firm."
        elif min(margins, default=1.0) >= _NEARBY:
            verdict = (
                f"The choice is fairly firm: within ten points of each weight, nothing beats it by over {CLOSE_ENOUGH}."
            )
        else:
            verdict = "The choice depends on the weights."
        other = self.other(turn.row)
        moved = count(len(other.moves_from(self.grouping)), "machine")
        return (
            f"{verdict} The first change comes when the weight on {aim.lower()} goes from "
            f"{self.weights[AIMS.index(aim)]:.1%} to {turn.weight:.1%}. The design that then wins places "
            f"{moved} differently, which {trade_off(self.grouping, other)}."
        )

    def shortlist_text(self) -> str:
        letters, loss = list(self.letters), self.survey.shortlist_loss
        closeness = self.result.closeness(self.weights)
        letter = letters[int(closeness[self.survey.shortlist].argmax())]
        behind = closeness[self.row] - closeness[self.letters[letter]]
        yours = (
            "is the recommendation"
            if self.letters[letter] == self.row
            else f"is {behind:.3f} behind the recommendation"
        )
        cover = "the best" if loss < 1e-9 else f"within {np.ceil(loss * 1000) / 1000:.3f} of the best closeness"
        return (
            f"The front has {count(len(closeness), 'design')}. At each of {len(self.survey.grid):,} weightings, "
            f"in steps of 2%, a shortlist of {len(letters)} holds one that is {cover}. "
            f"At your weights that is design {letter}, which {yours}."
        )

    def safest_text(self) -> str:
        lead = f"Whatever the weights, the safest design loses at most {self.survey.safest_loss:.3f} of closeness."
        if self.survey.safest == self.row:
            return f"{lead} It is the recommendation itself."
        safest = self.other(self.survey.safest)
        moved = count(len(safest.moves_from(self.grouping)), "machine")
        return (
            f"{lead} It places {moved} differently from the recommendation, which {trade_off(self.grouping, safest)}."
        )

    def together_text(self) -> str:
        groups = [self.result.problem.named(g.tolist()) for g in lasting_groups(self.result, self.survey.winners)]
        if not groups:
            return "No two machines share a cell under every weighting."
        more = f"; and {count(len(groups) - 8, 'more group')}" if len(groups) > 8 else ""
        return f"Together whatever the weights: {'; '.join(groups[:8])}{more}."
