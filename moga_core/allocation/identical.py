"""Which of several identical machines goes to which cell: the one that need not move stays."""

from dataclasses import replace

import numpy as np
import scipy  # Its parts load on first use.

from moga_core.arrays import Ints, Labels
from moga_core.model.allocation import Allocation
from moga_core.model.labels import canonical
from moga_core.model.problem import Problem

_NEW, _NOWHERE = -1, -2  # A cell that continues none of today's, and the cell of a machine that has none.


def fewest_relocated(problem: Problem, labels: Labels, allocation: Allocation) -> tuple[Labels, Allocation]:
    """The same design, canonically numbered, with identical machines exchanged so that the fewest leave today's cell.

    Without a layout for today, those of one cell get neighbouring numbers.
    """
    labels, sets = canonical(labels), _identical(problem)
    homes, today = np.full(labels.max() + 1, _NEW), np.full(problem.size, _NOWHERE)
    if problem.today is not None:
        homes, today = _homes(problem, labels, sets), np.where(problem.bought, _NOWHERE, problem.today)
    takes_over = np.arange(problem.size)  # For each machine, the one that takes its place.
    for machines in sets:
        places, waiting = sorted(machines.tolist(), key=lambda i: labels[i]), []
        for machine in _dearest_first(problem, machines).tolist():
            if at_home := [i for i in places if homes[labels[i]] == today[machine]]:
                takes_over[at_home[0]] = machine
                places.remove(at_home[0])
            else:
                waiting.append(machine)
        takes_over[places] = sorted(waiting)
    dealt = np.empty_like(labels)
    dealt[takes_over] = labels
    return canonical(dealt), replace(allocation, machines=takes_over[allocation.machines])


def _identical(problem: Problem) -> list[Ints]:
    """Sets of machines of one work centre, with one available time, that no rule tells apart."""
    plant, units = problem.cell_plant, problem.units
    is_free = (np.bincount(units)[units] == 1) & ~np.isin(units, problem.conflicts) & ~problem.fixed
    sets: dict[tuple[int, float], list[int]] = {}
    for machine in np.flatnonzero(is_free).tolist():
        sets.setdefault((plant.work_centres.first[machine], plant.capacities[machine]), []).append(machine)
    return [np.array(machines) for machines in sets.values() if len(machines) > 1]


def _homes(problem: Problem, labels: Labels, sets: list[Ints]) -> Ints:
    """The cell of today that each cell continues, given that identical machines may be exchanged."""
    assert problem.today is not None
    k, names = int(labels.max()) + 1, len(problem.today_names)
    stays, worth = np.zeros((k, names)), ~problem.bought * (1.0 + problem.fixed * problem.size)
    for machines in sets:
        today = problem.today[machines[~problem.bought[machines]]]
        stays += np.minimum.outer(np.bincount(labels[machines], minlength=k), np.bincount(today, minlength=names))
        worth[machines] = 0
    np.add.at(stays, (labels, problem.today), worth)
    cells, matched = scipy.optimize.linear_sum_assignment(stays, maximize=True)
    homes = np.full(k, _NEW)
    homes[cells] = matched
    return homes


def _dearest_first(problem: Problem, machines: Ints) -> Ints:
    """Those that are bolted down, and then those that cost most to move, have the first claim to stay."""
    if (site := problem.cell_plant.site) is None:
        return machines
    return machines[np.lexsort((-np.nan_to_num(site.moving_cost[machines]), ~site.fixed[machines]))]
