"""The search for an assignment: many runs of annealing from scratch, then cooler runs from the best of them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Ints
from moga_core.engines.threads import Workers
from moga_core.floor.sampling import Stream, streams
from moga_core.floor.today.annealing import anneal
from moga_core.floor.today.assignment import PAST_LIMIT, Assignment, Geometry, Placement, Schedule, new_state
from moga_core.floor.today.regions import gatherings

# Work is counted in steps of one or two nanoseconds. It grows with the square of the number of places.
_WORK_A_PAIR, _MOST_WORK = 4e5, 1.4e10
_FRESH_SHARE, _ROUNDS = 0.7, 4
# Temperatures, as shares of the handling of a usual swap, and of the usual charge for moving a machine.
_HANDLING_HOT, _HANDLING_COLD = 0.2, 0.05
_CHARGE_HOT, _CHARGE_COLD = 0.45, 0.12
_SMALL_FLOOR = 80  # Places. On more, annealing alone seldom makes cells compact.


class Effort(NamedTuple):
    """The runs, and so the answer, do not depend on the number of workers.

    A search that `is_nested` runs on one of the workers' threads, and so does its runs one after the other.
    """

    work: float
    seed: int
    workers: Workers
    is_nested: bool = False


def usual_work(places: float) -> float:
    """That of one floor plan."""
    return min(_WORK_A_PAIR * places**2, _MOST_WORK)


def search(
    geometry: Geometry, problem: Assignment, places: Ints, turned: Bools, weight: float, effort: Effort
) -> Placement:
    """The best assignment that is found, which is never worse than the one given.

    `weight` is that of handling beside the charges.
    """
    generator, n = np.random.default_rng(effort.seed), len(places)
    annealer = _Annealer(geometry, problem, weight, *_scales(geometry, problem, generator), effort.workers.halt)
    found = [annealer.ranked(places, turned)]
    if not len(problem.movable) or found[0].rank[0] == PAST_LIMIT:
        return found[0]
    runs = 2 * int(np.clip(effort.work * _FRESH_SHARE / (2_400 * n**2.5), 2, 64))
    rounds = 1 if effort.is_nested else _ROUNDS
    from_regions = 0  # Of every four fresh runs.
    if (problem.cells[problem.movable] >= 0).any():
        from_regions = 1 if n <= _SMALL_FLOOR else 3
    done = 0.0
    for round_, share in enumerate([_FRESH_SHARE, *[(1 - _FRESH_SHARE) / rounds] * rounds]):
        elite, work = found[: max(runs >> (round_ + 1), 1)], effort.work * share / runs
        tasks: list[Callable[[], Placement]] = []
        for k, stream in enumerate(streams(generator, runs)):
            origin, swap_share = elite[k % len(elite)], generator.uniform(0.02, 0.2)
            if round_:
                tasks.append(partial(annealer.run, origin, work, generator.uniform(0.3, 0.7), swap_share, stream))
            elif k % 4 < from_regions:
                tasks.append(partial(annealer.run_from_regions, origin, work, swap_share, stream))
            else:
                tasks.append(partial(annealer.run, origin, work, 1.0, swap_share, stream))
        done += share
        by_rank = {each.rank: each for each in _run_all(tasks, effort, done) + found}
        found = [by_rank[rank] for rank in sorted(by_rank)]
        if effort.workers.halt[0]:
            break
    return annealer.turned_back(found[0])


def _run_all(tasks: list[Callable[[], Placement]], effort: Effort, done: float) -> list[Placement]:
    if effort.is_nested:
        return [task() for task in tasks]
    return effort.workers.run(tasks, until=done)


@dataclass(frozen=True, eq=False)
class _Annealer:
    geometry: Geometry
    problem: Assignment
    weight: float  # Of handling beside the charges.
    swap: float  # The usual change in handling.
    charge: float  # The usual one.
    halt: Bools

    def run(self, origin: Placement, work: float, reheat: float, swap_share: float, stream: Stream) -> Placement:
        """One run. `reheat` sets its first temperature, from 0 for the coldest to 1, which forgets the origin.

        Where handling only settles ties, a second schedule, too cold for any further move, then lessens it. Where
        faults remain, another undoes the moves that only made them slighter.
        """
        schedule = self._schedule(work, reheat, swap_share)
        found = self._annealed(origin, schedule, stream)
        if found.rank[1]:
            mended = self._schedule(work / 3, 0.5, swap_share)
            found = self._annealed(found, mended._replace(penalty=100 * mended.penalty, is_graded=False), stream)
        if schedule.weight > self.weight:
            hot, cold = _HANDLING_HOT * self.weight * self.swap, _HANDLING_COLD * self.weight * self.swap / 4
            last = Schedule(self.weight, self.weight, hot, cold, 100 * self.charge, work / 3, is_graded=False)
            found = self._annealed(found, last, stream)
        return found

    def run_from_regions(self, origin: Placement, work: float, swap_share: float, stream: Stream) -> Placement:
        """Let the trips show where each cell would lie, gather the cells there, and go on from that."""
        loose = self._schedule(work / 4, 1.0, swap_share)._replace(has_shapes=False)
        drifted = self._annealed(origin, loose._replace(true_weight=loose.weight), stream)
        generator, start = np.random.default_rng(stream[0]), origin
        for places, turned in gatherings(self.geometry, self.problem, drifted.places, drifted.turned, generator):
            gathered = self.ranked(places, turned)
            if gathered.rank[0] < PAST_LIMIT and (start is origin or gathered.rank[1] < start.rank[1]):
                start = gathered
            if gathered.rank[1] == 0 or self.halt[0]:
                break
        return self.run(start, 3 * work / 4, generator.uniform(0.5, 0.9), swap_share, stream)

    def ranked(self, places: Ints, turned: Bools) -> Placement:
        idle = Schedule(self.weight, self.weight, 1.0, 1.0, 1.0, 0.0)
        return self._annealed(Placement((0, 0, 0.0), places, turned), idle, np.zeros(16, np.uint64))

    def turned_back(self, found: Placement) -> Placement:
        """With no machine turned that gains nothing by it."""
        before = None
        while found is not before:
            before = found
            for item in np.flatnonzero(found.turned & ~self.problem.held):
                trial = self.ranked(found.places, found.turned & (np.arange(len(found.turned)) != item))
                if trial.rank <= found.rank:
                    found = trial
        return found

    def _schedule(self, work: float, reheat: float, swap_share: float) -> Schedule:
        """Where handling only settles ties, it would be no guide to which machines to move. So a usual swap is then
        taken to be worth `swap_share` of a charge."""
        guide = max(self.weight, swap_share * self.charge / self.swap)
        hot = max(_HANDLING_HOT * guide * self.swap, _CHARGE_HOT * self.charge)
        cold = _HANDLING_COLD * self.weight * self.swap if guide == self.weight else _CHARGE_COLD * self.charge
        penalty = hot * (2 if reheat == 1 else 6)
        return Schedule(guide, self.weight, cold * (hot / cold) ** reheat, cold, penalty, work)

    def _annealed(self, origin: Placement, schedule: Schedule, stream: Stream) -> Placement:
        places, turned = origin.places.copy(), origin.turned.copy()
        state = new_state(self.geometry, self.problem, places, turned)
        rank = anneal(self.geometry, self.problem, state, schedule, places, turned, stream, self.halt)
        return Placement(rank, places, turned)


def _scales(geometry: Geometry, problem: Assignment, generator: np.random.Generator) -> tuple[float, float]:
    """The mean change in handling, up or down, of a swap in a random assignment; and the usual charge."""
    if not len(problem.movable):
        return 1.0, 0.0
    n = len(problem.homes)
    one, (other, here, there) = generator.choice(problem.movable, 200), generator.integers(n, size=(3, 200))
    costs = geometry.costs[:, generator.permutation(n)].astype(float)
    changes = ((problem.trips[one] - problem.trips[other]) * (costs[here] - costs[there])).sum(axis=1)
    homes = problem.homes[problem.movable]
    charges = problem.charges[homes[homes >= 0]]
    charge = float(np.median(charges[charges > 1])) if (charges > 1).any() else 0.0
    return max(float(np.abs(changes).mean()), 1.0), charge
