"""The exact engine's baseline: one thread visits every design, with subset tables and a list archive."""

import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.compiled import kernel
from moga_core.model.problem import Problem


def enumerate_plainly(problem: Problem) -> tuple[int, Floats, Floats]:
    """The number of designs, the front's objectives, and A* and A-. Knows no rules but sizes."""
    sets = np.arange(1 << problem.size)
    members = sets[:, None] >> np.arange(problem.size) & 1
    sizes = members.sum(axis=1)
    means = members @ problem.centred_loads / np.maximum(sizes, 1)
    within = (members * (problem.centred_loads - means[:, None]) ** 2).sum(axis=1)
    starts, machines, weights = problem.nets
    reached = np.zeros(len(sets))
    for start, end, weight in zip(starts, starts[1:], weights, strict=False):
        reached += weight * (sets & (1 << machines[start:end]).sum() != 0)
    scores = np.column_stack([reached, within, means, means**2])
    return _walk(scores, sizes, weights.sum(), problem.cells, problem.min_size, problem.max_size)


@kernel
def _walk(scores: Floats, sizes: Ints, volume: float, cells: int, least: int, most: int) -> tuple[int, Floats, Floats]:
    front, designs = np.empty((1 << 20, 3)), np.empty((1 << 20, cells), np.int64)
    ends = np.array([[np.inf] * 3, [-np.inf] * 3])
    rests, followers, chosen = np.zeros((3, cells), np.int64)
    sums = np.zeros((cells, 4))
    rests[0], sums[0, 0] = len(sizes) - 1, -volume
    followers[0] = rests[0] - 1
    level = held = visited = 0
    while level >= 0:
        if followers[level] < 0:
            level -= 1
            continue
        leader = rests[level] & -rests[level]
        cell = followers[level] | leader
        rest, after = rests[level] ^ cell, cells - level - 1
        followers[level] = (followers[level] - 1) & (rests[level] ^ leader) if followers[level] else -1
        if not (least <= sizes[cell] <= most and after * least <= sizes[rest] <= after * most):
            continue
        chosen[level] = cell
        if after > 1:
            for column in range(4):
                sums[level + 1, column] = sums[level, column] + scores[cell, column]
            level += 1
            rests[level], followers[level] = rest, rest & (rest - 1)
            continue

        visited += 1
        moves = sums[level, 0] + scores[cell, 0] + scores[rest, 0]
        within = sums[level, 1] + scores[cell, 1] + scores[rest, 1]
        total = sums[level, 2] + scores[cell, 2] + scores[rest, 2]
        between = sums[level, 3] + scores[cell, 3] + scores[rest, 3] - total * total / cells
        for aim, value in enumerate((moves, within, between)):
            ends[0, aim], ends[1, aim] = min(ends[0, aim], value), max(ends[1, aim], value)
        for row in range(held):
            if front[row, 0] <= moves and front[row, 1] <= within and front[row, 2] <= between:
                # Moving a design that beats others towards the head makes most scans very short.
                if row:
                    ahead = row // 2
                    for aim in range(3):
                        front[row, aim], front[ahead, aim] = front[ahead, aim], front[row, aim]
                    for spot in range(cells):
                        designs[row, spot], designs[ahead, spot] = designs[ahead, spot], designs[row, spot]
                break
        else:
            for row in range(held - 1, -1, -1):
                if moves <= front[row, 0] and within <= front[row, 1] and between <= front[row, 2]:
                    held -= 1
                    front[row], designs[row] = front[held], designs[held]
            if held == len(front):
                raise MemoryError("The front outgrew the list.")
            chosen[level + 1] = rest
            front[held], designs[held] = (moves, within, between), chosen
            held += 1
    return visited, front[:held], ends
