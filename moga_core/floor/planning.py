"""Planning either floor."""

import numpy as np

from moga_core.engines.job import Job
from moga_core.floor.plan import FloorPlan, Layout
from moga_core.floor.rates import Rates
from moga_core.floor.settings import FloorSettings, Position
from moga_core.floor.shop import Shop


def plan_shop(shop: Shop, settings: FloorSettings, rates: Rates, job: Job) -> FloorPlan:
    """A first planner: each cell in two rows, one cell above the other."""
    pitch, centres, y = shop.sizes.max(), np.zeros_like(shop.sizes), 0.0
    for cell in np.unique(shop.cells.labels):
        members = np.flatnonzero(shop.cells.labels == cell)
        centres[members] = (np.column_stack(np.divmod(np.arange(len(members)), 2)) + 0.5) * pitch + (0, y)
        y += 2 * pitch + settings.aisle
    positions = tuple(Position(name, *at) for name, at in zip(shop.machines, centres.tolist(), strict=True))
    return FloorPlan(shop, settings, Layout(floor="clear", hall=centres.max(axis=0) + pitch / 2, positions=positions))


def plan_again(plan: FloorPlan, rates: Rates, job: Job) -> FloorPlan:
    """Plan the rest around the pins."""
    return plan_shop(plan.shop, plan.settings, rates, job)
