"""Starts for the least F2 and the greatest F3, which annealing alone is slow to reach.

In both designs every cell is a band of the machines sorted by load, so the best cuts can be computed.
Keep-apart rules are ignored here, and left for annealing to mend.
"""

import numpy as np

from moga_core.arrays import Floats, Ints, Labels, starts_of
from moga_core.compiled import allocation_free
from moga_core.engines.search.tables import Space

_CENTRES = 6
_MOST_TRIALS = 3e8  # Of a band, for all centres together: about a quarter of a second.


def bands(space: Space) -> Labels | None:
    """The two designs, or None where no cuts obey the sizes."""
    order = np.argsort(space.loads / space.sizes, kind="stable")
    loads, sizes = np.append(0.0, np.cumsum(space.loads[order])), starts_of(space.sizes[order])
    shape = (space.cells + 1, space.units + 1)
    gains, previous = np.empty(shape), np.empty(shape, np.int64)

    def cut(centre: float, by_size: bool) -> tuple[Ints, Floats]:
        cuts = np.zeros(space.cells + 1, np.int64)
        limits = space.problem.min_size, space.problem.max_size
        _cut(loads, sizes, *limits, centre, by_size, gains, previous, cuts)
        return np.diff(cuts), np.diff(loads[cuts]) / np.maximum(np.diff(sizes[cuts]), 1)

    tightest, means = cut(0.0, True)
    if not tightest.all():
        return None
    # F3 is measured from the mean of the cell means, which the cuts themselves move: bisect for it.
    low, high, centre = loads[1] / sizes[1], space.loads[order[-1]] / space.sizes[order[-1]], means.mean()
    tried = []
    trials = space.cells * space.units * min(space.problem.max_size, space.units)
    for _ in range(min(_CENTRES, max(1, int(_MOST_TRIALS / trials)))):
        lengths, means = cut(centre, False)
        tried.append((means.var(), lengths))
        if means.mean() == centre:
            break
        low, high = (centre, high) if means.mean() > centre else (low, centre)
        centre = means.mean() if low < means.mean() < high else (low + high) / 2
    designs = np.zeros((2, space.width), np.int16)
    for design, lengths in zip(designs, (tightest, max(tried, key=lambda pair: pair[0])[1]), strict=True):
        design[order] = np.repeat(np.arange(space.cells), lengths)
    return designs


@allocation_free
def _cut(
    loads: Floats,
    sizes: Ints,
    least: int,
    most: int,
    centre: float,
    by_size: bool,
    gains: Floats,
    previous: Ints,
    cuts: Ints,
) -> None:
    """Maximise the sum of squared gaps between cell means and the centre, times the cell's size or not."""
    cells, units = len(cuts) - 1, len(loads) - 1
    for cell in range(cells + 1):
        for end in range(units + 1):
            best = 0.0 if cell == end == 0 else -np.inf
            left = sizes[units] - sizes[end]
            if cell > 0 and (cells - cell) * least <= left <= (cells - cell) * most:
                for start in range(end - 1, cell - 2, -1):
                    size = sizes[end] - sizes[start]
                    if size > most:
                        break
                    gap = (loads[end] - loads[start]) / size - centre
                    gain = gains[cell - 1, start] + gap * gap * (size if by_size else 1)
                    if size >= least and gain > best:
                        best, previous[cell, end] = gain, start
            gains[cell, end] = best
    if gains[cells, units] >= 0:
        cuts[cells] = units
        for cell in range(cells, 0, -1):
            cuts[cell - 1] = previous[cell, cuts[cell]]
