"""Names for the array types that the package passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
# Each machine's cell, counted from 0: one design, or one design a row. Users see cells counted from 1.
Labels = NDArray[np.int16]


def starts_of(counts: Ints) -> Ints:
    """Where each run begins in an array of runs laid end to end; the last entry is the total."""
    return np.concatenate(([0], np.cumsum(counts))).astype(np.int64)


def runs(starts: Ints, chosen: Ints) -> Ints:
    """The positions of the chosen runs' entries, laid end to end."""
    lengths = starts[chosen + 1] - starts[chosen]
    return np.repeat(starts[chosen] - starts_of(lengths)[:-1], lengths) + np.arange(lengths.sum())


def largest_of_each(owners: Ints, sizes: Floats) -> Ints:
    """The position of each owner's largest entry, or of the first of its largest."""
    order = np.lexsort((-sizes, owners))
    return order[np.unique(owners[order], return_index=True)[1]]
