"""A plant and its rules, joined into the arrays that engines work on."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from moga_core.arrays import Bools, Floats, Ints, Labels
from moga_core.errors import InputError
from moga_core.model.labels import canonical, labels_of, match_cells
from moga_core.model.objectives import NAMES, Nets, Objective, centred_loads, evaluate, route_nets, visit_nets
from moga_core.model.plant import Plant
from moga_core.model.rules import Rules
from moga_core.words import count, listing


class Problem:
    """Names become positions here. `plant` is `source` less its left-out stations, and designs cover it.

    `today` is today's layout, or None unless every machine of `plant` has a cell in it.
    Whether any design obeys the rules is not decided here: see `engines.feasible`.
    """

    def __init__(self, plant: Plant, rules: Rules, extra: Sequence[Objective] = ()) -> None:
        if not isinstance(plant, Plant) or not isinstance(rules, Rules):
            kinds = f"{type(plant).__name__} and {type(rules).__name__}"
            raise InputError(f"Give a Plant, as from read_plant, and Rules, such as Rules(cells=4); not {kinds}.")
        self.source, self.rules, self.extra = plant, rules, tuple(extra)
        out = sorted({plant.machine_index(name, "Leave out") for name in rules.leave_out})
        if len(out) == len(plant.machines):
            raise InputError("Every machine is left out, so there is nothing to group.")
        self.left_out = tuple(plant.machines[i] for i in out)
        self.plant = plant.without(out)
        self.size = len(self.plant.machines)
        self.cells = rules.cells
        self.min_size, self.max_size = rules.sizes(self.size)
        self.budget = rules.max_relocations
        self.together = [self._positions(group, "Keep together") for group in rules.together]
        self.apart = [self._positions(group, "Keep apart") for group in rules.apart]
        self.fixed: Bools = np.zeros(self.size, dtype=bool)
        self.fixed[self._positions(rules.fixed, "Fixed in place")] = True
        current = self.plant.current
        self.today: Labels | None = labels_of(current) if current and all(current) else None
        self.today_names = tuple(dict.fromkeys(current or ())) if self.today is not None else ()
        if self.today is None and (self.budget is not None or rules.fixed):
            raise InputError(f"Fixed machines and a limit on relocations need today's layout. {self.why_no_today}")
        if rules.moves == "route" and not plant.ordered:
            raise InputError("Route crossings need the order of each part's steps, which this plant lacks.")

    @property
    def objective_names(self) -> tuple[str, ...]:
        return (*NAMES, *(objective.name for objective in self.extra))

    @property
    def why_no_today(self) -> str:
        if self.plant.current is None:
            return "None was given."
        missing = [name for name, cell in zip(self.plant.machines, self.plant.current, strict=True) if not cell]
        return f"The one given has no cell for {listing(missing)}: give each a cell, or leave it out."

    @cached_property
    def loads(self) -> Floats:
        """Centred loads, for F2 and F3 only. Users see `plant.loads`."""
        return centred_loads(self.plant)

    @cached_property
    def nets(self) -> Nets:
        return route_nets(self.plant) if self.rules.moves == "route" else visit_nets(self.plant)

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

    def without_budget(self) -> "Problem":
        """The problem whose A* and A- are the yardstick: a budget narrows the front, not the scale."""
        if self.budget is None:
            return self
        return Problem(self.source, replace(self.rules, max_relocations=None), self.extra)

    def placed(self, cells: Mapping[str, Hashable]) -> Labels:
        """A design from each machine's cell by name. Left-out stations may be among them."""
        given = {self.source.machines[self.source.machine_index(name, "The design")]: cells[name] for name in cells}
        if missing := [name for name in self.plant.machines if name not in given]:
            raise InputError(f"The design gives no cell for {listing(missing)}.")
        return labels_of(given[name] for name in self.plant.machines)

    def evaluate(self, labels: ArrayLike) -> Floats:
        """The objectives of each row, a column each. Every row must use all cells up to the greatest."""
        rows = canonical(labels).reshape(-1, self.size)
        if not len(rows):
            return np.empty((0, len(self.objective_names)))
        values = evaluate(rows, int(rows.max()) + 1, self.loads, *self.nets)
        values[:, 1:][values[:, 1:] < self.root_noise**2] = 0.0
        if not self.extra:
            return values
        return np.column_stack([values, *([self._measure(aim, row) for row in rows] for aim in self.extra)])

    @cached_property
    def root_noise(self) -> float:
        """Square roots of F2, or of F3, that differ by less than this differ by rounding alone."""
        return 1e-14 * float(self.plant.loads.max()) * self.size**0.5

    def homes(self, labels: Labels, cells: int = 0) -> Ints:
        """For each cell of a design, the cell of today that it continues; higher numbers are new cells."""
        assert self.today is not None
        return match_cells(labels, self.today, self.fixed if self.fixed.any() else None, cells)

    def relocated(self, labels: Labels) -> Bools:
        """The machines that leave today's cell, with cells matched so that they are fewest."""
        return self.homes(labels)[labels] != self.today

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
        return listing((self.plant.machines[i] for i in machines), most)

    def _positions(self, names: Sequence[str], rule: str) -> list[int]:
        exact = [self.source.machines[self.source.machine_index(name, rule)] for name in names]
        for name in exact:
            if name in self.left_out:
                raise InputError(f"'{name}' is left out of the cells, so it cannot be in '{rule}' as well.")
        if len(set(exact)) < {"Keep apart": len(exact), "Keep together": 2}.get(rule, 0):
            raise InputError(f"{rule}: a machine is named twice in {listing(exact)}.")
        return [self.plant.machine_index(name) for name in dict.fromkeys(exact)]

    def _measure(self, objective: Objective, labels: Labels) -> float:
        value = float(objective.measure(self.plant, labels.astype(np.int64) + 1))
        if not np.isfinite(value):
            raise InputError(f"The objective '{objective.name}' gave {value} for cells {(labels + 1).tolist()}.")
        return value
