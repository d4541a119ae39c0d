"""The kernel that anneals cells and allocation together, each part in one lot.

A step may go to a pool that has no room for it, or no machine, at a price. While the price is about that of sending
the excess pieces to another cell, machines and parts can move one at a time and draw each other along. The price
then rises, until hardly any excess is left.
"""

from typing import NamedTuple

import numpy as np

from moga_core.allocation.state import Records, State
from moga_core.arrays import Bools, Floats, Ints
from moga_core.compiled import Struct, allocation_free, inlined

_LEVELS = 100  # Of temperature. The last few are at zero.
_FROZEN_LEVELS = 4


class Schedule(NamedTuple):
    """`factors` weigh F1, F2, F3, extra work, stranded pieces, and those that families lack of `least_family`.

    Pairs are first and last values.
    """

    factors: Floats
    temperatures: tuple[float, float]
    price_factors: tuple[float, float]
    split_cost: float  # Of each pool with an excess, since a part will have to be split for it.
    least_family: float
    work: int
    machine_chance: float
    followers_chance: float  # Of a machine's move taking steps along, which costs as many steps as it has.
    by_route: bool
    sizes: tuple[int, int]
    budget: int
    seed: int


@allocation_free
def anneal(state: State, schedule: Schedule, halt: Bools) -> None:
    """Change `state`, in which only `option` and `cell` of the steps and `cell` of the units need be right."""
    np.random.seed(schedule.seed)
    steps, units, changes = state.steps, state.units, state.changes
    _count_afresh(state, schedule.by_route)
    hot, cold = schedule.temperatures
    low, high = schedule.price_factors
    for level in range(_LEVELS):
        along = min(level / (_LEVELS - _FROZEN_LEVELS), 1.0)
        temperature = hot * (cold / hot) ** along if along < 1 else 0.0
        price, strictness = low * (high / low) ** (along * along), along**2
        cost, done = _cost(state, schedule, price, strictness), 0
        while done < schedule.work // _LEVELS and not halt[0]:
            done += 1
            state.totals[0].clock += 1
            unit = other = -1
            origin = target = count = 0
            if np.random.random() < schedule.machine_chance:
                unit, target = _below(len(units)), _below(len(state.cells))
                origin = units[unit].cell
                if np.random.random() < 0.6:
                    other = _below(len(units))
                    target = units[other].cell
                if origin == target or not _is_allowed(state, schedule, unit, other, target):
                    continue
                _exchange(state, unit, target, other, origin)
                if np.random.random() < schedule.followers_chance:
                    count = _followers(state, unit, origin, changes, 0)
                    if other >= 0:
                        count = _followers(state, other, target, changes, count)
            elif len(steps):
                count = _rerouting(state, changes)
                if count == 0:
                    continue
            done += count // 4
            _reroute(state, changes, count, schedule.by_route)
            new = _cost(state, schedule, price, strictness)
            if new <= cost or new - cost < -temperature * np.log(np.random.random()):
                cost = new
            else:
                _reroute(state, changes, count, schedule.by_route)
                if unit >= 0:
                    _exchange(state, unit, origin, other, target)


@inlined
def _below(amount: int) -> int:
    return int(np.random.random() * amount)


@inlined
def _cost(state: State, schedule: Schedule, price: float, strictness: float) -> float:
    """Splits and small families count in full only at the end, since earlier they would bar the way."""
    totals, cells, factors = state.totals[0], state.cells, schedule.factors
    cost = factors[0] * totals.moves + factors[3] * totals.extra + price * totals.excess
    cost += factors[4] * totals.stranded + strictness * schedule.split_cost * totals.crowded
    if factors[5] != 0:
        for cell in range(len(cells)):
            cost += strictness * factors[5] * max(schedule.least_family - cells[cell].family, 0.0)
    if factors[1] != 0 or factors[2] != 0:
        within = means = squares = 0.0
        for cell in range(len(cells)):
            mean = cells[cell].total / cells[cell].size
            within += cells[cell].squares - mean * cells[cell].total
            means += mean
            squares += mean * mean
        cost += factors[1] * within + factors[2] * (squares - means * means / len(cells))
    return cost


