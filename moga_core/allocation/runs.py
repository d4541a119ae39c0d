"""One run of the annealing: from an aim and a design to a better design with its allocation."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from moga_core.allocation import annealing
from moga_core.allocation.options import Lots, Options
from moga_core.allocation.splitting import within_limits
from moga_core.allocation.state import State, add_timing, add_zones, new_state
from moga_core.allocation.timing import Timing
from moga_core.allocation.zones import Zones
from moga_core.arrays import Bools, Floats, Labels
from moga_core.model import measures
from moga_core.model.choices import is_small_lot
from moga_core.model.problem import Problem

_SWEEPS = 1_500  # Proposals for each step, in a run of length 1.
_STEPS_A_MACHINE = 8  # A machine counts as so many steps.
_STEPS_A_FULL_POOL = 80
_MOST_WORK = 6e6  # Of a run of length 1; but no run makes fewer than `_FEWEST_SWEEPS`.
_FEWEST_SWEEPS = 15
# Temperatures, as shares of a typical part's move, and of a small part's. From the first, families keep their shape
# while machines change places.
_WARM, _COLD = 0.7, 0.3
# First and last prices of excess, where 1 is the cost of sending its pieces to another cell. That is about what it
# will cost if parts may be split. Cheap excess lets machines move; a maximising run would hide work in it.
_SPLITTING_PRICES, _WHOLE_PRICES, _MAXIMISING_PRICES = (0.03, 1.2), (0.05, 10.0), (3.0, 100.0)
_USUAL_SLOPE = 0.6  # Of a distance along one of its three gaps, where they are of a size.
_STRANDED_COST = 0.5  # In moves, of a piece in a cell without its machine: unlike other excess, it must travel.
_WHOLE_STRANDED_COST = 1.25  # The same where parts are to stay whole.
_LEAST_FAMILY, _LACKING_COST = 0.3, 1.0  # Of an average cell's volume; and in moves, of each piece short of that.


class _Mobility(NamedTuple):
    """How freely machines move."""

    hot: float  # The temperature at which families form, as a share of what a machine's work costs in the wrong cell.
    machine_chance: float  # The least share of the trials that move a machine.
    followed_steps: int  # Looked at for the average move of a machine, to see if they should follow it.


# A queue makes it dear to take a machine from its pool, so runs that count hours must try harder.
_USUAL, _TIMED = _Mobility(0.1, 0.45, 20), _Mobility(0.1, 0.6, 150)


class AllocatedDesign(NamedTuple):
    """A design within the load limits, its F1, F2 and F3, and whether each cell has a family, and one zone."""

    labels: Labels
    lots: Lots
    values: Floats
    has_families: bool
    keeps_zones: bool

    @property
    def has_small_lots(self) -> bool:
        return bool(is_small_lot(self.lots.shares).any())


class Distance(NamedTuple):
    """From an ideal point, with the gap in each objective multiplied by its factor."""

    ideal: Floats
    factors: Floats


class Haste(NamedTuple):
    """A price on each hour that a piece spends in the cells, beyond `most_hours` for all pieces together."""

    price: float
    most_hours: float = 0.0


class Run(NamedTuple):
    """It minimises F1, F2 and F3 times their `factors`, plus any `distance` and `haste`. A negative factor maximises.

    Without `lots`, the run starts hot. With them it starts at `heat` times the usual temperature.
    A run that `splits` splits parts wherever that saves moves; others, only where the load limits demand it.
    `volumes` stand in for the parts' own while it anneals. One that `wants_families` tries to give every cell parts
    of its own, which the objectives do not: they gain by parking idle machines in a cell.
    One that `is_draft` saves time by leaving lots of any size.
    One that `keeps_zones` mixes none in a cell, unless its first design does.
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
    distance: Distance = Distance(np.zeros(3), np.zeros(3))
    haste: Haste = Haste(0.0)
    heat: float = 1.0
    is_draft: bool = False
    keeps_zones: bool = False


