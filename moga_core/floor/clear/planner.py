"""A clear floor: each cell a rectangle of facing rows, with aisles between, and cells that trade work close."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats, Ints
from moga_core.engines.threads import Workers
from moga_core.errors import InputError
from moga_core.floor.clear.bays import Bays, lay_bays, order_bays
from moga_core.floor.clear.blocks import NO_OBSTACLES, Block, anchored_block, around, corners_of, free_block
from moga_core.floor.clear.rows import lay_rows, order_rows
from moga_core.floor.faults import size_of
from moga_core.floor.geometry import SNUG, TOUCH, bounds
from moga_core.floor.held import Arrangement, Held
from moga_core.floor.sampling import Stream, streams
from moga_core.floor.settings import FloorSettings
from moga_core.floor.shop import Shop
from moga_core.words import listing, number

GANGWAY = 1.5  # Metres between the facing rows of a cell.
_LONG_ROW = 60.0  # Metres. A row that is longer than this, and than the hall would otherwise be, is folded.
_SHAPE, _SQUAREST, _LONGEST = 1.5, 1.35, 1.65  # Of a hall that is not given.
_TRIES = 4
_WORK_A_PAIR, _MOST_WORK = 3e5, 2e10  # Steps of about a nanosecond.


class Style(NamedTuple):
    """A way to draw the cells. The defaults are the best to work in; the others are for halls that are tight."""

    is_roomy: bool = True  # With gangways, and room along the walls.
    fewest_rows: int = 2
    across: int = 1  # Rows are folded until so many cells fit side by side.
    is_end_on: bool = False  # Machines stand with their short side to the gangway.
    is_upright: bool = False  # Rows run along y. All is then worked out with x and y exchanged.


class Draft(NamedTuple):
    """Blocks that fit the hall in this order of bays."""

    style: Style
    sizes: Floats
    blocks: list[Block]  # The free ones first.
    bays: Bays
    order: Ints
    held: Floats  # The corners of the held machines.


def clear_floor(shop: Shop, settings: FloorSettings, held: Held, workers: Workers, effort: float) -> Arrangement:
    """The least travel that is found, in the roomiest style that fits the hall."""
    generator = np.random.default_rng(settings.seed)
    drafts = (_draft(shop, settings, held, style, generator) for style in _styles(settings.hall))
    [draft] = workers.run([lambda: next(filter(None, drafts), None)])
    if draft is None:
        raise InputError(_too_small(shop, settings, held, generator))
    axes = [1, 0] if draft.style.is_upright else [0, 1]
    work = min(_WORK_A_PAIR * len(shop.machines) ** 2, _MOST_WORK) * effort / _TRIES
    arrange = partial(_arranged, draft, shop.trips.matrix, held.centres[:, axes], work, workers.halt)
    tries = workers.run([partial(arrange, stream) for stream in streams(generator, _TRIES)], until=1.0)
    centres, sizes = min(tries, key=shop.trips.travel)[:, axes], draft.sizes[:, axes]

    hall = settings.hall
    if hall is None:
        high = bounds(centres, sizes)[1] + draft.bays.margin
        hall = _hall_for(*high.tolist())
        centres = centres + (0 if held.mask.any() else np.floor(hall - high) / 2)
    centres = np.where(held.mask[:, None], held.centres, centres.round(8))
    turned = np.where(held.mask, held.turned, sizes[:, 0] != shop.sizes[:, 0])
    return Arrangement(centres, turned, hall, _notes(shop, draft), shop.cells.labels)


def _styles(hall: tuple[float, float] | None) -> Iterator[Style]:
    is_deep = hall is not None and hall[1] > hall[0]
    for (rows, across), is_roomy, is_end_on, is_upright in product(
        [(2, 1), (2, 2), (2, 3), (1, 1)], [True, False], [False, True], [is_deep, not is_deep]
    ):
        yield Style(is_roomy, rows, across, is_end_on, is_upright)


def _draft(
    shop: Shop, settings: FloorSettings, held: Held, style: Style, generator: np.random.Generator
) -> Draft | None:
    """None if the blocks do not fit the hall in this style."""
    axes, aisle = [1, 0] if style.is_upright else [0, 1], settings.aisle
    sides = np.sort(shop.sizes, axis=1)[:, [0, 1] if style.is_end_on else [1, 0]]
    sizes = np.ascontiguousarray(np.where(held.mask[:, None], held.sizes[:, axes], sides))
    corners = np.hstack([held.centres[:, axes] - sizes / 2, held.centres[:, axes] + sizes / 2])
    width, depth = (math.inf, math.inf) if settings.hall is None else (settings.hall[axis] for axis in axes)
    gangway, margin = (GANGWAY, aisle / 2) if style.is_roomy else (0.0, 0.0)
    natural = math.sqrt(_SHAPE * (sizes[:, 0] * (sizes[:, 1] + (gangway + aisle) / 2)).sum())
    room = (width - 2 * margin + aisle) / style.across - aisle
    widest = sizes[~held.mask, 0].max(initial=0.0)
    if room < widest - SNUG or sizes.prod(axis=1).sum() > width * depth + TOUCH:
        return None

    groups, longest = _groups(shop), min(room, max(_LONG_ROW, 1.3 * natural, widest))
    taken = [corners[members[held.mask[members]]] for members in groups]
    blocks = []
    for group, members in enumerate(groups):
        own, block = taken[group], None
        others = np.vstack([NO_OBSTACLES, *taken[:group], *taken[group + 1 :]])
        if len(free := members[~held.mask[members]]):
            block = free_block(free, sizes, gangway, style.fewest_rows, longest)
            block = (anchored_block(block, sizes, own, others, aisle, (width, depth)) if len(own) else None) or block
            blocks.append(block)
        if len(own) and (block is None or block.is_anchored):
            taken[group] = around(own if block is None else np.vstack([own, corners_of(block.rows)]))[None]
    blocks.sort(key=lambda block: (block.is_anchored, -block.rows.depth, -block.rows.length))

    shapes = np.array([(b.rows.length, b.rows.depth) for b in blocks if not b.is_anchored]).reshape(-1, 2)
    obstacles = np.vstack(taken) + aisle * np.array([-1, -1, 1, 1])
    bays = Bays(shapes, obstacles, aisle, margin, width, depth)
    order = np.append(np.arange(len(shapes)), np.full(math.isqrt(len(shapes)) + 1, -1))
    if settings.hall is None:
        bays = _least_hall(bays, order)
    fitting = _fitted(bays, order, generator)
    return None if fitting is None else Draft(style, sizes, blocks, bays, fitting, corners[held.mask])


def _groups(shop: Shop) -> list[Ints]:
    """The machines of each cell, and of each shared work centre, in the order of the flow."""
    labels = shop.cells.labels
    keys = np.where(labels >= 0, labels, len(shop.cells.names) + shop.plant.work_centres.numbers)
    order = np.argsort(shop.trips.stages, kind="stable")
    return [order[keys[order] == key] for key in np.unique(keys)]


def _least_hall(bays: Bays, order: Ints) -> Bays:
    """With the width and depth at which the least hall of 3:2 holds the blocks."""
    reach = bays.obstacles[:, 2:].max(axis=0, initial=0.0) - bays.aisle + bays.margin
    narrowest = max(bays.sizes[:, 0].max(initial=0.0) + 2 * bays.margin, reach[0])
    widest = narrowest + (bays.sizes[:, 0] + bays.aisle).sum()
    halls, scratch = [], np.empty_like(bays.sizes)
    for width in np.geomspace(narrowest, widest, 100).tolist():
        depth = max(lay_bays(bays._replace(width=width), order, scratch), reach[1])
        halls.append((max(width, _SHAPE * depth), width))
    hall, width = min(halls)
    # A hall a little larger than the least will do, and leaves the order some freedom.
    roomier = bays._replace(width=1.05 * float(hall), depth=1.05 * float(hall) / _SHAPE)
    return roomier if lay_bays(roomier, order, scratch) <= roomier.depth else roomier._replace(width=width)


def _fitted(bays: Bays, order: Ints, generator: np.random.Generator) -> Ints | None:
    """An order in which the blocks fit the hall, if one is found."""
    centres = np.empty_like(bays.sizes)
    if not len(bays.sizes) or lay_bays(bays, order, centres) <= bays.depth + 10 * SNUG:
        return order
    if (bays.sizes + bays.aisle).prod(axis=1).sum() > (bays.width + bays.aisle) * (bays.depth + bays.aisle):
        return None
    orders, stream = np.tile(order, (3, 1)), streams(generator, 1)[0]
    return (
        orders[0] if order_bays(bays, orders, np.empty((0, 0)), centres, 1.0, 1e7, stream, np.zeros(1, bool)) else None
    )


def _arranged(draft: Draft, trips: Floats, held_centres: Floats, work: float, halt: Bools, stream: Stream) -> Floats:
    """The machines' centres: first the blocks are put in order, and then the machines of each."""
    blocks, centres = _placed_blocks(draft, trips, held_centres, work / 4, halt, stream), held_centres.copy()
    orders = [np.tile(block.order, (3, 1)) for block in blocks]
    obstacles = [draft.held if block.is_anchored else NO_OBSTACLES for block in blocks]
    for block, own in zip(blocks, obstacles, strict=True):
        lay_rows(block.rows, block.order, draft.sizes, own, centres)
    pairs = sum(len(block.order) ** 2 for block in blocks)
    for scale in (0.5, 0.2):  # The second time round, each cell sees its neighbours as they will be.
        for block, order, own in zip(blocks, orders, obstacles, strict=True):
            order[1:] = order[0]
            hot = scale * float(trips[block.order].sum(axis=1).mean() * draft.sizes[block.order, 0].mean())
            share = 3 / 8 * work * len(block.order) ** 2 / pairs
            order_rows(block.rows, order, draft.sizes, own, trips, centres, centres.copy(), hot, share, stream, halt)
    return centres


