"""The machines that riggers move from one floor to another, in an order in which each place is free when needed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats
from moga_core.floor.geometry import overlap, same_point


class Standing(NamedTuple):
    """A floor: each machine's centre, or NaN if it is not there, and its width and depth as it stands."""

    centres: Floats
    sizes: Floats


class Move(NamedTuple):
    """One machine's way to its new place. It has no `origin` if it is bought, or if its place today is not known.

    Where machines wait for each other's places in a ring, one must make way. `set_aside` names those to lift out before
    this move. Each has its own move later in the list.
    """

    machine: str
    origin: tuple[float, float] | None
    target: tuple[float, float]
    turned: bool = False
    set_aside: tuple[str, ...] = ()


def changes_place(before: Standing, after: Standing) -> Bools:
    """The machines that arrive, move or turn."""
    stays = same_point(before.centres, after.centres) & (before.sizes == after.sizes).all(axis=1)
    return ~stays & ~np.isnan(after.centres[:, 0])


def move_order(
    machines: Sequence[str], before: Standing, after: Standing, moving: Bools | None = None
) -> tuple[Move, ...]:
    """One move for each of the `moving` machines: by default, those that change place."""
    waiting = changes_place(before, after) if moving is None else moving.copy()
    is_in_the_way = overlap(*after, *before) & waiting  # Row i marks the machines that stand on the target of i.
    np.fill_diagonal(is_in_the_way, False)
    moves: list[Move] = []
    aside: list[str] = []
    while waiting.any():
        ready = np.flatnonzero(waiting & ~is_in_the_way.any(axis=1))
        if len(ready):
            i = int(ready[0])
            origin = None if np.isnan(before.centres[i, 0]) else _point(before.centres[i])
            is_turned = bool((before.sizes[i] != after.sizes[i]).any())
            moves.append(Move(machines[i], origin, _point(after.centres[i]), is_turned, tuple(aside)))
            waiting[i], aside = False, []
        else:
            i = _smallest_on_a_ring(is_in_the_way, int(waiting.argmax()), before.sizes)
            aside.append(machines[i])
        is_in_the_way[:, i] = False
    return tuple(moves)


def _smallest_on_a_ring(is_in_the_way: Bools, start: int, sizes: Floats) -> int:
    """Every machine that waits has another in its way, so to follow them from any leads round a ring."""
    path = [start]
    while (following := int(is_in_the_way[path[-1]].argmax())) not in path:
        path.append(following)
    return min(path[path.index(following) :], key=lambda i: sizes[i].prod())


def _point(centre: Floats) -> tuple[float, float]:
    return float(centre[0]), float(centre[1])
