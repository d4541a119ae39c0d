"""Today's places: aisles, columns and services stay as they are, and machines trade places."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats, Ints
from moga_core.engines.threads import Workers
from moga_core.errors import InputError
from moga_core.floor import faults
from moga_core.floor.geometry import bounds, outside, overlap, same_point
from moga_core.floor.held import Arrangement, Held
from moga_core.floor.rates import Rates
from moga_core.floor.settings import FloorSettings
from moga_core.floor.shop import Shop
from moga_core.floor.today.places import Places
from moga_core.floor.today.search import Effort, usual_work
from moga_core.floor.today.task import Task, solved
from moga_core.words import count

_MOST_LINES = 40  # Rows, and columns, in which room for a further machine is looked for.


class Aim(NamedTuple):
    """The plan is to make the least of the charges of the machines that move, plus the worth of a period's handling."""

    charges: Floats
    a_carry: float
    a_metre: float
    note: str


def trade_places(
    shop: Shop, settings: FloorSettings, rates: Rates, held: Held, workers: Workers, effort: float
) -> Arrangement:
    """The best use of today's places and the free ones, with every cell compact."""
    aim = aim_of(shop, rates)
    places, task = places_and_task(shop, settings, held, aim)
    work = effort * usual_work(len(places.points))
    if (
        len(shop.cells.names) == 1
    ):  # Without side constraints the landscape is flat and rugged, and more runs still pay.
        work = effort * usual_work(len(places.points) * math.sqrt(2))
    found = solved(places, task, Effort(work, settings.seed, workers))
    if not found.fits:
        homeless = ~held.mask & (task.homes < 0)
        size = faults.size_of(max(shop.sizes[homeless].tolist(), key=math.prod, default=(0, 0)))
        when = "before the planning was stopped" if workers.stopped else f"that has room for {size}"
        remedy = "Add a free place with more room, or plan a clear floor."
        raise InputError(f"No place was found for {shop.named(homeless)} {when}. {remedy}")
    entries = np.argsort(found.machines)
    centres, labels = places.points[found.places[entries]], shop.cells.labels[entries]
    return Arrangement(centres, found.turned[entries], places.hall, (aim.note,), labels)


def aim_of(shop: Shop, rates: Rates) -> Aim:
    """The greatest net present value if the rates allow that to be worked out, or else the fewest machines moved."""
    costs, periods = np.where(shop.bought | shop.fixed, 0.0, shop.moving_costs(rates)), shop.periods_a_year(rates)
    worth = (periods or 1.0) * float(rates.discount_factors.sum())
    a_carry, a_metre = worth * (rates.cost_per_move or 0.0), worth * (rates.cost_per_metre or 0.0)
    if not costs.any():
        if a_carry or a_metre:
            return Aim(
                costs, a_carry, a_metre, "Moving is free, so the plan is the one of least handling that was found."
            )
        return Aim(costs, 0.0, 1.0, "Moving is free, so the plan is the one of least travel that was found.")
    if rates.has_handling and periods is not None and not np.isnan(costs).any():
        note = "The plan is the one of greatest net present value that was found"
        return Aim(costs, a_carry, a_metre, f"{note}: a machine moves only if that pays or its cell needs it.")
    note = "The plan moves the fewest machines that were found to make each cell compact, for the least travel."
    if len(shop.cells.names) == 1:
        note += " One cell needs few moves or none: give rates, or a moving cost of 0, to plan for less travel."
    return Aim(np.where(shop.bought, 0.0, 1.0), 0.0, 0.0, note)


