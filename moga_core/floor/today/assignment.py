"""The quadratic assignment problem with side constraints, as the kernels see it.

There are as many items as places: the machines, then a blank for each place left empty. An item is a machine's duty
in the design, which any machine of its kind can take over. So a move is charged to the place: it is due when what
stands there afterwards is not of the kind, or not turned the way, that stands there now.

Handling and charges are whole numbers, so that sums do not drift and the processor can take several terms at once.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from moga_core.arrays import Bools, Floats, Ints

Int32s = NDArray[np.int32]
Rank = tuple[int, int, float]  # Overlaps, faults of the cells' shapes, and cost: they count in that order.
PAST_LIMIT = 1 << 40  # Stands for the overlaps of a state that passes a limit.


class Geometry(NamedTuple):
    """The places. Lists of lists are laid end to end, with their starts."""

    points: Floats
    hall: Floats
    costs: Int32s  # Of a trip between two places, taken as carried unless any two machines there are within reach.
    carrying: int  # Half of what carrying adds to the cost of a trip.
    reach: float
    doubts: Ints  # For each place, those whose being within reach depends on the machines' sizes.
    doubt_starts: Ints
    links: Ints  # Each place's neighbours.
    link_starts: Ints
    is_tight: bool  # Whether any machine might not fit any place.
    near: Ints  # For each place, those from which a machine could reach into it.
    near_starts: Ints
    shadows: Int32s  # How far along each of some directions each place lies. The first two are x and y.
    spacing: int  # The usual distance between neighbours, in the unit of the shadows.


class Assignment(NamedTuple):
    trips: Int32s
    sizes: Floats
    kinds: Ints  # Even numbers. One more stands for the same kind, turned.
    homes: Ints  # Each item's place now, or -1.
    held: Bools
    movable: Ints  # The items from which moves start, each as often as it is to be drawn.
    cells: Ints  # -1 for an item that need not stand with any other.
    members: Ints  # Of each cell.
    member_starts: Ints
    spans: Ints  # The longest of each cell, in the unit of the shadows.
    owners: Ints  # The kind that stands on each place now, or -1.
    charges: Ints  # For moving the machine that stands on each place now.
    counts: Ints  # 1 for a place whose machine counts against `most_moves`.
    most_moves: int
    most_charge: int
    surcharges: Ints  # For each item on each place. They steer the search, and do not count against `most_charge`.
    sole_cell: int  # One within whose outline no other machine may stand, unless that is held; or -1.


class Schedule(NamedTuple):
    weight: float  # Of handling, beside charges, while annealing.
    true_weight: float  # The same, in judging which state is the best.
    hot: float
    cold: float
    penalty: float  # Of a broken constraint, at first.
    work: float  # Counted in steps of about a nanosecond.
    has_shapes: bool = True  # Whether cells must be compact.
    is_graded: bool = True  # Whether a fault of shape weighs more the worse it is.


class Placement(NamedTuple):
    rank: Rank
    places: Ints
    turned: Bools


class State(NamedTuple):
    places: Ints
    turned: Bools
    items: Ints  # On each place.
    costs_to: Int32s  # Of a trip from each place to each item.
    movers: Ints  # The items of the move in hand, where each goes, and whether turned.
    targets: Ints
    turns: Bools
    marks: Bools
    lows: Int32s  # The least shadow of each cell in each direction. Three more rows keep those before the move.
    highs: Int32s
    breaches: Ints  # Between two cells that no line parts, and on the diagonal of a span. Three more rows likewise.
    changed: Ints  # The cell that each mover has changed, or -1.


def new_state(geometry: Geometry, problem: Assignment, places: Ints, turned: Bools) -> State:
    n, cells, directions = len(places), len(problem.spans), geometry.shadows.shape[1]
    return State(
        places=places.copy(),
        turned=turned.copy(),
        items=np.argsort(places),
        costs_to=np.ascontiguousarray(geometry.costs[:, places]),
        movers=np.arange(max(n, 3)),
        targets=np.zeros(3, np.int64),
        turns=np.zeros(3, bool),
        marks=np.zeros(n, bool),
        lows=np.zeros((cells + 3, directions), np.int32),
        highs=np.zeros((cells + 3, directions), np.int32),
        breaches=np.zeros((cells + 3, cells), np.int64),
        changed=np.zeros(3, np.int64),
    )
