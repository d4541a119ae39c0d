"""Joining halves into designs, and keeping those that may be on the front or may be an extreme."""

from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats, Ints
from moga_core.compiled import kernel
from moga_core.engines.exact.boxes import CHILD, END, START, UNIFORM, UNSPLIT, Boxes, enclose, split
from moga_core.engines.exact.ceiling import Ceiling, height_at
from moga_core.engines.exact.halves import BETWEEN, BLOCK, FINISHED, LEAVERS, begin, fill
from moga_core.engines.exact.tables import MEAN, MOVES, WITHIN, Tables

_SMALL_BOX = 16
_FEW_PARTNERS = 4  # Splitting a box costs as much as pairing its halves with this many others.


class Shape(NamedTuple):
    first_cells: int
    second_cells: int
    least: int
    most: int
    budget: int


class Finds(NamedTuple):
    """Room for designs, and the least and greatest of each objective so far, widened by rounding."""

    values: Floats
    designs: Ints
    limits: Floats


@kernel
def sweep(
    tables: Tables,
    shape: Shape,
    seconds: Ints,
    skip: int,
    ceiling: Ceiling,
    boxes: Boxes,
    finds: Finds,
    walks: Ints,
    sums: Floats,
    stack: Ints,
    halt: Bools,
) -> tuple[int, int, int, int]:
    """Pair the cuts of each set in `seconds` with those of the other units, until `finds` is full.

    Returns the designs kept, the designs covered, the sets finished, and the pairs of blocks finished in the
    next set, which a later call may `skip`.
    """
    everything, first_cells = len(tables.sizes) - 1, shape.first_cells
    first_walk, second_walk = walks[:first_cells], walks[first_cells:]
    first_sums, second_sums = sums[:first_cells], sums[first_cells:]
    zero, block = np.int64(0), np.int64(BLOCK)  # Literals would compile each kernel a second time.
    kept = covered = zero
    for done in range(len(seconds)):
        begin(second_walk, zero, seconds[done])
        # A design's first cells are those with the highest leaders, so it is met under one set only.
        leaders = -2 * second_walk[0, 1]
        begin(first_walk, zero, everything ^ seconds[done])
        first_level = pairs = zero
        while first_level != FINISHED:
            firsts, first_level = fill(
                tables,
                shape.least,
                shape.most,
                leaders,
                first_walk,
                first_sums,
                first_level,
                boxes.halves,
                boxes.masks,
                zero,
            )
            begin(second_walk, zero, seconds[done])
            second_level = zero
            while firsts and second_level != FINISHED:
                end, second_level = fill(
                    tables,
                    shape.least,
                    shape.most,
                    everything,
                    second_walk,
                    second_sums,
                    second_level,
                    boxes.halves,
                    boxes.masks,
                    block,
                )
                if end > BLOCK and (done or pairs >= skip):
                    kept = _pair(shape, firsts, end, ceiling, boxes, finds, stack, kept)
                    if kept == len(finds.values) or halt[0]:
                        return kept, covered, done, pairs
                    covered += firsts * (end - BLOCK)
                pairs += 1
    return kept, covered, len(seconds), zero


