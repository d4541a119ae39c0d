"""One design that changes step by step, with the running sums that price any step in constant time.

A step exchanges a unit with a partner in another cell. Partners are the other units and, for each cell,
a vacancy of no size and no load: so a plain move is a swap too, and one function prices them all.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from moga_core.arrays import Floats, Labels
from moga_core.compiled import Struct, inlined, new_struct, signed
from moga_core.engines.search.space import LANES, Hypergraph, Indices, Space
from moga_core.model.checks import MAX_MACHINES

# A tally counts units in its high bits and adds their numbers in its low ones, so it names a unit that is alone.
_ONE = 4 ** MAX_MACHINES.bit_length()
_ROOM = (2 * MAX_MACHINES + LANES,)

_STATE = np.dtype(
    [
        *((name, np.float64, _ROOM) for name in ("load", "size")),  # Of each partner.
        *((name, np.uint16, _ROOM) for name in ("cell", "slot")),  # Where it stands in `CellTables.members`.
        *((name, np.float64, _ROOM) for name in ("cell_load", "cell_size", "cell_mean", "by_cell")),
        *((name, np.uint16, _ROOM) for name in ("cell_count", "home")),
        *((name, np.float64) for name in ("f1", "f2", "f3", "squares", "share", "mean_sum", "mean_squares")),
        *((name, np.float64) for name in ("least", "most", "budget", "moved", "misfit", "clashes", "faults")),
        *((name, np.int64) for name in ("units", "cells", "id_mask", "has_apart", "work", "evaluations")),
        *((name, np.float64) for name in ("change", "least_rise")),  # What the last scan found.
        ("random", np.uint64),
    ],
    align=True,
)
# Work is counted, not timed, so that a seed gives one answer. Its unit takes a nanosecond or two.
PRICE_WORK, _SHIFT_WORK, _NET_WORK = 12, 150, 10
# What all steps out of one cell share: its load, size and limits, and the sums over the other cells. As plain values
# they stay in registers, without which the compiler will not vectorise a loop over the targets.
Origin = tuple[tuple[float, float, float, float, float], tuple[float, float, float, float]]


class CellTables(NamedTuple):
    """The part of a state that has a row for each cell."""

    tally: NDArray[np.int32]  # Each net's units in the cell.
    pull: Floats  # The weight of each unit's nets that have another unit in the cell: the gain table of FM.
    apart: NDArray[np.int16]  # For each unit, those in the cell that it must be kept from.
    members: NDArray[np.uint16]  # The cell's vacancy, then its units.
    scratch: Indices


def new_state(space: Space) -> tuple[Struct, CellTables]:
    """A state with every unit in the first cell, for `place` to spread out."""
    graph, units, cells = space.graph, space.units, space.cells
    state = new_struct(_STATE)
    state["units"], state["cells"], state["squares"] = units, cells, space.squares
    state["id_mask"], state["share"] = (1 << units.bit_length()) - 1, 1 / cells
    state["least"], state["most"] = space.problem.min_size, space.problem.max_size
    state["has_apart"], state["clashes"] = graph.apart.any(), graph.apart.sum() // 2
    state["load"][:units], state["size"][:units] = space.loads, space.sizes
    state["cell"][units : space.width] = np.arange(cells)
    state["cell_load"][0], state["cell_size"][0] = space.loads.sum(), space.sizes.sum()
    tables = CellTables(
        np.zeros((cells, len(graph.weights)), np.int32),
        np.zeros((cells, max(space.padded, state["id_mask"] + 1) + LANES)),
        np.zeros((cells, space.padded), np.int16),
        np.zeros((cells, units + 1), np.uint16),
        np.zeros(len(graph.weights) + 1, np.uint32),
    )
    owners = np.repeat(np.arange(space.padded), np.diff(graph.unit_starts))
    tables.tally[0] = np.bincount(graph.unit_nets, _ONE + owners, len(graph.weights))
    tables.pull[0, :units] = np.bincount(owners, graph.weights[graph.unit_nets], units) + graph.paired.sum(axis=1)
    tables.apart[0] = graph.apart.sum(axis=0)
    tables.members[:, 0] = np.arange(units, space.width)
    return state, tables


@inlined
def misfit(size: float, least: float, most: float) -> float:
    short, over = least - size, size - most
    worse = short if short > over else over
    return worse if worse > 0.0 else 0.0


@inlined
def _recount(graph: Hypergraph, tables: CellTables, state: Struct, unit: int, cell: int, sign: int) -> None:
    """Add a unit to a cell's sums, or with a sign of -1 take it out.

    A net's other units feel the change if it has no other unit in the cell; if it has one, that one alone does.
    """
    tally, pull, nets, weights = tables.tally[cell], tables.pull[cell], graph.unit_nets, graph.weights
    first, last = graph.unit_starts[unit], graph.unit_starts[unit + 1]
    code, own, scratch = _ONE + unit, pull[unit], tables.scratch
    entering, leaving = code * (sign > 0), code * (sign < 0)
    alone, mask = 0, state.id_mask
    for pin in range(first, last):
        net = nets[pin]
        others = tally[net] - leaving
        tally[net] = others + entering
        alone += others == 0
        # A branch here would be unpredictable, so where there is no such one, zero is added somewhere.
        pull[np.uint32((others if others else net) & mask)] += sign * weights[net] * (others // _ONE == 1)
    # Where it is alone in most of its nets, count all at once and take back the rest.
    in_most = 2 * alone > last - first
    row = graph.shared[unit] if in_most else graph.paired[unit]
    for other in range(len(row)):
        pull[other] += sign * row[other]
    listed = np.uint32(0)
    for pin in range(first, last):
        scratch[listed] = nets[pin]
        listed = np.uint32(listed + ((tally[nets[pin]] == entering) != in_most))
    factor, net_starts, net_units, work = -sign if in_most else sign, graph.net_starts, graph.net_units, 0
    for entry in range(listed):
        net = scratch[entry]
        weight, start, end = factor * weights[net], net_starts[net], net_starts[np.uint32(net + 1)]
        for slot in range(start, end):
            pull[net_units[slot]] += weight
        work += signed(end - start)
    pull[unit] = own
    state.f1 -= sign * own
    if state.has_apart:
        apart, kept_from = tables.apart[cell], graph.apart[unit]
        state.clashes += sign * apart[unit]
        for other in range(len(apart)):
            apart[other] += sign * kept_from[other]
    state.moved += sign * graph.away[state.home[cell], unit]
    state.cell_load[cell] += sign * state.load[unit]
    state.cell_size[cell] += sign * state.size[unit]
    state.work += (_SHIFT_WORK + _NET_WORK * signed(last - first)) // 2 + work + len(row) // 4


@inlined
def shift(graph: Hypergraph, tables: CellTables, state: Struct, unit: int, target: int) -> None:
    """Put a unit in another cell. `settle` must follow before the next step is priced."""
    origin = signed(state.cell[unit])
    for sign in range(-1, 2, 2):
        _recount(graph, tables, state, unit, target if sign > 0 else origin, sign)
    state.cell[unit] = target


@inlined
def settle(state: Struct) -> None:
    """Work out F2, F3 and the broken rules from the cells' sums."""
    explained = mean_sum = mean_squares = unfit = 0.0
    for cell in range(state.cells):
        load, size = state.cell_load[cell], state.cell_size[cell]
        state.cell_mean[cell] = mean = load / size
        explained += mean * load
        mean_sum += mean
        mean_squares += mean * mean
        unfit += misfit(size, state.least, state.most)
    state.f2 = state.squares - explained
    state.f3 = mean_squares - mean_sum * mean_sum / state.cells
    state.mean_sum, state.mean_squares, state.misfit = mean_sum, mean_squares, unfit
    state.faults = unfit + state.clashes + misfit(state.moved, 0.0, state.budget)
    state.work += 2 * state.cells


