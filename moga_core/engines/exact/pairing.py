"""Joining halves into designs, and keeping those that may be on the front or may be an extreme.

This is meeting in the middle: a set of units has a few ways to be cut into cells and so has the rest, and each pair
of ways is a design whose objectives follow from a few sums. Three tests of rising cost keep nearly all designs from
being written down: a bound for one half against a whole block, the coarse grid, and the fine grid.
"""

from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats, Ints
from moga_core.compiled import kernel
from moga_core.engines.exact.coarse_grid import CoarseGrid, Columns, lay_out, screen
from moga_core.engines.exact.fine_grid import FineGrid, moves_to_beat
from moga_core.engines.exact.halves import BETWEEN, FINISHED, LEADER, RELOCATED, Lister, begin, fill
from moga_core.engines.exact.subsets import MEAN, MOVES, WITHIN, Subsets


class PairedDesigns(NamedTuple):
    """Room for designs, and the least (row 0) and greatest (row 1) of each objective so far."""

    values: Floats
    designs: Ints
    limits: Floats


def gap_weight_of(first_cells: int, second_cells: int) -> float:
    """F3 is each half's own spread of cell means, plus this times the squared gap between their centres."""
    return first_cells * second_cells / (first_cells + second_cells)


@kernel
def pair_sets(
    subsets: Subsets,
    seconds: Ints,
    skip: int,
    first: Lister,
    second: Lister,
    budget: int,
    gap_weight: float,
    coarse: CoarseGrid,
    fine: FineGrid,
    columns: Columns,
    out: PairedDesigns,
    halt: Bools,
) -> tuple[int, int, int, int]:
    """Pair the cuts of each set in `seconds` with those of the other units, until `out` is full.

    Returns the designs kept, the designs covered, the sets finished, and the pairs of blocks finished in the
    next set, which a later call may `skip`.
    """
    everything = len(subsets.sizes) - 1
    kept = covered = top = int(np.int64(0))  # A literal would compile each kernel a second time.
    for done in range(len(seconds)):
        begin(first.walk, top, everything ^ seconds[done])
        first_level, pairs = top, 0
        while first_level != FINISHED:
            begin(second.walk, top, seconds[done])
            # A design's first cells are those with the highest leaders, so it is met under one set only.
            # In two's complement, -2 x leader is the mask of all units above that leader.
            firsts, first_level = fill(subsets, first, first_level, -2 * second.walk[0, LEADER])
            second_level = top
            while firsts and second_level != FINISHED:
                others, second_level = fill(subsets, second, second_level, everything)
                if others and (done or pairs >= skip):
                    # The vectorised loop runs over the longer block.
                    short, long = (first, second) if firsts < others else (second, first)
                    rows, amount = min(firsts, others), max(firsts, others)
                    lay_out(coarse, columns, long.halves, amount)
                    kept = _pair(short, rows, long, amount, budget, gap_weight, coarse, fine, columns, out, kept)
                    if kept == len(out.values) or halt[0]:
                        return kept, covered, done, pairs
                    covered += firsts * others
                pairs += 1
    return kept, covered, len(seconds), 0


@kernel
def _pair(
    short: Lister,
    rows: int,
    long: Lister,
    amount: int,
    budget: int,
    gap_weight: float,
    coarse: CoarseGrid,
    fine: FineGrid,
    columns: Columns,
    out: PairedDesigns,
    kept: int,
) -> int:
    """Join each half of the shorter block to all of the longer, which is laid out in `columns`."""
    values, designs, limits = out
    ones, others, lows, highs = short.halves, long.halves, columns.lows, columns.highs
    for one in range(rows):
        own_moves, own_within, own_between = ones[one, MOVES], ones[one, WITHIN], ones[one, BETWEEN]
        # Bounds on what this half can become, from the least and greatest of each column of the block.
        below, above = lows[MEAN] - ones[one, MEAN], highs[MEAN] - ones[one, MEAN]
        near, far = max(below, -above, 0.0), max(above, -below)
        moves, within = own_moves + lows[MOVES], own_within + lows[WITHIN]
        between = own_between + lows[BETWEEN] + gap_weight * near * near
        extreme = (
            (moves < limits[0, 0])
            | (within < limits[0, 1])
            | (between < limits[0, 2])
            | (own_moves + highs[MOVES] > limits[1, 0])
            | (own_within + highs[WITHIN] > limits[1, 1])
            | (own_between + highs[BETWEEN] + gap_weight * far * far > limits[1, 2])
        )
        # If even the best completion on every count is not new, none is.
        promising = ones[one, RELOCATED] + lows[RELOCATED] <= budget and moves < moves_to_beat(fine, within, between)
        candidates = screen(coarse, columns, amount, ones, one, budget) if promising else 0

        # A half that may give an extreme meets the whole block, since the grids know only the front.
        for turn in range(amount if extreme else candidates):
            other = np.uint64(turn if extreme else columns.candidates[turn])
            gap = ones[one, MEAN] - others[other, MEAN]
            moves, within = own_moves + others[other, MOVES], own_within + others[other, WITHIN]
            between = own_between + others[other, BETWEEN] + gap_weight * gap * gap
            is_new = (
                candidates > 0
                and moves < coarse.to_beat[columns.slots[other]]
                and moves < moves_to_beat(fine, within, between)
            )
            for aim, value in enumerate((moves, within, between)):
                if value < limits[0, aim] or value > limits[1, aim]:
                    limits[0, aim], limits[1, aim] = min(value, limits[0, aim]), max(value, limits[1, aim])
                    is_new = True
            if is_new:
                values[kept, 0], values[kept, 1], values[kept, 2] = moves, within, between
                cells = len(short.walk)
                for cell in range(designs.shape[1]):
                    designs[kept, cell] = short.masks[one, cell] if cell < cells else long.masks[other, cell - cells]
                kept += 1
                if kept == len(values):
                    return kept
    return kept
