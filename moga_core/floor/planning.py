"""Planning either floor."""

from dataclasses import replace

import numpy as np

from moga_core import compiled
from moga_core.engines.job import Job, Progress
from moga_core.engines.startup import COMPILING
from moga_core.engines.threads import Workers
from moga_core.errors import InputError, TooLarge
from moga_core.floor import faults
from moga_core.floor.assumed import prepared
from moga_core.floor.clear.planner import clear_floor
from moga_core.floor.held import Arrangement, Held, held_machines
from moga_core.floor.plan import FloorPlan, Layout
from moga_core.floor.rates import Rates
from moga_core.floor.settings import MAX_LENGTH, MAX_PLACES, Floor, FloorSettings, Position
from moga_core.floor.shop import Shop
from moga_core.floor.today.planner import aim_of, trade_places
from moga_core.words import count

STAGE = "Planning the floor"
_LEAST_SIDE, _GREATEST_SIDE = 0.01, 200


def plan_shop(shop: Shop, settings: FloorSettings, rates: Rates, job: Job) -> FloorPlan:
    """Plan the floor of the settings. Its work is counted, not timed, so the same seed gives the same plan."""
    refuse_too_many(len(shop.machines), settings)
    _refuse_odd_lengths(shop)
    shop = prepared(shop, settings, job)
    floor, held = floor_of(shop, settings), held_machines(shop, settings)
    notes = list(held.notes)
    with planning_workers(job, STAGE) as workers:
        if floor == "today":
            found = trade_places(shop, settings, rates, held, workers, job.effort)
        else:
            _refuse_clear_floor_past_limit(shop, held)
            found = clear_floor(shop, settings, held, workers, job.effort)
            if overlaps := faults.overlaps(shop, shop.centres, shop.sizes):
                notes.append(faults.overlaps_today(shop, overlaps))
    notes += found.notes
    if workers.stopped:
        notes.append("The planning was stopped: this is the best plan found until then.")
    layout = replace(layout_of(shop, found._replace(notes=tuple(notes)), floor), stopped=workers.stopped)
    plan = FloorPlan(shop, settings, layout)
    if floor == "today":
        plan = _or_moving_nothing(plan, rates)
    job.report(1.0, "Done")
    return plan


def planning_workers(job: Job, stage: str) -> Workers:
    """Workers that say so while kernels compile, and that no clock stops."""

    def report(now: Progress) -> None:
        job.report(now.fraction, COMPILING if compiled.is_compiling() else now.stage)

    return Workers(replace(job, seconds=None, progress=report), stage)


def layout_of(shop: Shop, found: Arrangement, floor: Floor = "today") -> Layout:
    """A machine whose centre is NaN is not bought yet."""
    rows = zip(shop.machines, found.centres.tolist(), found.turned.tolist(), strict=True)
    changed = np.flatnonzero(found.labels != shop.cells.labels)
    return Layout(
        floor=floor,
        hall=found.hall,
        positions=tuple(Position(machine, x, y, turned) for machine, (x, y), turned in rows if not np.isnan(x)),
        notes=found.notes,
        cells=tuple((shop.machines[i], int(found.labels[i])) for i in changed),
        assumed=shop.assumed,
    )


def plan_again(plan: FloorPlan, rates: Rates, job: Job) -> FloorPlan:
    """Plan the rest around the pins. A plan without faults is kept unless the new one is better."""
    fresh = plan_shop(plan.shop, replace(plan.settings, floor=plan.floor), rates, job)
    is_kept = not plan.faults and (bool(fresh.faults) or _cost(plan, rates) <= _cost(fresh, rates))
    is_pinned = set(plan.settings.pins) <= set(plan.positions)
    return plan if is_kept and is_pinned else replace(fresh, settings=plan.settings)


def floor_of(shop: Shop, settings: FloorSettings) -> Floor:
    """The floor asked for, or the default. Raises an InputError if today's places are asked for and not known."""
    if settings.floor == "today" and not shop.has_positions:
        lacking = shop.named(~shop.placed & ~shop.bought) if shop.placed.any() else "any machine"
        raise InputError(
            f"Today's places need the x and y of every machine, and none are given for {lacking}. "
            "Add them to the machines table, or plan a clear floor."
        )
    return settings.floor or ("today" if shop.has_positions else "clear")


def refuse_too_many(machines: int, settings: FloorSettings) -> None:
    if (places := machines + len(settings.free_places)) > MAX_PLACES:
        what = "machines and free places" if settings.free_places else "machines"
        raise TooLarge(f"The floor has {places:,} {what}; the limit for a floor plan is {MAX_PLACES}.")


def _or_moving_nothing(plan: FloorPlan, rates: Rates) -> FloorPlan:
    """The plan, unless today's floor does as well once the work is routed on each.

    Today's floor counts where its cells are no less compact than the plan's, and always for today's own cells.
    """
    shop = plan.shop
    if shop.bought.any() or (plan.moved & plan.pinned).any():
        return plan
    today = Arrangement(shop.centres, np.zeros_like(plan.turned), plan.hall, plan.layout.notes, shop.cells.labels)
    unmoved = FloorPlan(shop, plan.settings, replace(layout_of(shop, today), stopped=plan.layout.stopped))
    if faults.keeps_todays_cells(shop):
        if shop.assumed is not None or not plan.moved.any():
            return unmoved
    elif len(unmoved.faults) > len(plan.faults):
        return plan
    return min(unmoved, plan, key=lambda each: _cost(each, rates))


def _refuse_clear_floor_past_limit(shop: Shop, held: Held) -> None:
    moving = int((~shop.fixed & ~shop.bought & ~held.mask).sum())
    if shop.move_limit is not None and moving > shop.move_limit:
        raise InputError(
            f"A clear floor moves {count(moving, 'machine')}, and at most {shop.move_limit:,} may move. "
            "Plan today's places, or raise the limit."
        )


def _refuse_odd_lengths(shop: Shop) -> None:
    """They come from a wrong unit, and a plan of them would be of no use."""
    advice = "Lengths are metres, unless a column's heading says mm or ft."
    if (odd := (shop.sizes.min(axis=1) < _LEAST_SIDE) | (shop.sizes.max(axis=1) > _GREATEST_SIDE)).any():
        sides = f"from {_LEAST_SIDE} to {_GREATEST_SIDE} m"
        raise InputError(f"A machine's sides must be {sides}, and those of {shop.named(odd, 3)} are not. {advice}")
    if (far := shop.centres.max(axis=1) > MAX_LENGTH / 2).any():
        raise InputError(
            f"The position of {shop.named(far, 3)} is over {MAX_LENGTH // 2:,} m from the others. {advice}"
        )


def _cost(plan: FloorPlan, rates: Rates) -> tuple[float, float]:
    """What the planner of this floor makes the least of."""
    if plan.floor == "clear":
        return 0.0, plan.travel
    aim = aim_of(plan.shop, rates)
    handling = aim.a_carry * plan.carried_trips + aim.a_metre * plan.travel
    return float(aim.charges[plan.moved].sum()) + handling, plan.travel