@inlined
def place(graph: Hypergraph, tables: CellTables, state: Struct, design: Labels) -> None:
    """Go to a design. Nothing is left of the way there, not even the order of a cell's members."""
    for cell in range(state.cells):
        state.home[cell], state.cell_count[cell] = design[state.units + cell], 1
    moved = 0.0
    for unit in range(state.units):
        cell = signed(design[unit])
        if state.cell[unit] != cell:
            shift(graph, tables, state, unit, cell)
        _enrol(tables, state, unit, cell)
        moved += graph.away[state.home[cell], unit]
    state.moved = moved
    settle(state)


@inlined
def take_step(graph: Hypergraph, tables: CellTables, state: Struct, unit: int, partner: int) -> None:
    origin, target = signed(state.cell[unit]), signed(state.cell[partner])
    for _ in range(2 if partner < state.units else 1):
        state.cell_count[origin] -= 1
        last = tables.members[origin, state.cell_count[origin]]
        tables.members[origin, state.slot[unit]], state.slot[last] = last, state.slot[unit]
        _enrol(tables, state, unit, target)
        shift(graph, tables, state, unit, target)
        unit, origin, target = partner, target, origin
    settle(state)


@inlined
def _enrol(tables: CellTables, state: Struct, unit: int, cell: int) -> None:
    slot = state.cell_count[cell]
    tables.members[cell, slot], state.slot[unit], state.cell_count[cell] = unit, slot, slot + 1


