"""The lead time of a design beside that of today's shop."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Literal

from moga_core.allocation.today import today_layout
from moga_core.decide.result import Result
from moga_core.designs.grouping import Grouping
from moga_core.engines.job import Job
from moga_core.errors import InputError
from moga_core.flow.batches import why_no_lead_time
from moga_core.flow.layouts import Layout
from moga_core.flow.lead_time import LeadTime
from moga_core.model.design import Design
from moga_core.model.flow_settings import FlowSettings

__all__ = ["LeadTimes", "layouts_of", "lead_time", "lead_times", "why_no_lead_time"]


@dataclass(frozen=True)
class LeadTimes:
    """Today's shop and a design, simulated under the same settings and with the same random numbers."""

    today: LeadTime
    design: LeadTime
    settings: FlowSettings

    @property
    def ratio(self) -> float | None:
        """The design's lead time as a share of today's. None unless both have one."""
        if self.today.hours is None or self.design.hours is None:
            return None
        return self.design.hours / self.today.hours

    @property
    def standing(self) -> Literal["quicker", "about as quick", "slower", "unknown"]:
        """The design against today. Where the margins overlap, it is about as quick."""
        today, design = self.today, self.design
        if today.hours is None or design.hours is None:
            if design.hours is not None and today.overloaded:
                return "quicker"
            if today.hours is not None and design.overloaded:
                return "slower"
            return "unknown"
        if abs(design.hours - today.hours) <= (today.margin or 0.0) + (design.margin or 0.0):
            return "about as quick"
        if design.hours < today.hours:
            return "quicker"
        return "slower"

    @property
    def break_even_move_wait(self) -> float | None:
        """The move wait, in hours, above which the design is quicker; 0 if it is quicker with none.

        None if the design saves no moves, or if either has no lead time. A move wait delays batches, and takes no
        machine's time, so lead time grows by the wait times the number of moves.
        """
        today, design = self.today.split, self.design.split
        saved_moves = self.today.moves - self.design.moves
        if today is None or design is None or saved_moves < 1e-9:
            return None
        lost_hours = (sum(design) - design.move_wait) - (sum(today) - today.move_wait)
        return max(lost_hours / saved_moves, 0.0)


def lead_time(
    result: Result, design: Design | Iterable[Hashable] | None = None, settings: FlowSettings | None = None
) -> LeadTimes:
    """Simulate how long an order takes today, and in a design.

    Args:
        result: From `solve`.
        design: One of its designs, or each machine's cell as for `Result.score`. Default: the recommendation.
        settings: The move wait, the batch size and the levers. Default: those that `solve` was given.

    Raises:
        InputError: If the plant lacks times, their unit, the order of its steps or its working hours.
    """
    if settings is None:
        settings = result.problem.flow
    if not isinstance(settings, FlowSettings):
        raise InputError(f"Give FlowSettings, such as FlowSettings(move_wait=4); not {type(settings).__name__}.")
    if design is None:
        design = result.best()
    return lead_times(Grouping.of(result, result.score(design)), settings)


def lead_times(grouping: Grouping, settings: FlowSettings, job: Job | None = None, work: float = 1.0) -> LeadTimes:
    """`work` multiplies the work that each simulation is allowed. Raises an InputError where `why_no_lead_time`."""
    job = job or Job()
    today, design = layouts_of(grouping, settings)
    after = design.simulate(settings, job.part(0, 0.5, "Simulating the design"), work)
    if today is design:
        return LeadTimes(after, after, settings)
    return LeadTimes(today.simulate(settings, job.part(0.5, 1, "Simulating today's shop"), work), after, settings)


def layouts_of(grouping: Grouping, settings: FlowSettings) -> tuple[Layout, Layout]:
    """Today's shop and the design."""
    problem = grouping.problem
    if why := why_no_lead_time(problem.given_plant, settings):
        raise InputError(why)
    design = Layout(problem.given_plant, grouping.routed_shop, grouping.shop_labels, grouping.part_families)
    return today_layout(problem, settings, design), design
