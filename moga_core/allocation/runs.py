"""One run of the annealing: from an aim and a design to a better design with its allocation."""

from typing import NamedTuple

import numpy as np

from moga_core.allocation import annealing
from moga_core.allocation.options import Lots, Options
from moga_core.allocation.splitting import within_limits
from moga_core.allocation.state import new_state
from moga_core.arrays import Bools, Floats, Ints, Labels, runs, starts_of
from moga_core.model import measures
from moga_core.model.problem import Problem

_SWEEPS = 1_500  # Proposals for each step, in a run of length 1.
_STEPS_A_MACHINE = 8  # A machine counts as so many steps.
_MOST_WORK = 6e6  # Of a run of length 1; but no run makes fewer than `_FEWEST_SWEEPS`.
_FEWEST_SWEEPS = 15
# Temperatures, as shares of what one machine's work costs in the wrong place, of a typical part's move, and of a
# small part's. From the first, families form; from the second they keep their shape while machines change places.
_HOT, _WARM, _COLD = 0.05, 0.7, 0.3
# First and last prices of excess, where 1 is the cost of sending its pieces to another cell. That is about what it
# will cost if parts may be split. Cheap excess lets machines move; a maximising run would hide work in it.
_SPLITTING_PRICES, _WHOLE_PRICES, _MAXIMISING_PRICES = (0.03, 1.2), (0.05, 10.0), (3.0, 100.0)
_STRANDED_COST = 0.5  # In moves, of a piece in a cell without its machine: unlike other excess, it must travel.
_LEAST_FAMILY, _LACKING_COST = 0.3, 1.0  # Of an average cell's volume; and in moves, of each piece short of that.


class AllocatedDesign(NamedTuple):
    """A design within the load limits, its F1, F2 and F3, and whether every cell has a part family."""

    labels: Labels
    lots: Lots
    values: Floats
    has_families: bool


class Run(NamedTuple):
    """`factors` weigh F1, F2 and F3, and a negative one maximises. Without `lots`, the run starts hot.

    A run that `splits` splits parts wherever that saves moves; others, only where the load limits demand it.
    `volumes` stand in for the parts' own while it anneals. One that `wants_families` tries to give every cell parts
    of its own, which the objectives do not: they gain by parking idle machines in a cell.
    """

    factors: Floats
    labels: Labels
    lots: Lots | None = None
    length: float = 1.0
    seed: int = 0
    moves_machines: bool = True
    splits: bool = False
    volumes: Floats | None = None
    wants_families: bool = False