@allocation_free
def _count_afresh(state: State, by_route: bool) -> None:
    """Fill in the sums, which must all be zero."""
    k, totals = len(state.cells), state.totals[0]
    for machine in state.machines:
        cell = state.units[machine.unit].cell
        _change_pool(state.pools[machine.centre * k + cell], state.cells[cell], totals, 0.0, 0.0, machine.capacity, 1)
        totals.relocated += machine.today >= 0 and machine.today != state.cells[cell].home
    for step in state.steps:
        option = state.options[step.option]
        _change_pool(
            state.pools[option.centre * k + step.cell],
            state.cells[step.cell],
            totals,
            option.work,
            option.pieces,
            0.0,
            0,
        )
        totals.extra += option.extra
    for part in state.parts:
        _count_moves(state.steps, state.cells, part, totals, by_route)


@allocation_free
def _change_pool(
    pool: Struct, cell: Struct, totals: Struct, work: float, pieces: float, capacity: float, count: int
) -> None:
    """Work beyond the limit is excess, and adds nothing to the load."""
    cell.total -= pool.count * pool.load
    cell.squares -= pool.count * pool.load * pool.load
    totals.excess -= pool.price * pool.excess
    totals.crowded -= pool.excess > 0
    totals.stranded -= 0.0 if pool.count else pool.pieces
    cell.size += count
    pool.pieces += pieces
    pool.count += count
    pool.work += work
    pool.capacity = pool.capacity + capacity if pool.count else 0.0
    pool.load = min(pool.work / pool.capacity, pool.limit) if pool.count else 0.0
    excess = pool.work - pool.limit * pool.capacity
    pool.excess = excess if excess > pool.tolerance else 0.0
    cell.total += pool.count * pool.load
    cell.squares += pool.count * pool.load * pool.load
    totals.excess += pool.price * pool.excess
    totals.crowded += pool.excess > 0
    totals.stranded += 0.0 if pool.count else pool.pieces


@inlined
def _count_moves(steps: Records, cells: Records, part: Struct, totals: Struct, by_route: bool) -> None:
    totals.clock += 1
    moves, last, family = -1, -1, -1
    for step in range(part.first, part.end):
        number = steps[step].cell
        cell, is_new = cells[number], cells[number].seen != totals.clock
        moves += number != last if by_route else is_new
        cell.seen, cell.tally, last = totals.clock, 1 if is_new else cell.tally + 1, number
        family = number if 2 * cell.tally > part.end - part.first else family
    if part.family >= 0:
        cells[part.family].family -= part.volume
    if family >= 0:
        cells[family].family += part.volume
    part.family = family
    totals.moves += part.volume * (max(moves, 0) - part.moves)
    part.moves, part.seen = max(moves, 0), totals.clock


@inlined
def _reroute(state: State, changes: Ints, count: int, by_route: bool) -> None:
    """Make the changes, and leave in their place those that undo them."""
    steps, options, pools, cells, totals = state.steps, state.options, state.pools, state.cells, state.totals[0]
    k, began = len(cells), totals.clock
    for row in range(count):
        step = steps[changes[row, 0]]
        old, new, origin, target = options[step.option], options[changes[row, 1]], step.cell, changes[row, 2]
        _change_pool(pools[old.centre * k + origin], cells[origin], totals, -old.work, -old.pieces, 0.0, 0)
        _change_pool(pools[new.centre * k + target], cells[target], totals, new.work, new.pieces, 0.0, 0)
        totals.extra += new.extra - old.extra
        step.option, changes[row, 1] = changes[row, 1], step.option
        step.cell, changes[row, 2] = target, origin
    for row in range(count):
        part = state.parts[steps[changes[row, 0]].part]
        if part.seen <= began:
            _count_moves(steps, cells, part, totals, by_route)


@inlined
def _is_allowed(state: State, schedule: Schedule, unit: int, other: int, target: int) -> bool:
    """Whether the rules let a unit go to a cell, and another, unless that is -1, come back in exchange."""
    units, cells, origin = state.units, state.cells, state.units[unit].cell
    shift, relocated = 0, state.totals[0].relocated
    for mover, partner, before, after, sign in ((unit, other, origin, target, 1), (other, unit, target, origin, -1)):
        if mover < 0:
            continue
        if units[mover].pinned:
            return False
        for place in range(units[mover].first_conflict, units[mover].end_conflict):
            if state.conflicts[place] != partner and units[state.conflicts[place]].cell == after:
                return False
        for machine in range(units[mover].first, units[mover].end):
            today = state.machines[machine].today
            relocated += (today >= 0) * (int(today == cells[before].home) - int(today == cells[after].home))
            shift += sign
    least, most = schedule.sizes
    sizes = cells[origin].size - shift, cells[target].size + shift
    return least <= min(sizes) and max(sizes) <= most and relocated <= schedule.budget