def _placed_blocks(
    draft: Draft, trips: Floats, held_centres: Floats, work: float, halt: Bools, stream: Stream
) -> list[Block]:
    held = np.flatnonzero(~np.isnan(held_centres[:, 0]))
    groups = [*(block.order for block in draft.blocks), *held[:, None]]
    belongs = np.array([np.bincount(group, minlength=len(trips)) for group in groups], dtype=float)
    between = belongs @ trips @ belongs.T * (1 - np.eye(len(groups)))
    centres = np.array([*(corners_of(b.rows).reshape(2, 2).mean(axis=0) for b in draft.blocks), *held_centres[held]])
    if len(draft.bays.sizes):
        hot = float(between.sum(axis=1).mean() * draft.bays.sizes.mean()) / 2 or 1.0
        order_bays(draft.bays, np.tile(draft.order, (3, 1)), between, centres, hot, work, stream, halt)
    blocks = []
    for block, (x, y) in zip(draft.blocks, centres.tolist(), strict=False):
        rows = block.rows
        if not block.is_anchored:
            rows = rows._replace(x=x - rows.length / 2, y=y - rows.depth / 2)
        blocks.append(block._replace(rows=rows))
    return blocks


def _hall_for(width: float, depth: float) -> tuple[float, float]:
    """The least hall in whole metres that is this large, and about 3:2."""
    width, depth = math.ceil(width - TOUCH), math.ceil(depth - TOUCH)
    return float(max(width, math.ceil(depth * _SQUAREST))), float(max(depth, math.ceil(width / _LONGEST)))


