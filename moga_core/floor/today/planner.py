"""Today's places: aisles, columns and services stay as they are, and machines trade places."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats, Ints, starts_of
from moga_core.engines.threads import Workers
from moga_core.errors import InputError
from moga_core.floor import faults
from moga_core.floor.geometry import bounds, neighbours, outside, overlap, same_point, standing
from moga_core.floor.held import Arrangement, Held
from moga_core.floor.rates import Rates
from moga_core.floor.settings import FloorSettings
from moga_core.floor.shop import Shop
from moga_core.floor.today.assignment import Assignment
from moga_core.floor.today.search import Placement, search
from moga_core.floor.trips import distances
from moga_core.words import count

_MOST_LINES = 40  # Rows, and columns, in which room for a further machine is looked for.


class Aim(NamedTuple):
    """The plan is to make the least of the charges of the machines that move, plus `a_metre` times the travel."""

    charges: Floats
    a_metre: float
    note: str


def trade_places(
    shop: Shop, settings: FloorSettings, rates: Rates, held: Held, workers: Workers, effort: float
) -> Arrangement:
    """The best use of today's places and the free ones, with each cell on places that are connected."""
    hall = settings.hall or hall_around(shop, settings, held)
    _refuse_faults_of_today(shop, held, hall)
    points, homes, start = _places(shop, settings, held)
    aim, m = aim_of(shop, rates), len(shop.machines)
    problem, weight = _assignment(shop, held, points, homes, hall, aim)
    found = Placement((0, 0, 0.0), start, np.append(held.turned, np.zeros(len(points) - m, bool)))
    if len(problem.movable):
        found = search(problem, start, found.turned, weight, settings.seed, effort, workers)
    centres, turned = points[found.places[:m]], found.turned[:m]
    if found.rank[0]:
        homeless = ~held.mask & (
            (homes[:m] < 0) | overlap(shop.centres, shop.sizes, held.centres, held.sizes).any(axis=1)
        )
        size = faults.size_of(max(shop.sizes[homeless].tolist(), key=math.prod, default=(0, 0)))
        when = "before the planning was stopped" if workers.stopped else f"that has room for {size}"
        remedy = "Add a free place with more room, or plan a clear floor."
        raise InputError(f"No place was found for {shop.named(homeless)} {when}. {remedy}")
    return Arrangement(centres, _turned_back(shop, centres, turned, held, hall), hall, (aim.note,))


def aim_of(shop: Shop, rates: Rates) -> Aim:
    """The greatest net present value if the rates allow that to be worked out, or else the fewest machines moved."""
    costs, periods = np.where(shop.bought | shop.fixed, 0.0, shop.moving_costs(rates)), shop.periods_a_year(rates)
    if not costs.any():
        return Aim(costs, 1.0, "Moving is free, so the plan is the one of least travel that was found.")
    if rates.has_handling and periods is not None and not np.isnan(costs).any():
        a_metre = (rates.cost_per_metre or 0.0) * periods * float(rates.discount_factors.sum())
        note = "The plan is the one of greatest net present value that was found"
        return Aim(costs, a_metre, f"{note}: a machine moves only if that pays or its cell needs it.")
    note = "The plan moves the fewest machines that were found to bring each cell together, for the least travel."
    if len(shop.cells.names) == 1:
        note += " One cell needs few moves or none: give rates, or a moving cost of 0, to plan for less travel."
    return Aim(np.where(shop.bought, 0.0, 1.0), 0.0, note)


def hall_around(shop: Shop, settings: FloorSettings, held: Held) -> tuple[float, float]:
    """Today's hall, widened for the pins and so that any machine fits at the far side of a free place."""
    corners = [np.array(shop.today_hall), *(np.array(settings.free_places).reshape(-1, 2) + shop.sizes.max() / 2)]
    if held.mask.any():
        corners.append(bounds(held.centres[held.mask], held.sizes[held.mask])[1])
    width, depth = np.max(corners, axis=0).tolist()
    return width, depth


def _refuse_faults_of_today(shop: Shop, held: Held, hall: tuple[float, float]) -> None:
    if found := faults.overlaps(shop, shop.centres, shop.sizes):
        raise InputError(f"{faults.overlaps_today(shop, found)} Correct the positions or sizes, or plan a clear floor.")
    centres = np.where(held.mask[:, None], held.centres, shop.centres)
    if found := faults.outside_hall(shop, centres, held.sizes, hall):
        needed = bounds(shop.centres[shop.placed], shop.sizes[shop.placed])[1].tolist()
        raise InputError(f"{found[0].text} Today's machines need a hall of {faults.size_of(needed)}.")


