"""Today's floor where only its cells are known: they are laid out as a clear floor, which then stands for today."""

from contextlib import suppress
from dataclasses import replace
from weakref import WeakKeyDictionary

from moga_core.engines.job import Job
from moga_core.engines.threads import Workers
from moga_core.errors import InputError
from moga_core.floor.clear.planner import clear_floor
from moga_core.floor.held import held_machines
from moga_core.floor.settings import FloorSettings, Position
from moga_core.floor.shop import AssumedFloor, Shop
from moga_core.model.plant import Plant

STAGE = "Laying out today's cells"
_EFFORT = 0.5
# Every design of a plant has the same today, which takes seconds to lay out in a large one.
_laid_out_before: WeakKeyDictionary[Plant, tuple[object, AssumedFloor]] = WeakKeyDictionary()


def prepared(shop: Shop, settings: FloorSettings, job: Job) -> Shop:
    """The shop as a planner needs it: with the reach of the settings, and with today's floor assumed if it must be."""
    if shop.has_positions or shop.given_plant.current is None:
        return shop.given(settings.reach, shop.assumed)
    building = (settings.hall, settings.aisle)
    known_for, assumed = _laid_out_before.get(shop.given_plant, (None, None))
    if known_for != building or assumed is None:
        assumed = _assumed_floor(shop.as_it_is(), settings, job)
        if not job.stopped():
            _laid_out_before[shop.given_plant] = (building, assumed)
    return shop.given(settings.reach, assumed)


def _assumed_floor(today: Shop, settings: FloorSettings, job: Job) -> AssumedFloor:
    """It has the plan's hall and aisles, so that changing those saves nothing. No seed, pin or design bears on it."""
    building = FloorSettings(hall=settings.hall, aisle=settings.aisle)
    with suppress(InputError):
        return _laid_out(today, building, job)
    return _laid_out(today, replace(building, hall=None), job)


def _laid_out(today: Shop, building: FloorSettings, job: Job) -> AssumedFloor:
    with Workers(replace(job.part(0, 0), seconds=None), STAGE) as workers:
        found = clear_floor(today, building, held_machines(today, building), workers, _EFFORT)
    rows = zip(today.machines, found.centres.tolist(), found.turned.tolist(), strict=True)
    return AssumedFloor(found.hall, tuple(Position(machine, x, y, turned) for machine, (x, y), turned in rows))
