"""Mending designs so that they obey the rules."""

import numpy as np

from moga_core.arrays import Bools, Ints, Labels, starts_of
from moga_core.compiled import kernel
from moga_core.model.labels import canonical
from moga_core.model.problem import Problem

_UPHILL_CHANCE = 0.15  # Lets a repair leave a dead end.


class Repair:
    """Moves machines from cells with too many to cells with too few, and out of any other broken rule."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._sizes = np.bincount(problem.units)
        self._leaders = np.unique(problem.units, return_index=True)[1]
        pairs = np.vstack([problem.conflicts, problem.conflicts[:, ::-1]])
        self._conflicts = np.ascontiguousarray(pairs[np.argsort(pairs[:, 0], kind="stable"), 1])
        self._conflict_starts = starts_of(np.bincount(pairs[:, 0], minlength=len(self._sizes)))

    def __call__(self, labels: Labels, rng: np.random.Generator) -> tuple[Labels, Bools]:
        """Each row mended, its cells keeping their numbers, and whether that worked. Tight rules can defeat it."""
        problem, units = self.problem, len(self._sizes)
        cells = np.ascontiguousarray(labels[:, self._leaders], dtype=np.int64)
        pinned = np.zeros(units, dtype=bool)
        if problem.budget is None:
            mended = self._run(cells, np.zeros((units, problem.cells), dtype=np.int64), pinned, 0, rng)
        else:
            pinned[problem.units[problem.fixed]] = True
            mended = np.zeros(len(cells), dtype=bool)
            for row in range(len(cells)):
                relocations = self._anchor(cells[row])
                mended[row] = self._run(cells[row : row + 1], relocations, pinned, problem.budget, rng)[0]
        return cells[:, problem.units].astype(np.int16), mended

    def random(self, amount: int, rng: np.random.Generator) -> Labels:
        """Up to `amount` random designs that obey the rules, canonically numbered."""
        shape = (amount, self.problem.size)
        labels, mended = self(rng.integers(self.problem.cells, size=shape, dtype=np.int16), rng)
        return canonical(labels[mended])

    def _anchor(self, cells: Ints) -> Ints:
        """Send fixed units home, and count the machines relocated by putting each unit in each cell."""
        problem = self.problem
        assert problem.today is not None
        homes = problem.homes(cells[problem.units].astype(np.int16), problem.cells)
        relocations = np.zeros((len(cells), problem.cells), dtype=np.int64)
        np.add.at(relocations, problem.units, (problem.today[:, None] != homes) & ~problem.bought[:, None])
        for machine in np.flatnonzero(problem.fixed):
            cells[problem.units[machine]] = np.argmax(homes == problem.today[machine])
        return relocations

    def _run(self, cells: Ints, relocations: Ints, pinned: Bools, budget: int, rng: np.random.Generator) -> Bools:
        limits = (self.problem.min_size, self.problem.max_size, min(budget, self.problem.size))
        seed = int(rng.integers(2**32))
        return _mend(cells, self._sizes, self._conflict_starts, self._conflicts, relocations, pinned, *limits, seed)


@kernel
def _misfit(size: int, least: int, most: int) -> int:
    return least - size if size < least else (size - most if size > most else 0)


@kernel
def _clashes(design: Ints, unit: int, cell: int, conflict_starts: Ints, conflicts: Ints) -> int:
    clashes = 0
    for place in range(conflict_starts[unit], conflict_starts[unit + 1]):
        clashes += design[conflicts[place]] == cell
    return clashes


@kernel
def _mend(
    designs: Ints,
    sizes: Ints,
    conflict_starts: Ints,
    conflicts: Ints,
    relocations: Ints,
    pinned: Bools,
    least: int,
    most: int,
    budget: int,
    seed: int,
) -> Bools:
    """Min-conflicts: take a unit that is part of a fault, and give it its best move or, failing that, swap."""
    np.random.seed(seed)  # Compiled code has a generator for each thread.
    units, cells = relocations.shape
    mended = np.zeros(len(designs), np.bool_)
    held = np.zeros(cells, np.int64)
    suspects = np.zeros(units, np.int64)
    for row in range(len(designs)):
        design = designs[row]
        for _ in range(200 + 20 * units):
            moved = found = 0
            for cell in range(cells):
                held[cell] = 0
            for unit in range(units):
                held[design[unit]] += sizes[unit]
                moved += relocations[unit, design[unit]]
            short = faulty = False
            for cell in range(cells):
                short |= held[cell] < least
            for unit in range(units):
                cell = design[unit]
                if (
                    held[cell] > most
                    or (moved > budget and relocations[unit, cell] > 0)
                    or _clashes(design, unit, cell, conflict_starts, conflicts) > 0
                ):
                    faulty = True
                    suspects[found] = unit
                    found += not pinned[unit]
            if not (faulty or short):
                mended[row] = True
                break
            if not faulty:
                for unit in range(units):
                    suspects[found] = unit
                    found += held[design[unit]] - sizes[unit] >= least and not pinned[unit]
            if found == 0 or np.random.random() < _UPHILL_CHANCE * faulty * (budget > 0 or len(conflicts) > 0):
                unit = int(np.random.random() * units)
            else:
                unit = suspects[int(np.random.random() * found)]
            if pinned[unit]:
                continue

            origin = design[unit]
            best, target, partner = np.inf, origin, -1
            for option in range(cells + units):
                if option == cells and best < 0:
                    break
                other = option - cells
                cell = option if other < 0 else design[other]
                if cell == origin or (other >= 0 and pinned[other]):
                    continue
                shift = sizes[unit]
                after = moved + relocations[unit, cell] - relocations[unit, origin]
                change = -_clashes(design, unit, origin, conflict_starts, conflicts)
                if other >= 0:
                    shift -= sizes[other]
                    after += relocations[other, origin] - relocations[other, cell]
                    change -= _clashes(design, other, cell, conflict_starts, conflicts)
                    design[unit], design[other] = cell, origin
                    change += _clashes(design, other, origin, conflict_starts, conflicts)
                change += _clashes(design, unit, cell, conflict_starts, conflicts)
                if other >= 0:
                    design[unit], design[other] = origin, cell
                change += _misfit(held[origin] - shift, least, most) - _misfit(held[origin], least, most)
                change += _misfit(held[cell] + shift, least, most) - _misfit(held[cell], least, most)
                change += max(after, budget) - max(moved, budget)
                score = change + np.random.random()  # The fraction breaks ties.
                if score < best:
                    best, target, partner = score, cell, other
            if best < 1 or np.random.random() < _UPHILL_CHANCE:
                design[unit] = target
                if partner >= 0:
                    design[partner] = origin
    return mended
