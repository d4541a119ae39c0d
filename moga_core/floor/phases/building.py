"""One phase: from a floor with some cells built to the same with one more.

A cell is built either where that is best for it alone, or on its places in a plan of all cells, which is the goal.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats, Ints
from moga_core.engines.threads import Workers
from moga_core.floor.compact import are_parted, longest_span, span
from moga_core.floor.geometry import same_point, standing
from moga_core.floor.handling import carried
from moga_core.floor.held import Arrangement, held_machines
from moga_core.floor.plan import FloorPlan
from moga_core.floor.rates import Rates
from moga_core.floor.today.planner import aim_of, places_and_task
from moga_core.floor.today.search import Effort, usual_work
from moga_core.floor.today.task import Solution, Task, solved
from moga_core.floor.trips import distances

# Shares of the work of a floor plan.
_FIRST_PHASES, _LATER_PHASES, _THE_REST, _AN_OPTION = 0.5, 0.15, 0.3, 0.3
_LEAST_WORK = 4e6


class Goal(NamedTuple):
    """Where each entry stands once all cells are built."""

    places: Ints
    turned: Bools


@dataclass(frozen=True, eq=False, kw_only=True)
class Stage:
    """The floor after some phases. Entry i is the cell and the work that the whole plan gives machine i.

    `machines[i]` is the like machine that has them here. Its place is -1 if it is not bought yet.
    """

    order: tuple[int, ...] = ()  # The cells that are built.
    before: "Stage | None" = None
    goal: Goal | None = None  # Towards which the next phases build, if there is one.
    machines: Ints
    places: Ints
    turned: Bools
    moved: Bools  # By machine: whether any phase has moved it.
    spent: float = 0.0
    value: float = 0.0  # An estimate of the net present value.
    total: float = 0.0  # The sum of `value` over the phases, which is the greater the sooner gains come.
    faults: int = 0  # Of shape, beyond those that the whole plan has among the same cells.

    @property
    def path(self) -> list["Stage"]:
        """The stage after each phase."""
        if self.before is None:
            return []
        return [*self.before.path, self]


class Builder:
    """Builds the cells of a plan of today's places that has no pins.

    `stock_values` has what each cell is thought to add to the net present value by stock that it saves.
    """

    def __init__(self, whole: FloorPlan, rates: Rates, stock_values: Floats, effort: float) -> None:
        self.whole, self.shop, self.effort, self.stock_values = whole, whole.shop, effort, stock_values
        self.labels, self.cells = whole.cells.labels, len(whole.cells.names)
        self._aim, self._prices = aim_of(self.shop, rates), self.shop.prices(rates)
        held = held_machines(self.shop, whole.settings)
        self._places, task = places_and_task(self.shop, whole.settings, held, self._aim)
        own_kinds = task.kinds.max() + 1 + np.arange(len(self.labels))
        self._task = replace(task, kinds=np.where(self.shop.bought, own_kinds, task.kinds))
        self._is_fixed = held.mask
        m, nothing = len(self.labels), np.zeros(len(self.labels), dtype=bool)
        places = np.where(held.mask, task.pins, task.homes)
        self.today = Stage(machines=np.arange(m), places=places, turned=nothing, moved=nothing)
        planned = same_point(whole.centres[:, None], self._places.points).argmax(axis=1)
        self.towards_whole = replace(self.today, goal=Goal(planned, whole.turned))

    def built(self, stage: Stage, cell: int, capital: float, workers: Workers) -> Stage | None:
        """With one more cell, and where there is no goal within the capital; None if no way is found."""
        order = (*stage.order, cell)
        is_new = self.labels == cell
        task = self._next_task(stage, order)
        seed = int(np.random.SeedSequence([self.whole.settings.seed, *order]).generate_state(1)[0])
        if stage.goal is not None:
            found = self._on_goal(task, stage.goal, cell, Effort(0.0, seed, workers, is_nested=True))
            return self._after(stage, order, found._replace(faults=0))
        share = _LATER_PHASES * min(1.0, 5 / self.cells) if stage.order else _FIRST_PHASES
        work = share * float(is_new.mean()) * self._usual_work
        left = capital - stage.spent - float(self._prices[is_new & self.shop.bought].sum())
        if left < 0:
            return None
        effort = Effort(max(work, _LEAST_WORK), seed, workers, is_nested=True)
        found = solved(self._places, replace(task, most_charges=left, new_cell=cell), effort)
        if not found.fits:
            return None
        return self._after(stage, order, found._replace(faults=self._further_faults(found, order)))

    def with_goal(self, stage: Stage, workers: Workers) -> Stage | None:
        """The same floor, with all further cells planned together around those built; None if they do not fit."""
        every = tuple(range(self.cells))
        task = self._next_task(stage, every)
        found = solved(self._places, task, Effort(_THE_REST * self._usual_work, self.whole.settings.seed, workers))
        if not found.fits:
            return None
        taken = found.machines
        return replace(
            stage,
            goal=Goal(found.places, found.turned),
            machines=stage.machines[taken],
            places=stage.places[taken],
            turned=stage.turned[taken],
            faults=self._further_faults(found, every),
        )

    def dedicated(self, workers: Workers) -> Arrangement | None:
        """The design's cells on today's floor, with like machines chosen so that handling is least.

        None if a machine to buy fits nowhere unless another moves.
        """
        task = replace(self._task, trips=self.whole.trips.matrix, cells=np.full(len(self.labels), -1), most_moves=0)
        found = solved(self._places, task, self._effort_of_option(0.2, workers))
        if not found.fits:
            return None
        return self._arrangement(found.machines, found.places, found.turned, self.labels)

    def rearranged(self, workers: Workers) -> Arrangement:
        """Today's machines and routing on the best floor, with no cell."""
        task = self._next_task(self.today, ())
        task = replace(task, trips=self.shop.today_trips.matrix, kinds=np.arange(len(self.labels)))
        found = solved(self._places, task, self._effort_of_option(1.0, workers))
        places = np.where(self.shop.bought, -1, found.places)
        return self._arrangement(found.machines, places, found.turned, task.cells)

    def arrangement(self, stage: Stage) -> Arrangement:
        return self._arrangement(stage.machines, stage.places, stage.turned, self._built_labels(stage.order))

    def _arrangement(self, machines: Ints, places: Ints, turned: Bools, labels: Ints) -> Arrangement:
        entries = np.argsort(machines)
        centres = np.where(places[:, None] >= 0, self._places.points[places], np.nan)
        return Arrangement(centres[entries], turned[entries], self._places.hall, (), labels[entries])

    @property
    def _usual_work(self) -> float:
        return self.effort * usual_work(len(self._places.points))

    def _effort_of_option(self, share: float, workers: Workers) -> Effort:
        return Effort(max(share * _AN_OPTION * self._usual_work, _LEAST_WORK), self.whole.settings.seed, workers)

    def _built_labels(self, order: tuple[int, ...]) -> Ints:
        return np.where(np.isin(self.labels, order), self.labels, -1)

    def _next_task(self, stage: Stage, order: tuple[int, ...]) -> Task:
        """To have the cells of `order` built. Those that the stage has stay where they are."""
        cells, limit = self._built_labels(order), self.shop.move_limit
        is_absent = self.shop.bought & (cells < 0)
        return replace(
            self._task,
            trips=self._trips(cells >= 0, is_absent),
            sizes=np.where(is_absent[:, None], 0.0, self.shop.sizes),
            cells=cells,
            homes=stage.places,
            turned=stage.turned,
            pins=np.where(self._is_fixed | np.isin(self.labels, stage.order), stage.places, -1),
            pins_turned=stage.turned,
            charges=self._aim.charges[stage.machines],
            counted=~stage.moved[stage.machines],
            most_moves=None if limit is None else limit - int(stage.moved.sum()),
        )

    def _trips(self, is_built: Bools, is_absent: Bools) -> Floats:
        """Those of the whole plan, with the work of cells that are not built spread over the like machines left."""
        plant, m = self.shop.pooled_plant, len(self.labels)
        centres = plant.work_centres.numbers
        is_waiting = ~is_built & (self.labels >= 0)
        has_machine_left = np.isin(centres, centres[is_waiting & ~is_absent])
        is_spread = is_waiting | (np.isin(centres, centres[is_absent]) & ~has_machine_left)
        groups = np.unique(np.where(is_spread, m + centres, np.arange(m)), return_inverse=True)[1]
        count, capacities = groups.max() + 1, plant.capacities * ~is_absent
        between = np.bincount((groups[:, None] * count + groups).ravel(), self.whole.trips.matrix.ravel(), count**2)
        between = between.reshape(count, count)
        np.fill_diagonal(between, 0.0)
        shares = capacities / np.bincount(groups, capacities)[groups]
        return np.asarray(between[np.ix_(groups, groups)] * np.outer(shares, shares))

    def _on_goal(self, task: Task, goal: Goal, cell: int, effort: Effort) -> Solution:
        """The new cell takes its places. Only the machines that stand there give way or, if those then do not fit, some
        others too. Failing that, and in the last phase, every machine goes to its goal."""
        is_present, is_last = task.sizes[:, 0] > 0, bool(((task.cells >= 0) == (self.labels >= 0)).all())
        is_new, has_arrived = self.labels == cell, (task.homes == goal.places) & (task.turned == goal.turned)
        is_pinned = is_present & (is_new | has_arrived)
        is_untouched = is_present & ~is_pinned & ~np.isin(task.homes, goal.places[is_pinned])
        pins, turns = np.where(is_pinned, goal.places, -1), np.where(is_pinned, goal.turned, task.turned)
        pinned = replace(task, pins=pins, pins_turned=turns, goals=goal.places, most_moves=None)
        size = len(self._places.points) * int(is_new.sum())
        trials = [
            (replace(pinned, pins=np.where(is_untouched, task.homes, pins)), 4e5 + 1e3 * size),
            (replace(pinned, new_cell=cell), 2e6 + 2e4 * size),
        ]
        for trial, work in [] if is_last else trials:
            found = solved(self._places, trial, effort._replace(work=work))
            if found.fits:
                return found
        everyone = replace(task, pins=np.where(is_present, goal.places, -1), pins_turned=goal.turned, most_moves=None)
        return solved(self._places, everyone, effort)

    def _after(self, stage: Stage, order: tuple[int, ...], found: Solution) -> Stage:
        shop, taken = self.shop, found.machines
        is_built = np.isin(self.labels, order)
        is_absent = shop.bought & ~is_built
        places = np.where(is_absent, -1, found.places)
        machines = stage.machines[taken]
        is_changed = (places != stage.places[taken]) | (found.turned != stage.turned[taken])
        costs = np.where(shop.bought, self._prices, self._aim.charges)
        spent = stage.spent + math.fsum(costs[machines[is_changed]])
        moved = stage.moved.copy()
        moved[machines[is_changed & ~shop.bought]] = True

        centres = self._places.points[places]
        is_carried = carried(centres, standing(shop.sizes, found.turned), shop.reach)
        a_trip = self._aim.a_carry * is_carried + self._aim.a_metre * distances(centres)
        handling = float((self._trips(is_built, is_absent) * a_trip).sum() / 2)
        value = self._today_handling - handling - spent
        if spent or moved.any():
            value += float(self.stock_values[list(order)].sum())
        return Stage(
            order=order,
            before=stage,
            goal=stage.goal,
            machines=machines,
            places=places,
            turned=found.turned,
            moved=moved,
            spent=spent,
            value=value,
            total=stage.total + value,
            faults=found.faults,
        )

    @cached_property
    def _today_handling(self) -> float:
        assert self.shop.today_handling is not None
        carried_trips, travel = self.shop.today_handling
        return self._aim.a_carry * carried_trips + self._aim.a_metre * travel

    def _further_faults(self, found: Solution, order: tuple[int, ...]) -> int:
        return max(found.faults - int(self._faults_of_whole[np.ix_(order, order)].sum()), 0)

    @cached_property
    def _faults_of_whole(self) -> Bools:
        """Above the diagonal the cells that no line parts, and on it those whose span is too long."""
        cells = [self.whole.centres[self.labels == cell] for cell in range(self.cells)]
        faults = np.diag([span(cell) > longest_span(self._places.points, len(cell)) for cell in cells])
        for one, other in combinations(range(self.cells), 2):
            faults[one, other] = not are_parted(cells[one], cells[other])
        return faults
