"""A floor plan: where each machine stands, and all that follows from that."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats
from moga_core.errors import InputError
from moga_core.floor import faults
from moga_core.floor.faults import Fault
from moga_core.floor.geometry import overlap, standing
from moga_core.floor.handling import Handling
from moga_core.floor.moves import Move, Standing, changes_place, move_order
from moga_core.floor.settings import Floor, FloorSettings, Position, checked
from moga_core.floor.shop import AssumedFloor, Cells, Shop
from moga_core.floor.trips import Trips
from moga_core.words import suggestion


@dataclass(frozen=True, kw_only=True)
class Layout:
    """What a planner or the user decided. It is by machine's name, and all that needs storing of a plan.

    `cells` has each machine that is not in the cell which the design gives it, with its label: two like machines may
    exchange cells, and -1 leaves a machine in today's department. `assumed` stands for today's floor, if anything must.
    A machine that is not bought yet has no position.
    """

    floor: Floor
    hall: tuple[float, float]
    positions: tuple[Position, ...]
    notes: tuple[str, ...] = ()
    stopped: bool = False
    edited: bool = False
    cells: tuple[tuple[str, int], ...] = ()
    assumed: AssumedFloor | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "hall", FloorSettings(floor=self.floor, hall=self.hall).hall)
        object.__setattr__(self, "positions", tuple(map(checked, self.positions)))
        object.__setattr__(self, "notes", tuple(self.notes))


@dataclass(frozen=True, kw_only=True)
class Place:
    """A machine as it stands. A shared station has no `cell`, nor the `slot` that picks a cell's colour.

    A `bought` machine is not `moved`: it costs its price.
    """

    machine: str
    cell: str | None
    slot: int | None
    x: float
    y: float
    width: float
    depth: float
    turned: bool = False
    moved: bool = False
    bought: bool = False
    fixed: bool = False
    pinned: bool = False


class Flow(NamedTuple):
    """The trips a period between two machines, in both directions."""

    one: str
    other: str
    trips: float


@dataclass(frozen=True, eq=False, repr=False)
class FloorPlan:
    """A layout of a shop. Its figures are worked out from the positions, whoever chose them."""

    shop: Shop
    settings: FloorSettings
    layout: Layout

    def __post_init__(self) -> None:
        laid_out = [position.machine for position in self.layout.positions]
        to_buy = {self.shop.machines[i] for i in np.flatnonzero(self.shop.bought)}.difference(laid_out)
        if sorted([*laid_out, *to_buy]) != sorted(self.shop.machines):
            raise InputError("The floor plan is of other machines than the design. Plan the floor again.")
        object.__setattr__(self, "shop", self.shop.given(self.settings.reach, self.layout.assumed))
        if self.floor == "today" and not self.shop.has_positions:
            raise InputError("The floor plan is of today's places, which the plant does not give. Plan it again.")

    @property
    def floor(self) -> Floor:
        return self.layout.floor

    @property
    def hall(self) -> tuple[float, float]:
        """Width and depth, with the origin at a corner."""
        return self.layout.hall

    @property
    def today_hall(self) -> tuple[float, float] | None:
        if not self.shop.has_positions:
            return None
        return self.hall if self.floor == "today" else self.shop.today_hall

    @property
    def to_scale(self) -> bool:
        return not self.shop.unsized.any()

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed, and what the planner has to say."""
        notes = [*self.shop.notes, *self.layout.notes]
        if self.layout.edited:
            notes.append("The plan has since been changed by hand.")
        return tuple(notes)

    @property
    def is_today_assumed(self) -> bool:
        return self.shop.assumed is not None

    @cached_property
    def cells(self) -> Cells:
        """The design's, but for the changes of the layout."""
        labels = self.shop.cells.labels.copy()
        for machine, label in self.layout.cells:
            labels[self.shop.machines.index(machine)] = label
        return self.shop.cells._replace(labels=labels)

    @cached_property
    def trips(self) -> Trips:
        """The work routed with the least handling that this floor allows, as today's is."""
        return self.shop.best_trips(self.cells.labels, self.centres, self.sizes)

    @cached_property
    def handling(self) -> Handling:
        return self.shop.handling(self.trips, self.centres, self.sizes)

    @cached_property
    def handling_unmoved(self) -> Handling | None:
        """With the plan's cells, but every machine where it stands today. None if that is not known."""
        shop = self.shop
        if not shop.has_positions:
            return None
        return shop.handling(shop.best_trips(self.cells.labels, shop.centres, shop.sizes), shop.centres, shop.sizes)

    @cached_property
    def handling_as_allocated(self) -> Handling:
        """With the design's own allocation. Like machines that have exchanged cells have exchanged their work too."""
        shop = self.shop
        doing_the_work_of = np.empty(len(shop.machines), dtype=np.int64)
        doing_the_work_of[np.lexsort((shop.cells.labels, shop.kinds))] = np.lexsort((self.cells.labels, shop.kinds))
        return shop.handling(shop.trips, self.centres[doing_the_work_of], self.sizes[doing_the_work_of])

    @property
    def travel(self) -> float:
        """Metres a period."""
        return self.handling.travel

    @property
    def carried_trips(self) -> float:
        """The trips a period that go beyond reach."""
        return self.handling.carried_trips

    @property
    def today_travel(self) -> float | None:
        """None unless the plant gives every position. `shop.today_handling` has an assumed figure too."""
        return self.shop.today_travel

    @cached_property
    def places(self) -> tuple[Place, ...]:
        """One a machine, in the order of the shop's."""
        present = np.flatnonzero(~self.shop.bought | self.bought).tolist()
        return self._places(self.cells, self.centres, self.turned, self.pinned, present)

    @cached_property
    def today_places(self) -> tuple[Place, ...] | None:
        """Today's floor in today's cells, if positions are known. `moved` marks the machines that will move."""
        shop, none = self.shop, np.zeros_like(self.turned)
        owned = np.flatnonzero(~shop.bought).tolist()
        return self._places(shop.today_cells, shop.centres, none, none, owned) if shop.has_positions else None

    @cached_property
    def empty_places(self) -> tuple[tuple[float, float], ...]:
        """Those of today's places, and of the free ones, on which nothing stands. A clear floor has none."""
        if self.floor == "clear":
            return ()
        places = np.array([*self.shop.centres[self.shop.placed], *self.settings.free_places])
        is_covered = overlap(places, np.zeros_like(places), self.centres, self.sizes).any(axis=1)
        return tuple(dict.fromkeys((x, y) for x, y in places[~is_covered].tolist()))

    @property
    def points(self) -> Floats:
        """The centres of all places, whether taken or empty."""
        return np.array([*self.centres[~np.isnan(self.centres[:, 0])], *self.empty_places])

    @cached_property
    def faults(self) -> tuple[Fault, ...]:
        """Overlaps, machines outside the hall, and cells that do not stand together."""
        shop, held = self.shop, self.pinned | (self.shop.fixed & self.shop.placed)
        found = faults.overlaps(shop, self.centres, self.sizes)
        found += faults.outside_hall(shop, self.centres, self.sizes, self.hall)
        if self.floor == "clear":
            return tuple(found + faults.mixed_cells(shop, self.centres, self.sizes, held))
        is_searched = not (self.layout.edited or self.layout.stopped)
        found += faults.loose_cells(shop, self.cells.labels, self.centres, self.points, held if is_searched else None)
        return tuple(found)

    def flows(self, parts: Iterable[str] | None = None, *, today: bool = False) -> list[Flow]:
        """The trips between each two machines that have some, most first.

        Args:
            parts: The parts whose trips count. Default: all. `families` has those of each cell.
            today: Whether to give today's trips, and not the design's.
        """
        trips, names = self.shop.today_trips if today else self.trips, self.shop.machines
        matrix = trips.matrix if parts is None else trips.of_parts(self._part_numbers(parts))
        ones, others = np.nonzero(np.triu(matrix))
        order = np.argsort(-matrix[ones, others], kind="stable")
        rows = zip(ones[order].tolist(), others[order].tolist(), matrix[ones, others][order].tolist(), strict=True)
        return [Flow(names[one], names[other], amount) for one, other, amount in rows]

    @cached_property
    def families(self) -> dict[str, tuple[str, ...]]:
        """The parts that each cell makes, by the cell's name."""
        return {cell: tuple(self.shop.parts[j] for j in parts) for cell, parts in self.shop.families.items()}

    @cached_property
    def positions(self) -> list[Position]:
        """The layout's, in the order of the shop's machines, as are the arrays below. NaN is not bought yet."""
        by_name = {position.machine: position for position in self.layout.positions}
        return [by_name.get(machine, Position(machine, np.nan, np.nan)) for machine in self.shop.machines]

    @cached_property
    def centres(self) -> Floats:
        return np.array([(position.x, position.y) for position in self.positions])

    @cached_property
    def turned(self) -> Bools:
        return np.array([position.turned for position in self.positions])

    @cached_property
    def sizes(self) -> Floats:
        return standing(self.shop.sizes, self.turned)

    @cached_property
    def pinned(self) -> Bools:
        names = {pin.machine for pin in self.settings.pins}
        return np.array([machine in names for machine in self.shop.machines])

    @cached_property
    def bought(self) -> Bools:
        """The machines that cost their price."""
        return self.shop.bought & ~np.isnan(self.centres[:, 0])

    @cached_property
    def moved(self) -> Bools:
        """The machines that cost a move. To turn one where it stands is to move it."""
        shop = self.shop
        moved = changes_place(Standing(shop.centres, shop.sizes), Standing(self.centres, self.sizes))
        if self.floor == "clear":
            moved |= ~shop.fixed & ~self.pinned
        return moved & ~shop.bought & (shop.placed | ~shop.fixed)

    @cached_property
    def move_order(self) -> tuple[Move, ...]:
        """The machines that riggers move or bring in, in an order in which each place is free when it is needed."""
        before, after = Standing(self.shop.centres, self.shop.sizes), Standing(self.centres, self.sizes)
        return move_order(self.shop.machines, before, after, self.moved | self.bought)

    def __repr__(self) -> str:
        return f"FloorPlan({self.floor!r}, travel {self.travel:,.0f} m, {self.moved.sum()} moved)"

    def _places(
        self, cells: Cells | None, centres: Floats, turned: Bools, pinned: Bools, machines: Iterable[int]
    ) -> tuple[Place, ...]:
        shop, sizes = self.shop, standing(self.shop.sizes, turned)
        places = []
        for i in machines:
            cell, slot = None, None
            if cells and cells.labels[i] >= 0:
                cell, slot = cells.names[cells.labels[i]], cells.slots[cells.labels[i]]
            place = Place(
                machine=shop.machines[i],
                cell=cell,
                slot=slot,
                x=float(centres[i, 0]),
                y=float(centres[i, 1]),
                width=float(sizes[i, 0]),
                depth=float(sizes[i, 1]),
                turned=bool(turned[i] != shop.turned_today[i]),
                moved=bool(self.moved[i]),
                bought=bool(shop.bought[i]),
                fixed=bool(shop.fixed[i]),
                pinned=bool(pinned[i]),
            )
            places.append(place)
        return tuple(places)

    def _part_numbers(self, parts: Iterable[str]) -> list[int]:
        numbers = {name: j for j, name in enumerate(self.shop.parts)}
        names = [parts] if isinstance(parts, str) else list(parts)
        if unknown := [name for name in names if name not in numbers]:
            raise InputError(f"There is no part called '{unknown[0]}'.{suggestion(str(unknown[0]), numbers)}")
        return [numbers[name] for name in names]
