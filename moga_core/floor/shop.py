"""What a floor is planned from: the machines with their cells, sizes and places today, and the trips between them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats, Ints
from moga_core.floor.geometry import TOUCH, bounds, overlap, standing
from moga_core.floor.handling import Handling, handling_of
from moga_core.floor.rates import Rates
from moga_core.floor.routing import USUAL_LOAD, least_handling
from moga_core.floor.settings import DEFAULT_REACH, Position
from moga_core.floor.trips import Trips, distances
from moga_core.model.allocation import Routed
from moga_core.model.plant import Plant
from moga_core.model.site import Site
from moga_core.words import listing, number

DEFAULT_SIZE = 3.0
_WIDEST_SPACING = 150.0  # Metres from most machines to the nearest other. More than this suggests a wrong unit.
_FAR = 1_000.0  # Positions that all lie further out than this are on a surveyor's grid, not measured from a wall.

_HOURS_A_YEAR = 365.25 * 24


class Cells(NamedTuple):
    """Each machine's cell, or -1 for none; and each cell's name, and its slot, which picks its colour."""

    labels: Ints
    names: tuple[str, ...]
    slots: tuple[int, ...]


class AssumedFloor(NamedTuple):
    """Today's cells laid out as a clear floor, which stands for today where positions are not known."""

    hall: tuple[float, float]
    positions: tuple[Position, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Shop:
    """A design, in the terms of the floor. Arrays have an entry for each machine of `plant`.

    `plant` holds shared stations and bought machines too, and `pooled_plant` is the same with interchangeable machines
    made one work centre. `trips` are those of the design's allocation, from which planners start. `relocated` marks the
    move list, and `fixed` the machines that may not leave their place. `families` has the parts, by position in
    `parts`, that each cell makes. Machines of equal `kinds` may exchange cells, and at most `move_limit` may move.
    """

    plant: Plant
    pooled_plant: Plant
    given_plant: Plant
    cells: Cells
    trips: Trips
    today_cells: Cells | None
    bought: Bools
    relocated: Bools
    fixed: Bools
    families: Mapping[str, Ints]
    kinds: Ints
    move_limit: int | None = None
    max_load: float = USUAL_LOAD
    reach: float = DEFAULT_REACH
    assumed: AssumedFloor | None = None

    def given(self, reach: float, assumed: AssumedFloor | None) -> "Shop":
        """With this reach and this stand-in for today's floor. What is worked out already is kept where it can be."""
        if (reach, assumed) == (self.reach, self.assumed):
            return self
        return replace(self, reach=reach, assumed=assumed)

    def as_it_is(self) -> "Shop":
        """The plant's own machines in today's cells, with nothing of the design or its rules."""
        plant = self.today_plant
        departments = plant.current or ("",) * len(plant.machines)
        names = tuple(name for name in dict.fromkeys(departments) if name)
        labels = np.array([names.index(name) if name else -1 for name in departments])
        cells, none = Cells(labels, names, tuple(range(len(names)))), np.zeros(len(labels), dtype=bool)
        far_apart = np.column_stack([1_000.0 * labels, np.zeros(len(labels))])
        within_departments = self._routed_today(far_apart, np.ones_like(far_apart))
        return Shop(
            plant=plant,
            pooled_plant=plant,
            given_plant=self.given_plant,
            cells=cells,
            trips=Trips(within_departments, plant.machines),
            today_cells=cells,
            bought=none,
            relocated=none,
            fixed=self.site.fixed[~self.bought],
            families={},
            kinds=np.arange(len(labels)),
        )

    @property
    def machines(self) -> tuple[str, ...]:
        return self.plant.machines

    @property
    def parts(self) -> tuple[str, ...]:
        """The user's own. The other plants may have several rows for a part, one for each of its routes."""
        return self.given_plant.parts

    @cached_property
    def site(self) -> Site:
        return self.plant.site or Site.unknown(len(self.machines))

    @cached_property
    def sizes(self) -> Floats:
        """Width and depth as the machines stand today."""
        given = np.nan_to_num(np.column_stack([self.site.width, self.site.depth]), nan=DEFAULT_SIZE)
        return standing(given, self.turned_today)

    @cached_property
    def turned_today(self) -> Bools:
        """Only an assumed floor has machines at 90° to the width and depth that the plant gives them."""
        positions = self.assumed.positions if self.assumed else ()
        return np.isin(self.machines, [position.machine for position in positions if position.turned])

    @cached_property
    def unsized(self) -> Bools:
        return np.isnan(self.site.width + self.site.depth)

    @cached_property
    def placed(self) -> Bools:
        """The machines whose position today is known, or assumed."""
        return ~np.isnan(self.centres[:, 0])

    @cached_property
    def has_positions(self) -> bool:
        return bool((self.placed | self.bought).all())

    @cached_property
    def centres(self) -> Floats:
        """Today's positions from the hall's corner, with NaN where there is none."""
        if self.assumed is None:
            return self._side_by_side + self.offset
        points = {position.machine: (position.x, position.y) for position in self.assumed.positions}
        return np.array([points.get(machine, (np.nan, np.nan)) for machine in self.machines])

    @cached_property
    def offset(self) -> Floats:
        """What is added to the plant's x and y so that they are measured from the hall's corner. Mostly nothing."""
        if not self._surveyed.any():
            return np.zeros(2)
        low, _ = bounds(self._side_by_side[self._surveyed], self.sizes[self._surveyed])
        return np.where((low < -TOUCH) | (low > _FAR), np.ceil(-low), 0.0)

    @cached_property
    def today_hall(self) -> tuple[float, float]:
        """What the placed machines take up, with as much room at the far walls as at the near ones, up to 3 m."""
        if self.assumed is not None:
            return self.assumed.hall
        low, high = bounds(self.centres[self.placed], self.sizes[self.placed])
        width, depth = (np.ceil((high + np.clip(low, 0, DEFAULT_SIZE) - TOUCH) * 10) / 10).tolist()
        return width, depth

    @cached_property
    def today_plant(self) -> Plant:
        return self.plant.without(np.flatnonzero(self.bought))

    @cached_property
    def today_trips(self) -> Trips:
        """Today's work, routed with the least handling. No rule of the design bears on it."""
        if not self.has_positions:
            return Trips(Routed.whole(self.today_plant), self.machines)
        return Trips(self._routed_today(self.centres[~self.bought], self.sizes[~self.bought]), self.machines)

    @cached_property
    def today_handling(self) -> Handling | None:
        """None unless every position is known, or assumed."""
        return self.handling(self.today_trips, self.centres, self.sizes) if self.has_positions else None

    @property
    def today_travel(self) -> float | None:
        """Metres a period; None unless the plant gives every position."""
        if self.today_handling is None or self.assumed is not None:
            return None
        return self.today_handling.travel

    def handling(self, trips: Trips, centres: Floats, sizes: Floats) -> Handling:
        """What any routing takes on any positions."""
        return handling_of(trips, centres, sizes, self.reach)

    def best_trips(self, labels: Ints, centres: Floats, sizes: Floats) -> Trips:
        """The routing with the least handling, by today's rule, once the machines stand so and in these cells.

        A machine with the label -1 stays in today's department. One with a centre of NaN is not bought yet.
        """
        is_absent = np.isnan(centres[:, 0])
        there, plant = np.flatnonzero(~is_absent), self.pooled_plant.without(np.flatnonzero(is_absent))
        groups = [self._departments[i] if labels[i] < 0 else f"cell {labels[i] + 1}" for i in there]
        routed = least_handling(plant, groups, centres[there], sizes[there], self.reach, self.max_load)
        return Trips(routed, self.machines)

    def moving_costs(self, rates: Rates) -> Floats:
        """Each machine's own, or else the one figure for all; NaN where there is neither. A figure of 0 frees all."""
        own = self.site.moving_cost
        return np.zeros_like(own) if rates.moving_cost == 0 else _filled(own, rates.moving_cost)

    def prices(self, rates: Rates) -> Floats:
        return _filled(self.site.price, rates.price)

    def periods_a_year(self, rates: Rates) -> float | None:
        """The period of a log is its span."""
        given, orders = rates.periods_a_year or self.plant.periods_a_year, self.given_plant.orders
        if given is None and orders is not None and orders.span > 0:
            return _HOURS_A_YEAR / orders.span
        return given

    def named(self, machines: Bools, most: int = 6) -> str:
        return listing((self.machines[i] for i in np.flatnonzero(machines)), most)

    @cached_property
    def doubt_about_unit(self) -> str:
        """A question, if the machines stand too far apart for metres."""
        given = np.unique(np.column_stack([self.site.x, self.site.y])[self._surveyed], axis=0)
        if len(given) < 2:
            return ""
        nearest = np.sort(distances(given), axis=1)[:, 1]
        if np.median(nearest) <= _WIDEST_SPACING:
            return ""
        return (
            f"Are these positions in millimetres? As metres they spread over {number(np.ptp(given, axis=0).max())} m, "
            "so travel and its cost may be far too large. If they are, head the columns 'x (mm)' and 'y (mm)'."
        )

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What was assumed about trips, sizes and positions."""
        notes = [*filter(None, [self.doubt_about_unit]), *self.trips.notes]
        if self.unsized.any():
            whose = "No sizes are given" if self.unsized.all() else f"No size is given for {self.named(self.unsized)}"
            notes.append(f"{whose}, so {DEFAULT_SIZE:g} × {DEFAULT_SIZE:g} m is taken: the drawing is not to scale.")
        lacking = self.named(~self._surveyed & ~self.bought) if self._surveyed.any() else "any machine"
        if self.assumed is not None:
            notes.append(
                f"No position is given for {lacking}, so today's floor is assumed: it is today's cells, laid out as a "
                "clear floor. Every figure of handling, and which machines move, rests on that assumption."
            )
        elif self.placed.any() and not self.has_positions:
            notes.append(f"No position is given for {lacking}, so today's floor and its travel are not known.")
        if self._stacks:
            centres = listing(dict.fromkeys(self.plant.all_centres[stack[0]] for stack in self._stacks))
            notes.append(f"The machines of {centres} are given one position, so they stand side by side around it.")
        if self.offset.any():
            x, y = (number(value) for value in self.offset.tolist())
            notes.append(f"Positions are measured from the hall's corner, which adds {x} m to x and {y} m to y.")
        return tuple(notes)

    def _routed_today(self, centres: Floats, sizes: Floats) -> Routed:
        departments = [self._departments[i] for i in np.flatnonzero(~self.bought)]
        return least_handling(self.today_plant, departments, centres, sizes, self.reach)

    @cached_property
    def _departments(self) -> list[str]:
        """Where a plant has no departments, each work centre is one. A machine that is in none works on its own."""
        work_centres, current = self.plant.work_centres.numbers, self.plant.current
        if current is None:
            return [f"work centre {number}" for number in work_centres]
        rows = zip(self.machines, work_centres, current, strict=True)
        return [f"{name}, work centre {number}" if name else machine for machine, number, name in rows]

    @cached_property
    def _surveyed(self) -> Bools:
        """The machines whose position the plant gives."""
        return ~np.isnan(self.site.x + self.site.y)

    @cached_property
    def _stacks(self) -> list[list[int]]:
        """Machines of one work centre that are given the same position, as by a row with a count."""
        stacks: dict[tuple[int, float, float], list[int]] = {}
        for i in np.flatnonzero(self._surveyed).tolist():
            stacks.setdefault((self.plant.work_centres.numbers[i], self.site.x[i], self.site.y[i]), []).append(i)
        return [stack for stack in stacks.values() if len(stack) > 1]

    @cached_property
    def _side_by_side(self) -> Floats:
        """Each stack as the squarest block of rows that overlaps the fewest other machines."""
        centres = np.where(self._surveyed[:, None], np.column_stack([self.site.x, self.site.y]), np.nan)
        for stack in self._stacks:
            pitch, others = self.sizes[stack].max(axis=0), np.setdiff1d(np.flatnonzero(self._surveyed), stack)
            shapes = dict.fromkeys(-(-len(stack) // rows) for rows in range(1, len(stack) + 1))
            blocks = [centres[stack[0]] + _grid(len(stack), across) * pitch for across in shapes]
            centres[stack] = min(
                blocks,
                key=lambda block: (
                    overlap(block, self.sizes[stack], centres[others], self.sizes[others]).sum(),
                    round((np.ptp(block, axis=0) + pitch).sum(), 6),
                ),
            )
        return centres


def _grid(points: int, across: int) -> Floats:
    """Points one apart, in rows, around the origin."""
    grid = np.column_stack(np.divmod(np.arange(points), across)[::-1])
    return grid - grid.max(axis=0) / 2


def _filled(values: Floats, figure: float | None) -> Floats:
    return values if figure is None else np.nan_to_num(values, nan=figure)
