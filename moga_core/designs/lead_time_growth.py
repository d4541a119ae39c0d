"""How much more work each cell can take, and what stops when a lone machine breaks down."""

import numpy as np
import pandas as pd

from moga_core.arrays import Floats
from moga_core.designs.grouping import Cell, Grouping
from moga_core.designs.lead_time import layouts_of
from moga_core.designs.units import a_period
from moga_core.flow.batches import period_hours
from moga_core.flow.layouts import Layout
from moga_core.flow.queueing import estimate
from moga_core.model.flow_settings import FlowSettings
from moga_core.words import listing

_GROWTH_COLUMNS = (
    "Cell",
    "Busiest pool",
    "Load (%)",
    "Growth that fills it (%)",
    "First pool to fill",
    "Room for growth (%)",
    "First to fill today",
    "Room today (%)",
)


class _Loads:
    """The load of each pool of a layout, and each family's part in it."""

    def __init__(self, layout: Layout, settings: FlowSettings) -> None:
        self._network = network = layout.network(settings)
        formula, centres = estimate(network), layout.routed.plant.work_centres
        self.names, self.totals = list(centres), formula.loads
        self.machines = np.diff(network.pool_starts)
        self.firsts = centres.members[centres.starts[:-1]]  # Each pool's first machine.
        self.groups = layout.groups[self.firsts]
        self.capacities = np.add.reduceat(network.speeds, network.pool_starts[:-1])
        self._steps = network.rates[network.lots] * (formula.setups + formula.runs) / self.machines[network.pools]

    def growth(self, family: int) -> Floats:
        """For each pool, the growth of the family's demand that fills it, in per cent. NaN if it has none there."""
        network = self._network
        own = np.bincount(network.pools, self._steps * (network.families[network.lots] == family), len(self.names))
        return np.divide(100 * np.maximum(1 - self.totals, 0), own, out=np.full(len(own), np.nan), where=own > 0)

    def first_to_fill(self, family: int) -> tuple[str, float]:
        growth = self.growth(family)
        if np.isnan(growth).all():
            return "", np.nan
        return self.names[np.nanargmin(growth)], float(np.nanmin(growth))

    def pieces_through(self) -> Floats:
        """Pieces an hour that need each pool."""
        network, pools = self._network, len(self.names)
        visits = np.unique(network.lots * pools + network.pools)
        return np.bincount(visits % pools, (network.rates * network.sizes)[visits // pools], pools).astype(np.float64)


def room_for_growth(grouping: Grouping, settings: FlowSettings) -> pd.DataFrame:
    """A row for each cell: by how much its family's demand can grow, all other demand held, until a pool is full.

    The first pool to fill need not be the cell's busiest. It may be one that the family has more to itself, or one
    outside the cell.
    """
    today, design = (_Loads(layout, settings) for layout in layouts_of(grouping, settings))
    rows = []
    for cell in grouping.cells:
        busiest = int(np.argmax(np.where(design.groups == cell.label, design.totals, -1)))
        own = (design.names[busiest], 100 * design.totals[busiest], design.growth(cell.label)[busiest])
        rows.append((cell.name, *own, *design.first_to_fill(cell.label), *today.first_to_fill(cell.label)))
    return pd.DataFrame(rows, columns=_GROWTH_COLUMNS)


def lone_machines(grouping: Grouping, settings: FlowSettings) -> pd.DataFrame:
    """The working machines that have no like machine in their cell, with the most volume at stake first."""
    layout = layouts_of(grouping, settings)[1]
    loads, plant = _Loads(layout, settings), grouping.problem.pooled_plant
    cells = {cell.label: cell for cell in grouping.cells}
    pieces = loads.pieces_through() * (period_hours(layout.given_plant, settings) or 0.0)
    total = float(layout.routed.plant.volumes.sum()) * settings.demand
    rows = []
    for pool in np.flatnonzero((loads.machines == 1) & (loads.groups >= 0) & (pieces > 0)).tolist():
        name, cell = plant.machines[loads.firsts[pool]], cells[loads.groups[pool]]
        rows.append(
            (name, cell.name, pieces[pool], 100 * pieces[pool] / total, _stand_in(grouping, loads, pool, cells))
        )
    volume = f"Pieces {a_period(plant)} that stop"
    table = pd.DataFrame(rows, columns=["Machine", "Cell", volume, "Of all volume (%)", "Who could take the work"])
    return table.round({volume: 1}).sort_values(volume, ascending=False, kind="stable", ignore_index=True)


def _stand_in(grouping: Grouping, loads: _Loads, pool: int, cells: dict[int, Cell]) -> str:
    """The cell with the most spare time on like machines; or else the alternative machines of its steps."""
    plant = grouping.problem.pooled_plant
    centres = plant.work_centres.first[loads.firsts]
    like = [other for other in np.flatnonzero(centres == centres[pool]).tolist() if other != pool]
    if like:
        spare = np.maximum(1 - loads.totals, 0) * loads.capacities
        best, work = max(like, key=lambda other: spare[other]), loads.totals[pool] * loads.capacities[pool]
        if spare[best] >= work:
            return f"{cells[loads.groups[best]].name}, which has time for all of it"
        return f"{cells[loads.groups[best]].name}, which has time for {min(spare[best] / work, 0.99):.0%} of it"
    if plant.alternatives is not None:
        others = plant.alternatives.machines[plant.step_machines[plant.alternatives.steps] == centres[pool]]
        if len(others):
            names = plant.centres or plant.machines
            return f"{listing((names[i] for i in np.unique(others)), 3)}, for the steps that have an alternative"
    return "No other machine"
