"""Keeping the annealing's sums up to date through a trial change, and then keeping or undoing it.

A trial first changes what pools hold. `settle` then works out the load and the wait of each pool that was touched,
once. Nearly every trial is undone, so that must be cheap: the touched records are copied back.
"""

from moga_core.allocation.state import State
from moga_core.compiled import Struct, allocation_free, inlined
from moga_core.flow.queueing import pool_wait

Ease = tuple[float, float]  # See `_delay`.


@allocation_free
def count_afresh(state: State, by_route: bool, is_timed: bool) -> None:
    """Fill in the sums, which must all be zero."""
    k, totals = len(state.cells), state.totals[0]
    for machine in state.machines:
        cell = state.units[machine.unit].cell
        state.pools[machine.centre * k + cell].capacity += machine.capacity
        state.pools[machine.centre * k + cell].count += 1
        state.cells[cell].size += 1
        totals.relocated += machine.today >= 0 and machine.today != state.cells[cell].home
    for number, step in enumerate(state.steps):
        option = state.options[step.option]
        _add_work(state.pools[option.centre * k + step.cell], option, 1.0)
        totals.extra += option.extra
        if is_timed:
            _count_hop(state, number, 1.0)
    for part in state.parts:
        _count_moves(state, part, by_route)


@allocation_free
def settle_all(state: State, is_timed: bool, ease: Ease) -> None:
    """Work out every pool anew, and keep the result."""
    begin_trial(state)
    for pool in range(len(state.pools)):
        _touched(state, pool)
    settle(state, is_timed, ease)
    keep(state)


@inlined
def begin_trial(state: State) -> None:
    trial = state.trial[0]
    trial.clock += 1
    trial.began, trial.pools = trial.clock, 0


@inlined
def move_unit(state: State, unit: int, target: int) -> None:
    cells, k = state.cells, len(state.cells)
    origin, state.units[unit].cell = state.units[unit].cell, target
    for place in range(state.units[unit].first, state.units[unit].end):
        machine = state.machines[place]
        left, joined = _touched(state, machine.centre * k + origin), _touched(state, machine.centre * k + target)
        left.count -= 1
        left.capacity -= machine.capacity
        joined.count += 1
        joined.capacity += machine.capacity
        cells[origin].size -= 1
        cells[target].size += 1
        if machine.today >= 0:
            was_home, is_home = machine.today == cells[origin].home, machine.today == cells[target].home
            state.totals[0].relocated += int(was_home) - int(is_home)


@inlined
def reroute(state: State, count: int, by_route: bool, is_timed: bool) -> None:
    """Make the first `count` of `state.changes`, and leave in their place those that undo them."""
    k = len(state.cells)
    for row in range(count):
        change = state.changes[row]
        step = state.steps[change.step]
        old, new = state.options[step.option], state.options[change.option]
        _add_work(_touched(state, old.centre * k + step.cell), old, -1.0)
        _add_work(_touched(state, new.centre * k + change.cell), new, 1.0)
        state.totals[0].extra += new.extra - old.extra
        if is_timed:
            _count_hops_beside(state, change.step, -1.0)
        step.option, change.option = change.option, step.option
        step.cell, change.cell = change.cell, step.cell
        if is_timed:
            _count_hops_beside(state, change.step, 1.0)
    for row in range(count):
        part = state.parts[state.steps[state.changes[row].step].part]
        if part.seen <= state.trial[0].began:
            _count_moves(state, part, by_route)


@inlined
def settle(state: State, is_timed: bool, ease: Ease) -> None:
    """Work beyond a pool's limit is excess, and adds nothing to its load. `ease` is that of `_delay`."""
    totals = state.totals[0]
    for place in range(state.trial[0].pools):
        pool, old = state.pools[state.touched[place]], state.kept_pools[state.touched[place]]
        cell = state.cells[pool.cell]
        if pool.count:
            pool.load, pool.stranded = min(pool.work / pool.capacity, pool.limit), 0.0
        else:
            pool.load, pool.stranded, pool.capacity = 0.0, pool.pieces, 0.0
        pool.excess = pool.work - pool.limit * pool.capacity
        if pool.excess <= pool.tolerance:
            pool.excess = 0.0
        cell.total += pool.count * pool.load - old.count * old.load
        cell.squares += pool.count * pool.load * pool.load - old.count * old.load * old.load
        totals.excess += pool.price * (pool.excess - old.excess)
        totals.crowded += int(pool.excess > 0) - int(old.excess > 0)
        totals.stranded += pool.stranded - old.stranded
        if is_timed:
            pool.delay = _delay(pool, ease)
            totals.delay += pool.delay - old.delay


