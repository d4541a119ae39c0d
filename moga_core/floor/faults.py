"""What is wrong with a layout, in words that name the machines."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats
from moga_core.floor.geometry import bounds, components, outside, overlap, overlapping_pairs
from moga_core.floor.shop import DEFAULT_SIZE, Shop
from moga_core.words import listing, number


class Fault(NamedTuple):
    """Machines that "overlap", lie "outside" the hall, or stand "apart" from their cell."""

    kind: Literal["overlap", "outside", "apart"]
    machines: tuple[str, ...]
    text: str


def overlaps(shop: Shop, centres: Floats, sizes: Floats) -> list[Fault]:
    """A fault for each pair. Machines whose centre is NaN overlap nothing."""
    pairs = [(shop.machines[i], shop.machines[j]) for i, j in overlapping_pairs(centres, sizes)]
    return [Fault("overlap", pair, f"{pair[0]} overlaps {pair[1]}.") for pair in pairs]


def overlaps_today(shop: Shop, found: list[Fault]) -> str:
    """The overlaps of today's floor in one sentence, and whether sizes that were only assumed are behind them."""
    text = f"Machines overlap on today's floor: {listing((' with '.join(fault.machines) for fault in found), 5)}."
    guessed = shop.unsized & np.isin(shop.machines, [machine for fault in found for machine in fault.machines])
    size = size_of((DEFAULT_SIZE, DEFAULT_SIZE))
    return text + f" No size is given for {shop.named(guessed, 3)}, so {size} was taken." * bool(guessed.any())


def outside_hall(shop: Shop, centres: Floats, sizes: Floats, hall: tuple[float, float]) -> list[Fault]:
    out = outside(centres, sizes, hall)
    text = f"{shop.named(out)} {'does' if out.sum() == 1 else 'do'} not lie within the hall of {size_of(hall)}."
    return [Fault("outside", _names(shop, out), text)] if out.any() else []


def parted_cells(shop: Shop, linked: Bools, held: Bools, is_searched: bool) -> list[Fault]:
    """The cells whose places are not connected. `linked` has the neighbours among places, the machines' first.

    Only where a whole search has failed to join a cell is there a cause to name.
    """
    faults = []
    for cell, name in enumerate(shop.cells.names):
        members = np.flatnonzero(shop.cells.labels == cell)
        groups = components(linked[np.ix_(members, members)])
        apart = np.isin(np.arange(len(held)), members[groups != np.bincount(groups).argmax()])
        if apart.any():
            cause = f" {_cause(shop, shop.cells.labels == cell, held)}" if is_searched else ""
            text = f"{name} does not stand together: other places part {shop.named(apart)} from the rest.{cause}"
            faults.append(Fault("apart", _names(shop, apart), text))
    return faults


def mixed_cells(shop: Shop, centres: Floats, sizes: Floats, held: Bools) -> list[Fault]:
    """The cells of a clear floor in whose rectangle other machines stand."""
    faults = []
    for cell, name in enumerate(shop.cells.names):
        own = shop.cells.labels == cell
        low, high = bounds(centres[own], sizes[own])
        inside = overlap(centres, sizes, (low + high)[None] / 2, (high - low)[None])[:, 0] & ~own
        if inside.any():
            holding = held & (own | inside)
            cause = f" Fixed or pinned there: {shop.named(holding)}." if holding.any() else ""
            text = f"{name} has no rectangle to itself: it takes in {shop.named(inside, 3)}.{cause}"
            faults.append(Fault("apart", _names(shop, holding if holding.any() else inside), text))
    return faults


def size_of(size: Sequence[float]) -> str:
    return f"{number(size[0], 4)} × {number(size[1], 4)} m"


def _cause(shop: Shop, own: Bools, held: Bools) -> str:
    """What stands in the way of a cell that the planner could not join."""
    causes = []
    if (own & held).any():
        causes.append(f"its own fixed or pinned machines ({shop.named(own & held)})")
    if (own & held).sum() < 2:
        if (held & ~own).any():
            causes.append(f"the fixed or pinned machines around it ({shop.named(held & ~own)})")
        sides = shop.sizes.max(axis=1)
        if (large := ~held & (sides > sides.min()) & (sides >= np.median(sides))).any():
            causes.append(f"the fit of the larger machines ({shop.named(large, 4)})")
    cause = listing(causes) or "the way that the places lie"
    return f"No plan was found that joins it, given {cause}. Add free places, or plan a clear floor."


def _names(shop: Shop, machines: Bools) -> tuple[str, ...]:
    return tuple(shop.machines[i] for i in np.flatnonzero(machines))