@inlined
def write(state: Struct, design: Labels) -> None:
    for unit in range(state.units):
        design[unit] = state.cell[unit]
    for cell in range(state.cells):
        design[state.units + cell] = state.home[cell]


@inlined
def origin_of(state: Struct, unit: int) -> Origin:
    cell, least, most = state.cell[unit], state.least, state.most
    load, size, mean = state.cell_load[cell], state.cell_size[cell], state.cell_mean[cell]
    unfit = state.misfit - misfit(size, least, most)
    rest = (state.f2 + mean * load, state.mean_sum - mean, state.mean_squares - mean * mean, unfit)
    return (load, size, least, most, state.share), rest


@inlined
def balance_after(
    state: Struct, origin: Origin, target: int | np.uint64, load: float, size: float
) -> tuple[float, float, float]:
    """F2, F3 and the machines outside the size limits, once the origin has given the target this load and size."""
    (our_load, our_size, least, most, share), (f2, total, squares, unfit) = origin
    old_load, old_size, old_mean = state.cell_load[target], state.cell_size[target], state.cell_mean[target]
    our_load, their_load, our_size, their_size = our_load - load, old_load + load, our_size - size, old_size + size
    unfit += misfit(our_size, least, most) + misfit(their_size, least, most) - misfit(old_size, least, most)
    sizes = our_size * their_size
    inverse = 1.0 / (sizes if sizes > 0.0 else their_size)
    ours, theirs = our_load * their_size * inverse, their_load * (our_size if sizes > 0.0 else 1.0) * inverse
    total += ours + theirs - old_mean
    squares += ours * ours + theirs * theirs - old_mean * old_mean
    f2 += old_mean * old_load - ours * our_load - theirs * their_load
    return f2, squares - total * total * share, unfit if sizes > 0.0 else np.inf  # No cell may be emptied.


@inlined
def price(
    graph: Hypergraph, tables: CellTables, state: Struct, origin: Origin, unit: int, partner: int, overlap: Floats
) -> tuple[float, float, float, float]:
    """F1, F2, F3 and the faults after a step.

    F1 is a bound, which `exact_f1` finishes: from below if `overlap` is `graph.paired`, from above if `graph.shared`.
    """
    one, other = np.uint32(unit), np.uint32(partner)  # Unsigned indices skip a test for the sign.
    ours, theirs, pull = state.cell[one], state.cell[other], tables.pull
    f1 = state.f1 + pull[ours, one] - pull[theirs, one] + pull[theirs, other] - pull[ours, other]
    load, size = state.load[one] - state.load[other], state.size[one] - state.size[other]
    f2, f3, faults = balance_after(state, origin, theirs, load, size)
    if state.has_apart:
        apart = tables.apart
        faults += apart[theirs, one] - apart[ours, one] + apart[ours, other] - apart[theirs, other]
        faults += state.clashes - 2 * graph.apart[one, other]
    if state.budget < np.inf:
        away, here, there = graph.away, state.home[ours], state.home[theirs]
        moved = state.moved + away[there, one] - away[here, one] + away[here, other] - away[there, other]
        faults += misfit(moved, 0.0, state.budget)
    return f1 + 2.0 * overlap[one, other], f2, f3, faults


@inlined
def exact_f1(
    graph: Hypergraph, tables: CellTables, state: Struct, unit: int, partner: int, overlap: Floats, bound: float
) -> float:
    """F1 after a step, from its bound. A net that holds both units keeps its cells, even where one was alone."""
    paired = graph.paired[unit, partner]
    if graph.shared[unit, partner] == paired:
        return bound
    bound += 2.0 * (paired - overlap[unit, partner])
    for _ in range(2):
        tally, first, last = tables.tally[state.cell[partner]], graph.unit_starts[unit], graph.unit_starts[unit + 1]
        for pin in range(first, last):
            if tally[graph.unit_nets[pin]] == _ONE + partner:
                bound += graph.weights[graph.unit_nets[pin]]
        state.work += signed(last - first)
        unit, partner = partner, unit
    return bound
