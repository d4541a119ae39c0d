"""What the drawing of one floor shows, in metres. The SVG and the DXF are both made from it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats
from moga_core.designs.units import a_period
from moga_core.floor.plan import FloorPlan, Flow, Place
from moga_core.floor.trips import Trips
from moga_core.plots.floor.outlines import outlines
from moga_core.plots.style import NEUTRAL, cell_colour
from moga_core.words import count, number

_MANY_FLOWS = 500


class CellArea(NamedTuple):
    name: str
    colour: str
    lines: list[Floats]  # Closed, as corners.


@dataclass(frozen=True, eq=False)
class FloorView:
    """Today's floor or the proposed one.

    Args:
        plan: What to draw.
        is_today: Whether to draw the plan's floor of today.
        parts: Those whose path is picked out.
        name: The title, if not the usual one.
        movers: The machines to mark as moved or bought, if not all that differ from today.
        is_left: Whether the movers are yet to leave, as they always are on today's floor.
        only_cell: The name of the one cell to draw in colour, with the trips within it.
    """

    plan: FloorPlan
    is_today: bool
    parts: Sequence[str] = ()
    name: str = ""
    movers: frozenset[str] | None = None
    is_left: bool = False
    only_cell: str | None = None

    @property
    def title(self) -> str:
        if self.name:
            return self.name
        if not self.is_today:
            return "Proposed"
        return "Today, assumed" if self.plan.is_today_assumed else "Today"

    @property
    def a_period(self) -> str:
        return a_period(self.plan.shop.given_plant)

    @property
    def shows_leaving(self) -> bool:
        return self.is_today or self.is_left

    @property
    def caption(self) -> str:
        """The travel, and what it takes."""
        if self.parts:
            at = {place.machine: place for place in self.places}
            metres = sum(trips * (abs(at[a].x - at[b].x) + abs(at[a].y - at[b].y)) for a, b, trips in self.path)
            return f"this path: {number(metres)} m {self.a_period}"
        changes = {"moved": sum(p.moved for p in self.places), "bought": sum(p.bought for p in self.places)}
        done = [f"{count(n, 'machine')} {what}" for what, n in changes.items() if n and not self.shows_leaving]
        handling = self.plan.shop.today_handling if self.is_today else self.plan.handling
        assert handling is not None
        return " · ".join([f"travel {number(handling.travel)} m {self.a_period}", *done])

    @property
    def hall(self) -> tuple[float, float]:
        return (self.plan.today_hall if self.is_today else None) or self.plan.hall

    @cached_property
    def places(self) -> tuple[Place, ...]:
        places = (self.plan.today_places or ()) if self.is_today else self.plan.places
        if self.only_cell is not None:
            return tuple(place if place.cell == self.only_cell else _in_grey(place) for place in places)
        if self.movers is not None:
            return tuple(_marked(place, place.machine in self.movers) for place in places)
        return places

    @property
    def empty_places(self) -> Sequence[tuple[float, float]]:
        return () if self.is_today else self.plan.empty_places

    @cached_property
    def edges(self) -> Floats:
        """Left, bottom, right and top of each place."""
        centres, sizes = np.hsplit(np.array([(p.x, p.y, p.width, p.depth) for p in self.places]), 2)
        return np.hstack([centres - sizes / 2, centres + sizes / 2])

    @cached_property
    def cells(self) -> list[CellArea]:
        slots = np.array([-1 if place.slot is None else place.slot for place in self.places])
        names = {place.slot: place.cell or "" for place in self.places}
        return [CellArea(names[slot], cell_colour(slot), lines) for slot, lines in outlines(self.edges, slots).items()]

    @cached_property
    def flows(self) -> list[Flow]:
        """Most first. Those of a pool run from its middle machine, if `joins_pools`."""
        if not self.joins_pools:
            return self._machine_flows
        totals: dict[tuple[str, str], float] = defaultdict(float)
        for one, other, trips in self._machine_flows:
            first, second = sorted((self._middles[one], self._middles[other]))
            totals[first, second] += trips
        return sorted((Flow(*pair, trips) for pair, trips in totals.items()), key=lambda flow: -flow.trips)

    @property
    def joins_pools(self) -> bool:
        """Whether like machines that share their work have so many flows that these would blot the floor out."""
        return len(self._machine_flows) > _MANY_FLOWS and len(set(self._middles.values())) < len(self._middles)

    @cached_property
    def _machine_flows(self) -> list[Flow]:
        flows = self.plan.flows(today=self.is_today)
        if self.only_cell is None:
            return flows
        own = {place.machine for place in self.places if place.cell == self.only_cell}
        return [flow for flow in flows if flow.one in own and flow.other in own]

    @cached_property
    def _middles(self) -> dict[str, str]:
        """For each machine, the one nearest to the middle of its pool."""
        at = {place.machine: (place.x, place.y) for place in self.places}
        middles: dict[str, str] = {}
        for pool in self._trips.routed.plant.work_centres.values():
            points = np.array([at[machine] for machine in pool])
            middles |= dict.fromkeys(pool, pool[int(np.abs(points - points.mean(axis=0)).sum(axis=1).argmin())])
        return middles

    @property
    def _trips(self) -> Trips:
        return self.plan.shop.today_trips if self.is_today else self.plan.trips

    @cached_property
    def path(self) -> list[Flow]:
        return self.plan.flows(self.parts, today=self.is_today) if self.parts else []

    @cached_property
    def visits(self) -> dict[str, list[int]]:
        """The machines that the picked parts visit. For one part with a route, each has its steps, from 1."""
        shop, trips = self.plan.shop, self._trips
        routed, picked = trips.routed.plant, set(self.parts)
        is_picked = np.array([part in picked for part in shop.parts])
        steps = np.flatnonzero(is_picked[trips.routed.parts[routed.step_parts]])
        numbers = steps - routed.starts[routed.step_parts[steps]] + 1
        is_numbered = len(picked) == 1 and routed.ordered
        visits: dict[str, list[int]] = {}
        for pool, step in np.unique([routed.step_machines[steps], numbers], axis=1).T.tolist():
            for machine in np.flatnonzero(routed.work_centres.first == pool):
                steps_here = visits.setdefault(routed.machines[machine], [])
                if is_numbered:
                    steps_here.append(step)
        return visits

    @cached_property
    def clashing(self) -> set[str]:
        """The machines that overlap another, or lie outside the hall."""
        faults = () if self.is_today else self.plan.faults
        return {machine for fault in faults if fault.kind != "apart" for machine in fault.machines}


def views_of(plan: FloorPlan, parts: Sequence[str] = ()) -> list[FloorView]:
    """Today's floor, where its positions are known, and then the proposed one."""
    return [FloorView(plan, is_today, parts) for is_today in (True, False) if plan.today_places or not is_today]


def _marked(place: Place, is_mover: bool) -> Place:
    return replace(place, moved=is_mover and not place.bought, bought=is_mover and place.bought)


def _in_grey(place: Place) -> Place:
    return replace(place, cell=None, slot=None, moved=False, bought=False, fixed=False, pinned=False)


def colour_of(place: Place) -> str:
    return NEUTRAL if place.slot is None else cell_colour(place.slot)