def places_and_task(shop: Shop, settings: FloorSettings, held: Held, aim: Aim) -> tuple[Places, Task]:
    """The whole design as a question for the search. Raises an InputError if it can have no answer."""
    free_places = np.array([*settings.free_places, *_assumed_free_places(shop, settings)]).reshape(-1, 2)
    hall = _hall(shop, settings, free_places, held)
    _refuse_faults_of_today(shop, held, hall)
    points, homes = _points(shop, free_places, held)
    own_kinds = shop.kinds.max() + 1 + np.arange(len(homes))
    task = Task(
        trips=shop.trips.matrix,
        sizes=shop.sizes,
        kinds=np.where(held.mask, own_kinds, shop.kinds),
        cells=shop.cells.labels,
        homes=homes,
        turned=np.zeros(len(homes), dtype=bool),
        pins=np.where(held.mask, np.cumsum(held.mask) - 1, -1),
        pins_turned=held.turned,
        charges=aim.charges,
        counted=homes >= 0,
        most_moves=_moves_left(shop, held, homes),
    )
    places = Places(
        points=points, hall=hall, sizes=shop.sizes, reach=shop.reach, a_carry=aim.a_carry, a_metre=aim.a_metre
    )
    return places, task


def _assumed_free_places(shop: Shop, settings: FloorSettings) -> list[tuple[float, float]]:
    """Nobody knows where an assumed floor has room. So machines to buy get places along its far wall, unasked."""
    lacking = int(shop.bought.sum()) - len(settings.free_places)
    if shop.assumed is None or lacking <= 0:
        return []
    pitch = float(shop.sizes.max())
    (left, _), (right, top) = bounds(shop.centres[shop.placed], shop.sizes[shop.placed])
    top = max([top, *(y + pitch / 2 for _, y in settings.free_places)])
    across = max(int((right - left) / pitch), 1)
    middle = (left + right - pitch * (min(lacking, across) - 1)) / 2
    return [(max(middle, pitch / 2) + pitch * (k % across), top + pitch * (k // across + 0.5)) for k in range(lacking)]


def _hall(shop: Shop, settings: FloorSettings, free_places: Floats, held: Held) -> tuple[float, float]:
    """The one given, or else today's, widened for the pins and so that any machine fits beyond a free place."""
    far_sides = free_places + shop.sizes.max() / 2
    if settings.hall is not None:
        corners = [np.array(settings.hall), *far_sides[len(settings.free_places) :]]
    else:
        corners = [np.array(shop.today_hall), *far_sides]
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


def _points(shop: Shop, free_places: Floats, held: Held) -> tuple[Floats, Ints]:
    """The places, those of held machines first; and each other machine's place today, or -1.

    A held machine makes a place of wherever it stands, and does away with those that it covers.
    """
    others = np.vstack([shop.centres[shop.placed], free_places])
    is_repeat = np.tril(same_point(others[:, None], others), -1).any(axis=1)
    is_covered = overlap(others, np.zeros_like(others), held.centres, held.sizes).any(axis=1)
    points = np.vstack([held.centres[held.mask], others[~is_repeat & ~is_covered]])
    at = same_point(shop.centres[:, None], points)
    homes = np.where(at.any(axis=1), at.argmax(axis=1), -1)
    homes[(homes < held.mask.sum()) | held.mask] = -1
    if (lacking := len(homes) - len(points)) > 0:
        homeless = ~held.mask & (homes < 0)
        why = "to be bought" if shop.bought[homeless].all() else "bought, or ousted by a pin"
        raise InputError(
            f"There is no place on today's floor for {shop.named(homeless)} ({why}). "
            f"Add {count(lacking, 'free place')}, or plan a clear floor.{_room_for(shop, points, homeless)}"
        )
    return points, homes


def _moves_left(shop: Shop, held: Held, homes: Ints) -> int | None:
    """The limit, less the machines that pins move or oust."""
    if shop.move_limit is None:
        return None
    is_pinned_at_home = same_point(held.centres, shop.centres) & (held.sizes == shop.sizes).all(axis=1)
    must_move = (homes < 0) & ~shop.bought & ~is_pinned_at_home
    if must_move.sum() > shop.move_limit:
        raise InputError(
            f"The pins move {shop.named(must_move)}, and at most {count(shop.move_limit, 'machine')} may move. "
            "Take a pin away, or raise the limit."
        )
    return shop.move_limit - int(must_move.sum())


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
