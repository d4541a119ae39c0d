"""The kernel that improves a design by moving and swapping units, without ever breaking a rule."""

from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats, Ints
from moga_core.compiled import kernel

_MOST_PASSES = 100  # Far more than a descent takes; rounding noise cannot make it circle for ever.


class Costs(NamedTuple):
    """What a design of units costs: its nets' spans, its cells' spreads, and the variation of their means."""

    net_starts: Ints  # Each net's units.
    net_units: Ints
    unit_starts: Ints  # Each unit's nets.
    unit_nets: Ints
    net_weights: Floats
    gaps: Floats  # Units x units. A cell's spread is the sum of its block, over its number of machines.
    loads: Floats  # Scaled so that the squared deviations of the cells' means are a cost.


class Limits(NamedTuple):
    sizes: Ints
    foes: Bools  # Units x units: those that may not share a cell.
    pinned: Bools
    least: int
    most: int
    budget: int


@kernel
def descend(design: Ints, order: Ints, ties: Floats, leavers: Ints, costs: Costs, limits: Limits) -> float:
    """Give each unit in turn its best move or swap, until none gains. Returns the cost, less a constant.

    Both tables are cells x units. `ties` is what a unit earns by being in a cell, and is overwritten;
    `leavers` counts the machines that it would relocate.
    """
    cells, units = ties.shape
    gaps, loads = costs.gaps, costs.loads
    sizes, foes, pinned, least, most, budget = limits
    near, clashes = np.zeros((cells, units)), np.zeros((cells, units), np.int64)
    held, spread, work = np.zeros(cells, np.int64), np.zeros(cells), np.zeros(cells)
    shared, tally = np.zeros(units), np.zeros(cells, np.int64)
    seated = np.zeros(units, np.int64)
    earned, moved = 0.0, 0
    for unit in range(units):
        seated[unit] = -1
    for unit in range(units):
        earned += _seat(unit, design[unit], seated, ties, near, clashes, held, spread, work, costs, limits)
        moved += leavers[design[unit], unit]
    noise = abs(earned)
    for cell in range(cells):
        noise += spread[cell] / held[cell] + (work[cell] / held[cell]) ** 2
    noise *= 1e-13

    # Relocations are scarce, so each pass spends them only on gains near the best that the last one put off.
    bar = np.inf
    for _ in range(_MOST_PASSES):
        changed, put_off = False, 0.0
        for unit in order:
            if pinned[unit]:
                continue
            here = seated[unit]
            total = 0.0
            for cell in range(cells):
                total += work[cell] / held[cell]
            best, target, partner, spent, shared_is_known = noise, -1, -1, moved, False
            for option in range(cells + units):
                other = option - cells
                if other == 0 and target >= 0:
                    break
                there = option if other < 0 else seated[other]
                if there == here:
                    continue
                shift, load, blocked = sizes[unit], loads[unit], clashes[there, unit]
                after = moved + leavers[there, unit] - leavers[here, unit]
                gain = ties[there, unit] - ties[here, unit]
                left = spread[here] - 2 * near[here, unit] + gaps[unit, unit]
                joined = spread[there] + 2 * near[there, unit] + gaps[unit, unit]
                if other >= 0:
                    shift -= sizes[other]
                    load -= loads[other]
                    blocked += clashes[here, other] - 2 * foes[unit, other] + pinned[other]
                    after += leavers[here, other] - leavers[there, other]
                    gain += ties[here, other] - ties[there, other]
                    own = gaps[other, other] - 2 * gaps[unit, other]
                    left += own + 2 * near[here, other]
                    joined += own - 2 * near[there, other]
                fewer, more = held[here] - shift, held[there] + shift
                if blocked or after > budget or min(fewer, more) < least or max(fewer, more) > most:
                    continue
                gain += spread[here] / held[here] + spread[there] / held[there] - left / fewer - joined / more
                was_here, was_there = work[here] / held[here], work[there] / held[there]
                rise_here = (work[here] - load) / fewer - was_here
                rise_there = (work[there] + load) / more - was_there
                rise = rise_here + rise_there
                gain += rise * (2 * total + rise) / cells
                gain -= rise_here * (2 * was_here + rise_here) + rise_there * (2 * was_there + rise_there)
                if other >= 0 and gain > best:
                    if not shared_is_known:
                        _overcounted(unit, seated, shared, tally, costs)
                        shared_is_known = True
                    gain -= shared[other]
                if gain > best:
                    if after > moved and gain < bar * (after - moved):
                        put_off = max(put_off, gain / (after - moved))
                    else:
                        best, target, partner, spent = gain, there, other, after
            if target >= 0:
                changed, moved = True, spent
                for mover, cell in ((unit, target), (partner, here)):
                    if mover >= 0:
                        for step in (seated[mover], cell):
                            earned += _seat(
                                mover, step, seated, ties, near, clashes, held, spread, work, costs, limits
                            )
        if not changed and put_off == 0:
            break
        bar = 0.6 * put_off

    cost = total = 0.0
    for cell in range(cells):
        total += work[cell] / held[cell]
    for cell in range(cells):
        cost += spread[cell] / held[cell] + (work[cell] / held[cell] - total / cells) ** 2
    for unit in range(units):
        design[unit] = seated[unit]
    return cost - earned


