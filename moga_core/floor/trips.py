"""The trips that parts make between machines in a period."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.model.allocation import Routed
from moga_core.words import count, listing


class Trips:
    """The trips of a routed plant, between `machines`, of which that plant may lack some.

    Matrices are symmetric: an entry holds the trips between two machines in both directions.
    """

    def __init__(self, routed: Routed, machines: Sequence[str]) -> None:
        self.routed, self.machines = routed, tuple(machines)
        numbers = {name: i for i, name in enumerate(machines)}
        self._own = np.array([numbers[name] for name in routed.plant.machines])

    @cached_property
    def matrix(self) -> Floats:
        """The trips of all parts."""
        return self._between_machines(self.of_lots)

    def of_parts(self, parts: Iterable[int]) -> Floats:
        """The trips of some parts, given by their positions in the user's plant."""
        return self._between_machines(self.of_lots * np.isin(self.routed.parts, list(parts)))

    def travel(self, centres: Floats) -> float:
        """Metres a period, with the machines' centres one a row."""
        return float((self.matrix * distances(centres)).sum() / 2)

    def between_cells(self, cells: Ints) -> float:
        """The trips whose two machines are not in one cell. A shared station, whose cell is -1, is in none."""
        return float(self.matrix[(cells[:, None] != cells) | (cells < 0)].sum() / 2)

    @cached_property
    def stages(self) -> Floats:
        """How far along their routes parts are, on average, at each machine: from 0 to 1."""
        plant = self.routed.plant
        lots, m = plant.step_parts, len(plant.machines)
        along = (np.arange(len(lots)) - plant.starts[lots] + 0.5) / np.diff(plant.starts)[lots]
        total, trips = (np.bincount(plant.step_machines, self.of_lots[lots] * each, m) for each in (along, 1.0))
        stages = np.ones(len(self.machines))
        stages[self._own] = np.divide(total, trips, out=np.ones(m), where=trips > 0)[plant.work_centres.first]
        return stages

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a trip carries, and what stands in for an order of steps."""
        firsts = np.unique(self.routed.parts, return_index=True)[1]
        transfer, batch = (~np.isnan(pieces[firsts]) for pieces in self._batches)
        kinds = {"a transfer batch": transfer, "a whole batch": batch & ~transfer, "one piece": ~batch & ~transfer}
        used = {kind: int(parts.sum()) for kind, parts in kinds.items() if parts.any()}
        carried = listing(used if len(used) == 1 else (f"{kind} for {count(n, 'part')}" for kind, n in used.items()))
        notes = [f"A trip carries {carried}" + (", as no batch is given." if "one piece" in used else ".")]
        if not self.routed.plant.ordered:
            notes.append("The routes have no order, so each pair of a part's n machines gets 2/n of its trips.")
        return tuple(notes)

    @property
    def _batches(self) -> list[Floats]:
        plant = self.routed.plant
        unknown = np.full(len(plant.parts), np.nan)
        return [unknown if pieces is None else pieces for pieces in (plant.transfer_batches, plant.batch_sizes)]

    @cached_property
    def of_lots(self) -> Floats:
        """Each lot's trips for one pair of steps. It is a route's trips that are rounded up, not those of its lots."""
        volumes, routes = self.routed.plant.volumes, self.routed.routes
        transfer, batch = self._batches
        pieces_a_trip = np.nan_to_num(np.where(np.isnan(transfer), batch, transfer), nan=1.0)
        trips = np.bincount(routes, volumes)[routes] / pieces_a_trip
        shares = self.routed.shares / np.bincount(routes, self.routed.shares)[routes]
        return np.ceil(trips * (1 - 1e-12)) * shares  # The lots' volumes add up to the route's only within rounding.

    def _between_machines(self, trips: Floats) -> Floats:
        plant = self.routed.plant
        first = plant.work_centres.first
        between_pools = self._along_routes(trips) if plant.ordered else self._among_pairs(trips)
        np.fill_diagonal(between_pools, 0.0)  # Two steps in a row in one pool are done on one machine.
        matrix = np.zeros((len(self.machines),) * 2)
        shares = np.outer(plant.shares, plant.shares)
        matrix[np.ix_(self._own, self._own)] = between_pools[np.ix_(first, first)] * shares
        return matrix

    def _along_routes(self, trips: Floats) -> Floats:
        plant = self.routed.plant
        m, lots, pools = len(plant.machines), plant.step_parts, plant.step_machines
        steps = np.flatnonzero(lots[:-1] == lots[1:])
        one_way = np.bincount(pools[steps] * m + pools[steps + 1], trips[lots[steps]], m * m).reshape(m, m)
        return (one_way + one_way.T).astype(np.float64)

    def _among_pairs(self, trips: Floats) -> Floats:
        from scipy.sparse import csr_array  # Slow to import, and most plants have routes.

        plant = self.routed.plant
        shape = len(plant.parts), len(plant.machines)
        lots, pools = np.divmod(np.unique(plant.step_parts * shape[1] + plant.step_machines), shape[1])
        visits = csr_array((np.ones(len(lots)), (lots, pools)), shape)
        weighted = csr_array((2 * trips[lots] / np.bincount(lots)[lots], (lots, pools)), shape)
        return (visits.T @ weighted).toarray()


def distances(centres: Floats) -> Floats:
    """The rectilinear distance between each two points."""
    x, y = centres.T
    return np.abs(x[:, None] - x) + np.abs(y[:, None] - y)
