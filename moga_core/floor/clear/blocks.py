"""The rectangles of a clear floor: one for each cell, and one for each work centre of shared stations."""

import math
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.floor.clear.rows import Rows, lay_rows
from moga_core.floor.geometry import SNUG, TOUCH

NO_OBSTACLES = np.empty((0, 4))
_ANCHORS, _OFFSETS = 4, 10  # How many held machines, and places for each in a row, are tried.


class Block(NamedTuple):
    """Machines in the order of their rows, which start at the origin unless held machines anchor them."""

    order: Ints
    rows: Rows
    is_anchored: bool = False


def free_block(order: Ints, sizes: Floats, gangway: float, fewest_rows: int, longest: float) -> Block:
    """In as few rows as keep it within the `longest` length, if any number does."""
    number = min(fewest_rows, len(order))
    while True:
        rows = shortest(Rows(0.0, 0.0, 0.0, float(sizes[order, 1].max()), gangway, number), order, sizes, NO_OBSTACLES)
        if rows.length <= longest + SNUG or number >= len(order):
            return Block(order, rows)
        number = min(max(number + 2 - number % 2, math.ceil(sizes[order, 0].sum() / longest / 2) * 2), len(order))


def shortest(rows: Rows, order: Ints, sizes: Floats, obstacles: Floats) -> Rows:
    """The rows, no shorter than they are, and just long enough for the machines."""
    scratch = np.empty_like(sizes)
    short, long = rows.length, max(rows.length, obstacles[:, 2].max(initial=rows.x) - rows.x) + sizes[order, 0].sum()
    while long - short > SNUG / 2:
        middle = (short + long) / 2
        fits = lay_rows(rows._replace(length=middle), order, sizes, obstacles, scratch)
        short, long = (short, middle) if fits else (middle, long)
    return rows._replace(length=float(long))


def anchored_block(
    block: Block, sizes: Floats, own: Floats, others: Floats, aisle: float, hall: tuple[float, float]
) -> Block | None:
    """The block with its rows laid through its `own` held machines; None if there is no room for that.

    Of the ways that keep an aisle from the `others`, it takes the one whose rectangle is least, and then the one that
    leaves them most room. Held machines and others are rows of corners: x, y, x, y.
    """
    order, free = block.order, block.rows
    rows = free._replace(number=max(free.number, 2))
    offsets = np.append(0.0, sizes[order, 0].cumsum())
    offsets = offsets[offsets <= free.length + TOUCH]
    needed = np.clip(_gaps(around(own), others), 0.0, aisle)  # Held machines may leave less than an aisle.
    options = []
    for left, low, right, high in own[:_ANCHORS].tolist():
        for row in range(rows.number):
            floor = row * rows.row_depth + (row + 1) // 2 * rows.gangway
            y = low - floor if row % 2 else high - rows.row_depth - floor
            y = max(min(y, hall[1] - rows.depth), 0.0)
            for offset in offsets[np.unique(np.linspace(0, len(offsets) - 1, _OFFSETS).astype(int))].tolist():
                x = max(left - offset, 0.0)
                option = shortest(rows._replace(x=x, y=y, length=right - x), order, sizes, own)
                whole = around(np.vstack([own, corners_of(option)]))
                gaps = _gaps(whole, others)
                if (gaps >= needed - TOUCH).all() and (whole[2:] <= np.array(hall) + TOUCH).all():
                    area, room = round(float(np.prod(whole[2:] - whole[:2])), 3), gaps.min(initial=math.inf)
                    options.append((area, -min(room, aisle + free.length), x + y, option))
    return Block(order, min(options)[-1], True) if options else None


def corners_of(rows: Rows) -> Floats:
    return np.array([rows.x, rows.y, rows.x + rows.length, rows.y + rows.depth])


def around(rectangles: Floats) -> Floats:
    return np.append(rectangles[:, :2].min(axis=0), rectangles[:, 2:].max(axis=0))


def _gaps(rectangle: Floats, others: Floats) -> Floats:
    return np.maximum(others[:, :2] - rectangle[2:], rectangle[:2] - others[:, 2:]).max(axis=1)
