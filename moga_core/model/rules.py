"""What a design must obey, in the user's own names."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Literal

from moga_core.errors import InputError, TooLarge

_GROUP_RULES = {"together": "Keep together", "apart": "Keep apart", "interchangeable": "Interchangeable"}
_MOST_LEAD_TIME = 10  # Times today's. A greater figure was meant as a percentage.
_MAX_SEED = 2**53 - 1  # The greatest whole number that JSON and a browser hold exactly.
_PARTS_A_CELL = 3


@dataclass(frozen=True)
class Rules:
    """The number of cells, their sizes, and the facts of the floor.

    `together` holds groups of machines that must share a cell, and `apart` pairs that must not.
    `leave_out` names shared stations, which belong to no cell and count in no objective. `fixed` machines
    stay in today's cell, and at most `max_relocations` machines leave theirs: both need `Plant.current`.
    `moves` counts F1 by the "cells" that a part visits, or by the crossings on its "route".

    `interchangeable` holds groups of machines that can do each other's steps, `add` names a machine for each further
    one to buy, and `keep_whole` work centres that are not dealt out among cells. No allocation takes a machine above
    `max_load` of its available time. A rule that names a work centre applies to all its machines.

    `max_lead_time` is the share of today's lead time that a design may not pass.
    """

    cells: int
    min_size: int | None = None
    max_size: int | None = None
    together: Sequence[Sequence[str]] = ()
    apart: Sequence[Sequence[str]] = ()
    leave_out: Sequence[str] = ()
    fixed: Sequence[str] = ()
    max_relocations: int | None = None
    moves: Literal["cells", "route"] = "cells"
    interchangeable: Sequence[Sequence[str]] = ()
    add: Sequence[str] = ()
    keep_whole: Sequence[str] = ()
    max_load: float = 0.9
    max_lead_time: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "cells", whole(self.cells, "The number of cells", 1))
        for field, what, least in (
            ("min_size", "The least number of machines in a cell", 1),
            ("max_size", "The greatest number of machines in a cell", 1),
            ("max_relocations", "The number of machines that may move", 0),
        ):
            if getattr(self, field) is not None:
                object.__setattr__(self, field, whole(getattr(self, field), what, least))
        for field in ("leave_out", "fixed", "add", "keep_whole"):
            object.__setattr__(self, field, _names(getattr(self, field), field))
        for field, rule in _GROUP_RULES.items():
            groups = tuple(_names(group, f"Each entry of {field}") for group in getattr(self, field))
            if short := [group for group in groups if len(group) < 2]:
                given = ", ".join(short[0]) or "none"
                raise InputError(f"{rule} needs at least two machines; it was given {given}.")
            object.__setattr__(self, field, groups)
        if self.moves not in ("cells", "route"):
            raise InputError(f"Moves are counted by 'cells' or by 'route', not by '{self.moves}'.")
        if isinstance(self.max_load, bool) or not isinstance(self.max_load, Real) or not 0 < self.max_load <= 2:
            wanted = "a share of available time, above 0 and at most 2, such as 0.85"
            raise InputError(f"The load limit must be {wanted}; not {self.max_load!r}.")
        object.__setattr__(self, "max_load", float(self.max_load))
        if self.max_lead_time is not None:
            limit = self.max_lead_time
            if isinstance(limit, bool) or not isinstance(limit, Real) or not 0 < limit <= _MOST_LEAD_TIME:
                wanted = f"a share of today's lead time, above 0 and at most {_MOST_LEAD_TIME}, such as 0.85"
                raise InputError(f"The limit on lead time must be {wanted}; not {limit!r}.")
            object.__setattr__(self, "max_lead_time", float(limit))

    def sizes(self, machines: int) -> tuple[int, int]:
        """The least and most machines in a cell. A default gives way to a limit that the user has set."""
        least = self.min_size or min(2 if machines >= 2 * self.cells else 1, self.max_size or 2)
        most = self.max_size or max(least, math.ceil(1.5 * machines / self.cells))
        return least, min(most, machines)


def usual_cells(machines: int, parts: int | None = None) -> int:
    """A number of cells to start from: as many as each has machines, but few enough for each to have a part family."""
    cells = round(math.sqrt(machines))
    if parts is not None:
        families = max(parts // _PARTS_A_CELL, min(parts, 2))
        cells = min(cells, families)
    return max(1, cells)


def checked_seed(seed: object) -> int:
    return whole(seed, "The seed", 0, _MAX_SEED)


def whole(value: object, what: str, least: int, most: int = 10**9) -> int:
    """The value as an int, or an error that says what it should have been."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{what} must be a whole number of at least {least}, not {value!r}.")
    if int(value) > most:
        raise TooLarge(f"{what} is {value}; the limit is {most:,}.")
    return int(value)


def _names(names: Iterable[str], what: str) -> tuple[str, ...]:
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise InputError(f"{what} must be a list of machine names, not {names!r}.")
    return tuple(str(name) for name in names)
