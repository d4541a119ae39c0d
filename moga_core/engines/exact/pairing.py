"""Joining halves into designs, and keeping those that may be on the front or may be an extreme."""

from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats, Ints
from moga_core.compiled import kernel
from moga_core.engines.exact.ceiling import Ceiling, height_at
from moga_core.engines.exact.halves import BETWEEN, FINISHED, LEADER, LEAVERS, Lister, begin, fill
from moga_core.engines.exact.sieve import Sieve, Tray, lay_out, sift
from moga_core.engines.exact.tables import MEAN, MOVES, WITHIN, Tables


class Finds(NamedTuple):
    """Room for designs, and the least (row 0) and greatest (row 1) of each objective so far."""

    values: Floats
    designs: Ints
    limits: Floats


def lever_of(first_cells: int, second_cells: int) -> float:
    """F3 is each half's own spread of cell means, plus this times the squared gap between their centres."""
    return first_cells * second_cells / (first_cells + second_cells)


@kernel
def sweep(
    tables: Tables,
    seconds: Ints,
    skip: int,
    first: Lister,
    second: Lister,
    budget: int,
    lever: float,
    sieve: Sieve,
    ceiling: Ceiling,
    tray: Tray,
    finds: Finds,
    halt: Bools,
) -> tuple[int, int, int, int]:
    """Pair the cuts of each set in `seconds` with those of the other units, until `finds` is full.

    Returns the designs kept, the designs covered, the sets finished, and the pairs of blocks finished in the
    next set, which a later call may `skip`.
    """
    everything = len(tables.sizes) - 1
    kept = covered = top = int(np.int64(0))  # A literal would compile each kernel a second time.
    for done in range(len(seconds)):
        begin(first.walk, top, everything ^ seconds[done])
        first_level, pairs = top, 0
        while first_level != FINISHED:
            begin(second.walk, top, seconds[done])
            # A design's first cells are those with the highest leaders, so it is met under one set only.
            firsts, first_level = fill(tables, first, first_level, -2 * second.walk[0, LEADER])
            second_level = top
            while firsts and second_level != FINISHED:
                others, second_level = fill(tables, second, second_level, everything)
                if others and (done or pairs >= skip):
                    short, long = (first, second) if firsts < others else (second, first)
                    rows, amount = min(firsts, others), max(firsts, others)
                    lay_out(sieve, tray, long.halves, amount)
                    kept = _pair(short, rows, long, amount, budget, lever, sieve, ceiling, tray, finds, kept)
                    if kept == len(finds.values) or halt[0]:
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
    lever: float,
    sieve: Sieve,
    ceiling: Ceiling,
    tray: Tray,
    finds: Finds,
    kept: int,
) -> int:
    """Join each half of the shorter block to all of the longer, which lies on the tray."""
    values, designs, limits = finds
    ones, others, lows, highs = short.halves, long.halves, tray.lows, tray.highs
    for one in range(rows):
        own_moves, own_within, own_between = ones[one, MOVES], ones[one, WITHIN], ones[one, BETWEEN]
        below, above = lows[MEAN] - ones[one, MEAN], highs[MEAN] - ones[one, MEAN]
        near, far = max(below, -above, 0.0), max(above, -below)
        moves, within = own_moves + lows[MOVES], own_within + lows[WITHIN]
        between = own_between + lows[BETWEEN] + lever * near * near
        extreme = (
            (moves < limits[0, 0])
            | (within < limits[0, 1])
            | (between < limits[0, 2])
            | (own_moves + highs[MOVES] > limits[1, 0])
            | (own_within + highs[WITHIN] > limits[1, 1])
            | (own_between + highs[BETWEEN] + lever * far * far > limits[1, 2])
        )
        # If even the best completion on every count is no news, none is.
        hopeful = ones[one, LEAVERS] + lows[LEAVERS] <= budget and moves < height_at(ceiling, within, between)
        suspects = sift(sieve, tray, amount, ones, one, budget) if hopeful else 0

        for turn in range(amount if extreme else suspects):
            other = np.uint64(turn if extreme else tray.suspects[turn])
            gap = ones[one, MEAN] - others[other, MEAN]
            moves, within = own_moves + others[other, MOVES], own_within + others[other, WITHIN]
            between = own_between + others[other, BETWEEN] + lever * gap * gap
            news = (
                suspects > 0
                and moves < sieve.heights[tray.slots[other]]
                and moves < height_at(ceiling, within, between)
            )
            for aim, value in enumerate((moves, within, between)):
                if value < limits[0, aim] or value > limits[1, aim]:
                    limits[0, aim], limits[1, aim] = min(value, limits[0, aim]), max(value, limits[1, aim])
                    news = True
            if news:
                values[kept, 0], values[kept, 1], values[kept, 2] = moves, within, between
                cells = len(short.walk)
                for cell in range(designs.shape[1]):
                    designs[kept, cell] = short.masks[one, cell] if cell < cells else long.masks[other, cell - cells]
                kept += 1
                if kept == len(values):
                    return kept
    return kept
