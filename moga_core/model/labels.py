"""Designs as arrays: one numbering of cells for each design, and matching of cells between designs."""

from collections.abc import Hashable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from moga_core.arrays import Bools, Ints, Labels
from moga_core.compiled import kernel


def labels_of(cells: Iterable[Hashable]) -> Labels:
    """Number any cell names from 0, in the order of their first machine."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(cell, len(numbers)) for cell in cells], dtype=np.int16)


def canonical(labels: ArrayLike) -> Labels:
    """A copy of one design, or of one a row, with cells numbered in the order of their first machine."""
    copy = np.array(labels, dtype=np.int16, order="C")
    if copy.size:
        _renumber(copy.reshape(-1, copy.shape[-1]), int(copy.max()) + 1)
    return copy


def first_of_each(labels: Labels) -> Ints:
    """The rows that repeat no earlier row."""
    first: dict[bytes, int] = {}
    for row, design in enumerate(labels):
        first.setdefault(design.tobytes(), row)
    return np.array(list(first.values()), dtype=np.int64)


def match_cells(labels: Labels, reference: Labels, pinned: Bools | None = None, cells: int = 0) -> Ints:
    """For each cell of `labels`, its cell in `reference`, chosen so that the fewest machines differ.

    Cells left over get numbers after the reference's last. `pinned` machines keep their reference cell
    wherever a matching allows it. `cells` counts the cells of `labels` where the last ones are empty.
    """
    from scipy.optimize import linear_sum_assignment  # Slow to import, and most solves never match.

    ours, theirs = max(cells, int(labels.max()) + 1), int(reference.max()) + 1
    worth = np.ones(len(labels)) if pinned is None else 1.0 + pinned * len(labels)
    pairs = labels.astype(np.int64) * theirs + reference
    overlap = np.bincount(pairs, worth, ours * theirs).astype(np.float64).reshape(ours, theirs)
    if pinned is not None:
        # A reference cell with a pinned machine must survive, even if a broken design has no place for it.
        overlap[:, np.unique(reference[pinned])] += float(len(labels) + 1) ** 2
    rows, columns = linear_sum_assignment(overlap, maximize=True)
    match = np.full(ours, -1, dtype=np.int64)
    match[rows] = columns
    match[match < 0] = theirs + np.arange(ours - len(rows))
    return match


@kernel
def _renumber(labels: Labels, cells: int) -> None:
    number = np.empty(cells, np.int16)
    for row in range(labels.shape[0]):
        for cell in range(cells):
            number[cell] = -1
        used = 0
        for machine in range(labels.shape[1]):
            cell = labels[row, machine]
            if number[cell] < 0:
                number[cell] = used
                used += 1
            labels[row, machine] = number[cell]
