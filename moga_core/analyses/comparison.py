"""Designs from every source, scored under one fitness and under each rival's own."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from moga_core import rivals
from moga_core.allocation.routed_problem import routed_problem
from moga_core.arrays import Bools, Floats, Ints, Labels
from moga_core.decide.result import Result
from moga_core.decide.topsis import ranking
from moga_core.decide.weights import Weights
from moga_core.designs.conclusions import trade_off
from moga_core.designs.entry import Entry
from moga_core.designs.grouping import Grouping
from moga_core.engines.job import Job
from moga_core.examples import printed_designs
from moga_core.model.design import Design
from moga_core.model.front import settled
from moga_core.model.labels import match_cells
from moga_core.solving.solver import Solver
from moga_core.words import count, distinct, listing

OURS, CHOSEN, TODAY = "Our recommendation", "Your chosen design", "Today's layout"
RIVALS = ("Logendran-style", "Gupta-style (moves)", "Gupta-style (load)", "Hsu-Su-style", "Best blocks", "Paper's MOGA")
_OWNERS = ("Logendran-style", "Gupta-style (load)", "Hsu-Su-style", "Best blocks")  # Of `own_scores`, in order.
REBUILT = (
    "The Logendran-, Gupta- and Hsu-Su-style methods are rebuilt from published outlines; they are not the "
    "authors' own programs or designs. Those studies also weigh moves within cells. A part's number of steps is "
    "fixed, so any such weighted sum ranks designs as moves between cells do, and there is no weight to set."
)


@dataclass(frozen=True)
class RivalRuns:
    """The other methods' answers, and the weights that steered those which take any."""

    entries: tuple[Entry, ...]
    weights: tuple[float, ...]
    stopped: bool


def run_rivals(result: Result, weights: Weights, solver: Solver, job: Job) -> RivalRuns:
    """Run the paper's MOGA and every rival method. A stop keeps those that had finished, and `job.offer` gets them."""
    best, yardstick = result.best(weights), result.yardstick
    problem = routed_problem(result.problem, best.labels, best.allocation)
    job = replace(job, weights=result.scaled(weights), seed=solver.seed, effort=solver.effort)

    def paper(part: Job) -> list[Labels]:
        found = replace(solver, method="paper", seconds=None).solve(problem.given_plant, problem.rules, weights, part)
        return [replace(found, yardstick=yardstick).best(weights).labels]

    methods: list[Callable[[Job], Sequence[Labels]]] = [  # Their designs are those of `RIVALS`, in order.
        lambda part: [rivals.logendran(problem, part)],
        lambda part: rivals.gupta(problem, part),
        lambda part: [rivals.hsu_su(problem, part, yardstick)],
        lambda part: [rivals.blocks_within_rules(problem, part)],
        paper,
    ]
    entries: list[Entry] = []
    for place, method in enumerate(methods):
        stage = RIVALS[len(entries)].split(" (")[0]
        designs = method(job.part(place / len(methods), (place + 1) / len(methods), stage))
        if job.stopped():
            break
        for labels in designs:
            design = result.score(labels, weights)
            entries.append(Entry(RIVALS[len(entries)], design.cells, design.allocation))
        job.offer(RivalRuns(tuple(entries), job.weights, stopped=True))
    return RivalRuns(tuple(entries), job.weights, job.stopped())


class Comparison:
    """Our recommendation, today's layout and the paper's printed designs, with any others given.

    `names` and `designs` are in ranked order, followed by those that break a rule and so have no rank.
    """

    def __init__(self, result: Result, weights: Weights | None, others: Iterable[Entry]) -> None:
        self.result, self.weights = result, result.scaled(weights)
        problem = result.problem
        self.printed = printed_designs(problem.cell_plant, problem.cells)
        best = result.best(weights)
        entries = [Entry(OURS, best.cells, best.allocation), *others]
        entries += [] if problem.today is None else [Entry(TODAY, tuple((problem.today + 1).tolist()))]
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
        scores = self.own_scores[objective] * (-1 if "efficacy" in objective else 1)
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
        return [Grouping.of(self.result, design, self.weights) for design in self.designs]

    def conclusion(self) -> str:
        if self.ranked == 1:
            return "No other design that obeys the rules has been scored yet."
        ranks = dict(zip(self.names, self.ranks().tolist(), strict=False))
        ours, place = self.design(OURS).closeness or 0.0, ranks.pop(OURS)
        if place > 1:
            lead = f"{self.names[0]} scores higher than our recommendation: {self.designs[0].closeness:.3f}"
            empty = len(self.groupings[0].empty_cells)
            if self.result.problem.has_choices and empty and not self.grouping(OURS).empty_cells:
                return f"{lead} against {ours:.3f}. But it leaves {count(empty, 'cell')} with no parts, and ours none."
            return f"{lead} against {ours:.3f}."
        level = [name for name, rank in ranks.items() if rank == 1]
        behind = [name for name, rank in ranks.items() if rank > 1]
        text = f"Our recommendation ranks first of {count(self.ranked, 'design')}, with a closeness of {ours:.3f}."
        if level:
            text += f" {listing(level, 3)} {'reaches' if len(level) == 1 else 'reach'} the same score."
        if self.result.problem.has_choices and any(name in RIVALS for name in level):
            text += " That is no independent check: the other methods are given our allocation of the work."
        if behind:
            text += f" Next comes {behind[0]}, at {self.design(behind[0]).closeness:.3f}."
        return text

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


def is_news(result: Result, design: Design) -> bool:
    """Whether a design obeys the rules, and is missing from the front or lies beyond A* or A-."""
    if design.broken or result.proven:
        return False
    values = settled(result.problem, np.vstack([design.objectives, result.values]))
    return design.clipped or not (values[1:] <= values[0]).all(axis=1).any()


def placed_differently(first: Grouping, second: Grouping) -> Ints:
    """The machines that two designs place differently. From today's layout, those are the move list's.

    Other designs' cells may differ in name alone, so they are paired up if that leaves fewer machines over.
    """
    by_name = np.flatnonzero(np.array(first.slots)[first.labels] != np.array(second.slots)[second.labels])
    if is_today(first) or is_today(second):
        return by_name[~first.problem.bought[by_name]]
    return min(
        by_name, np.flatnonzero(match_cells(second.labels, first.labels)[second.labels] != first.labels), key=len
    )


def is_today(grouping: Grouping) -> bool:
    today = grouping.problem.today
    return today is not None and np.array_equal(grouping.labels, today)


def change_text(before: Grouping, after: Grouping) -> str:
    """'places Saw and Mill differently, which cuts moves between cells by 40%'; empty for the very same design."""
    machines = [before.problem.cell_plant.machines[i] for i in placed_differently(before, after)]
    if not machines and np.allclose(before.values, after.values, rtol=1e-9, atol=0):
        return ""
    which = listing(machines) if len(machines) <= 4 else count(len(machines), "machine")
    change = f"places {which} differently" if machines else "has the same cells but shares out the work differently"
    return f"{change}, which {trade_off(before, after)}"
