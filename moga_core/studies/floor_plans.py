"""A study's floor plan: what it depends on, and the user's own changes to it, which belong to one design."""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from moga_core.designs.floor_plan import cells_of, restored_plan
from moga_core.floor.plan import FloorPlan, Layout
from moga_core.floor.settings import FloorSettings, Position
from moga_core.model.problem import Problem
from moga_core.model.site import Site
from moga_core.studies.content import content_of, plant_content, problem_content

if TYPE_CHECKING:
    from moga_core.studies.study import Study

ANSWER_NAME = "floor"
MAX_PLANNED = 8
_NOT_OF_THE_FLOOR = ("piece_values", "period", "orders")


class Planned(NamedTuple):
    """A floor plan that the user has edited or pinned, for the design with these cells.

    An edited layout stands as it is, whatever the settings and rates, unless the user has asked to `plan_again`.
    """

    cells: tuple[int, ...]
    layout: Layout
    pins: tuple[Position, ...] = ()
    plan_again: bool = False


def own_plan(study: "Study") -> Planned | None:
    """The user's changes to the floor of the study's design. Those of the other kind of floor wait for its return."""
    for planned in study.planned:
        if planned.cells == study.design.cells and study.floor.floor in (None, planned.layout.floor):
            return planned
    return None


def floor_settings(study: "Study") -> FloorSettings:
    """The study's settings, with the pins of its design."""
    own = own_plan(study)
    return study.floor if own is None else replace(study.floor, pins=own.pins)


def floor_inputs(study: "Study") -> tuple[object, ...]:
    """All that the plan depends on. Rates steer only the planner of today's places."""
    problem, design, own, rates = study.result.problem, study.design, own_plan(study), study.rates
    steering = (rates.cost_per_move, rates.cost_per_metre, rates.moving_cost, rates.periods_a_year)
    terms: tuple[object, ...] = (*steering, rates.years, rates.discount)
    if study.floor.floor == "clear" or (own is not None and own.layout.edited and not own.plan_again):
        terms = ()
    plant = plant_content(problem.given_plant, _NOT_OF_THE_FLOOR)
    return *problem_content(problem), plant, design.cells, content_of(design.allocation), study.floor, own, terms


def current_plan(study: "Study") -> FloorPlan | None:
    """The plan that the study holds, unless it has lapsed. Names of cells and values of parts are the latest."""
    kept = study.answers.get(ANSWER_NAME)
    if kept is None or kept.inputs != study.floor_inputs:
        return None
    plan: FloorPlan = kept.answer
    plant = study.result.problem.given_plant
    if plan.shop.given_plant is plant and plan.shop.cells.names == cells_of(study.grouping).names:
        return plan
    return restored_plan(study.grouping, plan.settings, plan.layout)


def with_own_changes(study: "Study", plan: FloorPlan) -> "Study":
    """With the settings of a plan of the study's design, and with its edits and pins if it has any."""
    cells = study.design.cells
    planned = [each for each in study.planned if (each.cells, each.layout.floor) != (cells, plan.floor)]
    if plan.layout.edited or plan.settings.pins:
        planned.insert(0, Planned(cells, plan.layout, tuple(plan.settings.pins)))
    return replace(study, floor=replace(plan.settings, pins=()), planned=tuple(planned[:MAX_PLANNED]))


def planning_again(study: "Study") -> "Study":
    """With the floor to be planned anew around its pins."""
    own = own_plan(study)
    planned = tuple(each._replace(plan_again=True) if each is own else each for each in study.planned)
    answers = {name: kept for name, kept in study.answers.items() if name != ANSWER_NAME}
    return replace(study, planned=planned, answers=answers)


def is_same_floor(old: Problem, new: Problem) -> bool:
    """Whether the same machines stand in the same places, so that the user's own plans still apply."""
    return _floor_today(old) == _floor_today(new)


def _floor_today(problem: Problem) -> bytes:
    plant = problem.plant_with_bought
    site = plant.site or Site.unknown(len(plant.machines))
    facts: list[object] = [plant.machines, problem.left_out, site.x, site.y, site.width, site.depth, site.fixed]
    if np.isfinite(site.x).sum() < len(problem.given_plant.machines):
        facts.append(plant.current)  # Today's floor is assumed from today's cells.
    return content_of(facts)
