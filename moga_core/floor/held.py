"""What both planners are given, the machines that are held in place, and what both give back."""

from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats, Ints
from moga_core.errors import InputError
from moga_core.floor import faults
from moga_core.floor.geometry import outside, same_point, standing
from moga_core.floor.settings import FloorSettings
from moga_core.floor.shop import Shop
from moga_core.words import listing


class Held(NamedTuple):
    """The fixed and pinned machines. Arrays cover all machines: the others have NaN centres, and are not turned."""

    mask: Bools
    centres: Floats
    turned: Bools
    sizes: Floats  # As they stand.
    notes: tuple[str, ...]


class Arrangement(NamedTuple):
    centres: Floats
    turned: Bools
    hall: tuple[float, float]
    notes: tuple[str, ...]
    labels: Ints  # Each machine's cell. Like machines may have exchanged those of the design.


def held_machines(shop: Shop, settings: FloorSettings) -> Held:
    """Raises an InputError if they overlap each other, or stand outside the hall."""
    mask = shop.fixed & shop.placed
    centres, turned = np.where(mask[:, None], shop.centres, np.nan), np.zeros_like(mask)
    unknown, overruled = [], []
    for pin in settings.pins:
        if pin.machine not in shop.machines:
            unknown.append(pin.machine)
        elif not mask[i := shop.machines.index(pin.machine)]:
            mask[i], centres[i], turned[i] = True, (pin.x, pin.y), pin.turned
        elif pin.turned or not same_point(centres[i], np.array([pin.x, pin.y])):
            overruled.append(pin.machine)
    sizes = standing(shop.sizes, turned)

    remedy = "Fixed and pinned machines stay where they are, so change that first."
    found = faults.overlaps(shop, centres, sizes)
    if settings.hall is not None:
        found += faults.outside_hall(shop, centres, sizes, settings.hall)
    if found:
        raise InputError(" ".join([*(fault.text for fault in found[:5]), remedy]))
    if (behind := outside(centres, sizes, (np.inf, np.inf))).any():
        raise InputError(f"The pin of {shop.named(behind)} reaches past the hall's wall at 0. {remedy}")

    notes = []
    if unknown:
        notes.append(f"The plant has no {listing(unknown)}, so that pin is passed over.")
    if overruled:
        notes.append(f"A fixed machine keeps its place, so the pin of {listing(overruled)} is passed over.")
    if (adrift := shop.fixed & ~mask).any():
        notes.append(f"Fixed, but with no position given, and so drawn wherever suits: {shop.named(adrift)}.")
    return Held(mask, centres, turned, sizes, tuple(notes))
