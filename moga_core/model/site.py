"""Where machines stand today, how large they are, and what they cost to move or to buy."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from moga_core.arrays import Bools, Floats, Ints
from moga_core.errors import InputError
from moga_core.model.checks import LARGEST, copied, fault, first_bad


@dataclass(frozen=True, eq=False, kw_only=True)
class Site:
    """One entry a machine, with NaN for what is not known. Lengths are metres, and `x` and `y` a machine's centre.

    `width` runs along x and `depth` along y, working space included. A `fixed` machine keeps its place on the floor.
    """

    x: Floats
    y: Floats
    width: Floats
    depth: Floats
    fixed: Bools
    moving_cost: Floats
    price: Floats

    def __post_init__(self) -> None:
        for field in fields(self):
            dtype = np.bool_ if field.name == "fixed" else np.float64
            object.__setattr__(self, field.name, copied(getattr(self, field.name), dtype, field.name))

    @classmethod
    def unknown(cls, machines: int) -> "Site":
        """Nothing known, to be filled in with `dataclasses.replace`."""
        nan = np.full(machines, np.nan)
        return cls(x=nan, y=nan, width=nan, depth=nan, fixed=np.zeros(machines, dtype=bool), moving_cost=nan, price=nan)

    def of(self, machines: Ints) -> "Site":
        """The entries of some machines, in that order."""
        return Site(**{field.name: getattr(self, field.name)[machines] for field in fields(self)})

    def check(self, machines: Sequence[str]) -> None:
        for field in fields(self):
            values, what = getattr(self, field.name), field.name.replace("_", " ")
            if values.shape != (len(machines),):
                raise InputError(f"There are {len(machines)} machines but {values.size} values of {what}.")
            if field.name in ("x", "y"):
                bad = next(iter(np.flatnonzero(np.abs(values) > LARGEST).tolist()), None)
            else:
                bad = first_bad(values, zero=field.name not in ("width", "depth"), unknown=True)
            if bad is not None:
                raise InputError(f"The {what} of '{machines[bad]}' {fault(values[bad])}.")
