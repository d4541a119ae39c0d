"""How many designs there are, and how much work the halves are, without listing any."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats
from moga_core.model.problem import Problem

_EXACT_UP_TO = 40  # Members; whole numbers get slow beyond.
_SET_COST = 50.0  # Starting on a set takes as long as listing this many halves.
_PAIR_COST = 0.06  # Likewise for joining two halves.


class Plan(NamedTuple):
    """How many cells the first half has, and the work, in halves listed, of a second half's set.

    `work` is indexed by the number of units above the set's leader, and by the number of units in it.
    """

    first_cells: int
    work: Floats
    total: float
    pairing: float  # The part of the total that is spent on joining halves.


def unit_count(problem: Problem) -> int:
    return int(problem.units.max()) + 1


def log_designs(problem: Problem) -> float:
    """log10 of the number of designs: exact for sizes alone, and an upper bound under further rules."""
    by_machine = _log_cuts(problem.size, problem.cells, problem.min_size, problem.max_size)
    return min(by_machine, _log_cuts(unit_count(problem), problem.cells, *_units_a_cell(problem)))


def designs_in_words(problem: Problem) -> str:
    """'81,431,350', 'about 4.2 x 10^253', or with 'up to' where rules other than sizes leave fewer."""
    digits = log_designs(problem)
    ruled = unit_count(problem) < problem.size or len(problem.conflicts) > 0
    if digits < 10:
        return f"{'up to ' * ruled}{round(10**digits):,}"
    lead, carry = f"{10 ** (digits % 1):.1e}".split("e")
    return f"{'up to' if ruled else 'about'} {lead} x 10^{int(digits) + int(carry)}"


def plan_of(problem: Problem) -> Plan:
    """The division of the cells between the two halves that lists fewest. Needs two cells or more."""
    plans = (_plan(problem, first) for first in range(1, problem.cells))
    return min(plans, key=lambda plan: plan.total)


def _plan(problem: Problem, first_cells: int) -> Plan:
    units, limits = unit_count(problem), _units_a_cell(problem)
    work, total, pairing = np.zeros((units, units + 1)), 0.0, 0.0
    for above in range(first_cells, units):
        for held in range(1, units - above + 1):
            others = units - held
            seconds = _cuts(held, problem.cells - first_cells, *limits)
            # The share of cuts in which every cell has a unit from above, taken as if sizes were free.
            led = _cuts(above, first_cells, 1, units) * first_cells ** (others - above)
            firsts = _cuts(others, first_cells, *limits) * led / _cuts(others, first_cells, 1, units)
            if firsts and seconds:
                work[above, held] = _SET_COST + firsts + seconds + _PAIR_COST * firsts * seconds
                sets = math.comb(units - above - 1, held - 1)
                total += sets * work[above, held]
                pairing += sets * _PAIR_COST * firsts * seconds
    return Plan(first_cells, work, float(total), pairing)


def _units_a_cell(problem: Problem) -> tuple[int, int]:
    """The fewest and the most units that a cell of an allowed size can hold."""
    rising = np.sort(np.bincount(problem.units))
    fewest = np.searchsorted(np.cumsum(rising[::-1]), problem.min_size) + 1
    return int(fewest), int(np.searchsorted(np.cumsum(rising), problem.max_size, side="right"))


@lru_cache(maxsize=2**16)
def _cuts(members: int, cells: int, least: int, most: int) -> int:
    """The ways to cut distinct members into unnamed cells of `least` to `most`."""
    if not cells * least <= members <= cells * most:
        return 0
    if cells == 0:
        return 1
    return sum(
        math.comb(members - 1, size - 1) * _cuts(members - size, cells - 1, least, most)
        for size in range(least, min(most, members) + 1)
    )


def _log_cuts(members: int, cells: int, least: int, most: int) -> float:
    if not cells * least <= members <= cells * most:
        return -math.inf
    if members <= _EXACT_UP_TO:
        return math.log10(_cuts(members, cells, least, most))
    # The count is members! / cells! times a coefficient of (sum of x^size / size!)^cells. With x the mean
    # size or so, the terms are the chances of a sum of sizes, and the one we want does not underflow.
    sizes = np.arange(least, min(most, members) + 1)
    log_factorials = np.array([math.lgamma(size + 1) for size in sizes])
    low, high = -30.0, 30.0
    for _ in range(40):
        log_x = (low + high) / 2
        terms = sizes * log_x - log_factorials
        log_total = np.logaddexp.reduce(terms)
        chances = np.exp(terms - log_total)
        low, high = (log_x, high) if cells * (chances @ sizes) < members else (low, log_x)
    beyond_least = members - cells * least
    sums, chances = np.ones(1), np.trim_zeros(np.where(chances > 1e-100, chances, 0), "b")
    for bit in f"{cells:b}":
        sums = np.convolve(sums, sums)[: beyond_least + 1]
        if bit == "1":
            sums = np.convolve(sums, chances)[: beyond_least + 1]
    log_coefficient = math.log(sums[beyond_least]) + cells * log_total - members * log_x
    return float(math.lgamma(members + 1) - math.lgamma(cells + 1) + log_coefficient) / math.log(10)
