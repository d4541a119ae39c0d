"""The search for an assignment: many runs of annealing from scratch, then cooler runs from the best of them."""

from functools import partial
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Ints
from moga_core.engines.threads import Workers
from moga_core.floor.sampling import Stream, streams
from moga_core.floor.today.assignment import Assignment, Schedule, anneal, new_state

# Work is counted in steps of one or two nanoseconds. It grows with the square of the number of places.
_WORK_A_PAIR, _MOST_WORK = 4e5, 1.4e10
_FRESH_SHARE, _ROUNDS = 0.7, 4
# Temperatures, as shares of the travel of a usual swap, and of the usual charge for moving a machine.
_TRAVEL_HOT, _TRAVEL_COLD = 0.2, 0.05
_CHARGE_HOT, _CHARGE_COLD = 0.45, 0.12


class Placement(NamedTuple):
    rank: tuple[int, int, float]  # Clashes, strays and cost.
    places: Ints
    turned: Bools


class _Scales(NamedTuple):
    weight: float  # Of travel beside the charges.
    swap: float
    charge: float


def search(
    problem: Assignment, places: Ints, turned: Bools, weight: float, seed: int, effort: float, workers: Workers
) -> Placement:
    """The best assignment that is found, which is never worse than the one given.

    `weight` is that of travel beside the charges. The runs, and so the answer, do not depend on the number of workers.
    """
    generator, n = np.random.default_rng(seed), len(places)
    charges = problem.charges[problem.movable]
    charge = float(np.median(charges[charges > 1])) if (charges > 1).any() else 0.0
    run = partial(_run, problem, _Scales(weight, _usual_swap(problem, generator), charge), workers.halt)
    # Without side constraints the landscape is flat and rugged, and more runs still pay.
    work = effort * min(_WORK_A_PAIR * n**2 * (1 if len(problem.members) else 2), _MOST_WORK)
    runs = 2 * int(np.clip(work * _FRESH_SHARE / (2_400 * n**2.5), 2, 64))

    found, done = [Placement((n**2, 0, 0.0), places, turned)], 0.0
    for round_, share in enumerate([_FRESH_SHARE, *[(1 - _FRESH_SHARE) / _ROUNDS] * _ROUNDS]):
        elite = found[: max(runs >> (round_ + 1), 1)]
        reheats = generator.uniform(0.3, 0.7, runs) if round_ else np.ones(runs)
        settings = zip(reheats, generator.uniform(0.02, 0.2, runs), streams(generator, runs), strict=True)
        tasks = [partial(run, elite[k % len(elite)], work * share / runs, *own) for k, own in enumerate(settings)]
        done += share
        by_rank = {each.rank: each for each in workers.run(tasks, until=done) + (found if round_ else [])}
        found = [by_rank[rank] for rank in sorted(by_rank)]
        if workers.stopped:
            break
    return found[0]


def _run(
    problem: Assignment,
    scales: _Scales,
    halt: Bools,
    origin: Placement,
    work: float,
    reheat: float,
    swap_share: float,
    stream: Stream,
) -> Placement:
    """One run. `reheat` sets its first temperature, from 0 for the coldest to 1, which forgets the origin.

    Where travel only settles ties, it would be no guide to which machines to move. So a usual swap is first taken to be
    worth `swap_share` of a charge, and a second schedule, too cold for any further move, then shortens the travel.
    """
    weight, swap, charge = scales
    guide = max(weight, swap_share * charge / swap)
    hot = max(_TRAVEL_HOT * guide * swap, _CHARGE_HOT * charge)
    cold = _TRAVEL_COLD * weight * swap if guide == weight else _CHARGE_COLD * charge
    penalty = hot * (2 if reheat == 1 else 6)
    schedules = [Schedule(guide, weight, cold * (hot / cold) ** reheat, cold, penalty, work)]
    if guide > weight:
        hot, cold = _TRAVEL_HOT * weight * swap, _TRAVEL_COLD * weight * swap / 4
        schedules.append(Schedule(weight, weight, hot, cold, 100 * charge, work / 3))
    for schedule in schedules:
        places, turned = origin.places.copy(), origin.turned.copy()
        rank = anneal(problem, new_state(problem, places, turned), schedule, places, turned, stream, halt)
        origin = Placement(rank, places, turned)
    return origin


def _usual_swap(problem: Assignment, generator: np.random.Generator) -> float:
    """The mean change in travel, up or down, of a swap in a random assignment."""
    n = len(problem.homes)
    one, (other, here, there) = generator.choice(problem.movable, 200), generator.integers(n, size=(3, 200))
    far = problem.distances[:, generator.permutation(n)].astype(float)
    changes = ((problem.trips[one] - problem.trips[other]) * (far[here] - far[there])).sum(axis=1)
    return max(float(np.abs(changes).mean()), 1.0)
