"""Kernels that measure how far cells are from compact, and keep that up to date as machines move.

A cell is known by its least and greatest shadow in each of some directions. A straight line parts two cells if their
shadows are apart in any of them.
"""

from moga_core.arrays import Bools, Ints
from moga_core.compiled import allocation_free, inlined, signed
from moga_core.floor.today.assignment import Assignment, Geometry, Int32s, State

BREACH = 8  # The weight of the slightest fault. As much again is added for each place's spacing that it goes further.
_ROUNDING = 2  # Shadows that differ by no more than this may be equal.


@inlined
def measure_all(geometry: Geometry, problem: Assignment, state: State, is_graded: bool) -> tuple[int, int]:
    """The weight of all faults, and their number."""
    starts = problem.member_starts
    for cell in range(len(problem.spans)):
        members = problem.members[starts[cell] : starts[cell + 1]]
        _outline(geometry.shadows, members, state.places, state.lows[cell], state.highs[cell])
    weight, faults = 0, 0
    for cell in range(len(problem.spans)):
        more_weight, more_faults = _measure(geometry, problem, state, cell, is_graded)
        weight, faults = weight + more_weight, faults + more_faults
    return weight, faults


@inlined
def measure_move(
    geometry: Geometry, problem: Assignment, state: State, count: int, is_graded: bool
) -> tuple[int, int, int]:
    """What the move just made adds to the weight of the faults and to their number, and the work of finding out."""
    cells, starts, shadows = len(problem.spans), problem.member_starts, geometry.shadows
    weight, faults, work = 0, 0, 0
    for k in range(count):
        cell = problem.cells[state.movers[k]]
        state.changed[k] = -1
        if cell < 0:
            continue
        state.changed[k] = cell
        _copy_row(state, cell, cells + k)
        low, high = state.lows[cell], state.highs[cell]
        members = state.movers[k : k + 1]
        if _is_on_edge(shadows[state.targets[k]], low, high):
            members = problem.members[starts[cell] : starts[cell + 1]]
            _outline(shadows, members, state.places, low, high)
        else:
            _widen(shadows[state.places[members[0]]], low, high)
        more_weight, more_faults = _measure(geometry, problem, state, cell, is_graded)
        weight, faults = weight + more_weight, faults + more_faults
        work += 100 + 10 * len(members) + 6 * cells
        if cell == problem.sole_cell:
            work += len(state.places) + 10 * (starts[cell + 1] - starts[cell])
    return weight, faults, work


@inlined
def forget_move(problem: Assignment, state: State, count: int) -> None:
    """Undo `measure_move`."""
    cells = len(problem.spans)
    for k in range(count - 1, -1, -1):
        cell = state.changed[k]
        if cell >= 0:
            _copy_row(state, cells + k, cell)
            for other in range(cells):
                state.breaches[other, cell] = state.breaches[cell, other]


@inlined
def at_stake(problem: Assignment, state: State, count: int) -> int:
    """No less than the weight of the faults that the move could mend."""
    weight = 0
    for k in range(count):
        cell = problem.cells[state.movers[k]]
        if cell >= 0:
            for other in range(len(problem.spans)):
                weight += state.breaches[cell, other]
    return weight


@inlined
def _copy_row(state: State, source: int, target: int) -> None:
    for direction in range(state.lows.shape[1]):
        state.lows[target, direction] = state.lows[source, direction]
        state.highs[target, direction] = state.highs[source, direction]
    for other in range(state.breaches.shape[1]):
        state.breaches[target, other] = state.breaches[source, other]


@inlined
def _is_on_edge(shadow: Int32s, low: Int32s, high: Int32s) -> bool:
    found = False
    for direction in range(len(shadow)):
        found |= (shadow[direction] == low[direction]) | (shadow[direction] == high[direction])
    return found


@inlined
def _widen(shadow: Int32s, low: Int32s, high: Int32s) -> None:
    for direction in range(len(shadow)):
        low[direction] = min(low[direction], shadow[direction])
        high[direction] = max(high[direction], shadow[direction])


@allocation_free
def _outline(shadows: Int32s, members: Ints, places: Ints, low: Int32s, high: Int32s) -> None:
    for direction in range(len(low)):
        low[direction] = high[direction] = shadows[places[members[0]], direction]
    for k in range(1, len(members)):
        _widen(shadows[places[members[k]]], low, high)


@inlined
def _measure(geometry: Geometry, problem: Assignment, state: State, cell: int, is_graded: bool) -> tuple[int, int]:
    """Work out a cell's breaches anew, and return what that adds to their weight and to their number."""
    low, high = state.lows[cell], state.highs[cell]
    excess = signed(high[0]) - low[0] + high[1] - low[1] - problem.spans[cell] - _ROUNDING
    if cell == problem.sole_cell:
        intruders = _intruders(geometry.shadows, low, high, state.items, problem.cells, problem.held)
        excess = max(excess, 0) + intruders * geometry.spacing // 2
    return _compare(state.lows, state.highs, state.breaches, cell, excess, geometry.spacing, is_graded)


@allocation_free
def _intruders(shadows: Int32s, low: Int32s, high: Int32s, items: Ints, cells: Ints, held: Bools) -> int:
    """The places within an outline whose items are of no cell, and not held."""
    intruders = 0
    for place in range(len(items)):
        if low[0] <= shadows[place, 0] <= high[0] and cells[items[place]] < 0 and not held[items[place]]:
            intruders += signed(_overlap(low, high, shadows[place], shadows[place]) >= -_ROUNDING)
    return intruders


@allocation_free
def _compare(
    lows: Int32s, highs: Int32s, breaches: Ints, cell: int, excess: int, spacing: int, is_graded: bool
) -> tuple[int, int]:
    low, high = lows[cell], highs[cell]
    weight, faults = 0, 0
    for other in range(breaches.shape[1]):
        depth = excess
        if other != cell:
            depth = _overlap(low, high, lows[other], highs[other]) + _ROUNDING + 1
        breach = 0
        if depth > 0:
            breach = BREACH
            if is_graded:
                breach += BREACH * depth // spacing
        weight += breach - breaches[cell, other]
        faults += signed(breach > 0) - signed(breaches[cell, other] > 0)
        breaches[cell, other] = breaches[other, cell] = breach
    return weight, faults


@inlined
def _overlap(low: Int32s, high: Int32s, other_low: Int32s, other_high: Int32s) -> int:
    """The least overlap of two cells' shadows; negative if they are apart."""
    least = min(high[0] - other_low[0], other_high[0] - low[0], high[1] - other_low[1], other_high[1] - low[1])
    if least >= -_ROUNDING:  # Most cells are apart along x or y already.
        for d in range(len(low)):
            least = min(least, high[d] - other_low[d], other_high[d] - low[d])
    return signed(least)
