"""What every set of units would add to a design as one cell. A set is a bit mask, and indexes the tables."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from moga_core.arrays import Bools, Floats, Ints, Labels
from moga_core.model.problem import Problem

Counts = NDArray[np.int16]
MOVES, WITHIN, MEAN = range(3)


class Subsets(NamedTuple):
    """Sums are built without subtraction, so one giant load or volume cannot wipe out the small ones."""

    scores: Floats  # A row a set: its share of F1, its share of F2, and its mean load.
    sizes: Counts
    clashes: Bools  # Whether it holds two units that must be apart.
    relocated: Counts  # Its share of a lower bound on relocations: see `relocation_limit`.


def subsets_of(problem: Problem) -> Subsets:
    """Each unit doubles the tables: the sets with it are the sets before it, plus what it adds."""
    units = int(problem.units.max()) + 1
    scores = np.zeros((1 << units, 3))
    sizes = subset_sums(np.bincount(problem.units))
    clashes = np.zeros(1 << units, dtype=bool)
    nets = _net_masks(problem)
    for unit in range(units):
        bit = 1 << unit
        old, new = scores[:bit], scores[bit : 2 * bit]
        loads = problem.centred_loads[problem.units == unit]
        mean = loads[0] + (loads - loads[0]).mean()
        gap, share = mean - old[:, MEAN], len(loads) / sizes[bit : 2 * bit].astype(np.float64)
        new[:, MOVES] = old[:, MOVES] + _added_moves(nets, problem.nets.weights, unit)
        new[:, WITHIN] = old[:, WITHIN] + np.square(loads - mean).sum() + gap * gap * share * sizes[:bit]
        new[:, MEAN] = old[:, MEAN] + gap * share
        apart = problem.conflicts[problem.conflicts[:, 1] == unit, 0]
        clashes[bit : 2 * bit] = clashes[:bit] | (np.arange(bit, 2 * bit) & (1 << apart).sum() != 0)
    return Subsets(scores, sizes, clashes, _relocated(problem, sizes))


def subset_sums(amounts: Ints) -> Counts:
    sums = np.zeros(1 << len(amounts), dtype=np.int16)
    for unit, amount in enumerate(amounts.tolist()):
        sums[1 << unit : 2 << unit] = sums[: 1 << unit] + amount
    return sums


def labels_from(problem: Problem, designs: Ints) -> Labels:
    """Each machine's cell, for designs given as a mask a cell."""
    labels = np.zeros((len(designs), int(problem.units.max()) + 1), dtype=np.int16)
    for cell in range(1, problem.cells):
        for unit in range(labels.shape[1]):
            labels[:, unit] += cell * (designs[:, cell] >> unit & 1).astype(np.int16)
    return labels[:, problem.units]


def machines_by_home(problem: Problem) -> Ints:
    """How many machines of each unit (row) stand in each of today's cells (column).

    A fixed machine counts for more than the whole plant, so that the best matching keeps it at home.
    """
    assert problem.today is not None
    counts = np.zeros((int(problem.units.max()) + 1, len(problem.today_names)), dtype=np.int64)
    np.add.at(counts, (problem.units, problem.today), 1)
    for group in problem.fixed_groups:
        counts[problem.units[group[0]], problem.today[group[0]]] += problem.size
    return counts


def relocation_limit(problem: Problem) -> int:
    """No design within the budget has cells whose `relocated` add up to more than this."""
    return 0 if problem.budget is None else problem.budget + int(_multipliers(problem).sum())


def _relocated(problem: Problem, sizes: Counts) -> Counts:
    """Each set continues its favourite cell of today, at a price, even if another set does so too."""
    if problem.budget is None:
        return np.zeros_like(sizes)
    staying, homes = np.zeros_like(sizes), machines_by_home(problem).T
    fixed = homes.max(axis=1) > problem.size
    for home, price in zip(homes[~fixed], _multipliers(problem)[~fixed].tolist(), strict=True):
        np.maximum(staying, subset_sums(home) - price, out=staying)
    for home in homes[fixed]:
        held = subset_sums(home) - problem.size
        staying = np.where(held > 0, held, staying)
    return sizes - staying


def _multipliers(problem: Problem) -> Ints:
    """A Lagrangian price on each of today's cells, which `relocation_limit` refunds once.

    Any prices give a true bound. At half a cell's size, two sets cannot both gain by it; but cells too small
    to be continued at all are best left free.
    """
    assert problem.today is not None
    sizes = np.bincount(problem.today)
    dissolved = np.sort(sizes)[: -problem.cells].max(initial=0)
    multipliers = np.maximum(sizes - dissolved, 0) // 2
    multipliers[problem.today[problem.fixed]] = 0  # Only the set with its fixed machines may continue such a cell.
    return multipliers


def _net_masks(problem: Problem) -> Ints:
    starts, machines, _ = problem.nets
    return np.bitwise_or.reduceat(1 << problem.units[machines], starts[:-1])


def _added_moves(nets: Ints, weights: Floats, unit: int) -> Floats:
    """For each set of earlier units, the weight of the nets that reach it only once `unit` joins.

    The cell of a net's first unit is free, and every other cell that the net reaches pays its weight.
    """
    earlier = nets & ((1 << unit) - 1)
    paying = (nets >> unit & 1 == 1) & (earlier != 0)
    inside = np.bincount(earlier[paying], weights[paying], 1 << unit).astype(np.float64)
    for other in range(unit):
        pairs = inside.reshape(-1, 2, 1 << other)
        pairs[:, 1] += pairs[:, 0]
    return inside[::-1]  # Nets wholly inside the complement are those that miss the set.
