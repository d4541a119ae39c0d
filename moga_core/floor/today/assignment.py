"""Simulated annealing for the quadratic assignment problem, with side constraints of fit and connected cells.

There are as many items as places: the machines, then a blank for each place left empty. Travel and the charges for
moving are whole numbers, so that sums do not drift and the processor can take several terms at once.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from moga_core.arrays import Bools, Floats, Ints
from moga_core.compiled import allocation_free, inlined, signed
from moga_core.floor.geometry import TOUCH
from moga_core.floor.sampling import Stream, allowance, below

_STAGES = 200  # Temperatures in a run.
_NEVER = 12.0  # A rise of so many temperatures is as good as never accepted.


class Assignment(NamedTuple):
    """The problem. Lists of lists are laid end to end, with their starts."""

    trips: NDArray[np.int32]
    distances: NDArray[np.int32]
    homes: Ints  # Each item's place today, or -1.
    charges: Ints  # For leaving it, or turning in it.
    held: Bools
    movable: Ints  # The machines that are not held.
    cells: Ints  # -1 for an item that need not stand with any other.
    members: Ints  # Of each cell, those held first.
    member_starts: Ints
    links: Ints  # Each place's neighbours.
    link_starts: Ints
    spacing: int  # The usual distance between neighbours.
    is_tight: bool  # Whether any machine might not fit any place.
    near: Ints  # For each place, those from which a machine could reach into it.
    near_starts: Ints
    sizes: Floats
    points: Floats
    hall: Floats


class Schedule(NamedTuple):
    weight: float  # Of travel, beside charges, while annealing.
    true_weight: float  # The same, in judging which state is the best.
    hot: float
    cold: float
    penalty: float  # Of a broken constraint, at first.
    work: float  # Counted in steps of about a nanosecond.


class State(NamedTuple):
    places: Ints
    turned: Bools
    items: Ints  # On each place.
    reach: NDArray[np.int32]  # From each place to each item.
    strays: Ints  # Of each cell.
    movers: Ints  # The items of the move in hand, where each goes, and whether turned.
    targets: Ints
    turns: Bools
    cell_strays: Ints  # What the move makes of the strays of each mover's cell.
    marks: Bools
    queue: Ints


def new_state(problem: Assignment, places: Ints, turned: Bools) -> State:
    n = len(places)
    return State(
        places=places.copy(),
        turned=turned.copy(),
        items=np.argsort(places),
        reach=np.ascontiguousarray(problem.distances[:, places]),
        strays=np.zeros(len(problem.member_starts), np.int64),
        movers=np.arange(max(n, 3)),
        targets=np.zeros(3, np.int64),
        turns=np.zeros(3, bool),
        cell_strays=np.zeros(3, np.int64),
        marks=np.zeros(n, bool),
        queue=np.zeros(n, np.int64),
    )


@allocation_free
def anneal(
    problem: Assignment, state: State, schedule: Schedule, best: Ints, best_turned: Bools, stream: Stream, halt: Bools
) -> tuple[int, int, float]:
    """Leave the best state met in `best`, and return its clashes, its strays and its cost, which rank it in that order.

    Broken constraints are allowed on the way, at a penalty that rises while they last and falls while there are none.
    """
    n = len(state.places)
    clashes, strays, travel, charge = _clashes(problem, state, n), 0, 0, 0
    for cell in range(len(problem.member_starts) - 1):
        state.strays[cell] = _strays(problem, state, cell)
        strays += state.strays[cell]
    for item in range(n):
        charge += _charge(problem, item, state.places[item], state.turned[item])
        for other in range(item):
            travel += np.int64(problem.trips[item, other]) * state.reach[state.places[item], other]
    record = (clashes, strays, charge + schedule.true_weight * travel)
    penalty, is_free = schedule.penalty, not (problem.is_tight or len(problem.members))

    for stage in range(_STAGES):
        temperature = schedule.hot * (schedule.cold / schedule.hot) ** (stage / _STAGES)
        temperature *= min(1.0, (_STAGES - stage) / 10)  # The last stages are a descent.
        work = schedule.work / _STAGES
        while work > 0 and not halt[0]:
            count = _propose(problem, state, stream, is_free)
            work -= 35 + count * (n // 8 + (0 if is_free else 20))
            if count == 0:
                continue
            more_travel, more_charge = _changes(problem, state, count)
            rise = more_charge + schedule.weight * more_travel
            least_rise = rise
            if clashes + strays:
                least_rise -= penalty * _at_stake(problem, state, count, clashes)
            if least_rise > _NEVER * temperature:
                continue
            allowed = allowance(stream, temperature)
            if least_rise > allowed:
                continue

            more_clashes = -_clashes(problem, state, count) if clashes else 0
            _exchange(state, count)
            more_strays = 0
            if not is_free:
                more_clashes += _clashes(problem, state, count)
                more_strays, visited = _recount(problem, state, count)
                work -= 40 + 12 * visited
                if rise + penalty * (more_clashes + more_strays) > allowed:
                    _exchange(state, count)
                    continue
            _settle(problem, state, count)
            work -= 20 + count * n
            clashes, strays = clashes + more_clashes, strays + more_strays
            travel, charge = travel + more_travel, charge + more_charge
            if (clashes, strays, charge + schedule.true_weight * travel) < record:
                record = (clashes, strays, charge + schedule.true_weight * travel)
                for item in range(n):
                    best[item], best_turned[item] = state.places[item], state.turned[item]
        penalty = penalty * 1.06 if clashes + strays else max(penalty * 0.94, temperature)
    return record


@inlined
def _propose(problem: Assignment, state: State, stream: Stream, is_free: bool) -> int:
    """Draw a turn, a swap or a ring of three, and return how many items it moves; 0 if it is no move."""
    first = problem.movable[below(stream, len(problem.movable))]
    second = state.items[below(stream, len(state.items)) if is_free else _target(problem, state, stream, first)]
    last, count = second, 1 if second == first else 2
    if count == 2 and not is_free and below(stream, 3) == 0:
        last, count = state.items[_target(problem, state, stream, second)], 3
    if problem.held[second] or problem.held[last] or (count == 3 and (last == first or last == second)):  # noqa: SIM109
        return 0
    state.movers[0], state.movers[1], state.movers[2] = first, second, last
    for k in range(count):
        item, place = state.movers[k], state.places[state.movers[k + 1 if k + 1 < count else 0]]
        state.targets[k] = place
        can_turn = problem.is_tight and problem.sizes[item, 0] != problem.sizes[item, 1]
        state.turns[k] = can_turn and below(stream, 8 if place == problem.homes[item] else 2) == 0
    return count if count > 1 or state.turns[0] != state.turned[first] else 0


@inlined
def _target(problem: Assignment, state: State, stream: Stream, item: int) -> int:
    """A place for an item: its own of today, one beside a machine of its cell, or any."""
    kind, cell = below(stream, 8), problem.cells[item]
    if kind < 2 and problem.homes[item] >= 0 and problem.homes[item] != state.places[item]:
        return problem.homes[item]
    if kind < 6 and cell >= 0:
        start = problem.member_starts[cell]
        place = state.places[problem.members[start + below(stream, problem.member_starts[cell + 1] - start)]]
        start = problem.link_starts[place]
        return problem.links[start + below(stream, problem.link_starts[place + 1] - start)]
    return below(stream, len(state.items))


@inlined
def _changes(problem: Assignment, state: State, count: int) -> tuple[int, int]:
    """What the move adds to travel and to the charges."""
    trips, reach, far = problem.trips, state.reach, problem.distances
    travel, charge, start = 0, 0, state.places[state.movers[0]]
    for k in range(count):
        item, old, new = state.movers[k], state.places[state.movers[k]], state.targets[k]
        charge += _charge(problem, item, new, state.turns[k]) - _charge(problem, item, old, state.turned[item])
        if k + 1 < count:  # Each mover's trips, as if all others stood still. Around a ring, these sums telescope.
            following = state.movers[k + 1]
            for other in range(len(trips)):
                pull = np.int32(trips[item, other] - trips[following, other])
                travel += signed(pull) * signed(np.int32(reach[new, other] - reach[start, other]))
        for before in range(k):  # But the other movers do not stand still.
            was, goes = state.places[state.movers[before]], state.targets[before]
            missed = far[new, goes] - far[new, was] - far[old, goes] + far[old, was]
            travel += np.int64(trips[item, state.movers[before]]) * missed
    return travel, charge


@inlined
def _charge(problem: Assignment, item: int, place: int, turned: bool) -> int:
    return problem.charges[item] * ((place != problem.homes[item]) | turned)


@inlined
def _at_stake(problem: Assignment, state: State, count: int, clashes: int) -> int:
    """No fewer than the broken constraints that the move could mend."""
    for k in range(count):
        clashes += state.strays[problem.cells[state.movers[k]]]
    return clashes


@inlined
def _exchange(state: State, count: int) -> None:
    """Make the move, and leave in hand the move that undoes it."""
    for k in range(count):
        item = state.movers[k]
        state.places[item], state.targets[k] = state.targets[k], state.places[item]
        state.turned[item], state.turns[k] = state.turns[k], state.turned[item]
        state.items[state.places[item]] = item


@inlined
def _settle(problem: Assignment, state: State, count: int) -> None:
    """Bring the tables up to date with a move that is kept."""
    for k in range(count):
        item, place = state.movers[k], state.places[state.movers[k]]
        state.strays[problem.cells[item]] = state.cell_strays[k]
        for other in range(len(state.places)):
            state.reach[other, item] = problem.distances[place, other]


@inlined
def _recount(problem: Assignment, state: State, count: int) -> tuple[int, int]:
    """The strays that a move has added, and the number of machines that were visited to find that out."""
    cells, movers = problem.cells, state.movers
    is_within_cell = cells[movers[0]] == cells[movers[1]] and cells[movers[0]] == cells[movers[count - 1]]
    added, visited = 0, 0
    for k in range(count):
        cell = cells[movers[k]]
        twin = 0 if cell == cells[movers[0]] else 1 if cell == cells[movers[1]] else 2
        if twin < k:
            state.cell_strays[k] = state.cell_strays[twin]
        elif cell < 0 or is_within_cell:
            state.cell_strays[k] = state.strays[cell]
        else:
            state.cell_strays[k] = _strays(problem, state, cell)
            added += state.cell_strays[k] - state.strays[cell]
            visited += problem.member_starts[cell + 1] - problem.member_starts[cell]
    return added, visited


@allocation_free
def _strays(problem: Assignment, state: State, cell: int) -> int:
    """The machines of a cell outside its main group, which is that of its first held machine, or else the largest.

    A held stray cannot come to the group, so it also counts its distance, and draws the group towards it.
    """
    start, end = problem.member_starts[cell], problem.member_starts[cell + 1]
    marks, queue = state.marks, state.queue
    reached, main, gaps = 0, 0, 0
    for k in range(start, end):
        seed = problem.members[k]
        if marks[seed]:
            continue
        if k > start and problem.held[problem.members[start]]:
            if not problem.held[seed]:
                break
            gap = 1 << 62
            for done in range(main):
                gap = min(gap, problem.distances[state.places[seed], state.places[queue[done]]])
            gaps += gap // problem.spacing
            continue
        first = done = reached
        marks[seed], queue[reached], reached = True, seed, reached + 1
        while done < reached:
            place, done = state.places[queue[done]], done + 1
            for link in range(problem.link_starts[place], problem.link_starts[place + 1]):
                item = state.items[problem.links[link]]
                if problem.cells[item] == cell and not marks[item]:
                    marks[item], queue[reached], reached = True, item, reached + 1
        main = max(main, reached - first)
    for done in range(reached):
        marks[queue[done]] = False
    return end - start - main + gaps


@allocation_free
def _clashes(problem: Assignment, state: State, count: int) -> int:
    """Twice the number of overlaps that the movers have with any machine, or with a wall."""
    if not problem.is_tight:
        return 0
    sizes, points, clashes = problem.sizes, problem.points, 0
    for k in range(count):
        state.marks[state.movers[k]] = True
    for k in range(count):
        item = state.movers[k]
        place, turn = state.places[item], int(state.turned[item])
        x, y, across, along = points[place, 0], points[place, 1], sizes[item, turn] / 2, sizes[item, 1 - turn] / 2
        if across == 0:
            continue
        if min(x, problem.hall[0] - x) < across - TOUCH or min(y, problem.hall[1] - y) < along - TOUCH:
            clashes += 2
        for entry in range(problem.near_starts[place], problem.near_starts[place + 1]):
            there = problem.near[entry]
            other = state.items[there]
            turn = int(state.turned[other])
            gap_x = abs(points[there, 0] - x) - across - sizes[other, turn] / 2
            gap_y = abs(points[there, 1] - y) - along - sizes[other, 1 - turn] / 2
            if sizes[other, 0] > 0 and max(gap_x, gap_y) < -TOUCH:
                clashes += 1 if state.marks[other] else 2  # Two movers each count their overlap.
    for k in range(count):
        state.marks[state.movers[k]] = False
    return clashes
