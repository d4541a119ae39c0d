"""A plant and its rules, joined into the arrays that engines work on."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, combinations, product
from operator import attrgetter

import numpy as np
from numpy.typing import ArrayLike

from moga_core.arrays import Bools, Floats, Ints, Labels
from moga_core.errors import InputError
from moga_core.model.allocation import Allocation, Routed
from moga_core.model.choices import load_limits, with_bought, with_interchangeable
from moga_core.model.flow_settings import FlowSettings
from moga_core.model.labelled import name_of
from moga_core.model.labels import canonical, labels_of, match_cells
from moga_core.model.measures import lot_moves
from moga_core.model.objectives import NAMES, Nets, Objective, centred_loads, evaluate, route_nets, visit_nets
from moga_core.model.plant import Plant
from moga_core.model.rules import Rules
from moga_core.words import count, listing


class Problem:
    """Names become positions here. The rules turn the user's plant into the one that designs cover, in three steps:

    - `given_plant` is the user's own.
    - `plant_with_bought` adds the machines to buy. From here on, each route of a part is a row of its own.
    - `pooled_plant` makes each group of interchangeable work centres one.
    - `cell_plant` leaves out the shared stations. Designs cover its machines.

    `today` is today's layout, or None unless every machine of `cell_plant` has a cell in it. A `bought` machine stands
    beside its like there, and is never counted as relocated.
    Whether any design obeys the rules is not decided here: see `engines.feasible`.
    """

    def __init__(
        self, plant: Plant, rules: Rules, extra: Sequence[Objective] = (), flow: FlowSettings | None = None
    ) -> None:
        if not isinstance(plant, Plant) or not isinstance(rules, Rules):
            kinds = f"{type(plant).__name__} and {type(rules).__name__}"
            raise InputError(f"Give a Plant, as from read_plant, and Rules, such as Rules(cells=4); not {kinds}.")
        self.given_plant, self.rules, self.extra = plant, rules, tuple(extra)
        self.flow = flow or FlowSettings()
        self.plant_with_bought, bought = with_bought(plant.by_route, rules.add)
        self.pooled_plant = with_interchangeable(self.plant_with_bought, rules.interchangeable)
        out = self._left_out()
        self.left_out = tuple(self.plant_with_bought.machines[i] for i in out)
        self.kept: Ints = np.setdiff1d(np.arange(len(bought)), out)  # Those of `cell_plant`, in `pooled_plant`.
        self.cell_plant = self.pooled_plant.without(out)
        self.bought: Bools = bought[self.kept]
        self.size = len(self.cell_plant.machines)
        self.cells = rules.cells
        self.min_size, self.max_size = rules.sizes(self.size)
        self.budget = rules.max_relocations
        self.together = [list(chain(*self._positions(group, "Keep together"))) for group in rules.together]
        self.together += [whole for whole in self._positions(rules.keep_whole, "Keep whole") if len(whole) > 1]
        self.apart = [group for names in rules.apart for group in _apart(self._positions(names, "Keep apart"))]
        self.fixed: Bools = np.zeros(self.size, dtype=bool)
        self.fixed[list(chain(*self._positions(rules.fixed, "Fixed in place")))] = True
        self.fixed &= ~self.bought
        current = self.cell_plant.current
        self.today: Labels | None = labels_of(current) if current and all(current) else None
        self.today_names = tuple(dict.fromkeys(current or ())) if self.today is not None else ()
        if self.today is None and (self.budget is not None or rules.fixed):
            raise InputError(f"Fixed machines and a limit on relocations need today's layout. {self.why_no_today}")
        if rules.moves == "route" and not plant.ordered:
            raise InputError("Route crossings need the order of each part's steps, which this plant lacks.")

    # The names under which these were released.
    source = property(attrgetter("given_plant"))
    shop = property(attrgetter("plant_with_bought"))
    merged = property(attrgetter("pooled_plant"))
    plant = property(attrgetter("cell_plant"))
    loads = property(attrgetter("centred_loads"))

    @property
    def objective_names(self) -> tuple[str, ...]:
        return (*NAMES, *(objective.name for objective in self.extra))

    @property
    def why_no_today(self) -> str:
        if self.cell_plant.current is None:
            return "None was given."
        missing = [
            name for name, cell in zip(self.cell_plant.machines, self.cell_plant.current, strict=True) if not cell
        ]
        return f"The one given has no cell for {listing(missing)}: give each a cell, or leave it out."

    @cached_property
    def has_choices(self) -> bool:
        """Whether a design needs an allocation. If not, every design that obeys the rules has the plant's loads."""
        is_dealt = self.cells > 1 and (self.units != self.units[self.cell_plant.work_centres.first]).any()
        return bool(
            is_dealt or self.cell_plant.alternatives is not None or (self.bought.any() and self.budget is not None)
        )

    def needs_allocation(self, labels: Labels) -> bool:
        """Also true of a design that, against the rules, parts a work centre."""
        return self.has_choices or bool((labels != labels[self.cell_plant.work_centres.first]).any())

    @cached_property
    def load_limits(self) -> Floats:
        out = np.setdiff1d(np.arange(len(self.plant_with_bought.machines)), self.kept)
        return load_limits(self.plant_with_bought.without(out), self.cell_plant, self.rules.max_load)

    @cached_property
    def centred_loads(self) -> Floats:
        """Centred loads, for F2 and F3 only. Users see `cell_plant.loads`."""
        return centred_loads(self.cell_plant)

    @cached_property
    def nets(self) -> Nets:
        return route_nets(self.cell_plant) if self.rules.moves == "route" else visit_nets(self.cell_plant)

    @cached_property
    def units(self) -> Ints:
        """Each machine's unit: machines that must share a cell form one. Numbered by first machine."""
        unit = np.arange(self.size)
        for group in [*self.together, *self.fixed_groups]:
            unit[np.isin(unit, unit[group])] = unit[group].min()
        return labels_of(unit.tolist()).astype(np.int64)

    @cached_property
    def conflicts(self) -> Ints:
        """Pairs of units that may not share a cell, one a row: kept apart, or fixed in different cells."""
        groups = [*self.apart, [group[0] for group in self.fixed_groups]]
        pairs = {pair for group in groups for pair in combinations(sorted(self.units[group].tolist()), 2)}
        return np.array(sorted(pairs), dtype=np.int64).reshape(-1, 2)

    @cached_property
    def fixed_groups(self) -> list[list[int]]:
        """The fixed machines of each of today's cells that has some."""
        if self.today is None:
            return []
        homes = np.unique(self.today[self.fixed])
        return [np.flatnonzero(self.fixed & (self.today == home)).tolist() for home in homes]

    @cached_property
    def shared_trips(self) -> float:
        """Visits a period to the left-out stations, counted as moves are. No design changes them."""
        shop = self.pooled_plant
        visits = shop.step_parts * len(shop.machines) + shop.step_machines
        steps = np.flatnonzero(np.diff(visits, prepend=-1))
        if self.rules.moves == "cells":
            steps = np.unique(visits, return_index=True)[1]
        return float(shop.volumes[shop.step_parts[steps]] @ ~np.isin(shop.step_machines[steps], self.kept))

    def without_budget(self) -> "Problem":
        """The problem whose A* and A- are the yardstick: a budget narrows the front, not the scale."""
        if self.budget is None:
            return self
        return Problem(self.given_plant, replace(self.rules, max_relocations=None), self.extra, self.flow)

    def placed(self, cells: Mapping[str, Hashable]) -> Labels:
        """A design from the cell of each machine or work centre, by name. Left-out stations may be among them."""
        given = self.plant_with_bought.spread(cells, "The design")
        if missing := [self.plant_with_bought.machines[i] for i in self.kept if not name_of(given.get(i))]:
            raise InputError(f"The design gives no cell for {listing(missing)}.")
        return labels_of(given[i] for i in self.kept)

    def routed(self, labels: Labels, allocation: Allocation | None, names: Sequence[str] = ()) -> Routed:
        """`cell_plant` as a design routes it. `names` are those of its cells."""
        if allocation is None:
            return Routed.whole(self.cell_plant)
        return Routed.of(self.cell_plant, _cell_names(labels, names), allocation)

    def routed_shop(self, labels: Labels, allocation: Allocation | None, names: Sequence[str] = ()) -> Routed:
        """The same for `pooled_plant`, with the steps at shared stations back in the routes."""
        shop = self.pooled_plant
        if allocation is None:
            return Routed.whole(shop)
        cells = np.full(len(shop.machines), "", dtype=object)
        cells[self.kept] = _cell_names(labels, names)
        machines = shop.step_machines[allocation.steps(shop)]
        machines[np.isin(machines, self.kept)] = self.kept[allocation.machines]
        return Routed.of(shop, cells.tolist(), replace(allocation, machines=machines))

    def allocated_loads(self, labels: Labels, allocation: Allocation | None) -> Floats:
        return self.cell_plant.loads if allocation is None else allocation.loads(self.cell_plant, labels)

    def allows(self, labels: Labels, allocation: Allocation) -> bool:
        """Whether an allocation is one of this plant's steps, and keeps its load limits."""
        plant = self.cell_plant
        if allocation.parts[-1] != len(plant.parts) - 1 or len(allocation.steps(plant)) != len(allocation.machines):
            return False
        try:
            return bool((allocation.loads(plant, labels) <= self.load_limits * (1 + 1e-8)).all())
        except InputError:
            return False

    def evaluate_allocated(self, labels: Labels, allocation: Allocation | None) -> Floats:
        """The objectives of one design with its allocation."""
        if allocation is None:
            return self.evaluate(labels)[0]
        plant, cells = self.cell_plant, labels.astype(np.int64)
        volumes, loads = plant.volumes[allocation.parts] * allocation.shares, allocation.loads(plant, labels)
        moves = lot_moves(allocation.lots(plant), cells[allocation.machines], len(volumes), self.rules.moves)
        means = np.bincount(cells, loads) / np.bincount(cells)
        gaps = np.array([np.square(loads - means[cells]).sum(), np.square(means - means.mean()).sum()])
        gaps[gaps < self.root_noise**2] = 0.0
        return np.array([(moves * volumes).sum(), *gaps, *(self._measure(aim, labels) for aim in self.extra)])

    def evaluate(self, labels: ArrayLike) -> Floats:
        """The objectives of each row, a column each. Every row must use all cells up to the greatest.

        Work centres are taken as whole, and steps as on their primary machines.
        """
        rows = canonical(labels).reshape(-1, self.size)
        if not len(rows):
            return np.empty((0, len(self.objective_names)))
        values = evaluate(rows, int(rows.max()) + 1, self.centred_loads, *self.nets)
        values[:, 1:][values[:, 1:] < self.root_noise**2] = 0.0
        if not self.extra:
            return values
        return np.column_stack([values, *([self._measure(aim, row) for row in rows] for aim in self.extra)])

    @cached_property
    def root_noise(self) -> float:
        """Square roots of F2, or of F3, that differ by less than this differ by rounding alone."""
        return 1e-14 * float(self.cell_plant.loads.max()) * self.size**0.5

    def homes(self, labels: Labels, cells: int = 0) -> Ints:
        """For each cell of a design, the cell of today that it continues; higher numbers are new cells."""
        assert self.today is not None
        own, cells = ~self.bought, max(cells, int(labels.max()) + 1)
        return match_cells(labels[own], self.today[own], self.fixed[own] if self.fixed.any() else None, cells)

    def relocated(self, labels: Labels) -> Bools:
        """The machines that leave today's cell, with cells matched so that they are fewest."""
        return (self.homes(labels)[labels] != self.today) & ~self.bought

    def broken_rules(self, labels: Labels) -> tuple[str, ...]:
        """Every rule that a design breaks, in words. Its cells are numbered from 0 without a gap."""
        broken = []
        sizes = np.bincount(labels)
        if len(sizes) != self.cells:
            broken.append(f"It has {count(len(sizes), 'cell')}, and the rules ask for {self.cells}.")
        for cell in np.flatnonzero((sizes < self.min_size) | (sizes > self.max_size)):
            limit = f"least is {self.min_size}" if sizes[cell] < self.min_size else f"most is {self.max_size}"
            held = self.named(np.flatnonzero(labels == cell).tolist(), most=2)
            broken.append(f"The cell of {held} has {count(int(sizes[cell]), 'machine')}; the {limit}.")
        for group in self.together:
            if len(set(labels[group])) > 1:
                broken.append(f"{self.named(group)} must share a cell.")
        for group in self.apart:
            if len(set(labels[group])) < len(group):
                broken.append(f"{self.named(group)} must be in different cells.")
        if self.budget is not None or self.fixed.any():
            moved = self.relocated(labels)
            if stuck := np.flatnonzero(moved & self.fixed).tolist():
                broken.append(f"{self.named(stuck)} must stay in today's cell.")
            if self.budget is not None and moved.sum() > self.budget:
                broken.append(f"It relocates {count(int(moved.sum()), 'machine')}; the most is {self.budget}.")
        return tuple(broken)

    def named(self, machines: Sequence[int], most: int = 6) -> str:
        return listing((self.cell_plant.machines[i] for i in machines), most)

    def _left_out(self) -> list[int]:
        plant = self.pooled_plant
        out = {i for name in self.rules.leave_out for i in self.plant_with_bought.machines_of(name, "Leave out")}
        if len(out) == len(plant.machines):
            raise InputError("Every machine is left out, so there is nothing to group.")
        for machine in sorted(out):
            if staying := sorted(set(plant.work_centres.positions(plant.all_centres[machine])) - out):
                others = listing(plant.machines[i] for i in staying)
                raise InputError(
                    f"Leave out: '{plant.machines[machine]}' shares its work with {others}. Leave out all or none."
                )
        return sorted(out)

    def _positions(self, names: Sequence[str], rule: str) -> list[list[int]]:
        """For each name, its machines in `cell_plant`."""
        found = [tuple(self.plant_with_bought.machines_of(name, rule)) for name in names]
        for name, machines in zip(names, found, strict=True):
            if self.plant_with_bought.machines[machines[0]] in self.left_out:
                shown = self.plant_with_bought.machines[machines[0]] if len(machines) == 1 else name
                raise InputError(f"'{shown}' is left out of the cells, so it cannot be in '{rule}' as well.")
        every = [i for machines in found for i in machines]
        if len(set(every)) < {"Keep apart": len(every), "Keep together": 2}.get(rule, 0):
            named = listing(self.plant_with_bought.machines[i] for i in every)
            raise InputError(f"{rule}: a machine is named twice in {named}.")
        return [np.searchsorted(self.kept, machines).tolist() for machines in dict.fromkeys(found)]

    def _measure(self, objective: Objective, labels: Labels) -> float:
        value = float(objective.measure(self.cell_plant, labels.astype(np.int64) + 1))
        if not np.isfinite(value):
            raise InputError(f"The objective '{objective.name}' gave {value} for cells {(labels + 1).tolist()}.")
        return value


def _cell_names(labels: Labels, names: Sequence[str]) -> list[str]:
    """The name of each machine's cell, or its number where cells have no names."""
    return [names[cell] if names else str(cell + 1) for cell in labels.tolist()]


def _apart(named: list[list[int]]) -> list[list[int]]:
    """Groups of machines of which no two share a cell. Those of one work centre may still share one."""
    if all(len(machines) == 1 for machines in named):
        return [[machines[0] for machines in named]]
    return [list(pair) for one, other in combinations(named, 2) for pair in product(one, other)]
