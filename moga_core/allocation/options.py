"""A problem's choices as arrays, and a design in the same terms."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats, Ints, Labels, runs, starts_of
from moga_core.model.allocation import Allocation
from moga_core.model.measures import lot_moves
from moga_core.model.problem import Problem


class Lots(NamedTuple):
    """An allocation by option and cell: for each step of each lot, which option does it, and where."""

    parts: Ints
    shares: Floats
    options: Ints
    cells: Ints


class Options:
    """An option is a work centre that can do a step. Those of step s are `starts[s]:starts[s + 1]`, the primary first.

    `work` is what an option takes for the part's whole volume. A pool is numbered `centre * cells + cell`.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, plant = problem, problem.cell_plant
        steps, machines, times = np.arange(len(plant.step_times)), plant.step_machines, plant.piece_times
        if (others := plant.alternatives) is not None:
            steps, machines = np.append(steps, others.steps), np.append(machines, others.machines)
            times = np.append(times, plant.alternative_piece_times)
        order = np.argsort(steps, kind="stable")
        self.centre_of: Ints = plant.work_centres.numbers  # One a machine.
        self.steps: Ints = steps[order]
        self.starts = starts_of(np.bincount(steps, minlength=len(plant.step_times)))
        self.centres: Ints = self.centre_of[machines[order]]
        self.volumes: Floats = plant.volumes[plant.step_parts[self.steps]]
        self.work: Floats = times[order] * self.volumes
        quickest = np.minimum.reduceat(self.work, self.starts[:-1]) if len(steps) else self.work
        self.extra_work: Floats = self.work - quickest[self.steps]
        work = np.bincount(self.centres, self.work, len(plant.work_centres))
        # The pieces that a unit of each work centre's work stands for.
        self.rates: Floats = np.bincount(self.centres, self.volumes, len(work)) / np.where(work > 0, work, np.inf)
        firsts = np.unique(self.centre_of, return_index=True)[1]
        self.limits: Floats = problem.load_limits[firsts]
        self.mean_capacities: Floats = np.bincount(self.centre_of, plant.capacities) / np.bincount(self.centre_of)

    def pools(self, labels: Labels, cells: int) -> Ints:
        """Each machine's pool."""
        return self.centre_of * cells + labels

    def room(self, labels: Labels, cells: int) -> Floats:
        """The most work that each pool may take."""
        capacities = np.bincount(
            self.pools(labels, cells), self.problem.cell_plant.capacities, len(self.limits) * cells
        )
        return self.limits.repeat(cells) * capacities

    def first_lots(self, labels: Labels) -> Lots:
        """Every step on the first machine of its primary work centre, whatever load that gives."""
        plant = self.problem.cell_plant
        cells = labels[plant.step_machines].astype(np.int64)
        return Lots(np.arange(len(plant.parts)), np.ones(len(plant.parts)), self.starts[:-1].copy(), cells)

    def even_lots(self, labels: Labels) -> Lots:
        """Each step shared evenly in its primary work centre. That keeps the limits, but splits nearly every part."""
        plant, cells = self.problem.cell_plant, int(labels.max()) + 1
        ends = (
            np.bincount(self.pools(labels, cells), plant.shares, len(self.limits) * cells).reshape(-1, cells).cumsum(1)
        )
        parts, shares, options, places = [], [], [], []
        for part, steps in enumerate(np.split(self.starts[:-1], plant.starts[1:-1])):
            own = ends[self.centres[steps]]
            cuts = np.unique(np.append(own, [0, 1]).round(12))
            for low, high in pairwise(cuts.tolist()):
                parts.append(part)
                shares.append(high - low)
                options.append(steps)
                places.append((own < (low + high) / 2).sum(axis=1))
        return Lots(np.array(parts), np.array(shares), np.concatenate(options), np.concatenate(places))

    def some(self, lots: Lots, chosen: Ints) -> Lots:
        steps = runs(starts_of(np.diff(self.problem.cell_plant.starts)[lots.parts]), chosen)
        return Lots(lots.parts[chosen], lots.shares[chosen], lots.options[steps], lots.cells[steps])

    def largest(self, lots: Lots) -> Lots:
        """Each part wholly on the route of its largest lot."""
        order = np.lexsort((-lots.shares, lots.parts))
        kept = order[np.unique(lots.parts[order], return_index=True)[1]]
        return self.some(lots, kept)._replace(shares=np.ones(len(kept)))

    def moves(self, lots: Lots) -> Floats:
        """Each lot's share of F1."""
        plant = self.problem.cell_plant
        numbers = np.arange(len(lots.parts)).repeat(np.diff(plant.starts)[lots.parts])
        moves = lot_moves(numbers, lots.cells, len(lots.parts), self.problem.rules.moves)
        return moves * lots.shares * plant.volumes[lots.parts]

    def lots(self, labels: Labels, allocation: Allocation | None) -> Lots:
        """The reverse of `allocation`."""
        if allocation is None:
            return self.first_lots(labels)
        offered = self.steps * len(self.limits) + self.centres
        wanted = allocation.steps(self.problem.cell_plant) * len(self.limits) + self.centre_of[allocation.machines]
        order = np.argsort(offered, kind="stable")
        options = order[np.searchsorted(offered, wanted, sorter=order)]
        return Lots(allocation.parts, allocation.shares, options, labels[allocation.machines].astype(np.int64))

    def allocation(self, labels: Labels, lots: Lots) -> Allocation:
        """Every step of the lots must be in a pool that has a machine."""
        cells = int(labels.max()) + 1
        pools, first = np.unique(self.pools(labels, cells), return_index=True)
        machines = first[np.searchsorted(pools, self.centres[lots.options] * cells + lots.cells)]
        return Allocation(lots.parts, lots.shares, machines)
