"""Doing without lots that are too small, one work centre at a time.

Small lots rejoin their part's largest, which takes some pools over their limits. Each of those then passes its excess
to another pool, by a detour: a share of one lot does one step elsewhere, which changes no other work centre's loads.
Where a work centre has no time to spare, the least lot may be more than the other pool can take. A second detour
then brings the difference back.
"""

from typing import NamedTuple

import numpy as np

from moga_core.allocation.options import Lots, Options
from moga_core.arrays import Bools, Floats, Ints, Labels, runs, starts_of
from moga_core.model.choices import LEAST_LOT, is_small_lot
from moga_core.model.measures import lot_moves

_TOLERANCE = 1e-9
_NEW_LOT_COST = 0.02  # In moves for each piece of a mean part, so that of like detours one that splits nothing wins.
_MOST_PAIRED = 40  # Detours each way, of which pairs are formed.
_PASSES_A_POOL = 3


class _Detours(NamedTuple):
    """Ways for a lot to do one of its steps in another pool. Work and moves are those of the part's whole volume."""

    lots: Ints
    places: Ints  # Of the step, among those of all lots.
    options: Ints
    pools: Ints
    shares: Floats  # Of the whole lot.
    work_saved: Floats
    work_added: Floats
    moves_added: Floats

    def some(self, rows: Ints) -> "_Detours":
        return _Detours._make(column[rows] for column in self)


def without_small_lots(options: Options, labels: Labels, lots: Lots) -> Lots | None:
    """From lots that keep the limits, each part's largest first. None if no way is found."""
    routing = _Routing(options, labels, lots)
    for _ in range(_PASSES_A_POOL * len(routing.room)):
        spare = routing.spare()
        over = np.flatnonzero(spare < -_TOLERANCE * routing.room)
        if not len(over):
            return routing.in_order()
        if not routing.relieve(int(over[0]), spare):
            break
    return None


