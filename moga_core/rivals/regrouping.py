"""The kernel of best blocks with the number of cells free: an iterated local search."""

import numpy as np

from moga_core.arrays import Ints
from moga_core.compiled import kernel
from moga_core.rivals.families import Side, assign


@kernel
def regroup(
    machines: Side, parts: Side, current: Ints, best: Ints, trials: int, heat: float, seed: int
) -> None:
    """Walk on from the `current` cells, and keep the `best` met; both are updated in place.

    Each trial disturbs the cells and lets them settle. One that loses is still taken now and then: `heat` is
    the loss, in operations left outside their cells, that is taken about one time in three.
    """
    np.random.seed(seed)  # Compiled code has a generator for each thread.
    size, limit = len(current), min(len(current), len(parts.starts) - 1)
    trial, families = np.zeros(size, np.int64), np.zeros(len(parts.starts) - 1, np.int64)
    inside, total = np.int64(0), np.int64(1)
    record = -1.0
    for turn in range(-2, trials):  # The first two turns score the designs given.
        source = best if turn == -2 else current
        for machine in range(size):
            trial[machine] = source[machine]
        if turn >= 0:
            _disturb(machines, parts, trial)
        count = _close_gaps(trial)
        if count > limit:
            continue
        found, over = assign(parts, machines, trial, count, inside, total, families)
        while True:
            before = found / over
            found, over = assign(machines, parts, families, count, found, over, trial)
            if found / over <= before and turn >= 0:
                break
            found, over = assign(parts, machines, trial, count, found, over, families)
            if found / over <= before:
                break
        if found / over > record:
            record = found / over
            for machine in range(size):
                best[machine] = trial[machine]
        if turn < 0 or found - over * inside / total >= heat * np.log(1 - np.random.random()):
            inside, total = found, over
            if turn > -2:
                for machine in range(size):
                    current[machine] = trial[machine]


@kernel
def _disturb(machines: Side, parts: Side, cells: Ints) -> None:
    """Once or more: move a machine, merge two cells, or open a cell for some of a part's machines."""
    size = len(cells)
    for fresh in range(size, size + 3):
        machine, other = _below(size), _below(size)
        first, last = machines.starts[machine], machines.starts[machine + 1]
        route_start = route_end = 0
        if last > first and np.random.random() < 0.9:
            part = machines.visits[first + _below(last - first)]
            route_start, route_end = parts.starts[part], parts.starts[part + 1]
            other = parts.visits[route_start + _below(route_end - route_start)]
        origin, target, kind = cells[machine], cells[other], np.random.random()
        if kind < 0.25 or (origin == target and kind < 0.6):
            cells[machine] = fresh
            share = np.random.random()
            for visit in range(route_start, route_end):
                if np.random.random() < share:
                    cells[parts.visits[visit]] = fresh
        elif kind < 0.45:
            for member in range(size):
                if cells[member] == origin:
                    cells[member] = target
        else:
            cells[machine] = cells[_below(size)] if origin == target else target
        if np.random.random() < 0.5:
            break


@kernel
def _close_gaps(cells: Ints) -> int:
    """Number the cells from 0 without a gap, and count them."""
    numbers, count = np.zeros(len(cells) + 3, np.int64), 0
    for machine in range(len(cells)):
        if numbers[cells[machine]] == 0:
            count += 1
            numbers[cells[machine]] = count
        cells[machine] = numbers[cells[machine]] - 1
    return count


@kernel
def _below(limit: int) -> int:
    return int(np.random.random() * limit)
