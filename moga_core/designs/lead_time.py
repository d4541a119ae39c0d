"""The lead time of a design beside that of today's shop."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Literal

from moga_core.allocation.today import today_layout
from moga_core.decide.result import Result
from moga_core.designs.grouping import Grouping
from moga_core.engines.job import Job
from moga_core.errors import InputError
from moga_core.flow.batches import completed, period_hours, why_no_lead_time
from moga_core.flow.layouts import Layout
from moga_core.flow.lead_time import LeadTime
from moga_core.model.design import Design
from moga_core.model.flow_settings import FlowSettings
from moga_core.model.plant import Plant

__all__ = ["LeadTimes", "layouts_of", "lead_time", "lead_times", "why_no_lead_time"]

_TRIAL_WORK = 0.3  # Of a simulation's usual work, for each set-up saving that is tried.


@dataclass(frozen=True)
class LeadTimes:
    """Today's shop and a design, simulated under the same settings and with the same random numbers.

    Attributes:
        today: The model's figures for today's shop.
        design: The same for the design.
        settings: With what was assumed filled in.
        unexplained_hours: The real lead time less the model's for today, with the levers off, if the real one is known.
            It is in neither `today` nor `design`. Sentences add it to both, unless it is negative.
        break_even_setup_saving: For a slower design, the least set-up saving, in tenths, that makes it as quick as
            today. None if none does. Only `lead_time` and the analysis seek it.
    """

    today: LeadTime
    design: LeadTime
    settings: FlowSettings
    unexplained_hours: float | None = None
    break_even_setup_saving: float | None = None

    def with_unexplained(self, side: LeadTime) -> float | None:
        """The hours of `today` or `design`, with what the model does not explain."""
        if side.hours is None:
            return None
        return side.hours + max(self.unexplained_hours or 0.0, 0.0)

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
    def is_surely_slower(self) -> bool:
        """Slower under the move wait that is given or, if none is, under any."""
        if self.standing != "slower":
            return False
        return self.settings.move_wait is not None or self.break_even_move_wait is None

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
    grouping = Grouping.of(result, result.score(design))
    return with_break_even_saving(grouping, lead_times(grouping, settings), Job())


def lead_times(grouping: Grouping, settings: FlowSettings, job: Job | None = None, work: float = 1.0) -> LeadTimes:
    """`work` multiplies the work that each simulation is allowed. Raises an InputError where `why_no_lead_time`."""
    job, plant = job or Job(), grouping.problem.given_plant
    today, design = layouts_of(grouping, settings)
    before = after = design.simulate(settings, job.part(0, 0.5, "Simulating the design"), work)
    if today is not design:
        before = today.simulate(settings, job.part(0.5, 1, "Simulating today's shop"), work)
    times = LeadTimes(before, after, completed(settings, plant))
    real = real_hours(plant, settings)
    if real is None:
        return times
    if settings != settings.without_levers():
        before = today.simulate(settings.without_levers(), job.part(1, 1), work)
    if before.hours is None:
        return times
    return replace(times, unexplained_hours=real - before.hours)


def real_hours(plant: Plant, settings: FlowSettings) -> float | None:
    """What the user says orders take, or else what those of the log took: over pieces, and on the model's clock."""
    if settings.real_lead_time is not None:
        return settings.real_lead_time
    orders, hours = plant.orders, period_hours(plant, settings)
    if orders is None or hours is None or orders.span <= 0:
        return None
    return orders.mean_lead_time * hours / orders.span


def with_break_even_saving(grouping: Grouping, times: LeadTimes, job: Job) -> LeadTimes:
    """Seek the set-up saving that a slower design needs, by bisection. Today's shop gets each saving too."""
    setups = grouping.problem.given_plant.setup_times
    if times.standing != "slower" or setups is None or not setups.any():
        return times

    def is_enough(tenths: int) -> bool:
        settings = replace(times.settings, setup_saving=tenths / 10)
        today, design = (layout.simulate(settings, quiet, _TRIAL_WORK) for layout in layouts_of(grouping, settings))
        return design.hours is not None and today.hours is not None and design.hours <= today.hours

    quiet = job.part(1, 1, "Seeking a set-up saving that would do")
    too_little, enough = int(times.settings.setup_saving * 10), 10
    if too_little == enough or not is_enough(enough):
        return times
    while enough - too_little > 1:
        middle = (too_little + enough) // 2
        if is_enough(middle):
            enough = middle
        else:
            too_little = middle
    return replace(times, break_even_setup_saving=enough / 10)


def layouts_of(grouping: Grouping, settings: FlowSettings) -> tuple[Layout, Layout]:
    """Today's shop and the design."""
    problem = grouping.problem
    if why := why_no_lead_time(problem.given_plant, settings):
        raise InputError(why)
    routed = problem.routed_shop(grouping.labels, grouping.allocation, grouping.titles)
    design = Layout(problem.given_plant, routed, grouping.shop_labels, grouping.part_families)
    return today_layout(problem, settings, design), design
