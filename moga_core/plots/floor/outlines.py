"""The line around each cell: a rectangle where one will do, and otherwise steps around the other cells."""

from collections import defaultdict

import numpy as np

from moga_core.arrays import Bools, Floats, Ints

_MARGIN = 0.16  # Of a typical machine's shorter side.
_NEAREST = 8  # A machine is joined to so many others of its cell at most, which keeps large cells quick.


def outlines(edges: Floats, cells: Ints) -> dict[int, list[Floats]]:
    """Each cell's closed lines, as corners. No other machine lies inside them, unless machines overlap.

    Args:
        edges: Left, bottom, right and top of each machine.
        cells: Each machine's cell, or -1 for one that has none.
    """
    grown = (edges + _margin(edges, cells) * np.array([-1, -1, 1, 1])).round(6)
    # The floor is cut along every machine's edges, and each piece goes to one cell at most.
    xs, columns = np.unique(grown[:, ::2], return_inverse=True)
    ys, rows = np.unique(grown[:, 1::2], return_inverse=True)
    spans = np.column_stack([columns[:, 0], rows[:, 0], columns[:, 1], rows[:, 1]])
    nobody = -2
    owner = np.full((len(xs), len(ys)), nobody)
    for (left, bottom, right, top), cell in zip(spans, cells, strict=True):
        owner[left:right, bottom:top] = cell

    def claim(machines: Ints) -> bool:
        (left, bottom), (right, top) = spans[machines, :2].min(axis=0), spans[machines, 2:].max(axis=0)
        area, cell = owner[left:right, bottom:top], cells[machines[0]]
        if is_free := bool(((area == nobody) | (area == cell)).all()):
            area[:] = cell
        return is_free

    members = {cell: np.flatnonzero(cells == cell) for cell in np.unique(cells[cells >= 0]).tolist()}
    ragged = [machines for machines in members.values() if not claim(machines)]
    for pair in _near_pairs(edges, ragged):
        claim(pair)
    return {
        cell: [np.column_stack([xs[line[:, 0]], ys[line[:, 1]]]) for line in _borders(owner == cell)]
        for cell in members
    }


def _margin(edges: Floats, cells: Ints) -> float:
    """How far the line stands off its machines: less than half the usual gap to another cell."""
    gaps = np.maximum(edges[:, None, :2] - edges[None, :, 2:], edges[None, :, :2] - edges[:, None, 2:]).max(axis=2)
    foreign = gaps[(cells[:, None] != cells) & (gaps >= -1e-9)]
    wanted = _MARGIN * np.median((edges[:, 2:] - edges[:, :2]).min(axis=1))
    return float(min(wanted, 0.4 * max(foreign.min(initial=np.inf), 0)))


def _near_pairs(edges: Floats, groups: list[Ints]) -> list[Ints]:
    """Pairs of machines of one group, nearest first."""
    centres, pairs = (edges[:, :2] + edges[:, 2:]) / 2, set()
    for machines in groups:
        distances = np.abs(centres[machines, None] - centres[machines]).sum(axis=2)
        for row, nearest in enumerate(np.argsort(distances, axis=1, kind="stable")[:, 1 : _NEAREST + 1]):
            pairs |= {(distances[row, other], *sorted(machines[[row, other]])) for other in nearest}
    return [np.array(pair[1:]) for pair in sorted(pairs)]


def _borders(inside: Bools) -> list[Ints]:
    """The closed lines around the true pieces of a grid, each running anticlockwise around them."""
    padded = np.pad(inside, 1)
    onward: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
    for outside, start, end in (
        (~padded[1:-1, :-2], (0, 0), (1, 0)),
        (~padded[2:, 1:-1], (1, 0), (1, 1)),
        (~padded[1:-1, 2:], (1, 1), (0, 1)),
        (~padded[:-2, 1:-1], (0, 1), (0, 0)),
    ):
        for x, y in np.argwhere(inside & outside).tolist():
            onward[x + start[0], y + start[1]].append((x + end[0], y + end[1]))
    lines = []
    for point in list(onward):
        walked = []
        while onward[point]:
            walked.append(point := onward[point].pop())
        if walked:
            line = np.array(walked)
            turns = (np.roll(line, 1, axis=0) != np.roll(line, -1, axis=0)).all(axis=1)
            lines.append(line[turns])
    return lines
