"""What the drawing of one floor shows, in metres. The SVG and the DXF are both made from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats
from moga_core.floor.plan import FloorPlan, Flow, Place
from moga_core.floor.trips import Trips
from moga_core.plots.floor.outlines import outlines
from moga_core.plots.style import NEUTRAL, cell_colour
from moga_core.words import count, number


class CellArea(NamedTuple):
    name: str
    colour: str
    lines: list[Floats]  # Closed, as corners.


@dataclass(frozen=True, eq=False)
class FloorView:
    """Today's floor or the proposed one. `parts` are those whose path is picked out."""

    plan: FloorPlan
    is_today: bool
    parts: Sequence[str] = ()

    @property
    def title(self) -> str:
        return "Today" if self.is_today else "Proposed"

    @property
    def caption(self) -> str:
        """The travel, and what it takes."""
        if self.parts:
            at = {place.machine: place for place in self.places}
            metres = sum(trips * (abs(at[a].x - at[b].x) + abs(at[a].y - at[b].y)) for a, b, trips in self.path)
            return f"this path: {number(metres)} m a period"
        changes = {"moved": sum(p.moved for p in self.places), "bought": sum(p.bought for p in self.places)}
        done = [f"{count(n, 'machine')} {what}" for what, n in changes.items() if n and not self.is_today]
        travel = self.plan.today_travel if self.is_today else self.plan.travel
        return " · ".join([f"travel {number(travel or 0)} m a period", *done])

    @property
    def hall(self) -> tuple[float, float]:
        return (self.plan.today_hall if self.is_today else None) or self.plan.hall

    @property
    def places(self) -> tuple[Place, ...]:
        return (self.plan.today_places or ()) if self.is_today else self.plan.places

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
        return self.plan.flows(today=self.is_today)

    @cached_property
    def path(self) -> list[Flow]:
        return self.plan.flows(self.parts, today=self.is_today) if self.parts else []

    @cached_property
    def visits(self) -> dict[str, list[int]]:
        """The machines that the picked parts visit. For one part with a route, each has its steps, from 1."""
        shop = self.plan.shop
        trips: Trips = shop.today_trips if self.is_today else shop.trips
        routed, picked = trips.routed.plant, set(self.parts)
        is_picked = np.array([part in picked for part in shop.plant.parts])
        steps = np.flatnonzero(is_picked[trips.routed.parts[routed.step_parts]])
        numbers = steps - routed.starts[routed.step_parts[steps]] + 1
        is_numbered = len(picked) == 1 and routed.ordered
        visits: dict[str, list[int]] = {}
        for pool, step in np.unique([routed.step_machines[steps], numbers * is_numbered], axis=1).T.tolist():
            for machine in np.flatnonzero(routed.work_centres.first == pool):
                visits.setdefault(routed.machines[machine], []).extend([step] * is_numbered)
        return visits

    @cached_property
    def clashing(self) -> set[str]:
        """The machines that overlap another, or lie outside the hall."""
        faults = () if self.is_today else self.plan.faults
        return {machine for fault in faults if fault.kind != "apart" for machine in fault.machines}


def views_of(plan: FloorPlan, parts: Sequence[str] = ()) -> list[FloorView]:
    """Today's floor, where its positions are known, and then the proposed one."""
    return [FloorView(plan, is_today, parts) for is_today in (True, False) if plan.today_places or not is_today]


def colour_of(place: Place) -> str:
    return NEUTRAL if place.slot is None else cell_colour(place.slot)
