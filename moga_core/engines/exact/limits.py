"""What the exact engine does quickly, and what it refuses. Both are decided by counting, never by a clock."""

import math

from moga_core.engines.exact.counting import designs_in_words, log_designs, plan_of, unit_count
from moga_core.engines.exact.rounds import MOST_ON_FRONT
from moga_core.errors import TooLarge
from moga_core.model.problem import Problem
from moga_core.words import count

MOST_UNITS = 24  # Tables over their subsets take 0.5 GB.
_QUICK_DESIGNS, _MOST_DESIGNS = 1e9, 1e12
_QUICK_FRONT = 200_000
_QUICK_LISTING, _MOST_LISTING = 2e9, 2e10


def is_quick(problem: Problem) -> bool:
    """Whether a proof takes about ten seconds or less on two cores, even if the plant prunes badly."""
    return _fits(problem, _QUICK_DESIGNS, _QUICK_FRONT, _QUICK_LISTING)


def refuse_if_too_large(problem: Problem) -> None:
    if not _fits(problem, _MOST_DESIGNS, MOST_ON_FRONT, _MOST_LISTING):
        raise TooLarge(
            f"{count(problem.size, 'machine')} in {count(problem.cells, 'cell')} make "
            f"{designs_in_words(problem)} possible designs, too many to prove the best. "
            "Use the method 'search' or 'auto', or keep more machines together."
        )


def needs_listing(problem: Problem) -> bool:
    return problem.cells == 1 or not problem.cells < unit_count(problem) <= MOST_UNITS


def _fits(problem: Problem, most_designs: float, most_on_front: int, most_listing: float) -> bool:
    digits = log_designs(problem)
    if digits <= 0:
        return True
    if needs_listing(problem):
        return digits + math.log10(problem.size**2 + len(problem.nets.machines)) <= math.log10(most_listing)
    if problem.size in (problem.cells * problem.min_size, problem.cells * problem.max_size):
        return digits <= math.log10(most_on_front)
    return digits <= math.log10(most_designs) and plan_of(problem).total > 0