def _notes(shop: Shop, draft: Draft) -> tuple[str, ...]:
    notes = [] if draft.style.is_roomy else ["The hall is tight, so the rows of a cell have no gangway between them."]
    cells = [shop.cells.labels[block.order[0]] for block in draft.blocks if block.rows.number > 2]
    if folded := [shop.cells.names[cell] for cell in sorted(cells) if cell >= 0]:
        notes.append(f"Two rows would be too long for {listing(folded)}, so the flow winds through several pairs.")
    return tuple(notes)


def _too_small(shop: Shop, settings: FloorSettings, held: Held, generator: np.random.Generator) -> str:
    """Names what does not fit, and a hall that will do."""
    assert settings.hall is not None
    text = f"The hall of {size_of(settings.hall)} is too small for "
    if (large := (np.sort(shop.sizes, axis=1) > np.sort(settings.hall) + TOUCH).any(axis=1)).any():
        text += f"{shop.named(large)}, whichever way turned."
    else:
        shared = shop.cells.labels < 0
        names = listing([*shop.cells.names, *(shop.machines[i] for i in np.flatnonzero(shared))])
        text += f"{names}, with aisles of {number(settings.aisle)} m"
        if held.mask.any():
            text += f" and {shop.named(held.mask, 3)} held in place"
        text += f". The machines alone cover {number(shop.sizes.prod(axis=1).sum())} m²."
    roomy = _draft(shop, FloorSettings(aisle=settings.aisle), held, Style(), generator)
    assert roomy is not None
    return f"{text} A hall of about {size_of(np.ceil([roomy.bays.width, roomy.bays.depth]).tolist())} would do."
