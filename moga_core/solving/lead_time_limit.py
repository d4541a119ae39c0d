"""The rule `max_lead_time`. A queueing formula steers the search, and the simulation has the last word."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from moga_core.allocation.runs import AllocatedDesign
from moga_core.arrays import Labels
from moga_core.decide.lead_time_limit import LeadTimeShares, percent
from moga_core.decide.result import UNKNOWN_GENERATION, Result, frozen_front, is_today, values_of
from moga_core.decide.weights import PAPER_SETS, scaled
from moga_core.engines.allocation.front import buildable
from moga_core.engines.allocation.lead_time import QuickSearch
from moga_core.engines.allocation.runner import Runner
from moga_core.engines.feasible import today_if_allowed
from moga_core.engines.job import Job
from moga_core.engines.threads import Workers
from moga_core.errors import NoDesignFound
from moga_core.model.allocation import Allocation
from moga_core.model.front import front_rows

_MOST_TAKEN_OVER = 150  # Designs of the front without the rule. Each costs a pass of the formula.
_ROOMY = 0.9  # A design at this share of the limit shows that the quickest need not be sought.
_SURE = 0.85  # One at this share of the limit by the formula is simulated only if it wins at some weights.
_QUICKEST_TRIED = 4
_SIMULATED_STEPS = 25_000_000  # For confirming the front at the default effort, once the recommendation is confirmed.
_OTHER_WEIGHTS = (*PAPER_SETS.values(), (0.95, 0.04, 0.01), (0.8, 0.1, 0.1), (0.45, 0.1, 0.45), (0.45, 0.45, 0.1))


def within_lead_time(free: Result, shares: LeadTimeShares, job: Job) -> Result:
    """From the result without the rule, whose yardstick stays, to the result under `shares.problem`'s rules."""
    with Workers(job, "Seeking designs within the limit on lead time") as workers:
        runner = Runner(shares.problem, job.seed, workers)
        runner.effort = job.effort
        designs = _LimitedSearch(free, QuickSearch(runner, shares), job).run()
    if designs is None:
        return replace(free, problem=shares.problem)
    problem = shares.problem
    labels = np.array([labels for labels, _ in designs])
    order = np.argsort(~is_today(problem, labels), kind="stable")
    allocations = tuple(allocation for row in order if (allocation := designs[row][1]) is not None) or None
    values = values_of(problem, labels[order], allocations)
    rows, values, yardstick = frozen_front(problem, values, np.array([free.ideal, free.anti_ideal]), free.scaling)
    return Result(
        problem=problem,
        labels=labels[order[rows]],
        values=values,
        generations=np.full(len(rows), UNKNOWN_GENERATION),
        yardstick=yardstick,
        weights=free.weights,
        method="search",
        seed=free.seed,
        seconds=free.seconds,
        scaling=free.scaling,
        stopped=free.stopped or workers.stopped,
        allocations=allocations and tuple(allocations[row] for row in rows),
    )