@inlined
def keep(state: State) -> None:
    state.totals[1] = state.totals[0]
    for place in range(state.trial[0].pools):
        pool = state.touched[place]
        cell = state.pools[pool].cell
        state.kept_pools[pool] = state.pools[pool]
        state.kept_cells[cell] = state.cells[cell]


@inlined
def undo(state: State, count: int) -> None:
    """All but the cells of the units. A cell's sums change only with one of its pools."""
    state.totals[0] = state.totals[1]
    for place in range(state.trial[0].pools):
        pool = state.touched[place]
        cell = state.pools[pool].cell
        state.pools[pool] = state.kept_pools[pool]
        state.cells[cell] = state.kept_cells[cell]
    for row in range(count):
        change = state.changes[row]
        step = state.steps[change.step]
        step.option, step.cell = change.option, change.cell
        part = state.parts[step.part]
        part.moves, part.family = part.earlier_moves, part.earlier_family


@inlined
def _touched(state: State, number: int) -> Struct:
    pool, trial = state.pools[number], state.trial[0]
    if pool.seen != trial.began:
        pool.seen = trial.began
        state.touched[trial.pools] = number
        trial.pools += 1
    return pool


@inlined
def _add_work(pool: Struct, option: Struct, sign: float) -> None:
    pool.work += sign * option.work
    pool.pieces += sign * option.pieces
    pool.busy += sign * option.busy
    pool.squares += sign * option.squares
    pool.hours += sign * option.hours


@inlined
def _delay(pool: Struct, ease: Ease) -> float:
    """The hours that all pieces spend at a pool, waiting and on its machines.

    The true wait has no end at a load of 100%, which would bar the way between designs. So beyond a knee it rises
    along a line. `ease` has the knee's distance from 100%, as a share of that of `pool.knee`, and the line's slope, as
    a share of the true one. A pool without a machine counts as one machine at the knee.
    """
    distance, slope = ease
    knee = 1.0 - distance * (1.0 - pool.knee)
    if pool.busy <= 1e-12:
        return 0.0
    machines, speed, load = 1, 1.0, knee
    if pool.count:
        machines, speed = pool.count, pool.capacity * pool.speed
        load = pool.busy / speed
    busy = min(load, knee) * speed
    wait = pool_wait(busy, pool.squares * busy / pool.busy, speed, machines)
    if load > knee:
        wait *= 1.0 + slope * (load - knee) / (knee * (1.0 - knee))
    return pool.pieces * wait + pool.hours * machines / speed


@inlined
def _count_moves(state: State, part: Struct, by_route: bool) -> None:
    cells, trial = state.cells, state.trial[0]
    trial.clock += 1
    clock, moves, last, family = trial.clock, -1, -1, -1
    for step in range(part.first, part.end):
        number = state.steps[step].cell
        cell = cells[number]
        is_new = cell.seen != clock
        moves += number != last if by_route else is_new
        cell.tally = 1 if is_new else cell.tally + 1
        cell.seen, last = clock, number
        if 2 * cell.tally > part.end - part.first:
            family = number
    if family != part.family:
        if part.family >= 0:
            cells[part.family].family -= part.volume
        if family >= 0:
            cells[family].family += part.volume
    moves = max(moves, 0)
    state.totals[0].moves += part.volume * (moves - part.moves)
    part.earlier_moves, part.earlier_family = part.moves, part.family
    part.moves, part.family, part.seen = moves, family, clock


@inlined
def _count_hops_beside(state: State, number: int, sign: float) -> None:
    if number > 0:
        _count_hop(state, number - 1, sign)
    _count_hop(state, number, sign)


@inlined
def _count_hop(state: State, number: int, sign: float) -> None:
    """The pieces that go straight from a step to the next: to another cell, or to another pool of the same cell."""
    step = state.steps[number]
    if step.onward > 0:
        following = state.steps[number + 1]
        if step.cell != following.cell:
            state.totals[0].crossing += sign * step.onward
        elif state.options[step.option].centre != state.options[following.option].centre:
            state.cells[step.cell].inner += sign * step.onward
