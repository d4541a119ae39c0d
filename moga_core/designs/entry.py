"""A design under a name, as the user keeps one and as another method gives one."""

from dataclasses import dataclass, field

from moga_core.model.allocation import Allocation


@dataclass(frozen=True)
class Entry:
    """Where there are choices of machine and no `allocation`, the design gets the best that is found."""

    name: str
    cells: tuple[int, ...]
    allocation: Allocation | None = field(default=None, compare=False, repr=False)