@inlined
def _exchange(state: State, unit: int, target: int, other: int, other_target: int) -> None:
    pools, cells, totals, k = state.pools, state.cells, state.totals[0], len(state.cells)
    for mover, after in ((unit, target), (other, other_target)):
        if mover < 0:
            continue
        before, state.units[mover].cell = state.units[mover].cell, after
        for place in range(state.units[mover].first, state.units[mover].end):
            machine = state.machines[place]
            _change_pool(pools[machine.centre * k + before], cells[before], totals, 0.0, 0.0, -machine.capacity, -1)
            _change_pool(pools[machine.centre * k + after], cells[after], totals, 0.0, 0.0, machine.capacity, 1)
            if machine.today >= 0:
                totals.relocated += int(machine.today == cells[before].home) - int(machine.today == cells[after].home)


@allocation_free
def _followers(state: State, unit: int, origin: int, changes: Ints, count: int) -> int:
    """Propose new places for the steps of a unit that has just left `origin`.

    A step comes to the unit's new cell if that joins it to a step beside it, or if it has no machine left.
    """
    steps, pools, k = state.steps, state.pools, len(state.cells)
    target, clock = state.units[unit].cell, state.totals[0].clock
    for machine in range(state.units[unit].first, state.units[unit].end):
        centre = state.machines[machine].centre
        for place in range(state.centre_starts[centre], state.centre_starts[centre + 1]):
            number = state.centre_steps[place]
            step = steps[number]
            if state.options[step.option].centre != centre or step.seen == clock:
                continue
            part = state.parts[step.part]
            before = steps[number - 1].cell if number > part.first else -1
            after = steps[number + 1].cell if number + 1 < part.end else -1
            cell = step.cell
            if cell not in (before, after) and target in (before, after):
                cell = target
            elif cell == origin and pools[centre * k + origin].count == 0:
                cell = target
                for beside in (before, after):
                    cell = beside if beside >= 0 and pools[centre * k + beside].count else cell
            if cell != step.cell:
                step.seen = clock
                changes[count, 0], changes[count, 1], changes[count, 2] = number, step.option, cell
                count += 1
    return count


@inlined
def _rerouting(state: State, changes: Ints) -> int:
    """Propose that some steps of a part go to one cell, and now and then that a part there goes the other way."""
    steps, options, pools, k = state.steps, state.options, state.pools, len(state.cells)
    number, draw = _below(len(steps)), np.random.randint(1 << 30)
    part, origin = state.parts[steps[number].part], steps[number].cell
    target = steps[part.first + _below(part.end - part.first)].cell
    if target == origin or draw & 1:
        target = _below(k)
    reach, fussiness, swaps = (draw >> 1) & 3, (draw >> 3) & 3, (draw >> 5) & 3 == 0
    count = 0
    for _ in range(2):
        # The step alone; those in its cell; the whole part; or the route from the step to one of its ends.
        first, end = (number, number + 1) if reach == 0 else (part.first, part.end)
        if reach == 3 and draw & 128:
            first, end = (number, end) if draw & 256 else (first, number + 1)
        for place in range(first, end):
            step = steps[place]
            if reach == 1 and step.cell != origin:
                continue
            choices = step.end - step.first
            offset = step.option - step.first if choices == 1 or np.random.random() < 0.4 else _below(choices)
            chosen = step.first + offset if fussiness == 0 else -1
            for turn in range(choices):
                option = step.first + (offset + turn) % choices
                pool = pools[options[option].centre * k + target]
                if pool.count and (fussiness < 3 or pool.work + options[option].work <= pool.limit * pool.capacity):
                    chosen = option
                    break
            if chosen >= 0 and (chosen != step.option or target != step.cell):
                changes[count, 0], changes[count, 1], changes[count, 2] = place, chosen, target
                count += 1
        if not swaps or count == 0 or origin == target:
            break
        centre, mine, swaps = options[steps[number].option].centre, steps[number].part, False
        peers = state.centre_starts[centre + 1] - state.centre_starts[centre]
        for _ in range(min(peers, 2 * k)):
            number = state.centre_steps[state.centre_starts[centre] + _below(peers)]
            if steps[number].cell == target:
                break
        if steps[number].cell != target or steps[number].part == mine:
            break
        part, origin, target = state.parts[steps[number].part], target, origin
    return count
