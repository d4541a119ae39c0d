"""One design that changes step by step, with the sums that price any step in constant time.

A step exchanges a unit with a partner in another cell. Partners are the other units and, for each cell,
a vacancy of no size and no load: so a plain move is a swap too, and one loop prices them all.

A design is a row: each unit's cell and then, for each cell, the cell of today that it continues.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from moga_core.arrays import Floats, Labels
from moga_core.compiled import Struct, inlined, new_struct, signed
from moga_core.engines.search.tables import LANES, Indices, Space, Tables
from moga_core.model.checks import MAX_MACHINES

_ID_MASK = (1 << MAX_MACHINES.bit_length()) - 1
_ONE = (_ID_MASK + 1) ** 2  # A tally counts units in its high bits and adds their numbers in its low ones.
_ROOM = (2 * MAX_MACHINES + 8,)

_WALK = np.dtype(
    [
        *((name, np.float64, _ROOM) for name in ("load", "size", "weight")),  # Of each partner.
        ("lone", np.float64, _ROOM),  # The weight of its nets that have no other unit in its cell.
        *((name, np.float64, _ROOM) for name in ("its_load", "its_size", "its_mean")),  # Of its cell.
        *((name, np.float64, _ROOM) for name in ("cell_load", "cell_size", "by_cell")),
        # What the last scan found for each partner.
        *((name, np.float64, _ROOM) for name in ("next_f1", "next_f2", "next_f3", "next_faults")),
        *((name, np.float64, _ROOM) for name in ("energy", "score")),
        *((name, np.uint16, _ROOM) for name in ("cell", "home", "options")),
        *((name, np.float64) for name in ("f1", "f2", "f3", "squares", "mean_sum", "mean_squares")),
        *((name, np.float64) for name in ("least", "most", "budget", "moved", "misfit", "clashes", "faults")),
        *((name, np.int64) for name in ("units", "cells", "has_foes", "work", "evaluations")),
    ],
    align=True,
)
# Work is counted in evaluations, and bookkeeping as the evaluations that would take as long.
SCAN_WORK, SHIFT_WORK, NET_WORK = 20, 30, 3


class Ledger(NamedTuple):
    """The part of a walk's state that has a row for each cell."""

    tally: NDArray[np.int32]  # Each net's units in the cell.
    reach: Floats  # The weight of each unit's nets that have a unit in the cell.
    foes: NDArray[np.int16]  # Each unit's foes in the cell.
    scratch: Indices


def new_walk(space: Space) -> tuple[Struct, Ledger]:
    """A walk with every unit in the first cell, for `place` to spread out."""
    tables, units, cells = space.tables, space.units, space.cells
    walk = new_struct(_WALK)
    walk["units"], walk["cells"], walk["squares"] = units, cells, space.squares
    walk["least"], walk["most"] = space.problem.min_size, space.problem.max_size
    walk["has_foes"], walk["clashes"] = len(space.problem.conflicts) > 0, len(space.problem.conflicts)
    walk["load"][:units], walk["size"][:units] = space.loads, space.sizes
    walk["size"][space.width :] = 2 * MAX_MACHINES  # Padding is too large to be anyone's partner.
    walk["weight"][:units] = tables.shared.diagonal()
    walk["cell"][units : space.width] = np.arange(cells)
    walk["cell_load"][0], walk["cell_size"][0] = space.loads.sum(), space.sizes.sum()
    ledger = Ledger(
        np.zeros((cells, len(tables.weights)), np.int32),
        np.zeros((cells, space.padded)),
        np.zeros((cells, space.padded), np.int16),
        np.zeros(len(tables.weights) + 1, np.uint32),
    )
    codes = np.repeat(_ONE + np.arange(units, dtype=np.float64), np.diff(tables.unit_starts))
    ledger.tally[0] = np.bincount(tables.unit_nets[: space.pins], codes, len(tables.weights))
    ledger.reach[0, :units] = tables.shared.diagonal()
    ledger.foes[0, :units] = tables.foes.sum(axis=1)
    return walk, ledger


@inlined
def padded(walk: Struct) -> int:
    """The number of partners, rounded up so that vector instructions leave none over."""
    return (walk.units + walk.cells + LANES - 1) & -LANES


@inlined
def misfit(size: float, least: float, most: float) -> float:
    short, over = least - size, size - most
    worse = short if short > over else over
    return worse if worse > 0.0 else 0.0


