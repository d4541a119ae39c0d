"""The relocation budget: which designs keep to it, and how many do."""

import math

import numpy as np

from moga_core.arrays import Bools, Ints
from moga_core.compiled import kernel
from moga_core.engines.exact.subsets import Subsets, machines_by_home, relocation_limit
from moga_core.model.problem import Problem

_MOST_PATTERNS = 3_000_000  # Counting this many takes a few seconds.


def budget_binds(problem: Problem) -> bool:
    """False if there is no budget, or if it is so generous that every design keeps to it."""
    if problem.budget is None:
        return False
    # Over all matchings a machine stays one time in this many, and the best is no worse than the average.
    odds = max(problem.cells, len(problem.today_names))
    sure_to_stay = int(problem.fixed.sum()) or math.ceil(problem.size / odds)
    return problem.budget < problem.size - sure_to_stay


def within_budget(problem: Problem, designs: Ints) -> Bools:
    """For designs given as a mask a cell: whether some matching to today's cells relocates few enough."""
    assert problem.budget is not None
    needed = problem.size - problem.budget + problem.size * len(problem.fixed_groups)
    counts, verdicts = machines_by_home(problem), np.zeros(len(designs), dtype=bool)
    overlap = np.zeros((problem.cells, counts.shape[1] + 1), dtype=np.int64)
    scratch = np.zeros((3, max(overlap.shape) + 1), dtype=np.int64)
    _match(np.ascontiguousarray(designs), counts, needed, overlap, scratch[0], scratch[1], scratch[2], verdicts)
    return verdicts


def count_within_budget(problem: Problem, subsets: Subsets, halt: Bools) -> int | None:
    """How many designs obey every rule, or None if they follow too many patterns to count.

    Units that stand alike today and are in no conflict are interchangeable here. A pattern fills each cell
    with the first units of each kind, and stands for all designs with as many of each kind in each cell.
    """
    counts = machines_by_home(problem)
    own_kind = np.isin(np.arange(len(counts)), problem.conflicts) * np.arange(1, len(counts) + 1)
    kinds = np.unique(np.column_stack([own_kind, counts]), axis=0, return_inverse=True)[1].ravel()
    mixers = np.random.default_rng(0).integers(2**62, size=problem.cells)
    patterns, ways = np.zeros((1, problem.cells), dtype=np.int64), np.ones(1, dtype=np.int64)
    unplaced = problem.size
    # With fixed units placed first, the bound on a cell's relocations never falls as it grows.
    for unit in np.lexsort((kinds, counts.max(axis=1) <= problem.size)).tolist():
        unplaced -= int(subsets.sizes[1 << unit])
        kind = int((1 << np.flatnonzero(kinds == kinds[unit])).sum())
        patterns, ways = _with_one_more(problem, subsets, patterns, ways, kind, unplaced)
        if len(patterns) > _MOST_PATTERNS or halt[0]:
            return None
        if not len(patterns):
            return 0
        patterns.sort(axis=1)
        order = np.argsort(patterns @ mixers)  # Brings equal rows together, faster than sorting rows.
        patterns = patterns[order]
        starts = np.flatnonzero(np.append(True, (patterns[1:] != patterns[:-1]).any(axis=1)))
        patterns, ways = patterns[starts], np.add.reduceat(ways[order], starts)
    return int(ways[within_budget(problem, patterns)].sum())


def _with_one_more(
    problem: Problem, subsets: Subsets, patterns: Ints, ways: Ints, kind: int, unplaced: int
) -> tuple[Ints, Ints]:
    """Each pattern with a unit of this kind in each cell in turn, less those that cannot end well."""
    lack = np.maximum(problem.min_size - subsets.sizes[patterns], 0)
    spare_machines = unplaced - lack.sum(axis=1)
    spare_moves = relocation_limit(problem) - subsets.relocated[patterns].sum(axis=1)
    grown, grown_ways = [], []
    for cell in range(problem.cells):
        before = patterns[:, cell]
        free = kind & ~before
        after = before | (free & -free)
        good = (subsets.sizes[after] <= problem.max_size) & ~subsets.clashes[after]
        good &= np.maximum(problem.min_size - subsets.sizes[after], 0) - lack[:, cell] <= spare_machines
        good &= subsets.relocated[after] - subsets.relocated[before] <= spare_moves
        if cell + 1 < problem.cells:
            good &= patterns[:, cell + 1] != 0  # Empty cells come first and are alike: open the last.
        grown.append(patterns[good])
        grown[-1][:, cell] = after[good]
        grown_ways.append(ways[good])
    return np.concatenate(grown), np.concatenate(grown_ways)


@kernel
def _match(
    designs: Ints,
    counts: Ints,
    needed: int,
    overlap: Ints,
    bound: Ints,
    choice: Ints,
    taken: Ints,
    verdicts: Bools,
) -> None:
    """Backtrack for a matching in which `needed` machines stay. The last home, a new cell, has no limit."""
    units, homes = counts.shape
    cells = designs.shape[1]
    for row in range(len(designs)):
        for cell in range(cells - 1, -1, -1):
            for home in range(homes):
                overlap[cell, home] = taken[home] = 0
            for unit in range(units):
                if designs[row, cell] >> unit & 1:
                    for home in range(homes):
                        overlap[cell, home] += counts[unit, home]
            best = 0
            for home in range(homes):
                best = max(best, overlap[cell, home])
            bound[cell] = bound[cell + 1] + best
        cell = staying = 0
        choice[0] = -1
        while 0 <= cell < cells:
            home = choice[cell]
            if home >= 0:
                staying -= overlap[cell, home]
                taken[home] = 0
            home += 1
            while home <= homes and (
                staying + overlap[cell, home] + bound[cell + 1] < needed
                or (home < homes and (taken[home] or overlap[cell, home] == 0))
            ):
                home += 1
            if home > homes:
                cell -= 1
            else:
                staying += overlap[cell, home]
                choice[cell], choice[cell + 1], taken[home] = home, -1, 1
                cell += 1
        verdicts[row] = cell == cells
