"""The changes that the annealing tries: machines to another cell, and steps to another pool."""

import numpy as np

from moga_core.allocation.state import State
from moga_core.compiled import allocation_free, inlined

_MULTIPLIER, _INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)  # Knuth's, for MMIX.
_HALF = np.uint64(32)
_STEP_ALONE, _STEPS_IN_ITS_CELL, _WHOLE_PART, _PART_OR_ONE_END = range(4)
_ANY_POOL, _ONLY_WITH_ROOM = 0, 3  # Between these, any pool that has a machine will do.


@inlined
def below(state: State, amount: int) -> int:
    """A random whole number, from the upper half of a linear congruential generator. numba's own is much slower."""
    trial = state.trial[0]
    trial.random = trial.random * _MULTIPLIER + _INCREMENT
    return np.int64(((trial.random >> _HALF) * np.uint64(amount)) >> _HALF)  # type: ignore[return-value]


@inlined
def uniform(state: State) -> float:
    """Above 0 and below 1."""
    return (below(state, 1 << 30) + 0.5) / (1 << 30)


@inlined
def is_allowed(state: State, unit: int, other: int, target: int, sizes: tuple[int, int], budget: int) -> bool:
    """Whether the rules let a unit go to a cell, and another, unless that is -1, come back in exchange."""
    units, cells, origin = state.units, state.cells, state.units[unit].cell
    shift, relocated = 0, state.totals[0].relocated
    for mover, partner, before, after, sign in ((unit, other, origin, target, 1), (other, unit, target, origin, -1)):
        if mover < 0:
            continue
        if units[mover].pinned or units[mover].zone != cells[after].zone:
            return False
        for place in range(units[mover].first_conflict, units[mover].end_conflict):
            if state.conflicts[place] != partner and units[state.conflicts[place]].cell == after:
                return False
        for machine in range(units[mover].first, units[mover].end):
            today = state.machines[machine].today
            if today >= 0:
                relocated += int(today == cells[before].home) - int(today == cells[after].home)
            shift += sign
    least, most = sizes
    new_sizes = cells[origin].size - shift, cells[target].size + shift
    return least <= min(new_sizes) and max(new_sizes) <= most and relocated <= budget


@inlined
def _propose(state: State, count: int, step: int, option: int, cell: int) -> int:
    change = state.changes[count]
    change.step, change.option, change.cell = step, option, cell
    return count + 1


@allocation_free
def followers(state: State, unit: int, origin: int, count: int) -> int:
    """Propose new places for the steps of a unit that has just left `origin`, after `count` other changes.

    A step comes to the unit's new cell if that joins it to a step beside it, or if it has no machine left.
    """
    steps, pools, k = state.steps, state.pools, len(state.cells)
    target, began = state.units[unit].cell, state.trial[0].began
    for machine in range(state.units[unit].first, state.units[unit].end):
        centre = state.machines[machine].centre
        is_emptied = pools[centre * k + origin].count == 0
        for place in range(state.centre_starts[centre], state.centre_starts[centre + 1]):
            number = state.centre_steps[place]
            step = steps[number]
            before = after = -1
            if step.has_before:
                before = steps[number - 1].cell
            if step.has_after:
                after = steps[number + 1].cell
            joins = (step.cell != before) & (step.cell != after) & ((target == before) | (target == after))
            if not (joins | (is_emptied & (step.cell == origin))):
                continue
            if state.options[step.option].centre != centre or step.seen == began:
                continue
            cell = target
            if not joins:
                for beside in (before, after):
                    if beside >= 0 and pools[centre * k + beside].count:
                        cell = beside
            step.seen = began
            count = _propose(state, count, number, step.option, cell)
    return count


@inlined
def rerouting(state: State) -> int:
    """Propose that some steps of a part go to one cell, and now and then that a part there goes the other way."""
    steps, k = state.steps, len(state.cells)
    number, bits = below(state, len(steps)), below(state, 1 << 30)
    part, origin = state.parts[steps[number].part], steps[number].cell
    target = steps[part.first + below(state, part.end - part.first)].cell
    if target == origin or bits & 1:
        target = below(state, k)
    reach, fussiness, swaps = (bits >> 1) & 3, (bits >> 3) & 3, (bits >> 5) & 3 == 0
    count = 0
    for _ in range(2):
        first, end = part.first, part.end
        if reach == _STEP_ALONE:
            first, end = number, number + 1
        elif reach == _PART_OR_ONE_END and bits & 128:
            if bits & 256:
                first = number
            else:
                end = number + 1
        for place in range(first, end):
            step = steps[place]
            if reach == _STEPS_IN_ITS_CELL and step.cell != origin:
                continue
            chosen = _option_in(state, place, target, fussiness)
            if chosen >= 0 and (chosen != step.option or target != step.cell):
                count = _propose(state, count, place, chosen, target)
        if not swaps or count == 0 or origin == target:
            break
        centre, mine, swaps = state.options[steps[number].option].centre, steps[number].part, False
        peers = state.centre_starts[centre + 1] - state.centre_starts[centre]
        for _ in range(min(peers, 2 * k)):
            number = state.centre_steps[state.centre_starts[centre] + below(state, peers)]
            if steps[number].cell == target:
                break
        if steps[number].cell != target or steps[number].part == mine:
            break
        part, origin, target = state.parts[steps[number].part], target, origin
    return count


@inlined
def _option_in(state: State, number: int, cell: int, fussiness: int) -> int:
    """An option for doing a step in a cell, or -1 if there is none to suit."""
    step = state.steps[number]
    option = step.option
    if step.end - step.first > 1 and uniform(state) < 0.6:
        option = step.first + below(state, step.end - step.first)
    for _ in range(step.end - step.first):
        pool = state.pools[state.options[option].centre * len(state.cells) + cell]
        has_room = pool.work + state.options[option].work <= pool.limit * pool.capacity
        if pool.count and (has_room or fussiness != _ONLY_WITH_ROOM):
            return option
        option += 1
        if option == step.end:
            option = step.first
    if fussiness == _ANY_POOL:
        return option
    return -1
