"""The kernel of best blocks with the number of cells free: an iterated local search."""

from typing import NamedTuple

import numpy as np

from moga_core.arrays import Ints
from moga_core.compiled import kernel
from moga_core.rivals.families import Side, assign


class Held(NamedTuple):
    cells: Ints
    score: Ints  # Their efficacy, as a numerator and a denominator.


@kernel
def regroup(machines: Side, parts: Side, current: Held, best: Held, trials: int, temperature: float, seed: int) -> None:
    """Walk on from the `current` cells, and keep the `best` met; both are updated in place.

    Each trial disturbs the cells, then fits families and cells to each other until they settle. One that
    loses is still taken now and then: `temperature` is the loss, in operations, that is taken one time in e.
    """
    np.random.seed(seed)  # Compiled code has a generator for each thread.
    size = len(current.cells)
    trial, families = np.zeros(size, np.int64), np.zeros(len(parts.starts) - 1, np.int64)
    for _ in range(trials):
        for machine in range(size):
            trial[machine] = current.cells[machine]
        _disturb(machines, parts, trial)
        count = _close_gaps(trial)
        if count > len(families):
            continue
        inside, total = assign(parts, machines, trial, count, current.score[0], current.score[1], families)
        for_machines, before = True, -1.0
        while inside / total > before:
            before = inside / total
            if for_machines:
                inside, total = assign(machines, parts, families, count, inside, total, trial)
            else:
                inside, total = assign(parts, machines, trial, count, inside, total, families)
            for_machines = not for_machines
        for held, slack in ((best, 0.0), (current, -temperature * np.log(1 - np.random.random()))):
            if inside + slack > total * held.score[0] / held.score[1]:
                held.score[0], held.score[1] = inside, total
                for machine in range(size):
                    held.cells[machine] = trial[machine]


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
