"""The kernel that improves a design by moving and swapping units, without ever breaking a rule."""

from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats, Ints
from moga_core.compiled import inlined, kernel

_MOST_PASSES = 100  # Far more than a descent takes; rounding noise cannot make it circle for ever.
_NEAR_BEST = 0.6


class Costs(NamedTuple):
    """What a design of units costs: its nets' spans, its cells' spreads, and the variation of their means."""

    net_starts: Ints  # Each net's units.
    net_units: Ints
    unit_starts: Ints  # Each unit's nets.
    unit_nets: Ints
    net_weights: Floats
    gaps: Floats  # Units x units. A cell's spread is the sum of its block, over its number of machines.
    loads: Floats  # Scaled so that the squared deviations of the cells' means are a cost.
    has_gaps: bool
    has_loads: bool


class Limits(NamedTuple):
    sizes: Ints
    conflicts: Bools  # Units x units: those that may not share a cell.
    pinned: Bools
    least: int
    most: int
    budget: int


class _Floor(NamedTuple):
    """A design, with the running sums from which a change's worth is read. Tables are cells x units."""

    seated: Ints  # Each unit's cell, or -1.
    ties: Floats  # What the unit earns by being in the cell.
    near: Floats  # Its gaps to the cell's units.
    clashes: Ints  # Its conflicts there.
    held: Ints  # Each cell's machines,
    block: Floats  # the sum of its gaps,
    work: Floats  # and its load.


@kernel
def descend(design: Ints, order: Ints, ties: Floats, relocations: Ints, costs: Costs, limits: Limits) -> float:
    """Give each unit in turn its best move or else swap, until none gains. Returns the cost, less a constant.

    Both tables are cells x units. `ties` is what a unit earns by being in a cell, and is overwritten;
    `relocations` counts the machines that it would relocate.
    """
    cells, units = ties.shape
    gaps, loads = costs.gaps, costs.loads
    sizes, conflicts, pinned, least, most, budget = limits
    seated, held = np.zeros(units, np.int64), np.zeros(cells, np.int64)
    near, clashes = np.zeros((cells, units)), np.zeros((cells, units), np.int64)
    block, work = np.zeros(cells), np.zeros(cells)
    floor = _Floor(seated, ties, near, clashes, held, block, work)
    shared, tally = np.zeros(units), np.zeros(cells, np.int64)
    over = np.zeros(most + 1)  # 1 / size: divisions would be most of the work.
    for size in range(1, most + 1):
        over[size] = 1 / size
    earned, moved = 0.0, 0
    for unit in range(units):
        seated[unit] = -1
    for unit in range(units):
        earned += _seat(unit, design[unit], floor, costs, limits)
        moved += relocations[design[unit], unit]
    noise = abs(earned)
    for cell in range(cells):
        noise += block[cell] / held[cell] + (work[cell] / held[cell]) ** 2
    noise *= 1e-13

    # Relocations are scarce, so each pass spends them only on gains near the best that the last one put off.
    bar = np.inf
    for _ in range(_MOST_PASSES):
        changed, put_off = False, 0.0
        for unit in order:
            if pinned[unit]:
                continue
            here, total = np.uint64(seated[unit]), 0.0  # Unsigned indices skip a sign test.
            for cell in range(cells):
                total += work[cell] * over[held[cell]]
            best, target, partner, spent, shared_is_known = noise, -1, -1, moved, False
            size, own, tied = sizes[unit], gaps[unit, unit], ties[here, unit]
            staying, held_here = block[here] - 2 * near[here, unit] + own, held[here]
            over_here = over[held_here]
            for option in range(cells + units):
                if option == cells and target >= 0:
                    break
                swap, other = option >= cells, np.uint64(option - cells)
                there = np.uint64(seated[other] if swap else option)
                shift = size - sizes[other] if swap else size
                fewer, more = held_here - shift, held[there] + shift
                if there == here or (shift != 0 and (min(fewer, more) < least or max(fewer, more) > most)):
                    continue
                gain = ties[there, unit] - tied
                if swap:
                    gain += ties[here, other] - ties[there, other]
                over_there = over[np.uint64(held[there])]
                over_fewer, over_more = over[np.uint64(fewer)], over[np.uint64(more)]
                if costs.has_gaps:
                    left, joined = staying, block[there] + 2 * near[there, unit] + own
                    if swap:
                        both = gaps[other, other] - 2 * gaps[unit, other]
                        left += both + 2 * near[here, other]
                        joined += both - 2 * near[there, other]
                    gain += block[here] * over_here - left * over_fewer
                    gain += block[there] * over_there - joined * over_more
                if costs.has_loads:
                    load = loads[unit] - loads[other] if swap else loads[unit]
                    mean_here, mean_there = work[here] * over_here, work[there] * over_there
                    rise_here = (work[here] - load) * over_fewer - mean_here
                    rise_there = (work[there] + load) * over_more - mean_there
                    gain += _square_rise(total, rise_here + rise_there) * (1 / cells)
                    gain -= _square_rise(mean_here, rise_here) + _square_rise(mean_there, rise_there)
                if gain <= best:
                    continue
                blocked, after = clashes[there, unit], moved + relocations[there, unit] - relocations[here, unit]
                if swap:
                    blocked += clashes[here, other] - 2 * conflicts[unit, other] + pinned[other]
                    after += relocations[here, other] - relocations[there, other]
                if blocked or after > budget:
                    continue
                if swap and not shared_is_known:
                    _overcounted(unit, seated, shared, tally, costs)
                    shared_is_known = True
                gain -= shared[other] if swap else 0.0
                if gain > best and after > moved and gain < bar * (after - moved):
                    put_off = max(put_off, gain / (after - moved))
                elif gain > best:
                    best, partner, spent = gain, option - cells, after
                    target = seated[other] if swap else option
            if target >= 0:
                changed, moved = True, spent
                for mover, cell in ((unit, target), (partner, seated[unit])):
                    if mover >= 0:
                        for step in (seated[mover], cell):
                            earned += _seat(mover, step, floor, costs, limits)
        if not changed and put_off == 0:
            break
        bar = _NEAR_BEST * put_off

    cost = total = 0.0
    for cell in range(cells):
        total += work[cell] / held[cell]
    for cell in range(cells):
        cost += block[cell] / held[cell] + (work[cell] / held[cell] - total / cells) ** 2
    for unit in range(units):
        design[unit] = seated[unit]
    return cost - earned


