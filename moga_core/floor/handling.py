"""What it takes to handle some trips on a floor. Cells and their names play no part in it."""

from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats
from moga_core.floor.rates import Rates
from moga_core.floor.trips import Trips

_ROUNDING = 1e-6  # Metres. A gap that exceeds the reach by less than this is within it.


class Handling(NamedTuple):
    """A period's trips that are carried, and the metres of all its trips."""

    carried_trips: float
    travel: float

    def a_period(self, rates: Rates) -> float:
        """What it costs. A rate that is not given counts as nothing."""
        return (rates.cost_per_move or 0.0) * self.carried_trips + (rates.cost_per_metre or 0.0) * self.travel


def gaps(centres: Floats, sizes: Floats) -> Floats:
    """The rectilinear distance between the edges of each two machines."""
    along_axes = np.abs(centres[:, None] - centres) - (sizes[:, None] + sizes) / 2
    return np.asarray(along_axes.clip(min=0).sum(axis=2))


def carried(centres: Floats, sizes: Floats, reach: float) -> Bools:
    """Whether a trip between each two machines is carried. Within reach it is handed over."""
    return gaps(centres, sizes) > reach + _ROUNDING


def handling_of(trips: Trips, centres: Floats, sizes: Floats, reach: float) -> Handling:
    """Price any routing on any positions. A machine that has no trips may have a centre of NaN."""
    centres = np.nan_to_num(centres)
    return Handling(float(trips.matrix[carried(centres, sizes, reach)].sum() / 2), trips.travel(centres))