class Annealer:
    """Holds what all runs on a problem share. Threads may run it at once."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.options = problem, Options(problem)
        options, plant = self.options, problem.cell_plant
        self.size = len(plant.step_times) + _STEPS_A_MACHINE * problem.size
        highest = float(options.limits.max()) or 1.0
        moves = float(plant.volumes @ np.maximum(np.diff(plant.starts) - 1, 0)) or 1.0
        self.rough_ranges: Floats = np.array([moves, problem.size * highest**2 / 8, problem.cells * highest**2 / 8])

    def __call__(self, run: Run, halt: Bools) -> AllocatedDesign:
        cells = int(run.labels.max()) + 1
        prices, part_costs = self._scales(run.factors, cells)
        options = self.options
        volumes = self.problem.cell_plant.volumes if run.volumes is None else run.volumes
        start = (
            options.first_lots(run.labels) if run.lots is None else _largest(run.lots, self.problem.cell_plant.starts)
        )
        state = new_state(options, run.labels, start, prices, volumes, run.moves_machines)
        annealing.anneal(state, self._schedule(run, prices, part_costs), halt)
        labels = run.labels
        if run.moves_machines:
            labels = state.units["cell"][self.problem.units].astype(np.int16)
        parts = np.arange(len(state.parts))
        lots = Lots(parts, np.ones(len(parts)), state.steps["option"].copy(), state.steps["cell"].copy())
        return self.found(labels, within_limits(self.options, labels, lots, run.splits and not halt[0]))

    def found(self, labels: Labels, lots: Lots) -> AllocatedDesign:
        allocation = self.options.allocation(labels, lots)
        families = measures.families(self.problem.routed(labels, allocation).plant, labels)
        values = self.problem.evaluate_allocated(labels, allocation)[:3]
        return AllocatedDesign(labels, lots, values, len(np.unique(families[families >= 0])) > labels.max())

    def _scales(self, factors: Floats, cells: int) -> tuple[Floats, Floats]:
        """What a unit of work in the wrong place costs at each work centre, and what rerouting each part may change.

        Prices and temperatures follow from these, so that they suit any plant, units and aim.
        """
        options, plant = self.options, self.problem.cell_plant
        moves = abs(factors[0])
        loads = abs(factors[1]) + abs(factors[2]) * cells / self.problem.size
        prices = moves * options.rates + loads * 0.5 * options.limits / options.mean_capacities
        primary = options.starts[:-1]
        limits = options.limits[options.centres[primary]]
        shifts = np.minimum(options.work[primary] / options.mean_capacities[options.centres[primary]], limits)
        effects = np.bincount(plant.step_parts, shifts * (shifts + 0.05 * limits), len(plant.parts))
        costs = moves * plant.volumes + loads * effects
        return prices, costs[costs > 0] if costs.any() else np.ones(1)

    def _schedule(self, run: Run, prices: Floats, part_costs: Floats) -> annealing.Schedule:
        options, problem = self.options, self.problem
        primary, typical = options.starts[:-1], float(part_costs.mean())
        machine_cost = float(prices[options.centres[primary]] @ options.work[primary]) / problem.size or typical
        cold = _COLD * min(float(np.quantile(part_costs, 0.1)), machine_cost)
        hot = _WARM * min(typical, machine_cost)
        if run.lots is None and run.moves_machines:
            hot = max(hot, _HOT * max(typical, machine_cost))
        # Only to settle ties: all extra work together counts for a thousandth of the least part's move.
        extra = 1e-3 * float(part_costs.min()) / (float(options.extra_work.sum()) or 1.0)
        volume = float(problem.cell_plant.volumes.sum())
        lacking = run.wants_families * _LACKING_COST * float(part_costs.sum()) / (volume or 1.0)
        maximises = bool((run.factors < 0).any())
        return annealing.Schedule(
            factors=np.append(run.factors, [extra, _STRANDED_COST * abs(run.factors[0]), lacking]),
            temperatures=(max(hot, cold), cold),
            price_factors=_SPLITTING_PRICES if run.splits else _MAXIMISING_PRICES if maximises else _WHOLE_PRICES,
            split_cost=0.0 if run.splits else typical,
            least_family=_LEAST_FAMILY * volume / (run.labels.max() + 1),
            work=int(max(min(_SWEEPS * self.size, _MOST_WORK) * run.length, _FEWEST_SWEEPS * self.size)),
            machine_chance=run.moves_machines * min(max(0.3, problem.size / (problem.size + len(primary))), 0.8),
            followers_chance=min(0.7, 20 * len(options.limits) / (len(options.steps) or 1)),
            by_route=problem.rules.moves == "route",
            sizes=(problem.min_size, problem.max_size),
            budget=problem.size if problem.budget is None else problem.budget,
            seed=run.seed % 2**32,
        )


def _largest(lots: Lots, starts: Ints) -> Lots:
    """Each part's largest lot alone."""
    order = np.lexsort((-lots.shares, lots.parts))
    kept = order[np.unique(lots.parts[order], return_index=True)[1]]
    steps = runs(starts_of(np.diff(starts)[lots.parts]), kept)
    return Lots(lots.parts[kept], np.ones(len(kept)), lots.options[steps], lots.cells[steps])
