"""Today's shop, for lead time: the user's own machines and routes, in today's cells or departments."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from moga_core.allocation.runs import Annealer, Run
from moga_core.arrays import Ints
from moga_core.flow.batches import why_no_lead_time
from moga_core.flow.layouts import Layout
from moga_core.flow.network import SHARED
from moga_core.flow.queueing import estimate
from moga_core.model.allocation import Routed
from moga_core.model.flow_settings import FlowSettings
from moga_core.model.labels import labels_of
from moga_core.model.measures import NO_FAMILY
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules

_LOAD_LIMITS = (0.9, 0.8, 0.7, 0.01)  # The last gives way to even sharing.
_RUN_LENGTH = 0.1


def today_layout(problem: Problem, settings: FlowSettings, design: Layout | None = None) -> Layout:
    """Today's cells or, where they are not known, a department for each work centre.

    It has no bought machine, and uses primary machines. Interchangeable machines and shared stations are so today too.
    Where today's cells part a work centre, nobody has said whose work goes where. Today then gets the quickest of a
    few ways to deal it out, so that a design gains nothing from a poor guess.

    Beside a `design`, it has that design's families. A design that keeps every machine in today's cell is today's shop.
    """
    if design is not None and is_today(problem, design):
        return design
    plant, groups = problem.given_plant, _groups(problem)
    families = np.full(len(plant.parts), NO_FAMILY)
    routings = _routings(plant, _centres(problem), problem.today is not None)
    layouts = [Layout(plant, routed, groups, families) for routed in routings]
    today = layouts[0]
    if len(layouts) > 1 and not why_no_lead_time(plant, settings):
        today = min(layouts, key=lambda layout: estimate(layout.network(settings.without_levers())).hours)
    if design is None:
        return today
    return today._replace(part_families=design.part_families)


def is_today(problem: Problem, design: Layout) -> bool:
    """Whether a design has today's machines in today's cells, under whatever names."""
    return np.array_equal(labels_of(design.groups.tolist()), labels_of(_groups(problem).tolist()))


def _centres(problem: Problem) -> tuple[str, ...]:
    """The work centre of each of the user's own machines, once interchangeable ones are pooled."""
    pooled = problem.pooled_plant
    by_machine = dict(zip(pooled.machines, pooled.centres or pooled.machines, strict=True))
    return tuple(by_machine[machine] for machine in problem.given_plant.machines)


def _groups(problem: Problem) -> Ints:
    plant = problem.given_plant
    groups = labels_of(_centres(problem)).astype(np.int64)
    if problem.today is not None and plant.current is not None:
        numbers = {name: number for number, name in enumerate(problem.today_names)}
        groups = np.array([numbers.get(name, SHARED) for name in plant.current])
    groups[np.isin(plant.machines, problem.left_out)] = SHARED
    return groups


@lru_cache(4)
def _routings(plant: Plant, centres: tuple[str, ...], has_cells: bool) -> list[Routed]:
    """With the fewest moves under each of the load limits; or the one routing there is, if no work centre is parted."""
    names = list(centres)
    if has_cells and plant.current is not None:
        names = [cell or centre for cell, centre in zip(plant.current, centres, strict=True)]
    labels, pooled = labels_of(names), replace(plant, alternatives=None, centres=centres)
    rules = Rules(cells=int(labels.max()) + 1, min_size=1, max_size=len(labels))
    if plant.ordered:
        rules = replace(rules, moves="route")
    if (labels == labels[pooled.work_centres.first]).all():
        return [Problem(pooled, rules).routed_shop(labels, None)]
    routings = []
    if (own_centres := plant.centres or plant.machines) != centres:
        routings += _routings(plant, own_centres, has_cells)  # As the routes say.
    for limit in _LOAD_LIMITS:
        problem = Problem(pooled, replace(rules, max_load=limit))
        annealer = Annealer(problem)
        run = Run(np.eye(3)[0], labels, length=_RUN_LENGTH, moves_machines=False, splits=True)
        allocation = annealer.options.allocation(labels, annealer(run, np.zeros(1, dtype=bool)).lots)
        routings.append(problem.routed_shop(labels, allocation, list(dict.fromkeys(names))))
    return routings