class _Routing:
    def __init__(self, options: Options, labels: Labels, lots: Lots) -> None:
        self.options, self.plant, self.k = options, options.problem.cell_plant, int(labels.max()) + 1
        self.room = options.room(labels, self.k)
        largest = np.searchsorted(lots.parts, lots.parts)
        heirs = np.where(is_small_lot(lots.shares), largest, np.arange(len(largest)))
        shares = np.bincount(heirs, lots.shares, len(heirs)).astype(np.float64)
        self.lots = options.some(lots._replace(shares=shares), np.flatnonzero(shares))
        self.new_lot_cost = _NEW_LOT_COST * float(self.plant.volumes.mean())

    def spare(self) -> Floats:
        """The work that each pool could still take."""
        work = self.options.work[self.lots.options] * self.lots.shares.repeat(self._lengths())
        return self.room - np.bincount(self._pools(), work, len(self.room))

    def in_order(self) -> Lots:
        return self.options.some(self.lots, np.lexsort((-self.lots.shares, self.lots.parts)))

    def relieve(self, pool: int, spare: Floats) -> bool:
        """Take the cheapest way that clears the pool's excess or fills another pool; else whatever sheds most."""
        excess = -spare[pool]
        out = self._detours(pool, spare > _TOLERANCE * self.room)
        most = spare[out.pools] / np.maximum(out.work_added, 1e-300)
        needed = np.minimum(excess / out.work_saved, most)
        shares = np.maximum(needed, LEAST_LOT)
        shares = np.where(shares > out.shares - LEAST_LOT, out.shares, shares)
        fits = shares <= most * (1 + _TOLERANCE / 10)
        if (is_enough := fits & (shares >= needed)).any():
            cleared = np.minimum(shares * out.work_saved, excess)
            row = int(np.where(is_enough, self._costs(out, shares) / cleared, np.inf).argmin())
            self._take(out, row, shares[row])
            return True
        if any(self._exchange(pool, other, min(excess, spare[other])) for other in self._roomiest(pool, spare)):
            return True
        if fits.any():
            row = int((fits * shares * out.work_saved).argmax())
            self._take(out, row, shares[row])
        return bool(fits.any())

    def _roomiest(self, pool: int, spare: Floats) -> list[int]:
        """The other pools of a pool's work centre that have time to spare."""
        own = pool // self.k * self.k + np.arange(self.k)
        own = own[spare[own] > _TOLERANCE * self.room[own]]
        return own[np.argsort(-spare[own], kind="stable")].tolist()

    def _exchange(self, pool: int, other: int, work: float) -> bool:
        """Pass exactly so much work to another pool of the work centre, by a detour each way."""
        pools = np.arange(len(self.room))
        out, back = self._detours(pool, pools == other), self._detours(other, pools == pool)
        out, back = (each.some(np.argsort(each.moves_added, kind="stable")[:_MOST_PAIRED]) for each in (out, back))
        outs, backs = np.indices((len(out.lots), len(back.lots))).reshape(2, -1)
        out, back = out.some(np.tile(outs, 4)), back.some(np.tile(backs, 4))
        # One of the two is the least lot, or its whole lot. The other makes up the difference.
        case = np.arange(4).repeat(len(outs))
        sent = np.where(case == 0, LEAST_LOT, out.shares)
        returned = np.where(case == 2, LEAST_LOT, back.shares)
        returned = np.where(case < 2, (sent * out.work_saved - work) / back.work_saved, returned)
        sent = np.where(case < 2, sent, (work + returned * back.work_saved) / out.work_saved)
        is_possible = _is_share(sent, out.shares) & _is_share(returned, back.shares) & (out.lots != back.lots)
        if not is_possible.any():
            return False
        row = int(np.where(is_possible, self._costs(out, sent) + self._costs(back, returned), np.inf).argmin())
        self._take(out, row, sent[row])
        self._take(back, row, returned[row])
        return True

    def _costs(self, detours: _Detours, shares: Floats) -> Floats:
        return shares * detours.moves_added + self.new_lot_cost * (shares < detours.shares)

    def _detours(self, pool: int, is_target: Bools) -> _Detours:
        options, lots, lengths = self.options, self.lots, self._lengths()
        starts = starts_of(lengths)
        places = np.flatnonzero((self._pools() == pool) & (options.work[lots.options] > 0))
        steps = options.steps[lots.options[places]]
        choices, places = runs(options.starts, steps), places.repeat(np.diff(options.starts)[steps])
        rows, cells = np.nonzero(is_target.reshape(-1, self.k)[options.centres[choices]])
        choices, places = choices[rows], places[rows]
        numbers = np.searchsorted(starts, places, side="right") - 1
        route_places, routes = runs(starts, numbers), np.arange(len(numbers)).repeat(lengths[numbers])
        before = lots.cells[route_places]
        after = np.where(route_places == places[routes], cells[routes], before)
        counted_by = options.problem.rules.moves
        added = lot_moves(routes, after, len(numbers), counted_by) - lot_moves(routes, before, len(numbers), counted_by)
        return _Detours(
            lots=numbers,
            places=places,
            options=choices,
            pools=options.centres[choices] * self.k + cells,
            shares=lots.shares[numbers],
            work_saved=options.work[lots.options[places]],
            work_added=options.work[choices],
            moves_added=added * options.volumes[choices],
        )

    def _take(self, detours: _Detours, row: int, share: float) -> None:
        """A share that is not the whole lot becomes a new one, at the end."""
        lot, place = detours.lots[row], detours.places[row]
        if share < detours.shares[row]:
            place += len(self.lots.options) - self._lengths()[:lot].sum()
            copy = self.options.some(self.lots, np.array([lot]))._replace(shares=np.array([share]))
            self.lots.shares[lot] -= share
            self.lots = Lots._make(map(np.concatenate, zip(self.lots, copy, strict=True)))
        self.lots.options[place], self.lots.cells[place] = detours.options[row], detours.pools[row] % self.k

    def _lengths(self) -> Ints:
        return np.diff(self.plant.starts)[self.lots.parts]

    def _pools(self) -> Ints:
        return self.options.centres[self.lots.options] * self.k + self.lots.cells


def _is_share(shares: Floats, lots: Floats) -> Bools:
    """Whether taking such a share from a lot leaves none too small."""
    return (shares == lots) | ((shares >= LEAST_LOT) & (lots - shares >= LEAST_LOT))
