"""Work centres that no route connects. A cell that mixes them may even out loads, but nobody would build it."""

import numpy as np
import scipy  # Its parts load on first use.

from moga_core.allocation.options import Options
from moga_core.arrays import Ints, Labels
from moga_core.model.problem import Problem

_LEAST_ZONE = 0.5  # Of the machines of an average cell.


class Zones:
    """A zone is a group of machines that shares no part with the others, and has cells of its own.

    Groups that are too small or too many for that share a zone. Most plants are one zone.
    """

    def __init__(self, options: Options) -> None:
        self.problem = problem = options.problem
        self.of_machines: Ints = np.zeros(problem.size, np.int64)
        if problem.has_choices:
            self.of_machines = _joined_to_fit(problem, _connected_groups(options))
        sizes = np.bincount(self.of_machines)
        self.cells = _fewest_cells(problem, sizes)  # Of each zone.
        for _ in range(problem.cells - int(self.cells.sum())):
            has_room = (self.cells + 1) * problem.min_size <= sizes
            self.cells[np.argmax(has_room * sizes / (self.cells + 0.5))] += 1

    def __len__(self) -> int:
        return len(self.cells)

    def of_cells(self, labels: Labels) -> Ints | None:
        """Each cell's zone; None if a cell mixes zones."""
        zones = np.zeros(int(labels.max()) + 1, np.int64)
        zones[labels] = self.of_machines
        if (zones[labels] != self.of_machines).any():
            return None
        return zones

    def random_design(self, rng: np.random.Generator) -> Labels:
        """Each zone's machines dealt out among its cells. The rules may still have to be mended."""
        labels, first_cells = np.zeros(self.problem.size, np.int16), np.cumsum(self.cells) - self.cells
        for zone, cells in enumerate(self.cells):
            machines = rng.permutation(np.flatnonzero(self.of_machines == zone))
            labels[machines] = first_cells[zone] + np.arange(len(machines)) % cells
        return labels


def _connected_groups(options: Options) -> Ints:
    """Each machine's group, as work centres, parts that are made, and rules to keep together connect them."""
    problem, plant = options.problem, options.problem.cell_plant
    centres, is_made = len(options.limits), options.volumes > 0
    first_unit = centres + len(plant.parts)
    ends = np.append(options.centres[is_made], options.centre_of)
    other_ends = np.append(centres + plant.step_parts[options.steps[is_made]], first_unit + problem.units)
    nodes = first_unit + problem.size
    links = scipy.sparse.coo_array((np.ones(len(ends)), (ends, other_ends)), (nodes, nodes))
    groups = scipy.sparse.csgraph.connected_components(links, directed=False)[1]
    return np.unique(groups[options.centre_of], return_inverse=True)[1]


def _fewest_cells(problem: Problem, sizes: Ints) -> Ints:
    return -(-sizes // problem.max_size)


def _joined_to_fit(problem: Problem, groups: Ints) -> Ints:
    """Join the two smallest groups, again and again, until each can have cells of the sizes that the rules allow."""
    while groups.max() > 0:
        sizes = np.bincount(groups)
        fewest, most = _fewest_cells(problem, sizes), sizes // problem.min_size
        are_large = sizes.min() >= _LEAST_ZONE * problem.size / problem.cells
        if are_large and (fewest <= most).all() and fewest.sum() <= problem.cells <= most.sum():
            break
        smallest, second = np.argsort(sizes, kind="stable")[:2]
        groups = np.unique(np.where(groups == smallest, second, groups), return_inverse=True)[1]
    return groups
