"""What is wrong with a layout, in words that name the machines."""

from collections.abc import Sequence
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats, Ints
from moga_core.floor.compact import are_parted, longest_span, span
from moga_core.floor.geometry import bounds, outside, overlap, overlapping_pairs
from moga_core.floor.shop import DEFAULT_SIZE, Shop
from moga_core.words import count, listing, number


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
    if guessed.any():
        text += f" No size is given for {shop.named(guessed, 3)}, so {size} was taken."
    return text


def outside_hall(shop: Shop, centres: Floats, sizes: Floats, hall: tuple[float, float]) -> list[Fault]:
    out = outside(centres, sizes, hall)
    if not out.any():
        return []
    verb = "does" if out.sum() == 1 else "do"
    text = f"{shop.named(out)} {verb} not lie within the hall of {size_of(hall)}."
    return [Fault("outside", _names(shop, out), text)]


def loose_cells(
    shop: Shop, labels: Ints, centres: Floats, places: Floats, held: Bools | None, follows_others: bool = False
) -> list[Fault]:
    """The cells on today's places that are not compact, a fault for each.

    Only where a whole search has failed is there a cause to name. `held` then marks the fixed and pinned machines.
    A phase that `follows_others` has those cells in its way.
    """
    names, cells = shop.cells.names, np.unique(labels[labels >= 0]).tolist()
    mixed: dict[int, list[int]] = {cell: [] for cell in cells}
    for one, other in combinations(cells, 2):
        if not are_parted(centres[labels == one], centres[labels == other]):
            mixed[one].append(other)
            mixed[other].append(one)
    faults = []
    for cell in cells:
        own, wrongs = labels == cell, []
        longest = longest_span(places, int(own.sum()))
        if span(centres[own]) > longest:
            spans = f"{number(span(centres[own]))} m, and should be at most {number(longest)} m"
            wrongs.append(f"its width plus its depth is {spans}")
        if mixed[cell]:
            wrongs.append(f"no straight line parts it from {listing((names[other] for other in mixed[cell]), 3)}")
        if wrongs:
            text = f"{names[cell]} is not compact: {', and '.join(wrongs)}."
            if held is not None:
                text += f" {_cause(shop, own, centres, held, follows_others)}"
            faults.append(Fault("apart", _names(shop, own), text))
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


def keeps_todays_cells(shop: Shop) -> bool:
    """Whether the design is today's own layout, for which moving nothing is always a plan."""
    return shop.today_cells is not None and not (shop.relocated | shop.bought).any()


def size_of(size: Sequence[float]) -> str:
    return f"{number(size[0], 4)} × {number(size[1], 4)} m"


def _cause(shop: Shop, own: Bools, centres: Floats, held: Bools, follows_others: bool) -> str:
    """What stands in the way of a cell that the planner could not make compact."""
    if keeps_todays_cells(shop) and np.array_equal(centres, shop.centres):
        return "It stands so today, and no plan that mends that was found to pay."
    causes, remedy = [], "Add free places, or plan a clear floor."
    if shop.move_limit is not None and shop.move_limit < (~held).sum():
        causes.append(f"the limit of {count(shop.move_limit, 'machine')} moved")
        remedy = "Raise the limit."
    if follows_others:
        causes.append("the cells that are built before it")
        remedy = "Build the whole design at once, or stop before this phase."
    if (own & held).any():
        causes.append(f"its own fixed or pinned machines ({shop.named(own & held)})")
    if (own & held).sum() < 2:
        if (held & ~own).any():
            causes.append(f"the fixed or pinned machines around it ({shop.named(held & ~own)})")
        sides = shop.sizes.max(axis=1)
        if (large := ~held & (sides > sides.min()) & (sides >= np.median(sides))).any():
            causes.append(f"the fit of the larger machines ({shop.named(large, 4)})")
    cause = listing(causes) or "the way that the places lie"
    return f"No plan was found that mends that, given {cause}. {remedy}"


def _names(shop: Shop, machines: Bools) -> tuple[str, ...]:
    return tuple(shop.machines[i] for i in np.flatnonzero(machines))
