"""The changes that might let more of a plant's volume be made in one cell, picked by brief searches."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from moga_core.analyses.advice.rungs import Kind
from moga_core.decide.result import Result
from moga_core.designs.conclusions import further_machines
from moga_core.designs.grouping import Grouping
from moga_core.designs.remaining import shared_stations
from moga_core.engines import allocation
from moga_core.engines.feasible import refuse_contradictions
from moga_core.engines.job import Job
from moga_core.errors import InputError
from moga_core.model import measures
from moga_core.model.kinds import kind_of, look_alikes
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from moga_core.solving.solver import Solver
from moga_core.words import count, listing

Item = TypeVar("Item")
_NEARLY = 0.8  # A brief search that reaches this promises the goal.
_MOVES_WORTH = 0.25  # Ending all moves counts as so much more in one cell: a change may only prepare for the next.
_CELLS_WORTH = 0.3  # What another number of cells must gain, times its relative change.
_LOAD_WORTH = 0.06  # The gain that is passed up to keep some weight on even load.
_WEIGHTS_ON_MOVES = (0.8, 0.9, 0.98)
_BRIEF_EFFORT = 0.02
_MOST_TRIED = 8  # Stations or groups that are each tried for whether the others do without them.


class Change(NamedTuple):
    text: str
    kind: Kind
    rules: Rules
    weights: tuple[float, ...]


def largest_cell(problem: Problem) -> int:
    """Two thirds of the machines. With more, one cell would be the plant under another name."""
    return 2 * problem.size // 3


class Changes:
    """Each method proposes one kind of change to a solved design, or None if a brief search shows no gain in it."""

    def __init__(self, start: Grouping, asked_cells: int, seed: int, job: Job) -> None:
        self._plant, self._asked, self._moves = start.problem.given_plant, asked_cells, start.values[0] or 1.0
        self._job = replace(job, seed=seed, effort=_BRIEF_EFFORT, progress=None, provisional=None)
        self._estimates: dict[Rules, tuple[float, float]] = {}
        # In a large plant, no one station makes much difference.
        self.least_gain = min(0.03, 0.6 / start.problem.size)

    def merit(self, grouping: Grouping) -> float:
        return grouping.in_one_cell - _MOVES_WORTH * float(grouping.values[0]) / self._moves

    def more_weight(self, result: Result, now: Grouping, weights: tuple[float, ...]) -> Change | None:
        """The least further weight on moves that gains nearly all there is, since even load matters too."""
        rest = np.array(weights[1:]) / (sum(weights[1:]) or 1)
        sets = [(w, *((1 - w) * rest).round(4).tolist()) for w in _WEIGHTS_ON_MOVES if w > weights[0] + 1e-9]
        gains = {each: self.merit(Grouping.of(result, result.best(each))) - self.merit(now) for each in sets}
        if not gains or (most := max(gains.values())) < self.least_gain:
            return None
        chosen = next(each for each, gain in gains.items() if gain >= max(most - _LOAD_WORTH, self.least_gain))
        return Change(f"Raise the weight on moves to {chosen[0]:.0%}", "free", now.problem.rules, chosen)

    def leave_out(self, _: Result, now: Grouping, weights: tuple[float, ...]) -> Change | None:
        """Never a work centre with a machine for each cell, nor one that others may be able to stand in for."""
        problem, rules = now.problem, now.problem.rules
        plant, alike = problem.cell_plant, {i for group in look_alikes(problem.cell_plant) for i in group}
        machines_left = len(self._plant.machines) // 4 - len(problem.left_out)
        centres = len(problem.pooled_plant.work_centres)
        centres_left = centres // 4 - (centres - len(plant.work_centres))
        stations: list[list[str]] = []
        for centre in shared_stations(plant):
            machines = plant.work_centres.positions(centre)
            if len(machines) < rules.cells and machines[0] not in alike and len(machines) <= machines_left:
                names = self._centres(problem, machines)
                if len(stations) < centres_left and self._allows(replace(rules, leave_out=(*rules.leave_out, *names))):
                    stations.append(names)
                    machines_left -= len(machines)

        def changed(some: Sequence[list[str]]) -> Rules:
            return replace(rules, leave_out=(*rules.leave_out, *(name for names in some for name in names)))

        # A station's worth often shows only once like machines share their work.
        if not (stations := self._worthwhile(stations, lambda some: self._pooled(problem, changed(some)))):
            return None
        names = [name for names in stations for name in names]
        role = "shared stations" if len(names) > 1 else "a shared station"
        return Change(f"Leave {listing(names, 8)} out of the cells, as {role}", "confirm", changed(stations), weights)

    def other_cells(self, _: Result, now: Grouping, weights: tuple[float, ...]) -> Change | None:
        """Fewer cells always save moves. So they are kept to half, and not proposed if like machines would do."""
        rules = now.problem.rules
        if rules.cells != self._asked:
            return None
        pooled = self._pooled(now.problem, rules)
        if pooled != rules and now.in_one_cell < _NEARLY <= self._estimate(pooled)[1]:
            return None
        least = max(2, math.ceil(rules.cells / 2))
        fewer = {rules.cells - 1, rules.cells - 2, round(0.75 * rules.cells), least}
        counts = sorted(k for k in {*fewer, rules.cells + 1} - {rules.cells} if k >= least)
        gains = {
            k: self._gain(rules, replace(rules, cells=k)) - _CELLS_WORTH * abs(k / rules.cells - 1) for k in counts
        }
        cells = max(gains, key=gains.__getitem__)
        if gains[cells] < self.least_gain:
            cells = max(least, rules.cells - len(now.empty_cells))
        if cells == rules.cells:
            return None
        return Change(f"Form {count(cells, 'cell')}, not {rules.cells}", "free", replace(rules, cells=cells), weights)

    def interchangeable(self, _: Result, now: Grouping, weights: tuple[float, ...]) -> Change | None:
        rules = now.problem.rules

        def changed(some: Sequence[list[str]]) -> Rules:
            return replace(rules, interchangeable=(*rules.interchangeable, *some))

        if not (groups := self._worthwhile(self._alike(now.problem), changed)):
            return None
        lines = ["Treat as interchangeable, if they are:"]
        for group in groups:
            lines.append(f"• {listing(group, 12)}")
            if len({kind_of(name).casefold() for name in group}) > 1:
                lines[-1] += ", which do the same in the log"
        return Change("\n".join(lines), "confirm", changed(groups), weights)

    def buy(self, _: Result, now: Grouping, weights: tuple[float, ...]) -> Change | None:
        """Those that most volume leaves its cell for, each part's being divided among the steps that it leaves for."""
        problem, plant, rules = now.problem, now.plant, now.problem.rules
        parts, machines, _times = plant.operations
        outside = measures.exceptional(plant, now.labels, now.families) * plant.shares[machines]
        steps = np.maximum(np.bincount(parts, outside, len(plant.parts)), 1)
        first = problem.cell_plant.work_centres.first
        blame = np.bincount(first[machines], outside * (plant.volumes / steps)[parts], problem.size)
        worst = np.argsort(-blame, kind="stable")[: min(max(3, problem.size // 15), np.count_nonzero(blame))]

        def changed(some: Sequence[str]) -> Rules:
            return replace(rules, add=(*rules.add, *some))

        if not (centres := self._worthwhile(self._centres(problem, worst.tolist()), changed)):
            return None
        return Change(f"Buy {further_machines(centres)}", "buy", changed(centres), weights)

    def _worthwhile(self, items: list[Item], changed: Callable[[Sequence[Item]], Rules]) -> list[Item]:
        """Backward elimination, from the last: the first of several stations often gains nothing by itself."""
        if not items or self._gain(changed([]), changed(items)) < self.least_gain:
            return []
        for item in items[::-1][:_MOST_TRIED]:
            others = [other for other in items if other is not item]
            is_spare = self._gain(changed(others), changed(items)) < self.least_gain / 2
            if is_spare and self._gain(changed([]), changed(others)) >= self.least_gain:
                items = others
        return items

    def _pooled(self, problem: Problem, rules: Rules) -> Rules:
        return replace(rules, interchangeable=(*rules.interchangeable, *self._alike(problem)))

    def _alike(self, problem: Problem) -> list[list[str]]:
        """The busiest first."""
        plant = problem.cell_plant
        groups = sorted(look_alikes(plant), key=lambda group: -plant.loads[group].sum())
        return [self._centres(problem, group) for group in groups]

    @staticmethod
    def _centres(problem: Problem, machines: list[int]) -> list[str]:
        """The user's own names for the work centres of some machines."""
        centres = problem.plant_with_bought.centres or problem.plant_with_bought.machines
        return list(dict.fromkeys(centres[i] for i in problem.kept[machines]))

    def _allows(self, rules: Rules) -> bool:
        try:
            Problem(self._plant, rules)
        except InputError:
            return False
        return True

    def _gain(self, before: Rules, after: Rules) -> float:
        return self._estimate(after)[0] - self._estimate(before)[0]

    def _estimate(self, rules: Rules) -> tuple[float, float]:
        """The merit, and the share in one cell, of the fewest moves that a brief search finds."""
        if rules not in self._estimates:
            try:
                found = self._fewest_moves(self._brief_problem(rules))
                self._estimates[rules] = self.merit(found), found.in_one_cell
            except InputError:
                self._estimates[rules] = -1e9, 0.0
        return self._estimates[rules]

    def _brief_problem(self, rules: Rules) -> Problem:
        """Without the limit on lead time, which takes simulations, and with no cell larger than advice may have."""
        problem = Problem(self._plant, replace(rules, max_lead_time=None))
        if problem.max_size <= largest_cell(problem):
            return problem
        return Problem(self._plant, replace(problem.rules, max_size=largest_cell(problem)))

    def _fewest_moves(self, problem: Problem) -> Grouping:
        if not problem.has_choices:
            solver = Solver("search", self._job.seed, _BRIEF_EFFORT)
            result = solver.solve(self._plant, problem.rules, (1, 0, 0), self._job)
            return Grouping.of(result, result.best())
        refuse_contradictions(problem)
        labels, allocated = allocation.fewest_moves(problem, self._job)
        return Grouping(problem, labels, allocation=allocated)
