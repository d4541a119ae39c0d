"""What a log adds to a plant: the several routes of a part, and the orders that took them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats, Ints
from moga_core.errors import InputError
from moga_core.model.checks import LARGEST, copied, first_bad


class Routes(NamedTuple):
    """The routes of all parts, in the order of the parts. Every part has one at least.

    Route r makes the share `shares[r]` of the volume of part `parts[r]`, in batches of `batch_scales[r]` times the
    part's batch size: a route that only one small order took has small batches.
    """

    parts: Ints
    shares: Floats
    batch_scales: Floats

    @classmethod
    def one_each(cls, parts: int) -> "Routes":
        return cls(np.arange(parts), np.ones(parts), np.ones(parts))

    @property
    def numbers(self) -> Ints:
        """Each route's number among those of its part, from 1."""
        return np.arange(len(self.parts)) - np.searchsorted(self.parts, self.parts) + 1

    def checked(self, names: Sequence[str]) -> "Routes":
        """A copy, or an InputError. `names` are those of the parts."""
        parts = copied(self.parts, np.int64, "routes")
        shares, scales = copied(self.shares, np.float64, "routes"), copied(self.batch_scales, np.float64, "routes")
        same_length = parts.shape == shares.shape == scales.shape == (parts.size,)
        if not same_length or (np.diff(parts) < 0).any() or not np.array_equal(np.unique(parts), range(len(names))):
            raise InputError("The plant's routes do not match its parts.")
        for what, values in (("share", shares), ("batch scale", scales)):
            if (route := first_bad(values, zero=False)) is not None:
                raise InputError(f"The {what} of each route of part '{names[parts[route]]}' must be above zero.")
        totals = np.bincount(parts, shares)
        if len(wrong := np.flatnonzero(np.abs(totals - 1) > 1e-6)):
            raise InputError(
                f"The shares of the routes of part '{names[wrong[0]]}' add up to {totals[wrong[0]]:.7g}, not to 1."
            )
        return Routes(parts, shares, scales)


class Origins(NamedTuple):
    """For each row of a derived plant: its part in the user's plant, its share of that part, and its route there."""

    parts: Ints
    shares: Floats
    routes: Ints


@dataclass(frozen=True, eq=False)
class Orders:
    """The orders of a log with timestamps. Times are calendar hours, counted from the log's first moment.

    Attributes:
        names: Each order's number, as the log has it.
        parts: Its part's position in the user's plant.
        pieces: Its quantity, or NaN.
        starts: When its first report began.
        ends: When its last report ended.
        work: The hours that were reported on it, set-ups included; NaN if the durations have no known unit.
        cut_off: Whether it may have begun before the log's first day, or gone on after its last.
    """

    names: tuple[str, ...]
    parts: Ints
    pieces: Floats
    starts: Floats
    ends: Floats
    work: Floats
    cut_off: Bools

    def __post_init__(self) -> None:
        object.__setattr__(self, "names", tuple(self.names))
        for field in ("parts", "pieces", "starts", "ends", "work", "cut_off"):
            dtype = {"parts": np.int64, "cut_off": np.bool_}.get(field, np.float64)
            object.__setattr__(self, field, copied(getattr(self, field), dtype, "orders"))
            if getattr(self, field).shape != (len(self.names),) or not self.names:
                raise InputError(f"There are {len(self.names)} orders but {getattr(self, field).size} of {field}.")
        sound = (self.starts >= 0) & (self.ends >= self.starts) & (self.ends <= LARGEST)
        for amounts in (self.pieces, self.work):
            sound &= ~((amounts < 0) | (amounts > LARGEST))
        if not sound.all():
            name = self.names[int(np.argmin(sound))]
            raise InputError(f"Order '{name}' needs a start, an end that is not before it, and no negative amounts.")

    @property
    def lead_times(self) -> Floats:
        """The hours from each order's first report to the end of its last."""
        return self.ends - self.starts

    @property
    def span(self) -> float:
        """The hours from the log's first moment to its last, which is the period of its volumes."""
        return float(self.ends.max())

    @property
    def mean_lead_time(self) -> float:
        """Hours, averaged over pieces. Orders that may be cut off are left out, unless all may be."""
        counted = ~self.cut_off
        if not counted.any():
            counted = self.cut_off
        pieces = np.nan_to_num(self.pieces[counted])
        return float(np.average(self.lead_times[counted], weights=pieces if pieces.any() else None))
