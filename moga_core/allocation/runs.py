"""One run of the annealing: from an aim and a design to a better design with its allocation."""

from typing import NamedTuple

import numpy as np

from moga_core.allocation import annealing
from moga_core.allocation.options import Lots, Options
from moga_core.allocation.splitting import within_limits
from moga_core.allocation.state import new_state
from moga_core.arrays import Bools, Floats, Ints, Labels, runs, starts_of
from moga_core.model.problem import Problem

_SWEEPS = 1_500  # Proposals for each step, in a run of length 1.
_STEPS_A_MACHINE = 8  # A machine counts as so many steps.
_MOST_WORK = 6e6  # Past this, a run of length 1 grows only by `_FEWEST_SWEEPS`.
_FEWEST_SWEEPS = 20
HOT, WARM, LOW, HIGH, SOFT, MC, COLD, SPLIT, FC = 0.1, 0.3, 0.3, 10.0, 1.2, 0.15, 0.05, 1.0, 1.0


class Found(NamedTuple):
    """A design within the load limits, and its F1, F2 and F3."""

    labels: Labels
    lots: Lots
    values: Floats


class Run(NamedTuple):
    """`factors` weigh F1, F2 and F3, and a negative one maximises. Without `lots`, the run starts hot.

    A run that `splits` splits parts wherever that saves moves; others, only where the load limits demand it.
    """

    factors: Floats
    labels: Labels
    lots: Lots | None = None
    length: float = 1.0
    seed: int = 0
    moves_machines: bool = True
    splits: bool = False


class Annealer:
    """Holds what all runs on a problem share. Threads may run it at once."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.options = problem, Options(problem)
        options, plant = self.options, problem.plant
        size = len(plant.step_times) + _STEPS_A_MACHINE * problem.size
        self._work = max(min(_SWEEPS * size, _MOST_WORK), _FEWEST_SWEEPS * size)
        highest = float(options.limits.max()) or 1.0
        moves = float(plant.volumes @ np.maximum(np.diff(plant.starts) - 1, 0)) or 1.0
        self.rough_ranges: Floats = np.array([moves, problem.size * highest**2 / 8, problem.cells * highest**2 / 8])

    def __call__(self, run: Run, halt: Bools) -> Found:
        cells = int(run.labels.max()) + 1
        prices, part_costs = self._scales(run.factors, cells)
        options = self.options
        start = options.first_lots(run.labels) if run.lots is None else _largest(run.lots, self.problem.plant.starts)
        state = new_state(options, run.labels, start, prices, run.moves_machines)
        annealing.anneal(state, self._schedule(run, prices, part_costs), halt)
        labels = run.labels
        if run.moves_machines:
            labels = state.units["cell"][self.problem.units].astype(np.int16)
        parts = np.arange(len(state.parts))
        lots = Lots(parts, np.ones(len(parts)), state.steps["option"].copy(), state.steps["cell"].copy())
        return self.found(labels, within_limits(self.options, labels, lots, run.splits and not halt[0]))

    def found(self, labels: Labels, lots: Lots) -> Found:
        return Found(labels, lots, self.problem.evaluate_allocated(labels, self.options.allocation(labels, lots))[:3])

    def _scales(self, factors: Floats, cells: int) -> tuple[Floats, Floats]:
        """What a unit of work in the wrong place costs at each work centre, and what rerouting each part may change.

        Prices and temperatures follow from these, so that they suit any plant, units and aim.
        """
        options, plant = self.options, self.problem.plant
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
        machine_cost = float(prices[options.centres[primary]] @ options.work[primary]) / problem.size
        cold = COLD * min(float(np.quantile(part_costs, 0.1)), machine_cost or np.inf)
        is_fresh, maximises = run.lots is None, bool((run.factors < 0).any())
        hot = HOT * max(machine_cost * run.moves_machines, typical) if is_fresh else WARM * min(typical, machine_cost)
        # Only to settle ties: all extra work together counts for a thousandth of the least part's move.
        extra = 1e-3 * float(part_costs.min()) / (float(options.work.sum()) or 1.0)
        low = 3.0 if maximises else LOW if is_fresh else 1.0
        steps_a_centre = len(options.steps) / len(options.limits)
        return annealing.Schedule(
            factors=np.append(run.factors, extra),
            temperatures=(max(hot, cold), cold),
            price_factors=(low, SOFT if run.splits else HIGH * (10 if maximises else 1)),
            split_cost=0.0 if run.splits else SPLIT * typical,
            work=max(int(self._work * run.length), 2_000),
            machine_chance=run.moves_machines * min(max(MC, problem.size / (problem.size + len(primary))), 0.8),
            followers_chance=min(0.7, FC * 20 / (steps_a_centre or 1)),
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
