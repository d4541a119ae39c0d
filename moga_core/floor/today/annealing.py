"""Simulated annealing for the assignment of machines to places."""

import numpy as np

from moga_core.arrays import Bools, Floats, Ints
from moga_core.compiled import allocation_free, inlined, signed
from moga_core.floor.geometry import TOUCH
from moga_core.floor.sampling import Stream, allowance, below
from moga_core.floor.today.assignment import PAST_LIMIT, Assignment, Geometry, Rank, Schedule, State
from moga_core.floor.today.shapes import BREACH, at_stake, forget_move, measure_all, measure_move

_STAGES = 200  # Temperatures in a run.
_NEVER = 12.0  # A rise of so many temperatures is as good as never accepted.


@allocation_free
def anneal(
    geometry: Geometry,
    problem: Assignment,
    state: State,
    schedule: Schedule,
    best: Ints,
    best_turned: Bools,
    stream: Stream,
    halt: Bools,
) -> Rank:
    """Leave the best state met in `best`, and return its rank. With no work, that is the rank of the state given.

    The limits are never passed. Overlaps and faults of shape are allowed on the way, each at a penalty that rises
    while they last and falls while there are none.
    """
    n = len(state.places)
    has_shapes = schedule.has_shapes and len(problem.spans) > 0
    has_doubts = len(geometry.doubts) > 0
    is_free = not (geometry.is_tight or has_shapes or has_doubts)
    clashes = _clashes(geometry, problem.sizes, state, n)
    breaches, faults = 0, 0
    if has_shapes:
        breaches, faults = measure_all(geometry, problem, state, schedule.is_graded)
    handling = -_handed_over(geometry, problem, state, n)
    charge, surcharge, moves = 0, 0, 0
    for item in range(n):
        due = _due(problem, item, state.places[item], state.turned[item])
        charge, surcharge, moves = charge + due[0], surcharge + due[1], moves + due[2]
        for other in range(item):
            handling += np.int64(problem.trips[item, other]) * state.costs_to[state.places[item], other]
    if moves > problem.most_moves or charge > problem.most_charge:
        return PAST_LIMIT, faults, 0.0
    record = (clashes, faults, charge + surcharge + schedule.true_weight * handling)
    a_clash, a_breach = schedule.penalty, schedule.penalty / BREACH

    for stage in range(_STAGES):
        temperature = schedule.hot * (schedule.cold / schedule.hot) ** (stage / _STAGES)
        temperature *= min(1.0, (_STAGES - stage) / 10)  # The last stages are a descent.
        work = schedule.work / _STAGES
        while work > 0 and not halt[0]:
            count = _propose(geometry, problem, state, stream, is_free)
            work -= 35
            if count == 0:
                continue
            more_charge, more_surcharge, more_moves = _more_due(problem, state, count)
            if moves + more_moves > problem.most_moves or charge + more_charge > problem.most_charge:
                continue
            more_handling = _more_handling(geometry, problem, state, count)
            work -= count * (n // 8)
            if not is_free:
                work -= count * 20
            if has_doubts:
                more_handling += _handed_over(geometry, problem, state, count)
                _exchange(state, count)
                more_handling -= _handed_over(geometry, problem, state, count)
                _exchange(state, count)
                work -= count * (20 + 6 * len(geometry.doubts) // n)
            rise = more_charge + more_surcharge + schedule.weight * more_handling
            is_reshaping = has_shapes and not _is_within_cell(problem, state, count)
            least_rise = rise - a_clash * clashes
            if is_reshaping and faults:
                least_rise -= a_breach * at_stake(problem, state, count)
            if least_rise > _NEVER * temperature:
                continue
            allowed = allowance(stream, temperature)
            if least_rise > allowed:
                continue

            more_clashes, more_breaches, more_faults = 0, 0, 0
            if clashes:
                more_clashes = -_clashes(geometry, problem.sizes, state, count)
            _exchange(state, count)
            if not is_free:
                more_clashes += _clashes(geometry, problem.sizes, state, count)
                work -= 40
                if is_reshaping:
                    more_breaches, more_faults, more_work = measure_move(
                        geometry, problem, state, count, schedule.is_graded
                    )
                    work -= more_work
                if rise + a_clash * more_clashes + a_breach * more_breaches > allowed:
                    if is_reshaping:
                        forget_move(problem, state, count)
                    _exchange(state, count)
                    continue
            _settle(geometry, state, count)
            work -= 20 + count * n
            clashes, breaches, faults = clashes + more_clashes, breaches + more_breaches, faults + more_faults
            charge, surcharge, moves = charge + more_charge, surcharge + more_surcharge, moves + more_moves
            handling += more_handling
            rank = (clashes, faults, charge + surcharge + schedule.true_weight * handling)
            if rank < record:
                record = rank
                for item in range(n):
                    best[item], best_turned[item] = state.places[item], state.turned[item]
        a_breach = _adapted(a_breach, faults > 0, temperature / BREACH)
        a_clash = _adapted(a_clash, clashes > 0, max(temperature, a_breach * BREACH))
    return record


@inlined
def _adapted(penalty: float, is_broken: bool, least: float) -> float:
    if is_broken:
        return max(penalty, least) * 1.06
    return max(penalty * 0.94, least)


@inlined
def _propose(geometry: Geometry, problem: Assignment, state: State, stream: Stream, is_free: bool) -> int:
    """Draw a turn, a swap or a ring of three, and return how many items it moves; 0 if it is no move."""
    first = problem.movable[below(stream, len(problem.movable))]
    if is_free:
        second = state.items[below(stream, len(state.items))]
    else:
        second = state.items[_target(geometry, problem, state, stream, first)]
    last, count = second, 2
    if second == first:
        count = 1
    elif not is_free and below(stream, 3) == 0:
        last, count = state.items[_target(geometry, problem, state, stream, second)], 3
    if problem.held[second] or problem.held[last] or (count == 3 and (last == first or last == second)):  # noqa: SIM109
        return 0
    state.movers[0], state.movers[1], state.movers[2] = first, second, last
    may_turn = geometry.is_tight or len(geometry.doubts) > 0
    for k in range(count):
        item, place = state.movers[k], state.places[state.movers[k + 1 if k + 1 < count else 0]]
        state.targets[k] = place
        state.turns[k] = False
        if may_turn and problem.sizes[item, 0] != problem.sizes[item, 1]:
            if problem.owners[place] // 2 == problem.kinds[item] // 2:  # Mostly as its like stands there now.
                state.turns[k] = (problem.owners[place] % 2 == 1) != (below(stream, 8) == 0)
            else:
                state.turns[k] = below(stream, 2) == 0
    if count == 1 and state.turns[0] == state.turned[first]:
        return 0
    return count


@inlined
def _target(geometry: Geometry, problem: Assignment, state: State, stream: Stream, item: int) -> int:
    """A place for an item: its own of today, one beside a machine of its cell, or any."""
    choice, cell = below(stream, 8), problem.cells[item]
    if choice < 2 and problem.homes[item] >= 0 and problem.homes[item] != state.places[item]:
        return problem.homes[item]
    if choice < 6 and cell >= 0:
        start = problem.member_starts[cell]
        place = state.places[problem.members[start + below(stream, problem.member_starts[cell + 1] - start)]]
        start = geometry.link_starts[place]
        return geometry.links[start + below(stream, geometry.link_starts[place + 1] - start)]
    return below(stream, len(state.items))


@inlined
def _is_within_cell(problem: Assignment, state: State, count: int) -> bool:
    cell = problem.cells[state.movers[0]]
    return cell == problem.cells[state.movers[count // 2]] and cell == problem.cells[state.movers[count - 1]]


@inlined
def _due(problem: Assignment, item: int, place: int, turned: bool) -> tuple[int, int, int]:
    """The charge, the surcharge and the number of moves that are due with an item on a place."""
    is_changed = signed(problem.owners[place] != problem.kinds[item] + turned)
    return is_changed * problem.charges[place], problem.surcharges[item, place], is_changed * problem.counts[place]


@inlined
def _more_due(problem: Assignment, state: State, count: int) -> tuple[int, int, int]:
    charge, surcharge, moves = 0, 0, 0
    for k in range(count):
        item = state.movers[k]
        before = _due(problem, item, state.places[item], state.turned[item])
        after = _due(problem, item, state.targets[k], state.turns[k])
        charge += after[0] - before[0]
        surcharge += after[1] - before[1]
        moves += after[2] - before[2]
    return charge, surcharge, moves


@inlined
def _more_handling(geometry: Geometry, problem: Assignment, state: State, count: int) -> int:
    """What the move adds, as far as that depends on the places alone."""
    trips, costs_to, costs = problem.trips, state.costs_to, geometry.costs
    more, start = 0, state.places[state.movers[0]]
    for k in range(count):
        item, old, new = state.movers[k], state.places[state.movers[k]], state.targets[k]
        if k + 1 < count:  # Each mover's trips, as if all others stood still. Around a ring, these sums telescope.
            following = state.movers[k + 1]
            for other in range(len(trips)):
                pull = np.int32(trips[item, other] - trips[following, other])
                more += signed(pull) * signed(np.int32(costs_to[new, other] - costs_to[start, other]))
        for before in range(k):  # But the other movers do not stand still.
            was, goes = state.places[state.movers[before]], state.targets[before]
            missed = costs[new, goes] - costs[new, was] - costs[old, goes] + costs[old, was]
            more += np.int64(trips[item, state.movers[before]]) * missed
    return more


@inlined
def _exchange(state: State, count: int) -> None:
    """Make the move, and leave in hand the move that undoes it."""
    for k in range(count):
        item = state.movers[k]
        state.places[item], state.targets[k] = state.targets[k], state.places[item]
        state.turned[item], state.turns[k] = state.turns[k], state.turned[item]
        state.items[state.places[item]] = item


@inlined
def _settle(geometry: Geometry, state: State, count: int) -> None:
    """Bring the table up to date with a move that is kept."""
    for k in range(count):
        item, place = state.movers[k], state.places[state.movers[k]]
        for other in range(len(state.places)):
            state.costs_to[other, item] = geometry.costs[place, other]


@inlined
def _gaps(points: Floats, sizes: Floats, state: State, item: int, other: int) -> tuple[float, float]:
    """Between two items' edges along x and along y; negative where their shadows overlap."""
    here, there = state.places[item], state.places[other]
    turn, other_turn = signed(state.turned[item]), signed(state.turned[other])
    gap_x = abs(points[here, 0] - points[there, 0]) - (sizes[item, turn] + sizes[other, other_turn]) / 2
    gap_y = abs(points[here, 1] - points[there, 1]) - (sizes[item, 1 - turn] + sizes[other, 1 - other_turn]) / 2
    return gap_x, gap_y


@inlined
def _mark(state: State, count: int, is_marked: bool) -> None:
    for k in range(count):
        state.marks[state.movers[k]] = is_marked


@allocation_free
def _handed_over(geometry: Geometry, problem: Assignment, state: State, count: int) -> int:
    """The cost of carrying that the movers save where their sizes bring them within reach of another machine."""
    saved = 0
    _mark(state, count, True)
    for k in range(count):
        item = state.movers[k]
        place = state.places[item]
        for entry in range(geometry.doubt_starts[place], geometry.doubt_starts[place + 1]):
            other = state.items[geometry.doubts[entry]]
            gap_x, gap_y = _gaps(geometry.points, problem.sizes, state, item, other)
            is_within_reach = max(gap_x, 0.0) + max(gap_y, 0.0) <= geometry.reach
            halves = 2 - signed(state.marks[other])  # Two movers each count half of their trips.
            saved += signed(is_within_reach) * halves * problem.trips[item, other]
    _mark(state, count, False)
    return saved * geometry.carrying


@allocation_free
def _clashes(geometry: Geometry, sizes: Floats, state: State, count: int) -> int:
    """Twice the number of overlaps that the movers have with any machine, or with a wall."""
    if not geometry.is_tight:
        return 0
    points, hall, clashes = geometry.points, geometry.hall, 0
    _mark(state, count, True)
    for k in range(count):
        item = state.movers[k]
        place, turn = state.places[item], signed(state.turned[item])
        x, y, across, along = points[place, 0], points[place, 1], sizes[item, turn] / 2, sizes[item, 1 - turn] / 2
        if across == 0:
            continue
        if min(x, hall[0] - x) < across - TOUCH or min(y, hall[1] - y) < along - TOUCH:
            clashes += 2
        for entry in range(geometry.near_starts[place], geometry.near_starts[place + 1]):
            other = state.items[geometry.near[entry]]
            gap_x, gap_y = _gaps(points, sizes, state, item, other)
            if sizes[other, 0] > 0 and max(gap_x, gap_y) < -TOUCH:
                clashes += 2 - signed(state.marks[other])  # Two movers each count their overlap.
    _mark(state, count, False)
    return clashes
