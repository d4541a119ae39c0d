"""How batches flow through the shop: what lead time depends on, beyond the plant and the design."""

from dataclasses import dataclass, replace
from numbers import Real

from moga_core.errors import InputError
from moga_core.model.checks import MAX_MACHINES
from moga_core.model.rules import whole

MAX_BATCH_SIZE = 10**12
PERIOD_HOURS = (0.01, 10**6)  # The shortest period, and the longest.
# What each number is called in an error, and its least and greatest value.
_RANGES = {
    "move_wait": ("The move wait, in hours,", 0, 100_000),
    "batch_size": ("The batch size", 0.001, MAX_BATCH_SIZE),
    "variation": ("The variation, a standard deviation over its mean,", 0, 3),
    "setup_saving": ("The set-up saving, where 0.5 is half,", 0, 1),
    "batch_scale": ("The batch scale, where 0.5 halves every batch,", 0.01, 100),
    "demand": ("The demand, where 1.15 is 15% more,", 0.01, 100),
    "hours_a_period": ("The number of working hours in a period", *PERIOD_HOURS),
    "hours_a_day": ("The number of working hours in a day", 1, 24),
    "real_lead_time": ("The real lead time, in hours,", 0.001, 10**6),
}
_OPTIONAL = ("move_wait", "batch_size", "hours_a_period", "hours_a_day", "real_lead_time")


@dataclass(frozen=True, kw_only=True)
class FlowSettings:
    """Every setting applies to today's shop and to the design alike.

    Args:
        move_wait: Hours that a batch waits on its way to another cell or to a shared station. None if not known.
        batch_size: Pieces in a batch, for the parts whose batch size the plant does not give.
        variation: Of the time on a machine: its standard deviation over its mean.
        team_size: The most machines that one team runs. A move inside a larger group waits too.
        setup_saving: The share of its set-up that a batch saves when it follows one of its own family.
        batch_scale: Times every batch size.
        overlap: Whether, inside a cell, the next step may start once the first transfer batch is ready.
        demand: Times every volume.
        hours_a_period: Working hours in a period, for a plant that gives no available times.
        hours_a_day: Working hours in a day, so that lead times can be given in days.
        real_lead_time: Working hours that the plant's orders really take, if the user knows.
    """

    move_wait: float | None = None
    batch_size: float | None = None
    variation: float = 0.5
    team_size: int = 15
    setup_saving: float = 0.0
    batch_scale: float = 1.0
    overlap: bool = False
    demand: float = 1.0
    hours_a_period: float | None = None
    hours_a_day: float | None = None
    real_lead_time: float | None = None

    def __post_init__(self) -> None:
        for field, (what, least, most) in _RANGES.items():
            value = getattr(self, field)
            if value is None and field in _OPTIONAL:
                continue
            if isinstance(value, bool) or not isinstance(value, Real) or not least <= value <= most:  # type: ignore[operator]
                raise InputError(f"{what} must be a number from {least:,} to {most:,}, not {value!r}.")
            object.__setattr__(self, field, float(value))
        object.__setattr__(self, "team_size", whole(self.team_size, "The team size", 1, MAX_MACHINES))
        if not isinstance(self.overlap, bool):
            raise InputError(f"Overlap is True or False, not {self.overlap!r}.")

    def without_levers(self) -> "FlowSettings":
        """The shop as it is: no set-up saving, no overlap, and its own batches and demand."""
        return replace(self, setup_saving=0.0, batch_scale=1.0, overlap=False, demand=1.0)
