"""What the exact engine does quickly, and what it refuses. Both are decided by counting, never by a clock."""

import math

import numpy as np

from moga_core.engines.exact.counting import designs_in_words, log_designs, plan_of, unit_count
from moga_core.engines.exact.rounds import MOST_ON_FRONT
from moga_core.errors import TooLarge
from moga_core.model.problem import Problem
from moga_core.words import count

MOST_UNITS = 24  # Memory doubles with each, and is about 1.2 GB here.
_MOST_LISTED = 50_000_000  # Designs times machines.

# Processor seconds on the computer of docs/benchmarks.md, and what each kind of work took there.
_QUICK, _LONGEST = 16.0, 600.0
_PER_SUBSET = 1.5e-7
_PER_HALF = 2.2e-8
_PER_FRONT_DESIGN = 1.5e-5
_PER_PIN = 1.5e-9
_PER_LISTED_PLACE = 4e-9
_PER_MATCHING = 1e-4
# How many times slower a plant can be whose designs tie by the million, or crowd into few slots of the coarse grid.
_TIED, _CROWDED = 3.0, 28.0


def is_quick(problem: Problem) -> bool:
    """Whether a proof takes about ten seconds or less on two cores, even if the plant prunes badly."""
    return _seconds(problem, _CROWDED if _is_clustered(problem) else _TIED) <= _QUICK


def refuse_if_too_large(problem: Problem) -> None:
    if _seconds(problem, 1.0) <= _LONGEST:
        return
    if _sizes_differ_by(problem) == 0 and not needs_listing(problem):
        why = "too many to prove: with cells all of one size, nearly every design can be on the front"
        remedy = "allow a wider range of cell sizes"
    else:
        why, remedy = "too many to prove the best", "keep more machines together"
    raise TooLarge(
        f"{count(problem.size, 'machine')} in {count(problem.cells, 'cell')} make "
        f"{designs_in_words(problem)} possible designs, {why}. Use the method 'search', or {remedy}."
    )


def needs_listing(problem: Problem) -> bool:
    return problem.cells == 1 or not problem.cells < unit_count(problem) <= MOST_UNITS


def _seconds(problem: Problem, slowness: float) -> float:
    """The processor time to expect, with the evaluation of the front; infinite if memory would not do."""
    designs = 10 ** min(log_designs(problem), 100)
    if designs <= 1:
        return 0.0
    if needs_listing(problem):
        if designs * problem.size > _MOST_LISTED:
            return math.inf
        growing = _PER_LISTED_PLACE * problem.size**2 + _PER_MATCHING * (problem.budget is not None)
        return designs * (growing + _PER_FRONT_DESIGN + 2 * _PER_PIN * len(problem.nets.machines))
    front = _likely_front(problem, designs)
    if front > MOST_ON_FRONT:
        return math.inf
    plan = plan_of(problem)
    return (
        _PER_SUBSET * 2 ** unit_count(problem)
        + _PER_HALF * (plan.total + (slowness - 1) * plan.pairing)
        + front * (_PER_FRONT_DESIGN + _PER_PIN * len(problem.nets.machines))
    )


def _likely_front(problem: Problem, designs: float) -> float:
    """With n machines in every cell, F2 + n x F3 is the same for all designs, so none need beat another.

    The other cases are rules of thumb from synthetic plants.
    """
    spread = _sizes_differ_by(problem)
    if spread == 0:
        return designs
    if problem.cells == 2:
        return designs if spread == 1 else designs / 8
    return min(designs, math.sqrt(designs) * (900 / problem.cells**2 if spread == 1 else 2))


def _sizes_differ_by(problem: Problem) -> int:
    """The largest cell that the size limits leave room for, less the smallest."""
    others = problem.cells - 1
    largest = min(problem.max_size, problem.size - others * problem.min_size)
    return largest - max(problem.min_size, problem.size - others * problem.max_size)


def _is_clustered(problem: Problem) -> bool:
    """Whether the usual step between loads is tiny against their range, as when one load dwarfs the rest."""
    steps = np.sort(np.diff(np.unique(problem.centred_loads)))
    return bool(len(steps) and steps.sum() > 1000 * steps[(len(steps) - 1) // 2])
