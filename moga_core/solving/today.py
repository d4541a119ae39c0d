"""Never worse than doing nothing: today's layout as a candidate, and ties settled by the fewest relocations."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from moga_core.allocation.identical import fewest_relocated
from moga_core.arrays import Labels
from moga_core.decide.result import UNKNOWN_GENERATION, Result
from moga_core.decide.weights import PAPER_SETS
from moga_core.engines.feasible import today_if_allowed
from moga_core.model.allocation import Allocation
from moga_core.model.design import Design
from moga_core.model.front import settled
from moga_core.model.labels import canonical
from moga_core.model.problem import Problem

_MOST_ALLOCATIONS = 3  # Of today's work. Each can widen the yardstick, by which the next is then chosen.
_TIE = 0.001  # Of closeness.
_MOST_TRIALS = 2_000  # For one design. Only a plant of many machines with equal loads offers more.


def with_today(result: Result) -> Result:
    """A result with choices of machine, whose recommendation is no worse than today's layout at its best allocation."""
    if (labels := today_if_allowed(result.problem)) is None:
        return result
    for _ in range(_MOST_ALLOCATIONS):
        today = result.score(labels)
        if today.broken or result.row_of(today.labels, today.allocation) is not None:
            break
        earlier, result = result, result.taking_in([today])
        if (result.ideal, result.anti_ideal) == (earlier.ideal, earlier.anti_ideal):
            break
    return _without_near_ties(result, result.score(labels))


def _without_near_ties(result: Result, today: Design) -> Result:
    """Nobody moves machines to even loads by less than two searches differ, so such a lead over today is a tie."""
    if today.closeness is None:
        return result
    lead = result.closeness() - today.closeness
    is_ahead = (lead > 0) & (result.labels != today.labels).any(axis=1)
    saves_moves = result.values[:, 0] < today.objectives[0] * (1 - 1e-9)
    if not is_ahead.any() or lead.max() > _TIE or (is_ahead & saves_moves).any():
        return result
    rows = np.flatnonzero(~is_ahead)
    behind = replace(
        result,
        labels=result.labels[rows],
        values=result.values[rows],
        generations=result.generations[rows],
        allocations=tuple((result.allocations or ())[row] for row in rows),
    )
    return behind.taking_in([today])


def with_fewest_relocations(result: Result) -> Result:
    """The winners at the result's weights and at the paper's, each with every machine left in place that can be."""
    problem = result.problem
    if problem.today is None:
        return result
    rows = {result.best_row()}
    if not problem.extra:
        rows |= {result.best_row(weights) for weights in PAPER_SETS.values()}
    labels, generations = result.labels.copy(), result.generations.copy()
    allocations = list(result.allocations or ())
    for row in rows:
        allocation = allocations[row] if allocations else None
        nearer = _nearer_to_today(problem, labels[row], allocation)
        if np.array_equal(nearer, labels[row]):
            continue
        if allocation is not None:
            nearer, allocations[row] = fewest_relocated(problem, nearer, allocation)
        labels[row], generations[row] = nearer, UNKNOWN_GENERATION
    return replace(result, labels=labels, generations=generations, allocations=tuple(allocations) or None)


def _nearer_to_today(problem: Problem, labels: Labels, allocation: Allocation | None) -> Labels:
    """A design with the same objectives, reached by sending machines back while that relocates fewer."""
    values = problem.evaluate_allocated(labels, allocation)
    loads = problem.allocated_loads(labels, allocation)

    def is_as_good(trial: Labels) -> bool:
        both = settled(problem, np.array([values, problem.evaluate_allocated(trial, allocation)]))
        if (both[0] != both[1]).any() or problem.broken_rules(trial):
            return False
        return allocation is None or np.allclose(problem.allocated_loads(trial, allocation), loads, 1e-12, 0)

    trials_left = _MOST_TRIALS
    while True:
        relocated = problem.relocated(labels).sum()
        for trial in islice(_sent_back(problem, labels, allocation), trials_left):
            trials_left -= 1
            if is_as_good(trial) and problem.relocated(trial).sum() < relocated:
                labels = trial
                break
        else:
            return labels


def _sent_back(problem: Problem, labels: Labels, allocation: Allocation | None) -> Iterator[Labels]:
    """Designs with one relocated machine back in today's cell: alone, or in exchange for one of the same load."""
    assert problem.today is not None
    homes, relocated = problem.homes(labels), problem.relocated(labels)
    loads, centres = problem.allocated_loads(labels, allocation), problem.cell_plant.work_centres.numbers
    sizes = np.bincount(labels)
    for machine in np.flatnonzero(relocated):
        for home in np.flatnonzero(homes == problem.today[machine]):
            trial = labels.copy()
            trial[machine] = home
            if sizes[labels[machine]] > 1:
                yield canonical(trial)
            is_partner = (labels == home) & (centres != centres[machine])
            for partner in np.flatnonzero(is_partner & np.isclose(loads, loads[machine], 1e-12, 0)):
                exchanged = trial.copy()
                exchanged[partner] = labels[machine]
                yield canonical(exchanged)
