"""The places of today's floor, and what a trip between each two of them costs."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from moga_core.arrays import Bools, Floats, Ints, starts_of
from moga_core.floor.geometry import neighbours, outside, overlap
from moga_core.floor.handling import carried
from moga_core.floor.today.assignment import Geometry
from moga_core.floor.trips import distances

_DIRECTIONS = 64  # In which a line is sought to part two cells.
_TIES = 1e-4  # Where metres cost nothing, the longest trip costs this share of carrying, so that travel settles ties.


@dataclass(frozen=True, eq=False, kw_only=True)
class Places:
    """`sizes` are those of the machines that will stand here. `a_carry` and `a_metre` are what one trip costs."""

    points: Floats
    hall: tuple[float, float]
    sizes: Floats
    reach: float
    a_carry: float
    a_metre: float

    @property
    def is_priced(self) -> bool:
        """If not, trips are measured in metres, and only settle ties."""
        return self.a_carry > 0 or self.a_metre > 0

    @cached_property
    def a_cost(self) -> float:
        """The unit of the geometry's costs."""
        return unit(float(self._costs.max()), 24)

    @cached_property
    def a_shadow(self) -> float:
        """The unit of the geometry's shadows, in metres."""
        return unit(float(np.ptp(self.points, axis=0).sum()), 28)

    @cached_property
    def geometry(self) -> Geometry:
        points, linked = self.points, neighbours(self.points)
        largest = np.broadcast_to(self.sizes.max(), points.shape)
        near = overlap(points, largest, points, largest) & ~np.eye(len(points), dtype=bool)
        doubts = self._may_be_carried & ~carried(points, largest, self.reach) & (self.a_carry > 0)
        spacing = float(np.median(distances(points)[linked])) if len(points) > 1 else 1.0
        angles = _angles(points)
        x, y = (points - points.min(axis=0)).T
        shadows = np.outer(x, np.cos(angles)) + np.outer(y, np.sin(angles))
        return Geometry(
            points=points,
            hall=np.array(self.hall),
            costs=np.rint(self._costs / self.a_cost).astype(np.int32),
            carrying=round(self.a_carry / self.a_cost / 2),
            reach=self.reach + 1e-6,
            doubts=_entries(doubts),
            doubt_starts=starts_of(doubts.sum(axis=1)),
            links=_entries(linked),
            link_starts=starts_of(linked.sum(axis=1)),
            is_tight=bool(near.any() or outside(points, largest, self.hall).any()),
            near=_entries(near),
            near_starts=starts_of(near.sum(axis=1)),
            shadows=np.rint(shadows / self.a_shadow).astype(np.int32),
            spacing=max(round(spacing / self.a_shadow), 1),
        )

    @cached_property
    def _may_be_carried(self) -> Bools:
        return carried(self.points, np.broadcast_to(self.sizes.min(), self.points.shape), self.reach)

    @cached_property
    def _costs(self) -> Floats:
        far = distances(self.points)
        if not self.is_priced:
            return far
        a_metre = self.a_metre or _TIES * self.a_carry / max(far.max(), 1.0)
        return a_metre * far + self.a_carry * self._may_be_carried


def unit(greatest: float, bits: int) -> float:
    """The unit in which the greatest amount has so many bits. It is a power of two, so whole numbers stay exact."""
    return math.ldexp(1.0, math.frexp(greatest)[1] - bits)


def _entries(matrix: Bools) -> Ints:
    return np.nonzero(matrix)[1].copy()


def _angles(points: Floats) -> Floats:
    """Those of x and y, and then of the other directions in which cells cast shadows.

    The order of the shadows changes only in a direction at right angles to two places. On a small floor one direction
    between each two of those is taken, and so every straight line is tried. On a large one they are evenly spread.
    """
    x, y = (points[:, None] - points)[np.triu_indices(len(points), 1)].T
    changes = np.unique((np.arctan2(x, -y) % math.pi).round(7))
    others = _DIRECTIONS - 2
    if not 0 < len(changes) <= others:
        changes = np.arange(others) * math.pi / others
    between = changes + np.diff(changes, append=changes[0] + math.pi) / 2
    return np.concatenate([[0.0, math.pi / 2], np.resize(between, others)])
