"""Starts for the least F2 and the greatest F3, which annealing alone is slow to reach.

In both designs every cell is a run of the machines sorted by load, so the best cuts can be found by dynamic
programming. Keep-apart rules are ignored here, and left for annealing to mend.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from moga_core.arrays import Floats, Ints, Labels, starts_of
from moga_core.engines.search.space import Space

_CENTRES = 6
_MOST_TRIALS = 2e8  # Of a cell, for all centres together: about a quarter of a second.


def sorted_by_load(space: Space) -> Labels | None:
    """The two designs, or None where no cuts obey the sizes."""
    problem, order = space.problem, np.argsort(space.loads / space.sizes, kind="stable")
    loads, sizes = np.append(0.0, np.cumsum(space.loads[order])), starts_of(space.sizes[order])
    longest = min(problem.max_size, problem.size - (space.cells - 1) * problem.min_size, space.units)
    # A row for each place where a cell can end, and a column for each of the places before it.
    begins = np.maximum(np.arange(space.units + 1)[:, None] + np.arange(-longest, 0), 0)
    held = sizes[:, None] - sizes[begins]
    means = (loads[:, None] - loads[begins]) / np.maximum(held, 1)
    barred = np.where((held < problem.min_size) | (held > problem.max_size), -np.inf, 0.0)

    def cut(centre: float, by_size: bool) -> tuple[Ints, Floats]:
        cuts = _best_cuts(np.square(means - centre) * (held if by_size else 1) + barred, space.cells)
        return np.diff(cuts), np.diff(loads[cuts]) / np.maximum(np.diff(sizes[cuts]), 1)

    tightest, found = cut(0.0, True)
    if not tightest.all():
        return None
    # F3 is measured from the mean of the cell means, which the cuts themselves move: bisect for it.
    low, high, centre = loads[1] / sizes[1], space.loads[order[-1]] / space.sizes[order[-1]], found.mean()
    tried = []
    for _ in range(min(_CENTRES, max(1, int(_MOST_TRIALS / (space.cells * held.size))))):
        lengths, found = cut(centre, False)
        tried.append((found.var(), lengths))
        if found.mean() == centre:
            break
        low, high = (centre, high) if found.mean() > centre else (low, centre)
        centre = found.mean() if low < found.mean() < high else (low + high) / 2
    designs = np.zeros((2, space.width), np.int16)
    for design, lengths in zip(designs, (tightest, max(tried, key=lambda pair: pair[0])[1]), strict=True):
        design[order] = np.repeat(np.arange(space.cells), lengths)
    return designs


def _best_cuts(gains: Floats, cells: int) -> Ints:
    """The cuts whose cells gain most in all, or zeros if there are none."""
    ends, longest = gains.shape
    best = np.full(longest + ends, -np.inf)  # For so many cells, by where the last ends; padded in front.
    best[longest] = 0.0
    before, places, choices = sliding_window_view(best, longest)[:ends], np.arange(ends), []
    for _ in range(cells):
        totals = before + gains
        choices.append(totals.argmax(axis=1))
        best[longest:] = totals[places, choices[-1]]
    cuts = np.zeros(cells + 1, np.int64)
    if best[-1] >= 0:
        cuts[cells] = ends - 1
        for cell in range(cells, 0, -1):
            cuts[cell - 1] = max(cuts[cell] - longest + choices[cell - 1][cuts[cell]], 0)
    return cuts
