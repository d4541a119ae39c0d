"""What advice is: rungs, each with one more change and the figures of its best design."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from moga_core.model.rules import Rules
from moga_core.words import count, listing, percent

Kind = Literal["start", "free", "confirm", "buy"]
KINDS: dict[Kind, str] = {"start": "", "free": "Free", "confirm": "To confirm", "buy": "To buy"}
GOAL = 0.9  # Of the volume, made in one cell.
MAX_RUNGS = 8


@dataclass(frozen=True)
class Rung:
    """One more change, and the best design with it and all before it. `solve` with `rules` and `weights` gives that.

    `at_shared_stations` is the share of the volume that visits one. `lead_time` is a share of today's, and `slower`
    says that the design is clearly slower than today. Lead time and money are None where they cannot be worked out.
    """

    change: str
    kind: Kind
    rules: Rules
    weights: tuple[float, ...]
    moves: float
    in_one_cell: float
    shared_trips: float
    weak: bool
    at_shared_stations: float = 0.0
    lead_time: float | None = None
    slower: bool = False
    one_off: float | None = None
    saving: float | None = None
    net_present_value: float | None = None

    @property
    def is_enough(self) -> bool:
        return self.in_one_cell >= GOAL and not self.weak and not self.slower


@dataclass(frozen=True)
class Advice:
    """The first rung is the plant as it is."""

    rungs: tuple[Rung, ...]
    stopped: bool = False

    def place_of(self, rules: Rules, weights: Sequence[float]) -> int | None:
        """The rung that has these settings, if one does."""
        matches = (rung.rules == rules and np.allclose(rung.weights, weights) for rung in self.rungs)
        return next((place for place, is_match in enumerate(matches) if is_match), None)

    def conclusion(self) -> str:
        first, last = self.rungs[0], self.rungs[-1]
        share = f"{percent(first.in_one_cell)} of the volume is made in one cell"
        if first.is_enough:
            return f"Nothing needs to change: {share}."
        sentences = []
        if last is not first:
            text = f"{count(len(self.rungs) - 1, 'change')} would {listing(_effects(first, last))}"
            if last.at_shared_stations:
                text += f", but {percent(last.at_shared_stations)} of the volume would also visit a shared station"
            sentences.append(f"{text}.")
        elif not self.stopped:
            sentences.append(f"No change that was tried helps: {share}.")
        if self.stopped:
            sentences.append("The search for changes has not ended.")
        elif last.weak:
            sentences.append("The design stays weak, so cells do not suit this plant.")
        elif last.slower:
            sentences.append("Orders would take longer than today, and no cells were found that avoid that.")
        elif last.net_present_value is not None and last.net_present_value < 0:
            sentences.append("Building all those cells would not pay.")
        return " ".join(sentences)


def to_confirm(rules: Rules, before: Rules) -> dict[tuple[str, ...], str]:
    """Each shared station and each interchangeable group that `rules` add, with the claim that the user confirms."""
    claims: dict[tuple[str, ...], str] = {
        (station,): f"{station} can serve all cells as a shared station"
        for station in rules.leave_out
        if station not in before.leave_out
    }
    for group in rules.interchangeable:
        if group not in before.interchangeable:
            claims[tuple(group)] = f"{listing(group, 12)} can do each other's work"
    return claims


def without(rules: Rules, unconfirmed: Collection[tuple[str, ...]]) -> Rules:
    """The rules less some of the stations and groups of `to_confirm`."""
    return replace(
        rules,
        leave_out=[station for station in rules.leave_out if (station,) not in unconfirmed],
        interchangeable=[group for group in rules.interchangeable if tuple(group) not in unconfirmed],
    )


def _effects(first: Rung, last: Rung) -> list[str]:
    effects = []
    if first.slower and not last.slower:
        effects.append("make the cells no slower than today")
    before, after = percent(first.in_one_cell), percent(last.in_one_cell)
    if before != after:
        effects.append(f"take the volume made in one cell from {before} to {after}")
    elif first.weak and not last.weak:
        effects.append("give every cell parts of its own")
    elif not effects:
        effects.append("save some moves between cells")
    return effects
