"""The floor plans that the user edited or pinned. Versions 1 and 2 keep the latest plan among them too."""

from dataclasses import replace
from typing import Any

from moga_core.designs.floor_plan import restored_plan
from moga_core.model.problem import Problem
from moga_core.studies import floor_plans
from moga_core.studies.file import schema
from moga_core.studies.floor_plans import Planned
from moga_core.studies.records.designs import restored_cells
from moga_core.studies.records.faults import at
from moga_core.studies.records.floor import restored_layout, restored_positions, stored_layout, stored_positions
from moga_core.studies.study import Study


def stored_plans(study: Study) -> list[dict[str, Any]]:
    return [
        {
            "cells": planned.cells,
            "layout": stored_layout(planned.layout),
            "pins": stored_positions(planned.pins),
            "plan_again": planned.plan_again,
        }
        for planned in study.planned
    ]


def with_restored_plans(study: Study, stored: schema.AnyStudy) -> Study:
    planned = [_planned(study.result.problem, each, f"planned[{i}]") for i, each in enumerate(stored.planned)]
    if isinstance(stored, schema.EarlierStudy):
        return _with_earlier_plans(study, planned)
    return replace(study, planned=tuple(planned))


def _planned(problem: Problem, stored: schema.Planned, place: str) -> Planned:
    cells = restored_cells(problem, stored.cells, f"{place}.cells")
    layout = restored_layout(problem, stored.layout, max(cells), f"{place}.layout")
    return Planned(cells, layout, restored_positions(stored.pins, f"{place}.pins"), stored.plan_again)


def _with_earlier_plans(study: Study, planned: list[Planned]) -> Study:
    """Pins were the whole study's, and go to the design that is shown."""
    study = replace(study, planned=tuple(each for each in planned if each.layout.edited))
    layouts = [each.layout for each in planned if each.cells == study.design.cells]
    if not layouts:
        return study
    with at("planned"):
        plan = restored_plan(study.grouping, study.floor, layouts[-1])
    if plan.shop.has_positions or plan.shop.today_cells is None:
        return study.with_plan(plan)
    # Its money needs today's floor to be assumed, which takes a search. As an edited plan, it stands until that is run.
    kept = restored_plan(study.grouping, study.floor, replace(plan.layout, edited=True))
    return floor_plans.with_own_changes(study, kept)