@kernel
def _pair(
    shape: Shape, firsts: int, end: int, ceiling: Ceiling, boxes: Boxes, finds: Finds, stack: Ints, kept: int
) -> int:
    """Walk down both trees, dropping each pair of boxes whose best corner is no news."""
    halves, masks, order, links, lows, highs = boxes
    values, designs, limits = finds
    # F3 is each half's own spread of means, plus this times the squared gap between the halves' means.
    lever = shape.first_cells * shape.second_cells / (shape.first_cells + shape.second_cells)
    for side in range(2):
        start, stop = side * BLOCK, end if side else firsts
        for spot in range(start, stop):
            order[spot] = spot
        enclose(boxes, side, start, stop, np.int64(0))
    stack[0, 0], stack[0, 1] = 0, 1
    depth, made = 1, np.int64(2)
    worth_splitting = min(firsts, end - BLOCK) > _FEW_PARTNERS
    while depth:
        depth -= 1
        a, b = stack[depth, 0], stack[depth, 1]
        near = max(lows[a, MEAN] - highs[b, MEAN], lows[b, MEAN] - highs[a, MEAN], 0.0)
        far = max(highs[a, MEAN] - lows[b, MEAN], highs[b, MEAN] - lows[a, MEAN])
        moves, within = lows[a, MOVES] + lows[b, MOVES], lows[a, WITHIN] + lows[b, WITHIN]
        between = lows[a, BETWEEN] + lows[b, BETWEEN] + lever * near * near
        extreme = (
            (moves < limits[0, 0])
            | (within < limits[0, 1])
            | (between < limits[0, 2])
            | (highs[a, MOVES] + highs[b, MOVES] > limits[1, 0])
            | (highs[a, WITHIN] + highs[b, WITHIN] > limits[1, 1])
            | (highs[a, BETWEEN] + highs[b, BETWEEN] + lever * far * far > limits[1, 2])
        )
        if not extreme and (
            lows[a, LEAVERS] + lows[b, LEAVERS] > shape.budget or moves >= height_at(ceiling, within, between)
        ):
            continue

        if links[a, END] - links[a, START] > links[b, END] - links[b, START]:
            a, b = b, a
        if worth_splitting and links[b, END] - links[b, START] > _SMALL_BOX:
            if links[b, CHILD] == UNSPLIT:
                split(boxes, b, made)
                made += 2
            if links[b, CHILD] == UNIFORM:
                links[b, END] = links[b, START] + 1  # One of them stands for all.
                links[b, CHILD] = UNSPLIT
                made -= 2
                stack[depth, 0], stack[depth, 1] = a, b
                depth += 1
                continue
            stack[depth, 0], stack[depth, 1] = a, links[b, CHILD] + 1
            stack[depth + 1, 0], stack[depth + 1, 1] = a, links[b, CHILD]
            depth += 2
            continue

        for spot in range(np.uint64(links[a, START]), np.uint64(links[a, END])):
            one = np.uint64(order[spot])
            own_moves, own_within, own_between = halves[one, MOVES], halves[one, WITHIN], halves[one, BETWEEN]
            mean, spare = halves[one, MEAN], shape.budget - halves[one, LEAVERS]
            height = np.inf
            if not extreme:
                near = max(mean - highs[b, MEAN], lows[b, MEAN] - mean, 0.0)
                between = own_between + lows[b, BETWEEN] + lever * near * near
                height = height_at(ceiling, own_within + lows[b, WITHIN], between)
                if own_moves + lows[b, MOVES] >= height or lows[b, LEAVERS] > spare:
                    continue
            for other_spot in range(np.uint64(links[b, START]), np.uint64(links[b, END])):
                other = np.uint64(order[other_spot])
                moves = own_moves + halves[other, MOVES]
                if moves >= height:
                    continue
                gap = mean - halves[other, MEAN]
                within = own_within + halves[other, WITHIN]
                between = own_between + halves[other, BETWEEN] + lever * gap * gap
                news = halves[other, LEAVERS] <= spare and moves < height_at(ceiling, within, between)
                if news or extreme:
                    values[kept, 0], values[kept, 1], values[kept, 2] = moves, within, between
                    for aim in range(3):
                        if values[kept, aim] < limits[0, aim]:
                            limits[0, aim], news = values[kept, aim], True
                        if values[kept, aim] > limits[1, aim]:
                            limits[1, aim], news = values[kept, aim], True
                if news:
                    first, second = min(one, other), max(one, other)
                    for cell in range(shape.first_cells):
                        designs[kept, cell] = masks[first, cell]
                    for cell in range(shape.second_cells):
                        designs[kept, shape.first_cells + cell] = masks[second, cell]
                    kept += 1
                    if kept == len(values):
                        return kept
    return kept
