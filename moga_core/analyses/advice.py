"""Advice for a plant that does not split into cells: a ladder of changes, each of which is really solved."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from moga_core.analyses.advice_changes import GOAL, Change, Changes, Kind
from moga_core.decide.result import Result
from moga_core.decide.weights import Weights
from moga_core.designs.grouping import Grouping
from moga_core.engines.job import Job, OnProgress, ShouldStop
from moga_core.errors import InputError
from moga_core.model.rules import Rules
from moga_core.solving.solver import Solver
from moga_core.words import count, percent

MAX_RUNGS = 8
KINDS: dict[Kind, str] = {"start": "", "free": "Free", "confirm": "To confirm", "buy": "To buy"}
_EMPTY_CELL = 0.1  # What a cell with no parts takes off a design's merit, which is about its share in one cell.


@dataclass(frozen=True)
class Rung:
    """One more change, and the best design with it and all before it. `solve` with `rules` and `weights` gives that."""

    change: str
    kind: Kind
    rules: Rules
    weights: tuple[float, ...]
    moves: float
    in_one_cell: float
    shared_trips: float
    weak: bool

    @classmethod
    def of(cls, change: Change, best: Grouping) -> "Rung":
        return cls(*change, float(best.values[0]), best.in_one_cell, best.problem.shared_trips, best.is_weak)

    @property
    def is_enough(self) -> bool:
        return self.in_one_cell >= GOAL and not self.weak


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
        text = "" if self.stopped else f"No change that was tried helps: {share}."
        if last is not first:
            gain = f"from {percent(first.in_one_cell)} to {percent(last.in_one_cell)}"
            text = f"{count(len(self.rungs) - 1, 'change')} would take the volume made in one cell {gain}."
        if self.stopped:
            return f"{text} The search for changes has not ended.".lstrip()
        return text + " The design stays weak, so cells do not suit this plant." * last.weak


def advise(
    result: Result,
    weights: Weights | None = None,
    *,
    effort: float = 1.0,
    progress: OnProgress | None = None,
    stop: ShouldStop | None = None,
) -> Advice:
    """Find the changes that would let more of the volume be made in one cell.

    Args:
        result: What `solve` gave. Each rung is solved with its seed and scaling.
        weights: Those to start from. Default: the result's.
        effort: Of each rung's solve, as for `solve`.
        progress: Is given a `Progress` now and then.
        stop: Once it returns true, the advice holds the rungs found so far.
    """
    solver = Solver(seed=result.seed, effort=effort, scaling=result.scaling)
    return ladder(result, result.scaled(weights), solver, Job(progress=progress, stop=stop))


def ladder(result: Result, weights: tuple[float, ...], solver: Solver, job: Job, below: Sequence[Rung] = ()) -> Advice:
    """Each rung is the cheapest kind of change that gains. `job.offer` gets the rungs as they come.

    `below` are the rungs that led to this result, for a ladder that was left unfinished.
    """
    best = Grouping.of(result, result.best(weights))
    rungs = list(below) or [Rung.of(Change("The plant as it is", "start", result.problem.rules, weights), best)]
    changes = Changes(best, rungs[0].rules.cells, solver.seed, job)
    kinds: list[Callable[[Result, Grouping, tuple[float, ...]], Change | None]] = [
        changes.more_weight,
        changes.leave_out,
        changes.other_cells,
        changes.interchangeable,
        changes.buy,
    ]

    def merit(grouping: Grouping) -> float:
        return changes.merit(grouping) - _EMPTY_CELL * len(grouping.empty_cells)

    def gains(better: Grouping) -> bool:
        # With enough machines bought, one cell could be the whole plant, and another stand idle.
        is_sound = better.in_one_cell >= best.in_one_cell and better.is_weak <= best.is_weak
        return is_sound and merit(better) - merit(best) >= changes.least_gain / 2

    def solved(change: Change, part: Job) -> tuple[Change, Result]:
        """Where even load takes all that a change gives, more weight on moves comes with it."""
        found = solver.solve(result.problem.given_plant, change.rules, change.weights, part.part(0, 0.6))
        better = Grouping.of(found, found.best())
        heavier = None if gains(better) else changes.more_weight(found, better, change.weights)
        if heavier is None or not gains(Grouping.of(found, found.best(heavier.weights))):
            return change, found
        change = change._replace(text=f"{change.text}\n{heavier.text} as well", weights=heavier.weights)
        return change, solver.solve(result.problem.given_plant, change.rules, change.weights, part.part(0.6, 1))

    while len(rungs) < MAX_RUNGS and not rungs[-1].is_enough:
        job.offer(Advice(tuple(rungs), stopped=True))
        part = job.part((len(rungs) - 1) / MAX_RUNGS, len(rungs) / MAX_RUNGS, f"Seeking change {len(rungs)}")
        part.report(0.0, "")
        proposals = ((kind, kind(result, best, rungs[-1].weights)) for kind in kinds if not job.stopped())
        kind, change = next((proposal for proposal in proposals if proposal[1]), (None, None))
        if kind is None or change is None:
            break
        try:
            change, found = solved(change, part)
        except InputError:  # As when the change makes the plant too large for the exact engine.
            kinds.remove(kind)
            continue
        if job.stopped():
            break
        if gains(better := Grouping.of(found, found.best())):
            result, best = found, better
            rungs.append(Rung.of(change, best))
            if kind != changes.buy:  # More of the same waits until all else has been tried, short of buying.
                kinds.remove(kind)
                kinds.insert(len(kinds) - (changes.buy in kinds), kind)
        else:
            kinds.remove(kind)
    return Advice(tuple(rungs), job.stopped())
