"""Where machines stand today, how large they are, and what they cost to move or to buy."""

from dataclasses import dataclass, fields

import numpy as np

from moga_core.arrays import Bools, Floats, Ints
from moga_core.model.checks import copied
from moga_core.model.facts import FACT_NAMED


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
        for name in SITE_FIELDS:
            object.__setattr__(self, name, copied(getattr(self, name), FACT_NAMED[name].dtype, name))

    @classmethod
    def unknown(cls, machines: int) -> "Site":
        """Nothing known, to be filled in with `dataclasses.replace`."""
        facts = [FACT_NAMED[name] for name in SITE_FIELDS]
        return cls(**{fact.field: np.full(machines, fact.blank) for fact in facts})

    def of(self, machines: Ints) -> "Site":
        """The entries of some machines, in that order."""
        return Site(**{name: getattr(self, name)[machines] for name in SITE_FIELDS})


SITE_FIELDS = tuple(field.name for field in fields(Site))
