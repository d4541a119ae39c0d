"""One grouping of machines into cells, with its scores."""

from dataclasses import dataclass, field

import numpy as np

from moga_core.arrays import Labels
from moga_core.model.allocation import Allocation


@dataclass(frozen=True)
class Design:
    """`cells` gives each machine's cell, counted from 1 in the order of first machines.

    A design that breaks rules lists them in `broken` and has no closeness. `clipped` marks one that lies
    beyond an estimated A* or A-. `generation` is when the paper's algorithm first met it.
    Only where there are choices of machine does it have an `allocation`, which `Result.lots` puts into names.
    """

    machines: tuple[str, ...]
    cells: tuple[int, ...]
    objectives: tuple[float, ...]
    closeness: float | None
    generation: int | None = None
    broken: tuple[str, ...] = ()
    clipped: bool = False
    allocation: Allocation | None = field(default=None, compare=False, repr=False)

    @property
    def labels(self) -> Labels:
        """The cells as an array, counted from 0."""
        return np.array(self.cells, dtype=np.int16) - np.int16(1)

    @property
    def groups(self) -> tuple[tuple[str, ...], ...]:
        """The machines of each cell."""
        groups: list[list[str]] = [[] for _ in range(max(self.cells))]
        for machine, cell in zip(self.machines, self.cells, strict=True):
            groups[cell - 1].append(machine)
        return tuple(map(tuple, groups))