class Annealer:
    """Holds what all runs on a problem share. Threads may run it at once."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.options = problem, Options(problem)
        options, plant = self.options, problem.cell_plant
        self.zones = Zones(options)
        # Machines beyond one a pool add few designs, since those of a work centre are alike.
        self.machines = min(problem.size, len(options.limits) * problem.cells)
        self.size = len(plant.step_times) + _STEPS_A_MACHINE * self.machines
        # A work centre without time to spare must be shared out exactly, which takes the linear program many rounds.
        is_full = plant.loads >= problem.load_limits * (1 - 1e-9)
        full_pools = np.minimum(np.bincount(options.centre_of, is_full), problem.cells) - 1
        self.run_cost = self.size + _STEPS_A_FULL_POOL * int(full_pools.clip(0).sum())
        highest = float(options.limits.max()) or 1.0
        moves = float(plant.volumes @ np.maximum(np.diff(plant.starts) - 1, 0)) or 1.0
        self.rough_ranges: Floats = np.array([moves, problem.size * highest**2 / 8, problem.cells * highest**2 / 8])

    @cached_property
    def timing(self) -> Timing:
        return Timing(self.options)

    def __call__(self, run: Run, halt: Bools) -> AllocatedDesign:
        state = self._annealed(run, halt)[0]
        labels = run.labels
        if run.moves_machines:
            labels = state.units["cell"][self.problem.units].astype(np.int16)
        parts = np.arange(len(state.parts))
        lots = Lots(parts, np.ones(len(parts)), state.steps["option"].copy(), state.steps["cell"].copy())
        return self.found(labels, within_limits(self.options, labels, lots, run.splits and not halt[0], run.is_draft))

    def finished(self, draft: AllocatedDesign) -> AllocatedDesign:
        """The cells of a draft, with the fewest moves that are found for lots of the least size."""
        largest = self.options.largest(draft.lots)
        return self.found(draft.labels, within_limits(self.options, draft.labels, largest, saves_moves=True))

    def hours(self, design: AllocatedDesign) -> float:
        """What `Haste` measures, with each part in its largest lot."""
        run = Run(np.zeros(3), design.labels, design.lots, moves_machines=False, haste=Haste(1.0))
        return self._annealed(run, halt=np.ones(1, dtype=bool))[1]

    def found(self, labels: Labels, lots: Lots) -> AllocatedDesign:
        allocation = self.options.allocation(labels, lots)
        families = measures.families(self.problem.routed(labels, allocation).plant, labels)
        values = self.problem.evaluate_allocated(labels, allocation)[:3]
        has_families = len(np.unique(families[families >= 0])) > labels.max()
        return AllocatedDesign(labels, lots, values, has_families, self.zones.of_cells(labels) is not None)

    def _annealed(self, run: Run, halt: Bools) -> tuple[State, float]:
        options, plant = self.options, self.problem.cell_plant
        slopes = np.abs(run.factors) + _USUAL_SLOPE * run.distance.factors
        if run.haste.price:
            slopes[0] += run.haste.price * self.timing.move_hours
        prices, part_costs = self._scales(slopes, int(run.labels.max()) + 1)
        volumes = plant.volumes if run.volumes is None else run.volumes
        start = options.first_lots(run.labels) if run.lots is None else options.largest(run.lots)
        state = new_state(options, run.labels, start, prices, volumes, run.moves_machines, run.seed)
        if run.haste.price:
            add_timing(state, self.timing)
        if run.keeps_zones and (cell_zones := self.zones.of_cells(run.labels)) is not None:
            add_zones(state, cell_zones)
        costs, schedule = self._costs(run, slopes, part_costs), self._schedule(run, prices, part_costs)
        return state, annealing.anneal(state, costs, schedule, halt)

    def _scales(self, slopes: Floats, cells: int) -> tuple[Floats, Floats]:
        """What a unit of work in the wrong place costs at each work centre, and what rerouting each part may change.

        Prices and temperatures follow from these, so that they suit any plant, units and aim.
        """
        options, plant = self.options, self.problem.cell_plant
        moves = slopes[0]
        loads = slopes[1] + slopes[2] * cells / self.problem.size
        prices = moves * options.rates + loads * 0.5 * options.limits / options.mean_capacities
        primary = options.starts[:-1]
        limits = options.limits[options.centres[primary]]
        shifts = np.minimum(options.work[primary] / options.mean_capacities[options.centres[primary]], limits)
        effects = np.bincount(plant.step_parts, shifts * (shifts + 0.05 * limits), len(plant.parts))
        costs = moves * plant.volumes + loads * effects
        return prices, costs[costs > 0] if costs.any() else np.ones(1)

    def _costs(self, run: Run, slopes: Floats, part_costs: Floats) -> annealing.Costs:
        volume = float(self.problem.cell_plant.volumes.sum())
        lacking = split = move_wait = 0.0
        stranded = _STRANDED_COST * float(slopes[0])
        team_size = self.problem.size
        if run.wants_families:
            lacking = _LACKING_COST * float(part_costs.sum()) / (volume or 1.0)
        if not run.splits:
            split, stranded = float(part_costs.mean()), _WHOLE_STRANDED_COST * float(slopes[0])
        if run.haste.price:
            move_wait, team_size = float(self.timing.move_wait), int(self.timing.team_size)
        return annealing.Costs(
            linear=_three(run.factors),
            distance=_three(run.distance.factors),
            ideal=_three(run.distance.ideal),
            # Only to settle ties: all extra work together counts for a thousandth of the least part's move.
            extra=1e-3 * float(part_costs.min()) / (float(self.options.extra_work.sum()) or 1.0),
            stranded=stranded,
            split=split,
            lacking=lacking,
            least_family=_LEAST_FAMILY * volume / (int(run.labels.max()) + 1),
            hours=float(run.haste.price),
            most_hours=float(run.haste.most_hours),
            move_wait=move_wait,
            team_size=team_size,
        )

    def _schedule(self, run: Run, prices: Floats, part_costs: Floats) -> annealing.Schedule:
        options, problem = self.options, self.problem
        primary, typical = options.starts[:-1], float(part_costs.mean())
        machine_cost = float(prices[options.centres[primary]] @ options.work[primary]) / problem.size or typical
        cold = _COLD * min(float(np.quantile(part_costs, 0.1)), machine_cost)
        mobility = _TIMED if run.haste.price else _USUAL
        hot = run.heat * _WARM * min(typical, machine_cost)
        if run.lots is None and run.moves_machines:
            hot = max(hot, mobility.hot * max(typical, machine_cost))
        low, high = _WHOLE_PRICES
        if run.splits:
            low, high = _SPLITTING_PRICES
        elif (run.factors < 0).any():
            low, high = _MAXIMISING_PRICES
        # A cooler run joins the usual one part of the way along.
        strictness = max(1.0 - run.heat, 0.0) ** 2
        machine_chance = 0.0
        if run.moves_machines:
            machine_chance = min(max(mobility.machine_chance, problem.size / (problem.size + len(primary))), 0.8)
        return annealing.Schedule(
            temperatures=(max(hot, cold), cold),
            price_factors=(low * (high / low) ** strictness, high),
            first_strictness=strictness,
            work=int(max(min(_SWEEPS * self.size, _MOST_WORK) * run.length, _FEWEST_SWEEPS * self.size)),
            machine_chance=machine_chance,
            followers_chance=min(0.7, mobility.followed_steps * len(options.limits) / (len(options.steps) or 1)),
            by_route=problem.rules.moves == "route",
            sizes=(problem.min_size, problem.max_size),
            budget=problem.size if problem.budget is None else problem.budget,
        )


def _three(values: Floats) -> annealing.Three:
    return float(values[0]), float(values[1]), float(values[2])
