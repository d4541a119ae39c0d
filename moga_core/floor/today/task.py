"""Which machine is to stand on which place: the question in the plant's units, and its answer."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy  # Its parts load on first use.

from moga_core.arrays import Bools, Floats, Ints, starts_of
from moga_core.floor.compact import longest_span
from moga_core.floor.today.assignment import Assignment, Geometry, Int32s
from moga_core.floor.today.places import Places, unit
from moga_core.floor.today.search import Effort, search

_NO_LIMIT = 1 << 60
_LATER = 0.5  # The weight of a move that a later phase would make, if that phase is built.


@dataclass(frozen=True, eq=False, kw_only=True)
class Task:
    """Arrays have an entry for each machine.

    Args:
        trips: Between each two machines.
        sizes: 0 for a machine that is not there yet.
        kinds: Machines of one kind and size may take over each other's cell and trips.
        cells: -1 for a machine that need not stand with any other.
        homes: Each machine's place now, or -1.
        turned: How it stands there.
        pins: The place on which a machine must stand, or -1.
        pins_turned: How it must stand there.
        charges: For moving it from its home.
        counted: Whether that counts against `most_moves`.
        goals: The place on which each machine is to stand after later phases. A machine that must give
            way goes to such a place if it can, so that it need not move twice.
        new_cell: The cell that a phase builds. No machine that waits for its cell may stand within it, and such
            machines get no credit for shortening the trips among themselves, so they move only for the cell's sake.
    """

    trips: Floats
    sizes: Floats
    kinds: Ints
    cells: Ints
    homes: Ints
    turned: Bools
    pins: Ints
    pins_turned: Bools
    charges: Floats
    counted: Bools
    most_moves: int | None = None
    most_charges: float = math.inf
    goals: Ints | None = None
    new_cell: int | None = None


class Solution(NamedTuple):
    """Entry i is about the cell and trips that the task gave machine i. `machines[i]`, of its kind, has them now."""

    machines: Ints
    places: Ints
    turned: Bools
    fits: bool  # Whether nothing overlaps, and the limits are kept.
    faults: int  # Spans that are too long, and pairs of cells that no line parts.


def solved(places: Places, task: Task, effort: Effort) -> Solution:
    """The least charges and handling that are found. It is never worse than moving only what the pins ask for."""
    m = len(task.homes)
    problem, weight = _assignment(places, task)
    found = search(places.geometry, problem, *_start(problem, task), weight, effort)
    clashes, faults, _ = found.rank
    where = found.places[:m]
    return Solution(_machines(problem, task, where), where, found.turned[:m], clashes == 0, faults)


def _assignment(places: Places, task: Task) -> tuple[Assignment, float]:
    """The problem in whole numbers, and the weight of its handling beside its charges."""
    geometry, n = places.geometry, len(places.points)
    blanks = (0, n - len(task.homes))
    a_trip = unit(task.trips.sum(), 30)
    trips = np.rint(np.pad(task.trips, blanks) / a_trip).astype(np.int32)
    most_handling = max(float(trips.sum(dtype=np.int64)) * float(geometry.costs.max()), 1.0)
    # Each of charges and handling settles the ties of the other.
    worth = 1e-5 * min(task.charges[task.charges > 0], default=1.0) / most_handling
    if places.is_priced:
        worth = max(worth, a_trip * places.a_cost)
    a_charge = unit(task.charges.sum() + worth * most_handling, 50)

    sizes, is_held = np.pad(task.sizes, (blanks, (0, 0))), np.pad(task.pins >= 0, blanks)
    homes = np.pad(task.homes, blanks, constant_values=-1)
    is_machine = sizes[:, 0] > 0
    kinds = 2 * np.unique(np.column_stack([np.pad(task.kinds, blanks), sizes]), axis=0, return_inverse=True)[1]
    at_home = np.flatnonzero(task.homes >= 0)
    owners, charges, counts = np.full(n, -1), np.zeros(n, np.int64), np.zeros(n, np.int64)
    owners[task.homes[at_home]] = kinds[at_home] + task.turned[at_home]
    charges[task.homes[at_home]] = np.rint(task.charges[at_home] / a_charge) + 1
    counts[task.homes[at_home]] = task.counted[at_home]
    cells = np.pad(task.cells, blanks, constant_values=-1)
    if (cells == cells[0]).all():  # One cell on all places is as compact as can be.
        cells[:] = -1
    in_cell = cells >= 0
    _, cells[in_cell], cell_sizes = np.unique(cells[in_cell], return_inverse=True, return_counts=True)
    movable = np.flatnonzero(is_machine & ~is_held)
    most_charge, sole_cell = _NO_LIMIT, -1
    is_alike = kinds[:, None] // 2 == owners // 2
    surcharges = np.zeros((n, n))
    if task.goals is not None:
        surcharges[:, task.goals] = _LATER * task.charges * (kinds[:, None] != kinds[: len(task.goals)])
    if task.new_cell is not None and in_cell.any():
        sole_cell = int(cells[np.argmax(task.cells == task.new_cell)])
        is_new = cells == sole_cell
        among_others = trips * np.outer(~is_new, ~is_new)
        surcharges += worth * _losses(geometry, among_others, homes) * ~is_alike
        trips = trips - among_others
        if len(own := movable[in_cell[movable]]):
            movable = np.append(movable, np.resize(own, 2 * len(movable)))
    if task.most_charges < task.charges.sum():
        most_charge = math.floor(task.most_charges / a_charge) + 2 * n  # Each charge was rounded up by less than 2.
    spans = [longest_span(places.points, size) / places.a_shadow for size in cell_sizes.tolist()]
    problem = Assignment(
        trips=trips,
        sizes=sizes,
        kinds=kinds,
        homes=homes,
        held=is_held,
        movable=movable,
        cells=cells,
        members=np.argsort(cells, kind="stable")[(~in_cell).sum() :].copy(),
        member_starts=starts_of(cell_sizes),
        spans=np.array(spans, dtype=np.int64),
        owners=owners,
        charges=charges,
        counts=counts,
        most_moves=n if task.most_moves is None else task.most_moves,
        most_charge=most_charge,
        surcharges=np.rint(surcharges / a_charge).astype(np.int64),
        sole_cell=sole_cell,
    )
    return problem, worth / a_charge


def _losses(geometry: Geometry, trips: Int32s, homes: Ints) -> Floats:
    """The handling that each item would add on each place, if all others stayed at home. A saving counts as 0."""
    there = np.flatnonzero(homes >= 0)
    costs = geometry.costs[homes[there]].astype(np.float64)
    handling = scipy.sparse.csr_array(trips[:, there].astype(np.float64)) @ costs
    losses = np.zeros_like(handling)
    losses[there] = handling[there] - handling[there, homes[there], None]
    return np.asarray(losses.clip(min=0))


def _start(problem: Assignment, task: Task) -> tuple[Ints, Bools]:
    """Machines on their pins, or else at home. The others take a place that their like has left, or else any."""
    n, m = len(problem.homes), len(task.homes)
    places = np.where(np.isin(problem.homes, task.pins), -1, problem.homes)
    places[:m] = np.where(task.pins >= 0, task.pins, places[:m])
    turned = np.pad(np.where(task.pins >= 0, task.pins_turned, task.turned), (0, n - m))
    empty = np.setdiff1d(np.arange(n), places).tolist()
    for item in np.flatnonzero(places < 0):
        if alike := [place for place in empty if problem.owners[place] // 2 == problem.kinds[item] // 2]:
            places[item], turned[item] = alike[0], problem.owners[alike[0]] % 2
            empty.remove(alike[0])
    places[places < 0] = empty
    return places, turned


def _machines(problem: Assignment, task: Task, places: Ints) -> Ints:
    """The machine for each entry: the one of its kind that stands there already, or else one that keeps its cell."""
    m = len(places)
    kinds, standing_there = problem.kinds[:m], np.full(len(problem.homes), -1)
    standing_there[task.homes[task.homes >= 0]] = np.flatnonzero(task.homes >= 0)
    machines = np.where(problem.owners[places] // 2 == kinds // 2, standing_there[places], -1)
    is_spare = ~np.isin(np.arange(m), machines)
    for keeps_cell in (True, False):
        for entry in np.flatnonzero(machines < 0):
            suits = is_spare & (kinds == kinds[entry])
            if keeps_cell:
                suits &= task.cells == task.cells[entry]
            if suits.any():
                machines[entry] = suits.argmax()
                is_spare[machines[entry]] = False
    return machines