@kernel
def _seat(
    unit: int,
    cell: int,
    seated: Ints,
    ties: Floats,
    near: Floats,
    clashes: Ints,
    held: Ints,
    spread: Floats,
    work: Floats,
    costs: Costs,
    limits: Limits,
) -> float:
    """Put a unit in a cell, or take it out if it is there, and return the change in what is earned.

    A net ties a unit to each cell that holds another of its units: joining such a cell widens no span.
    """
    net_starts, net_units, unit_starts, unit_nets, net_weights, gaps, loads = costs
    foes = limits.foes
    sign = -1 if seated[unit] == cell else 1
    seated[unit] = -1
    for spot in range(unit_starts[unit], unit_starts[unit + 1]):
        net = np.uint64(unit_nets[spot])  # Unsigned indices skip a sign test.
        first, last = np.uint64(net_starts[net]), np.uint64(net_starts[net + np.uint64(1)])
        mates = 0
        for pin in range(first, last):
            mates += seated[np.uint64(net_units[pin])] == cell
        if mates <= 1:
            weight = sign * net_weights[net]
            for pin in range(first, last):
                other = np.uint64(net_units[pin])
                ties[cell, other] += weight * ((seated[other] == cell) == mates) * (net_units[pin] != unit)
    spread[cell] += sign * 2 * near[cell, unit] + gaps[unit, unit]
    for peer in range(len(seated)):
        near[cell, peer] += sign * gaps[unit, peer]
        clashes[cell, peer] += sign * foes[unit, peer]
    held[cell] += sign * limits.sizes[unit]
    work[cell] += sign * loads[unit]
    if sign > 0:
        seated[unit] = cell
    return sign * ties[cell, unit]


@kernel
def _overcounted(unit: int, seated: Ints, shared: Floats, tally: Ints, costs: Costs) -> None:
    """For each partner in a swap, what the two moves seem to gain on the nets of both, whose spans stay."""
    net_starts, net_units, unit_starts, unit_nets, net_weights, _, _ = costs
    for other in range(len(shared)):
        shared[other] = 0.0
    for spot in range(unit_starts[unit], unit_starts[unit + 1]):
        net = unit_nets[spot]
        first, last = np.uint64(net_starts[net]), np.uint64(net_starts[net + 1])
        for pin in range(first, last):
            tally[np.uint64(seated[np.uint64(net_units[pin])])] += 1
        alone = 1.0 * (tally[seated[unit]] == 1)
        for pin in range(first, last):
            peer = np.uint64(net_units[pin])
            shared[peer] += net_weights[net] * (alone + (tally[np.uint64(seated[peer])] == 1))
        for pin in range(first, last):
            tally[np.uint64(seated[np.uint64(net_units[pin])])] = 0
