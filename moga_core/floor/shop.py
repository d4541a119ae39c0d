"""What a floor is planned from: the machines with their cells, sizes and places today, and the trips between them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats, Ints
from moga_core.floor.geometry import TOUCH, bounds, overlap
from moga_core.floor.rates import Rates
from moga_core.floor.trips import Trips
from moga_core.model.plant import Plant
from moga_core.model.site import Site
from moga_core.words import listing, number

DEFAULT_SIZE = 3.0
_FAR = 1_000.0  # Positions that all lie further out than this are on a surveyor's grid, not measured from a wall.


class Cells(NamedTuple):
    """Each machine's cell, or -1 for none; and each cell's name, and its slot, which picks its colour."""

    labels: Ints
    names: tuple[str, ...]
    slots: tuple[int, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Shop:
    """A design, in the terms of the floor. Arrays have an entry for each machine of `plant`.

    `plant` holds shared stations and bought machines too. `relocated` marks the move list, and `fixed` the machines
    that may not leave their place. `families` has the parts, by position, that each cell makes.
    """

    plant: Plant
    cells: Cells
    trips: Trips
    today_cells: Cells | None
    today_trips: Trips
    bought: Bools
    relocated: Bools
    fixed: Bools
    families: Mapping[str, Ints]

    @property
    def machines(self) -> tuple[str, ...]:
        return self.plant.machines

    @cached_property
    def site(self) -> Site:
        return self.plant.site or Site.unknown(len(self.machines))

    @cached_property
    def sizes(self) -> Floats:
        """Width and depth as the machines stand today."""
        return np.nan_to_num(np.column_stack([self.site.width, self.site.depth]), nan=DEFAULT_SIZE)

    @cached_property
    def unsized(self) -> Bools:
        return np.isnan(self.site.width + self.site.depth)

    @cached_property
    def placed(self) -> Bools:
        """The machines whose position today is known."""
        return ~np.isnan(self.site.x + self.site.y)

    @cached_property
    def has_positions(self) -> bool:
        return bool((self.placed | self.bought).all())

    @cached_property
    def centres(self) -> Floats:
        """Today's positions from the hall's corner, with NaN where there is none."""
        return self._side_by_side + self.offset

    @cached_property
    def offset(self) -> Floats:
        """What is added to the plant's x and y so that they are measured from the hall's corner. Mostly nothing."""
        if not self.placed.any():
            return np.zeros(2)
        low, _ = bounds(self._side_by_side[self.placed], self.sizes[self.placed])
        return np.where((low < -TOUCH) | (low > _FAR), np.ceil(-low), 0.0)

    @cached_property
    def today_hall(self) -> tuple[float, float]:
        """What the placed machines take up, with as much room at the far walls as at the near ones, up to 3 m."""
        low, high = bounds(self.centres[self.placed], self.sizes[self.placed])
        width, depth = (np.ceil((high + np.clip(low, 0, DEFAULT_SIZE) - TOUCH) * 10) / 10).tolist()
        return width, depth

    @cached_property
    def today_travel(self) -> float | None:
        """Metres a period; None unless every position is known."""
        return self.today_trips.travel(np.nan_to_num(self.centres)) if self.has_positions else None

    def moving_costs(self, rates: Rates) -> Floats:
        """Each machine's own, or else the one figure for all; NaN where there is neither. A figure of 0 frees all."""
        own = self.site.moving_cost
        return np.zeros_like(own) if rates.moving_cost == 0 else _filled(own, rates.moving_cost)

    def prices(self, rates: Rates) -> Floats:
        return _filled(self.site.price, rates.price)

    def periods_a_year(self, rates: Rates) -> float | None:
        return rates.periods_a_year or self.plant.periods_a_year

    def named(self, machines: Bools, most: int = 6) -> str:
        return listing((self.machines[i] for i in np.flatnonzero(machines)), most)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What was assumed about trips, sizes and positions."""
        notes = list(self.trips.notes)
        if self.unsized.any():
            whose = "No sizes are given" if self.unsized.all() else f"No size is given for {self.named(self.unsized)}"
            notes.append(f"{whose}, so {DEFAULT_SIZE:g} × {DEFAULT_SIZE:g} m is taken: the drawing is not to scale.")
        if self.placed.any() and not self.has_positions:
            lacking = self.named(~self.placed & ~self.bought)
            notes.append(f"No position is given for {lacking}, so today's floor and its travel are not known.")
        if self._stacks:
            centres = listing(dict.fromkeys((self.plant.centres or ())[stack[0]] for stack in self._stacks))
            notes.append(f"The machines of {centres} are given one position, so they stand side by side around it.")
        if self.offset.any():
            x, y = (number(value) for value in self.offset.tolist())
            notes.append(f"Positions are measured from the hall's corner, which adds {x} m to x and {y} m to y.")
        return tuple(notes)

    @cached_property
    def _stacks(self) -> list[list[int]]:
        """Machines of one work centre that are given the same position, as by a row with a count."""
        stacks: dict[tuple[int, float, float], list[int]] = {}
        for i in np.flatnonzero(self.placed).tolist():
            stacks.setdefault((self.plant.work_centres.numbers[i], self.site.x[i], self.site.y[i]), []).append(i)
        return [stack for stack in stacks.values() if len(stack) > 1]

    @cached_property
    def _side_by_side(self) -> Floats:
        """Each stack as the squarest block of rows that overlaps the fewest other machines."""
        centres = np.where(self.placed[:, None], np.column_stack([self.site.x, self.site.y]), np.nan)
        for stack in self._stacks:
            pitch, others = self.sizes[stack].max(axis=0), np.setdiff1d(np.flatnonzero(self.placed), stack)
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
