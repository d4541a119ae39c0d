"""A design's lead time as a share of today's, for the rule that limits it."""

import math
from functools import cached_property
from typing import TYPE_CHECKING

from moga_core.allocation.today import is_today, today_layout
from moga_core.arrays import Labels
from moga_core.errors import InputError
from moga_core.flow.batches import why_no_lead_time
from moga_core.flow.layouts import Layout, design_layout
from moga_core.flow.lead_time import LeadTime
from moga_core.flow.queueing import estimate
from moga_core.model.allocation import Allocation
from moga_core.model.problem import Problem

if TYPE_CHECKING:
    from moga_core.engines.job import Job

_ANSWERS_KEPT = 1_024


class LeadTimeShares:
    """A share is infinite where a queue of the design grows without end. `steps` counts the work of simulating."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.steps = problem, 0
        self._today_times: LeadTime | None = None
        self._known: dict[tuple[bytes, Allocation | None], float] = {}

    def refuse_if_unknown(self, job: "Job") -> None:
        """Raise an InputError unless today's shop has a lead time."""
        if why := why_no_lead_time(self.problem.given_plant, self.problem.flow):
            raise InputError(f"The limit on lead time cannot be used. {why}")
        today = self._simulated_today(None, job)
        if today.hours is None:
            queue = max(today.queues, key=lambda queue: queue.load)
            raise InputError(
                f"The limit on lead time is a share of today's, and today's shop has none: {queue.name} is loaded to "
                f"{queue.load:.1%}, so its queue does not settle. Lower the demand, or remove the limit."
            )

    def by_formula(self, labels: Labels, allocation: Allocation | None) -> tuple[float, float]:
        """The hours of the design, and of today's shop beside it, by the queueing formula."""
        design = design_layout(self.problem, labels, allocation)
        hours = self._estimated(design)
        if is_today(self.problem, design):
            return hours, hours
        if self.problem.flow.setup_saving:
            return hours, self._estimated(self._today._replace(part_families=design.part_families))
        return hours, self._today_hours

    def simulated(self, labels: Labels, allocation: Allocation | None, job: "Job | None" = None) -> float:
        """The very figure that the analysis of lead time gives."""
        key = labels.tobytes(), allocation
        if (share := self._known.get(key)) is None:
            if len(self._known) >= _ANSWERS_KEPT:
                self._known.clear()
            share = self._known[key] = self._simulated(design_layout(self.problem, labels, allocation), job)
        return share

    def broken(self, labels: Labels, allocation: Allocation | None) -> tuple[str, ...]:
        """The rule in words, if the design breaks it."""
        limit = self.problem.rules.max_lead_time
        if limit is None or why_no_lead_time(self.problem.given_plant, self.problem.flow):
            return ()
        share = self.simulated(labels, allocation)
        if share <= limit:
            return ()
        if math.isinf(share):
            return (f"One of its queues does not settle; the most lead time is {percent(limit)} of today's.",)
        return (f"Its lead time is {percent(share, up=True)} of today's; the most is {percent(limit)}.",)

    @cached_property
    def _today(self) -> Layout:
        return today_layout(self.problem, self.problem.flow)

    @cached_property
    def _today_hours(self) -> float:
        return self._estimated(self._today)

    def _estimated(self, layout: Layout) -> float:
        return estimate(layout.network(self.problem.flow)).hours

    def _simulated(self, design: Layout, job: "Job | None") -> float:
        if is_today(self.problem, design):
            return 1.0
        times, today = self._run(design, job), self._simulated_today(design, job)
        if times.hours is None or today.hours is None:
            return math.inf
        return times.hours / today.hours

    def _simulated_today(self, design: Layout | None, job: "Job | None") -> LeadTime:
        """Today's shop takes the design's families, which matter only where they save set-ups."""
        if design is not None and self.problem.flow.setup_saving:
            return self._run(today_layout(self.problem, self.problem.flow, design), job)
        if self._today_times is None:
            self._today_times = self._run(self._today, job)
        return self._today_times

    def _run(self, layout: Layout, job: "Job | None") -> LeadTime:
        times = layout.simulate(self.problem.flow, job)
        self.steps += times.steps
        return times


def percent(share: float, up: bool = False) -> str:
    """Rounded `up` to a whole one, a share never reads as within a limit that it passes."""
    if up:
        return f"{math.ceil(100 * share - 1e-9):,}%"
    return f"{100 * share:.10g}%"
