"""How batches flow through the shop: what lead time depends on, beyond the plant and the design."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class FlowSettings:
    """Every setting applies to today's shop and to the design alike.

    Attributes:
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
        real_lead_time: Hours that the plant's orders really take, if the user knows.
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
