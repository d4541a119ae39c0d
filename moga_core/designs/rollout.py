"""From a design to its roll-out: which cell to build first, how far to go, and what each phase pays."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from moga_core.arrays import Floats
from moga_core.decide.result import Result
from moga_core.decide.weights import Weights
from moga_core.designs import phase_layouts
from moga_core.designs.floor_plan import grouping_of, job_of, plan_grouping, shop_of
from moga_core.designs.grouping import Grouping
from moga_core.designs.lead_time import LeadTimes, layouts_of, lead_times, why_no_lead_time
from moga_core.designs.phases import DEDICATE, NOTHING, REARRANGE, WHOLE, Figures, Option, Phase, Rollout, option_of
from moga_core.designs.pricing import GIVE_HANDLING, GIVE_PERIODS, InProgress, money_of
from moga_core.engines.job import Job, OnProgress, ShouldStop
from moga_core.engines.threads import Halted
from moga_core.errors import InputError
from moga_core.floor.held import Arrangement
from moga_core.floor.phases.building import Builder, Stage
from moga_core.floor.phases.ordering import Ordering
from moga_core.floor.plan import FloorPlan
from moga_core.floor.planning import layout_of, planning_workers
from moga_core.floor.rates import Rates
from moga_core.floor.settings import FloorSettings
from moga_core.flow.layouts import Layout
from moga_core.flow.lead_time import LeadTime
from moga_core.model.design import Design
from moga_core.model.flow_settings import FlowSettings

_STAGE = "Putting the phases in order"


def plan_rollout(
    result: Result,
    design: Design | Mapping[str, Hashable] | Iterable[Hashable] | None = None,
    settings: FloorSettings | None = None,
    rates: Rates | None = None,
    *,
    flow: FlowSettings | None = None,
    weights: Weights | None = None,
    workers: int | None = None,
    progress: OnProgress | None = None,
    stop: ShouldStop | None = None,
) -> Rollout:
    """Plan the phases in which to build a design, on today's places.

    Args:
        result: What `solve` gave.
        design: One of its designs, or any cells that `Result.score` takes. Default: the best.
        settings: The hall, the reach, free places and so on. Pins are not used.
        rates: What handling and moving cost, and the capital.
        flow: For the lead times. Default: the settings that `solve` was given.
        weights: Those that pick the best design, and allocate work. Default: the result's.
        workers: The number of threads, which does not change the answer. Default: one a core.
        progress: Called now and then with a `Progress`.
        stop: When it returns true, the roll-out has the phases found so far.

    Raises:
        InputError: If a rate is lacking, or if neither today's cells nor today's positions are known.
    """
    grouping, job = grouping_of(result, design, weights), job_of(workers, progress, stop)
    rates = rates or Rates()
    planner = RolloutPlanner(grouping, settings or FloorSettings(), rates, flow or result.problem.flow)
    return planner.plan(rates.capital, job)


def why_no_rollout(grouping: Grouping, rates: Rates) -> str:
    """What must be given first; nothing if the roll-out can be planned."""
    shop, wanted = shop_of(grouping), []
    if not shop.has_positions and shop.today_cells is None:
        return "A roll-out starts from today's floor. Give each machine's position today, or at least its cell."
    if not rates.has_handling:
        wanted.append(GIVE_HANDLING)
    if shop.periods_a_year(rates) is None:
        wanted.append(GIVE_PERIODS)
    if (unknown := np.isnan(shop.moving_costs(rates)) & ~shop.bought & ~shop.fixed).any():
        wanted.append(f"Give the cost of moving {shop.named(unknown, 3)}, or one figure for all machines.")
    if (unknown := np.isnan(shop.prices(rates)) & shop.bought).any():
        wanted.append(f"Give the price of {shop.named(unknown, 3)}, or one figure for all machines.")
    if not wanted:
        return ""
    return " ".join(["A roll-out is put in order by money.", *wanted])


class RolloutPlanner:
    """It keeps all that it has worked out, so that a roll-out for another capital comes quickly.

    A plan of the design that is at hand spares planning the `whole` floor again, if it is what would be planned.
    Its lead `times` under these flow settings likewise spare two simulations.
    """

    def __init__(
        self,
        grouping: Grouping,
        settings: FloorSettings,
        rates: Rates,
        flow: FlowSettings,
        whole: FloorPlan | None = None,
        times: LeadTimes | None = None,
    ) -> None:
        if why := why_no_rollout(grouping, rates):
            raise InputError(why)
        self.grouping, self.rates, self.flow = grouping, rates, flow
        self.settings = replace(settings, floor="today", pins=())
        self._whole: FloorPlan | None = None
        if whole is not None and whole.floor == "today":
            is_own = whole.layout.edited or whole.layout.stopped or whole.settings.pins
            self._whole = None if is_own else whole
        self._why_no_lead_time = why_no_lead_time(grouping.problem.given_plant, flow)
        self._lead_times: dict[frozenset[int] | str, LeadTime] = {}
        self._times = times
        self._ordering: Ordering | None = None
        self._plans: dict[Stage | str, FloorPlan | None] = {}

    def plan(self, capital: float | None, job: Job) -> Rollout:
        """Phases go to `job.offer` as they come. If the job is stopped, the last of those is the answer."""
        rates = replace(self.rates, capital=capital)
        shown = Rollout(phases=(), others=(option_of(NOTHING, Figures()),), rates=rates, is_complete=False)

        def show(phases: list[Phase]) -> None:
            nonlocal shown
            shown = replace(shown, phases=tuple(phases))
            job.offer(shown)

        def show_early(last: Stage) -> None:
            """Without lead times, and only as the phases double, since each must be routed."""
            if job.provisional is not None and len(last.order) >= 2 * len(shown.phases):
                show(list(self._phases(last, job, with_lead_times=False)))

        with suppress(Halted):
            ordering = self._prepared(job.part(0, 0.25))
            with planning_workers(job.part(0.25, 0.7), _STAGE) as workers:
                last = ordering.best(math.inf if capital is None else capital, workers, show_early)
            phases = []
            for phase in self._phases(last, job, with_lead_times=True):
                phases.append(phase)
                job.report(0.7 + 0.15 * len(phases) / len(last.order), "Pricing the phases")
                if len(phases) >= len(shown.phases):
                    show(phases)
            others = self._others(ordering.builder, job.part(0.85, 1, "Pricing the other options"))
            shown = replace(shown, others=others, notes=self._notes(), is_complete=True)
        job.report(1.0, "Done")
        return shown

    def _prepared(self, job: Job) -> Ordering:
        if self._ordering is None:
            whole = self._whole or plan_grouping(self.grouping, self.settings, self.rates, job)
            if whole.layout.stopped:
                raise Halted
            self._ordering = Ordering(Builder(whole, self.rates, self._stock_values(whole, job), job.effort))
        return self._ordering

    def _stock_values(self, whole: FloorPlan, job: Job) -> Floats:
        """What the whole design saves in the stock of each cell's family, as it is worth today."""
        values = np.zeros(len(whole.cells.names))
        if self.rates.carrying_rate is None:
            return values
        today, design = self._in_progress(self._lead_time(WHOLE, job), job)
        if today is not None and design is not None:
            for cell in range(len(values)):
                mixed = np.where(self.grouping.part_families == cell, design, today)
                values[cell] = money_of(whole, self.rates, InProgress(today, mixed)).saving_parts.stock or 0.0
        return values * self.rates.discount_factors.sum()

    def _phases(self, last: Stage, job: Job, with_lead_times: bool) -> Iterator[Phase]:
        assert self._ordering is not None
        builder, before = self._ordering.builder, None
        for stage in last.path:
            plan = self._plans.get(stage) or self._plan_of(builder, builder.arrangement(stage))
            self._plans[stage] = plan
            lead_time = None
            if with_lead_times:
                lead_time = self._lead_time_after(stage, job)
            figures = self._figures(plan, lead_time, job, stage.spent)
            before = Phase(**vars(figures), cell=stage.order[-1] + 1, plan=plan, before=before)
            yield before

    def _others(self, builder: Builder, job: Job) -> tuple[Option, ...]:
        if REARRANGE not in self._plans:
            with planning_workers(job, _STAGE) as workers:
                dedicated, rearranged = builder.dedicated(workers), builder.rearranged(workers)
                workers.check()
            self._plans[DEDICATE] = dedicated and self._plan_of(builder, dedicated)
            self._plans[REARRANGE] = self._plan_of(builder, rearranged)
        today = self._lead_time(NOTHING, job)
        options = [option_of(NOTHING, Figures(lead_hours=self._hours(today)))]
        for name, plan, lead_time in (
            (DEDICATE, self._plans[DEDICATE], self._lead_time(DEDICATE, job)),
            (REARRANGE, self._plans[REARRANGE], today),
            (WHOLE, builder.whole, self._lead_time(WHOLE, job)),
        ):
            if plan is not None:
                options.append(option_of(name, self._figures(plan, lead_time, job)))
        return tuple(options)

    def _plan_of(self, builder: Builder, found: Arrangement) -> FloorPlan:
        return FloorPlan(builder.shop, self.settings, layout_of(builder.shop, found))

    def _figures(self, plan: FloorPlan, lead_time: LeadTime | None, job: Job, spent: float | None = None) -> Figures:
        """`spent` stands for the plan's own one-off cost, where phases have moved a machine twice."""
        money = money_of(plan, self.rates, self._in_progress(lead_time, job))
        saving = money.saving or 0.0
        one_off = (money.one_off or 0.0) if spent is None else spent
        value = saving * float(self.rates.discount_factors.sum()) - one_off
        return Figures(one_off=one_off, saving=saving, net_present_value=value, lead_hours=self._hours(lead_time))

    def _hours(self, lead_time: LeadTime | None) -> float | None:
        """With what the model does not explain of the real lead time, as the design's own is given."""
        if lead_time is None or self._times is None:
            return None
        return self._times.with_unexplained(lead_time)

    def _in_progress(self, lead_time: LeadTime | None, job: Job) -> InProgress:
        if lead_time is None:
            return InProgress(None, None)
        sides = (self._lead_time(NOTHING, job), lead_time)
        return InProgress(*(np.array(side.pieces_by_part) if side and side.pieces_by_part else None for side in sides))

    def _lead_time_after(self, stage: Stage, job: Job) -> LeadTime | None:
        if len(stage.order) == len(self.grouping.slots):
            return self._lead_time(WHOLE, job)
        return self._lead_time(frozenset(stage.order), job)

    def _lead_time(self, which: frozenset[int] | str, job: Job) -> LeadTime | None:
        """Of an option, or with some cells built. Raises `Halted` if the job is stopped."""
        if job.stopped():
            raise Halted
        if self._why_no_lead_time:
            return None
        quiet = replace(job, progress=None, provisional=None)
        times = self._times or lead_times(self.grouping, self.flow, quiet)
        if which == WHOLE:
            found = times.design
        elif which == NOTHING or times.today is times.design:
            found = times.today
        elif which in self._lead_times:
            found = self._lead_times[which]
        elif isinstance(which, str):
            found = phase_layouts.dedicated(self.grouping, self._design_layout).simulate(self.flow, quiet)
        else:
            found = phase_layouts.partly_built(self.grouping, self._design_layout, which).simulate(self.flow, quiet)
        if job.stopped():
            raise Halted
        self._times, self._lead_times[which] = times, found
        return found

    @cached_property
    def _design_layout(self) -> Layout:
        return layouts_of(self.grouping, self.flow)[1]

    def _notes(self) -> tuple[str, ...]:
        notes = []
        if self._plans[DEDICATE] is None:
            notes.append("A machine to buy fits nowhere unless another moves, so machines cannot just be dedicated.")
        if self._why_no_lead_time:
            notes.append(f"Lead times are left out. {self._why_no_lead_time}")
        elif self.flow.move_wait is None:
            notes.append("Lead times leave out the waits between departments, as no move wait is given.")
        return tuple(notes)