@inlined
def shift(tables: Tables, ledger: Ledger, walk: Struct, unit: int, target: int) -> None:
    """Put a unit in another cell. `settle` must follow before the next scan."""
    origin = signed(walk.cell[unit])
    first, last = tables.unit_starts[unit], tables.unit_starts[unit + 1]
    lone = 0.0
    left = entered = 0
    for pin in range(first, last):
        net = tables.unit_nets[pin]
        weight = tables.weights[net]
        behind, ahead = ledger.tally[origin, net] - _ONE - unit, ledger.tally[target, net]
        ledger.tally[origin, net], ledger.tally[target, net] = behind, ahead + _ONE + unit
        # Branches here would be unpredictable, so where no unit is alone, zero is added somewhere.
        walk.lone[(behind if behind else net) & _ID_MASK] += weight * (behind // _ONE == 1)
        walk.lone[(ahead if ahead else net) & _ID_MASK] -= weight * (ahead // _ONE == 1)
        lone += weight * (ahead == 0)
        left += behind == 0
        entered += ahead == 0
    walk.f1 += lone - walk.lone[unit]
    walk.lone[unit] = lone

    width = padded(walk)
    for side in range(2):
        cell, changed = (target, entered) if side else (origin, left)
        sign, mark = (1.0, _ONE + unit) if side else (-1.0, 0)
        # Where most of the unit's nets leave or enter the cell, count all at once and take back the rest.
        most = 2 * changed > last - first
        if most:
            for other in range(width):
                ledger.reach[cell, other] += sign * tables.shared[unit, other]
            sign, changed = -sign, signed(last - first) - changed
        if changed:
            listed = np.uint32(0)
            for pin in range(first, last):
                ledger.scratch[listed] = tables.unit_nets[pin]
                listed = np.uint32(listed + ((ledger.tally[cell, tables.unit_nets[pin]] == mark) != most))
            for entry in range(changed):
                net = ledger.scratch[entry]
                weight = sign * tables.weights[net]
                start, end = tables.net_starts[net], tables.net_starts[np.uint32(net + 1)]
                for slot in range(start, end):
                    ledger.reach[cell, tables.net_units[slot]] += weight
                walk.work += signed(end - start)

    if walk.has_foes:
        walk.clashes += ledger.foes[target, unit] - ledger.foes[origin, unit]
        for other in range(width):
            ledger.foes[origin, other] -= tables.foes[unit, other]
            ledger.foes[target, other] += tables.foes[unit, other]
    walk.cell[unit] = target
    walk.cell_load[origin] -= walk.load[unit]
    walk.cell_size[origin] -= walk.size[unit]
    walk.cell_load[target] += walk.load[unit]
    walk.cell_size[target] += walk.size[unit]
    walk.work += SHIFT_WORK + NET_WORK * signed(last - first)


@inlined
def settle(tables: Tables, walk: Struct) -> None:
    """Work out F2, F3 and the broken rules from the cells' sums."""
    explained = mean_sum = mean_squares = unfit = moved = 0.0
    for cell in range(walk.cells):
        mean = walk.cell_load[cell] / walk.cell_size[cell]
        walk.by_cell[cell] = mean
        explained += mean * walk.cell_load[cell]
        mean_sum += mean
        mean_squares += mean * mean
        unfit += misfit(walk.cell_size[cell], walk.least, walk.most)
    for partner in range(walk.units + walk.cells):
        its = walk.cell[partner]
        walk.its_load[partner] = walk.cell_load[its]
        walk.its_size[partner] = walk.cell_size[its]
        walk.its_mean[partner] = walk.by_cell[its]
    if walk.budget < np.inf:
        for unit in range(walk.units):
            moved += tables.away[walk.home[walk.cell[unit]], unit]
    walk.f2 = walk.squares - explained
    walk.f3 = mean_squares - mean_sum * mean_sum / walk.cells
    walk.mean_sum, walk.mean_squares, walk.misfit, walk.moved = mean_sum, mean_squares, unfit, moved
    walk.faults = unfit + walk.clashes + misfit(moved, 0.0, walk.budget)
    walk.work += walk.units + walk.cells


@inlined
def place(tables: Tables, ledger: Ledger, walk: Struct, designs: Labels, row: int) -> None:
    """Go to a design."""
    for unit in range(walk.units):
        if walk.cell[unit] != designs[row, unit]:
            shift(tables, ledger, walk, unit, signed(designs[row, unit]))
    for cell in range(walk.cells):
        walk.home[cell] = designs[row, walk.units + cell]
    settle(tables, walk)


@inlined
def write(walk: Struct, designs: Labels, row: int) -> None:
    for unit in range(walk.units):
        designs[row, unit] = walk.cell[unit]
    for cell in range(walk.cells):
        designs[row, walk.units + cell] = walk.home[cell]


@inlined
def scan(tables: Tables, ledger: Ledger, walk: Struct, unit: int, overlap: Floats) -> None:
    """Price the exchange of a unit with every partner; one that is no step has infinite faults.

    F1 is a bound: from below if `overlap` is `tables.paired`, from above if it is `tables.shared`.
    The faults leave out clashes of foes. `exact_f1` and `clashes_after` finish the few that matter.
    """
    origin, width = walk.cell[unit], padded(walk)
    base = walk.f1 + walk.weight[unit] - walk.lone[unit]
    for cell in range(walk.cells):
        walk.by_cell[cell] = base - ledger.reach[cell, unit]
    for partner in range(width):
        walk.next_f1[partner] = walk.by_cell[walk.cell[partner]]

    own_load, own_size = walk.load[unit], walk.size[unit]
    load, size, mean = walk.its_load[unit], walk.its_size[unit], walk.its_mean[unit]
    least, most, share = walk.least, walk.most, 1.0 / walk.cells
    f2, mean_sum, mean_squares = walk.f2 + mean * load, walk.mean_sum - mean, walk.mean_squares - mean * mean
    unfit = walk.misfit - misfit(size, least, most)
    for partner in range(width):
        comes = walk.weight[partner] - walk.lone[partner] - ledger.reach[origin, partner]
        walk.next_f1[partner] += comes + 2.0 * overlap[unit, partner]
        more_load, more_size = walk.load[partner] - own_load, walk.size[partner] - own_size
        old_load, old_size, old_mean = walk.its_load[partner], walk.its_size[partner], walk.its_mean[partner]
        our_load, our_size = load + more_load, size + more_size
        their_load, their_size = old_load - more_load, old_size - more_size
        sizes = our_size * their_size
        inverse = 1.0 / sizes
        ours, theirs = our_load * their_size * inverse, their_load * our_size * inverse
        total = mean_sum - old_mean + ours + theirs
        squares = mean_squares - old_mean * old_mean + ours * ours + theirs * theirs
        walk.next_f2[partner] = f2 + old_mean * old_load - ours * our_load - theirs * their_load
        walk.next_f3[partner] = squares - total * total * share
        faults = misfit(our_size, least, most) + misfit(their_size, least, most)
        faults += unfit - misfit(old_size, least, most)
        walk.next_faults[partner] = faults if (sizes > 0.0) & (walk.cell[partner] != origin) else np.inf

    if walk.budget < np.inf:
        home = walk.home[origin]
        for cell in range(walk.cells):
            walk.by_cell[cell] = walk.moved + tables.away[walk.home[cell], unit] - tables.away[home, unit]
        for partner in range(width):
            its = walk.cell[partner]
            moved = walk.by_cell[its] + tables.away[home, partner] - tables.away[walk.home[its], partner]
            walk.next_faults[partner] += misfit(moved, 0.0, walk.budget)
        walk.work += width // 2
    walk.work += SCAN_WORK + width
    walk.evaluations += walk.units + walk.cells - 1 - signed(size)


@inlined
def exact_f1(tables: Tables, ledger: Ledger, walk: Struct, unit: int, partner: int, overlap: Floats) -> float:
    """F1 after a scanned step. A net that holds both units keeps its cells, even where one was alone."""
    if tables.shared[unit, partner] == tables.paired[unit, partner]:
        return walk.next_f1[partner]
    kept = 0.0
    for side in range(2):
        one, other = (unit, partner) if side else (partner, unit)
        cell, first, last = walk.cell[other], tables.unit_starts[one], tables.unit_starts[one + 1]
        for pin in range(first, last):
            net = tables.unit_nets[pin]
            kept += tables.weights[net] * (ledger.tally[cell, net] == _ONE + other)
        walk.work += signed(last - first)
    return walk.next_f1[partner] - 2.0 * overlap[unit, partner] + kept


@inlined
def clashes_after(tables: Tables, ledger: Ledger, walk: Struct, unit: int, partner: int) -> float:
    if not walk.has_foes:
        return 0.0
    ours, theirs, foes = walk.cell[unit], walk.cell[partner], ledger.foes
    change = foes[theirs, unit] - foes[ours, unit] + foes[ours, partner] - foes[theirs, partner]
    return walk.clashes + change - 2 * tables.foes[unit, partner]
