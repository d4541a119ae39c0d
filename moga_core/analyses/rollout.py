"""The roll-out of a study's design: which cell to build first, and how far to go."""

import threading
from dataclasses import replace
from typing import Any

from moga_core.analyses.inputs import design_inputs
from moga_core.analyses.lead_time import held_lead_times
from moga_core.analyses.rollout_section import rollout_section
from moga_core.designs.floor_plan import cells_of, shop_of
from moga_core.designs.phases import Rollout
from moga_core.designs.rollout import RolloutPlanner
from moga_core.engines.job import Job
from moga_core.sections import Section
from moga_core.studies.records.rollout import RolloutRecord, restored_rollout, stored_rollout
from moga_core.studies.study import Study

_KEPT_PLANNERS = 4


class RolloutAnalysis:
    """The latest planners are kept, so that another capital, currency or name for a cell needs little further work."""

    name = "rollout"
    title = "the roll-out"
    version = 1

    def __init__(self) -> None:
        self._planners: dict[tuple[object, ...], RolloutPlanner] = {}
        self._lock = threading.Lock()

    def inputs(self, study: Study) -> tuple[object, ...]:
        return *_planning_inputs(study), study.rates.capital, study.rates.currency, cells_of(study.grouping).names

    def run(self, study: Study, job: Job) -> Rollout:
        shop, times = shop_of(study.grouping), held_lead_times(study)
        hours = None if times is None else (times.today.hours, times.design.hours)  # They differ after a stop.
        key = (*_planning_inputs(study), hours, job.effort)

        def in_users_terms(rollout: Rollout) -> Rollout:
            return replace(rollout.named_as(shop), rates=study.rates)

        with self._lock:  # A planner that is at work is not on offer.
            planner = self._planners.pop(key, None)
        if planner is None:
            planner = RolloutPlanner(study.grouping, study.floor, study.rates, study.flow, study.floor_plan, times)
        work = job
        if job.provisional is not None:
            work = replace(job, provisional=lambda so_far: job.offer(in_users_terms(so_far)))
        rollout = planner.plan(study.rates.capital, work)
        with self._lock:
            self._planners = dict([*self._planners.items(), (key, planner)][-_KEPT_PLANNERS:])
        return in_users_terms(rollout)

    def section(self, study: Study, answer: Rollout) -> Section:
        return rollout_section(study, answer)

    def stored(self, study: Study, answer: Rollout) -> dict[str, Any]:
        return stored_rollout(answer)

    def restored(self, study: Study, record: dict[str, Any], version: int) -> Rollout:
        return restored_rollout(study.grouping, study.floor, study.rates, RolloutRecord.model_validate(record))


ROLLOUT = RolloutAnalysis()


def _planning_inputs(study: Study) -> tuple[object, ...]:
    rates = replace(study.rates, capital=None, currency="", hourly_cost=None)
    return *design_inputs(study), replace(study.floor, floor=None, pins=()), rates, study.flow
