"""A start in which cells are compact: k-means with cells of given sizes, beside the charges for moving.

Places are dealt to the cells by the least sum of squared distances from the cells' centres. That makes a power diagram,
whose regions are convex, so a straight line parts any two.
"""

from collections.abc import Iterator

import numpy as np
import scipy  # Its parts load on first use.

from moga_core.arrays import Bools, Ints
from moga_core.floor.today.assignment import Assignment, Geometry

_STEPS = 9


def gatherings(
    geometry: Geometry, problem: Assignment, places: Ints, turned: Bools, generator: np.random.Generator
) -> Iterator[tuple[Ints, Bools]]:
    """Places and turns in which cells are drawn ever harder to their centres, from about where they are now."""
    items = np.flatnonzero(~problem.held)
    free_places, cells, kinds = places[items], problem.cells[items], problem.kinds[items]
    points = geometry.shadows[:, :2] / geometry.spacing
    owners = problem.owners[free_places]
    is_alike = kinds[:, None] // 2 == owners // 2
    charges = np.where(is_alike, 0.0, problem.charges[free_places])
    sizes = np.diff(problem.member_starts)
    usual, dearest = max(float(np.median(charges.max(axis=0))), 1.0), max(float(charges.max()), 1.0)

    places, turned = places.copy(), turned.copy()
    shift = generator.normal(size=(len(sizes), 2)) * np.sqrt(sizes)[:, None] * generator.uniform(0, 0.6)
    for pull in np.geomspace(0.3 * usual / sizes.max(), 100 * dearest, _STEPS):
        centres = np.add.reduceat(points[places[problem.members]], problem.member_starts[:-1]) / sizes[:, None] + shift
        shift = generator.normal(size=centres.shape) * 0.05  # So that no two places lie on a border.
        squares = np.square(centres[:, None] - points[free_places]).sum(axis=2)
        _, chosen = scipy.optimize.linear_sum_assignment(charges + pull * squares[cells] * (cells >= 0)[:, None])
        places[items] = free_places[chosen]
        turned[items] = is_alike[np.arange(len(items)), chosen] & (owners[chosen] % 2 == 1)
        yield places.copy(), turned.copy()
