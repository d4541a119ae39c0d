"""Listing the ways to cut a set of units into a few cells, a block at a time. Each way is half a design."""

from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.compiled import inlined, kernel
from moga_core.engines.exact.subsets import MEAN, MOVES, WITHIN, Subsets

# A half's row: MOVES, WITHIN and MEAN (of its cell means), then these.
BETWEEN, RELOCATED = 3, 4
COLUMNS = 5
BLOCK = 4096
# A level of the walk: the units still to place, their leader, and the followers to try next with it.
_REST, LEADER, _NEXT, _CHOSEN = range(4)
FINISHED = -1


class Lister(NamedTuple):
    """The size limits, a walk that can be resumed, and a block of halves with the masks of their cells."""

    least: int
    most: int
    walk: Ints  # A level for each cell.
    sums: Floats  # For each level, the row of the cells chosen before it.
    halves: Floats
    masks: Ints

    @classmethod
    def of(cls, cells: int, least: int, most: int) -> "Lister":
        walk, masks = np.zeros((cells, 4), dtype=np.int64), np.empty((BLOCK, cells), dtype=np.int64)
        return cls(least, most, walk, np.zeros((cells, COLUMNS)), np.empty((BLOCK, COLUMNS)), masks)


@inlined
def begin(walk: Ints, level: int, units: int) -> None:
    """Start a level of the walk. The highest unit leads its cell, so that no cut is listed twice."""
    leader = units
    while leader & (leader - 1):
        leader &= leader - 1
    walk[level, _REST], walk[level, LEADER], walk[level, _NEXT] = units, leader, 0


@kernel
def fill(subsets: Subsets, lister: Lister, level: int, leaders: int) -> tuple[int, int]:
    """List the next block of cuts whose every cell holds one of `leaders`.

    Returns how many, and the level at which to resume.
    """
    scores, sizes, clashes, relocated = subsets
    least, most, walk, sums, halves, masks = lister
    cells, row = len(walk), 0
    if cells == 1:
        only = walk[0, _REST]
        for column in range(3):
            halves[0, column] = scores[only, column]
        halves[0, BETWEEN], halves[0, RELOCATED], masks[0, 0] = 0.0, relocated[only], only
        return 0 if clashes[only] else 1, FINISHED

    while level >= 0 and row < len(halves):
        units, leader, followers = walk[level, _REST], walk[level, LEADER], walk[level, _NEXT]
        pool, after = units ^ leader, cells - level - 1
        smallest = max(least, sizes[units] - after * most)
        largest = min(most, sizes[units] - after * least)
        moves, within, mean = sums[level, MOVES], sums[level, WITHIN], sums[level, MEAN]
        between, left = sums[level, BETWEEN], sums[level, RELOCATED]
        share = 2 / cells if after == 1 else 1 / (level + 1)
        deeper = False
        while followers >= 0 and row < len(halves) and not deeper:
            cell, rest = np.uint64(followers | leader), np.uint64(pool ^ followers)
            step = 1
            if sizes[cell] > largest or clashes[cell] or (pool ^ followers) & leaders == 0:
                # More followers cannot mend this, so pass over the sets that only add lower units.
                step = followers & -followers
            elif sizes[cell] >= smallest and after > 1:
                gap = scores[cell, MEAN] - mean
                sums[level + 1, MOVES] = moves + scores[cell, MOVES]
                sums[level + 1, WITHIN] = within + scores[cell, WITHIN]
                sums[level + 1, MEAN] = mean + gap * share
                sums[level + 1, BETWEEN] = between + gap * gap * share * level
                sums[level + 1, RELOCATED] = left + relocated[cell]
                walk[level, _CHOSEN] = followers | leader
                begin(walk, level + 1, pool ^ followers)
                deeper = True
            elif sizes[cell] >= smallest and not clashes[rest]:
                at = np.uint64(row)
                apart = scores[cell, MEAN] - scores[rest, MEAN]
                gap = (scores[cell, MEAN] + scores[rest, MEAN]) / 2 - mean
                halves[at, MOVES] = moves + scores[cell, MOVES] + scores[rest, MOVES]
                halves[at, WITHIN] = within + scores[cell, WITHIN] + scores[rest, WITHIN]
                halves[at, MEAN] = mean + gap * share
                halves[at, BETWEEN] = between + apart * apart / 2 + gap * gap * share * level
                halves[at, RELOCATED] = left + relocated[cell] + relocated[rest]
                masks[at, 0], masks[at, 1] = cell, rest
                for earlier in range(level):
                    masks[at, earlier + 2] = walk[earlier, _CHOSEN]
                row += 1
            followers = ((followers | ~pool) + step) & pool if step else 0
            if followers == 0:
                followers = FINISHED
        walk[level, _NEXT] = followers
        if deeper:
            level += 1
        elif followers < 0:
            level -= 1
    return row, level