class _LimitedSearch:
    def __init__(self, free: Result, search: QuickSearch, job: Job) -> None:
        assert search.runner.problem.rules.max_lead_time is not None
        self.free, self.search, self.runner = free, search, search.runner
        self.limit = search.runner.problem.rules.max_lead_time
        self.yardstick = free.yardstick.of_first(3)
        self.weights = scaled(free.weights[:3] if any(free.weights[:3]) else None)
        self.simulating = Job(workers=job.workers)  # A stop must not widen a margin, and so change a figure.
        self.simulated: dict[int, float] = {}
        self.correction = 1.0  # The simulation's share over the formula's, for designs near the limit.

    def run(self) -> list[tuple[Labels, Allocation | None]] | None:
        """Designs within the limit; or None if the whole front without the rule is within it."""
        runner, search = self.runner, self.search
        taken_over = self._take_over()
        if len(taken_over) == len(self.free.labels) and all(search.share(each) <= self.limit for each in taken_over):
            self._calibrate(taken_over[0])
            if len(self._confirmed(taken_over)) == len(taken_over):
                return None
        if (today := today_if_allowed(runner.problem)) is not None:
            search.add(today, self.free.score(today).allocation)
        runner.until = 0.35
        self._find_one()
        for afresh, until in ((True, 0.75), (False, 0.85)):
            runner.until = until
            search.seek_closest(self.yardstick, self.weights, self.limit / self.correction, afresh)
            self._calibrate(self._ranked(self._hopeful())[0])
        runner.until = 0.95
        search.spread(self.yardstick, _OTHER_WEIGHTS * runner.times(2), self.limit / self.correction)
        passed = [design for design in runner.found if self.simulated.get(id(design), math.inf) <= self.limit]
        return [search.named(design) for design in self._confirmed(self._hopeful()) or passed]

    def _take_over(self) -> list[AllocatedDesign]:
        """The best designs without the rule, and others from all along their ranking."""
        free, rows = self.free, self.free.ranking()
        if len(rows) > _MOST_TAKEN_OVER:
            spread = rows[np.geomspace(1, len(rows), _MOST_TAKEN_OVER).round().astype(np.int64) - 1]
            winners = [self.yardstick.closeness(free.values[:, :3], each).argmax() for each in _OTHER_WEIGHTS]
            rows = np.array(list(dict.fromkeys([*spread, *winners])))
        return [self.search.add(design.labels, design.allocation) for design in map(free.design, rows)]

    def _find_one(self) -> None:
        """Raise NoDesignFound unless the simulation puts one of the quickest designs within the limit."""
        for enough in (_ROOMY * self.limit, 0.0):
            self.search.seek_quickest(enough)
            quickest = self.search.quickest()
            for design in quickest[:_QUICKEST_TRIED]:
                if self._simulate(design) <= self.limit:
                    self._calibrate(design)
                    return
            if self.search.share(quickest[0]) > enough:
                break
        raise NoDesignFound(self._why_none())

    def _why_none(self) -> str:
        least = min(self.simulated.values())
        wanted = f"No design was found with a lead time of at most {percent(self.limit)} of today's"
        if self.runner.workers.halt[0]:
            wanted += " before the search ended"
        if math.isinf(least):
            return f"{wanted}. In every design that was found, a queue does not settle."
        advice = "Raise the limit to that, or try fewer or larger cells."
        if self.runner.problem.flow.move_wait is None:
            advice = "No move wait was given, so the cells get no credit for the moves that they save. Give one."
        return f"{wanted}. The quickest that was found takes {percent(least, up=True)}. {advice}"

    def _simulate(self, design: AllocatedDesign) -> float:
        if id(design) not in self.simulated:
            self.simulated[id(design)] = self.search.shares.simulated(*self.search.named(design), self.simulating)
        return self.simulated[id(design)]

    def _calibrate(self, design: AllocatedDesign) -> None:
        correction = self._simulate(design) / self.search.share(design)
        if math.isfinite(correction):
            self.correction = correction

    def _expected(self, design: AllocatedDesign) -> float:
        return self.simulated.get(id(design), self.search.share(design) * self.correction)

    def _hopeful(self) -> list[AllocatedDesign]:
        """Those that the simulation has put within the limit, or is likely to."""
        hopeful = [design for design in self.runner.found if self._expected(design) <= self.limit]
        return [design for design in hopeful if not design.has_small_lots] or hopeful

    def _ranked(self, designs: Sequence[AllocatedDesign]) -> list[AllocatedDesign]:
        """Their front: the winners at the user's weights and at the paper's, and then the rest by closeness."""
        designs = buildable(list(designs), self.yardstick, self.weights)
        values = np.array([design.values for design in designs])
        front = front_rows(values)
        if self.runner.problem.extra:
            front = np.arange(len(designs))
        ranked = front[np.argsort(-self.yardstick.closeness(values[front], self.weights), kind="stable")]
        winners = [ranked[self.yardstick.closeness(values[ranked], each).argmax()] for each in PAPER_SETS.values()]
        return [designs[row] for row in dict.fromkeys([ranked[0], *winners, *ranked])]

    def _confirmed(self, designs: list[AllocatedDesign]) -> list[AllocatedDesign]:
        """Simulate the front in the order of its ranking. A design that fails makes way for those that it beat.

        Once the work allowed is done, designs are kept only if they are far within the limit.
        """
        shares = self.search.shares
        last_step = shares.steps + _SIMULATED_STEPS * self.runner.effort
        while designs:
            ranked = self._ranked(designs)
            doubtful = [
                design
                for place, design in enumerate(ranked)
                if id(design) not in self.simulated
                and (place <= len(PAPER_SETS) or self._expected(design) > _SURE * self.limit)
            ]
            if not doubtful:
                break
            is_spent = shares.steps > last_step or self.runner.workers.halt[0]
            if is_spent and doubtful[0] is not ranked[0]:
                unsure = {id(each) for each in designs if self._expected(each) > _SURE * self.limit}
                kept = [each for each in designs if id(each) in self.simulated or id(each) not in unsure]
                if len(kept) == len(designs):
                    break
                designs = kept
            elif self._simulate(doubtful[0]) > self.limit:
                designs = [design for design in designs if design is not doubtful[0]]
        return [design for design in designs if self._expected(design) <= self.limit]