@inlined
def _square_rise(value: float, rise: float) -> float:
    return rise * (2 * value + rise)


@kernel
def _seat(unit: int, cell: int, floor: _Floor, costs: Costs, limits: Limits) -> float:
    """Put a unit in a cell, or take it out if it is there, and return the change in what is earned.

    A net ties a unit to each cell that holds another of its units: joining such a cell widens no span.
    """
    seated, ties, near, clashes, held, block, work = floor
    net_starts, net_units, unit_starts, unit_nets, net_weights, gaps, loads, _, _ = costs
    sign, tied = (-1 if seated[unit] == cell else 1), ties[cell, unit]
    seated[unit] = -1
    for spot in range(unit_starts[unit], unit_starts[unit + 1]):
        net = unit_nets[spot]
        first, last = np.uint64(net_starts[net]), np.uint64(net_starts[net + 1])
        mates = 0
        for pin in range(first, last):
            mates += seated[np.uint64(net_units[pin])] == cell
        if mates <= 1:
            weight = sign * net_weights[net]
            for pin in range(first, last):
                other = np.uint64(net_units[pin])
                ties[cell, other] += weight * ((seated[other] == cell) == mates)
    ties[cell, unit] = tied
    block[cell] += sign * 2 * near[cell, unit] + gaps[unit, unit]
    for peer in range(len(seated)):
        near[cell, peer] += sign * gaps[unit, peer]
    conflicts = limits.conflicts
    for peer in range(len(seated)):
        clashes[cell, peer] += sign * conflicts[unit, peer]
    held[cell] += sign * limits.sizes[unit]
    work[cell] += sign * loads[unit]
    if sign > 0:
        seated[unit] = cell
    return sign * tied


@kernel
def _overcounted(unit: int, seated: Ints, shared: Floats, tally: Ints, costs: Costs) -> None:
    """For each partner in a swap, what the two moves seem to gain on the nets of both, whose spans stay."""
    net_starts, net_units, unit_starts, unit_nets, net_weights, _, _, _, _ = costs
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