def _places(shop: Shop, settings: FloorSettings, held: Held) -> tuple[Floats, Ints, Ints]:
    """The places; and for each item its place today, or -1, and a place to start from.

    A held machine makes a place of wherever it stands, and does away with those that it covers.
    """
    others = np.array([*shop.centres[shop.placed], *settings.free_places])
    is_repeat = np.tril(same_point(others[:, None], others), -1).any(axis=1)
    is_covered = overlap(others, np.zeros_like(others), held.centres, held.sizes).any(axis=1)
    points = np.vstack([held.centres[held.mask], others[~is_repeat & ~is_covered]])
    at = same_point(shop.centres[:, None], points)
    homes = np.where(at.any(axis=1), at.argmax(axis=1), -1)
    homes[(homes < held.mask.sum()) | held.mask] = -1
    start = np.where(held.mask, np.cumsum(held.mask) - 1, homes)
    empty, homeless = np.setdiff1d(np.arange(len(points)), start), start < 0
    if (lacking := int(homeless.sum()) - len(empty)) > 0:
        why = "to be bought" if shop.bought[homeless].all() else "bought, or ousted by a pin"
        raise InputError(
            f"There is no place on today's floor for {shop.named(homeless)} ({why}). "
            f"Add {count(lacking, 'free place')}, or plan a clear floor.{_room_for(shop, points, homeless)}"
        )
    start[homeless] = empty[: homeless.sum()]
    blanks = empty[homeless.sum() :]
    return points, np.append(homes, np.full(len(blanks), -1)), np.append(start, blanks)


def _room_for(shop: Shop, points: Floats, machines: Bools) -> str:
    """Gaps in today's rows and columns that would hold the machines. Only the user knows whether they are free."""
    crossings = np.array(list(product(*(np.unique(along)[:_MOST_LINES] for along in points.T))))
    sizes = np.broadcast_to(shop.sizes[machines].max(axis=0), crossings.shape)
    gaps = crossings[
        ~overlap(crossings, sizes, shop.centres, shop.sizes).any(axis=1)
        & ~overlap(crossings, sizes, points, np.zeros_like(points)).any(axis=1)
        & ~outside(crossings, sizes, shop.today_hall)
    ]
    named = [f"x {x:g}, y {y:g}" for x, y in gaps[:3].tolist()]
    return f" Today's drawing has room at {' or at '.join(named)}." if named else ""


def _assignment(
    shop: Shop, held: Held, points: Floats, homes: Ints, hall: tuple[float, float], aim: Aim
) -> tuple[Assignment, float]:
    """The problem in whole numbers, and the weight of its travel beside its charges."""
    n, blanks = len(points), (0, len(points) - len(shop.machines))
    trips, far, linked = np.pad(shop.trips.matrix, blanks), distances(points), neighbours(points)
    a_trip, a_length = _unit(trips.sum(), 30), _unit(far.max(), 24)
    # Each of charges and travel settles the ties of the other.
    longest = max(trips.sum() * far.max(), a_trip * a_length)
    a_metre = max(aim.a_metre, 1e-5 * min(aim.charges[aim.charges > 0], default=0.0) / longest)
    a_charge = _unit(aim.charges.sum() + a_metre * longest, 50)

    is_held, sizes = np.pad(held.mask, blanks), np.pad(shop.sizes, (blanks, (0, 0)))
    cells = np.pad(shop.cells.labels, blanks, constant_values=-1)
    cells[np.isin(cells, np.flatnonzero(np.isin(np.bincount(shop.cells.labels + 1)[1:], (1, n))))] = -1
    order = np.lexsort((~is_held, cells))
    largest = np.broadcast_to(sizes.max(), points.shape)
    near = overlap(points, largest, points, largest) & ~np.eye(n, dtype=bool)
    problem = Assignment(
        trips=np.rint(trips / a_trip).astype(np.int32),
        distances=np.rint(far / a_length).astype(np.int32),
        homes=homes,
        charges=np.where(homes >= 0, np.pad(np.rint(aim.charges / a_charge).astype(np.int64), blanks) + 1, 0),
        held=is_held,
        movable=np.flatnonzero(~held.mask),
        cells=cells,
        members=order[cells[order] >= 0],
        member_starts=starts_of(np.bincount(cells[cells >= 0])),
        links=np.nonzero(linked)[1].copy(),
        link_starts=starts_of(linked.sum(axis=1)),
        spacing=max(int(np.median(far[linked]) / a_length), 1) if n > 1 else 1,
        is_tight=bool(near.any() or outside(points, largest, hall).any()),
        near=np.nonzero(near)[1].copy(),
        near_starts=starts_of(near.sum(axis=1)),
        sizes=sizes,
        points=points,
        hall=np.array(hall),
    )
    return problem, a_metre * a_trip * a_length / a_charge


def _unit(greatest: float, bits: int) -> float:
    """The unit in which the greatest amount has so many bits. It is a power of two, so whole numbers stay exact."""
    return math.ldexp(1.0, math.frexp(greatest)[1] - bits)


def _turned_back(shop: Shop, centres: Floats, turned: Bools, held: Held, hall: tuple[float, float]) -> Bools:
    """With no machine turned that would fit as it stands today."""
    turned, before = turned.copy(), -1
    while before != (before := int(turned.sum())):
        for i in np.flatnonzero(turned & ~held.mask):
            own = centres[[i]], shop.sizes[[i]]
            turned[i] = overlap(*own, centres, standing(shop.sizes, turned)).sum() > 1 or outside(*own, hall)[0]
    return turned
