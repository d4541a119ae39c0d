"""From a design to its floor plan."""

from collections.abc import Hashable, Iterable, Mapping

import numpy as np

from moga_core.arrays import Bools, Ints
from moga_core.decide.result import Result
from moga_core.decide.weights import Weights
from moga_core.designs.grouping import Grouping
from moga_core.engines.job import Job, OnProgress, ShouldStop, all_cores
from moga_core.floor.plan import FloorPlan, Layout
from moga_core.floor.planning import plan_shop
from moga_core.floor.rates import Rates
from moga_core.floor.settings import FloorSettings
from moga_core.floor.shop import Cells, Shop
from moga_core.floor.trips import Trips
from moga_core.model.design import Design
from moga_core.model.problem import Problem
from moga_core.model.rules import whole


def plan_floor(
    result: Result,
    design: Design | Mapping[str, Hashable] | Iterable[Hashable] | None = None,
    settings: FloorSettings | None = None,
    rates: Rates | None = None,
    *,
    weights: Weights | None = None,
    workers: int | None = None,
    progress: OnProgress | None = None,
    stop: ShouldStop | None = None,
) -> FloorPlan:
    """Plan where the machines of a design stand.

    Args:
        result: What `solve` gave.
        design: One of its designs, or any cells that `Result.score` takes. Default: the best.
        settings: The floor, the hall, pins and so on.
        rates: With them, today's places are planned for the greatest net present value; without, for the fewest
            machines moved.
        weights: Those that pick the best design, and allocate work. Default: the result's.
        workers: The number of threads, which does not change the plan. Default: one a core.
        progress: Called now and then with a `Progress`.
        stop: When it returns true, the plan is the best found so far.
    """
    return plan_grouping(grouping_of(result, design, weights), settings, rates, job_of(workers, progress, stop))


def grouping_of(
    result: Result, design: Design | Mapping[str, Hashable] | Iterable[Hashable] | None, weights: Weights | None
) -> Grouping:
    """That of a design in any form that `plan_floor` takes."""
    if design is None:
        design = result.best(weights)
    elif not isinstance(design, Design):
        design = result.score(design, weights)
    return Grouping.of(result, design, weights)


def job_of(workers: int | None, progress: OnProgress | None, stop: ShouldStop | None) -> Job:
    threads = all_cores() if workers is None else whole(workers, "The number of workers", 1, 1_024)
    return Job(workers=threads, progress=progress, stop=stop)


def plan_grouping(
    grouping: Grouping, settings: FloorSettings | None = None, rates: Rates | None = None, job: Job | None = None
) -> FloorPlan:
    """`plan_floor` for a grouping, whose names and colours of cells the plan keeps."""
    return plan_shop(shop_of(grouping), settings or FloorSettings(), rates or Rates(), job or Job())


def restored_plan(grouping: Grouping, settings: FloorSettings, layout: Layout) -> FloorPlan:
    """The plan of a stored layout. Raises an InputError if the layout is of other machines."""
    return FloorPlan(shop_of(grouping), settings, layout)


def shop_of(grouping: Grouping) -> Shop:
    """All that the floor and the money need to know of a design."""
    problem, today = grouping.problem, grouping.today
    given, plant = problem.given_plant, problem.plant_with_bought

    def marked(among_kept: Bools) -> Bools:
        return np.isin(np.arange(len(plant.machines)), problem.kept[among_kept])

    bought = ~np.isin(plant.machines, given.machines)
    parts, families = grouping.routed.parts, grouping.families
    return Shop(
        plant=plant,
        pooled_plant=problem.pooled_plant,
        given_plant=given,
        cells=cells_of(grouping),
        trips=Trips(grouping.routed_shop, plant.machines),
        today_cells=None if today is None else cells_of(today),
        kinds=_kinds(problem),
        move_limit=problem.rules.max_relocations,
        max_load=problem.rules.max_load,
        bought=bought,
        relocated=np.isin(plant.machines, [move.machine for move in grouping.relocations]),
        fixed=marked(problem.fixed) | (plant.site.fixed if plant.site else False),
        families={grouping.title(cell.label): np.unique(parts[families == cell.label]) for cell in grouping.cells},
    )


def _kinds(problem: Problem) -> Ints:
    """Like machines have one work centre and equal available time. One that a rule names is like no other."""
    plant = problem.pooled_plant
    is_named = problem.fixed.copy()
    for group in (*problem.together, *problem.apart):
        is_named[group] = True
    own_numbers = np.zeros(len(plant.machines))
    own_numbers[problem.kept[is_named]] = 1 + np.flatnonzero(is_named)
    facts = np.column_stack([plant.work_centres.numbers, plant.capacities, own_numbers])
    return np.unique(facts, axis=0, return_inverse=True)[1]


def cells_of(grouping: Grouping) -> Cells:
    return Cells(grouping.shop_labels, tuple(grouping.titles), tuple(grouping.slots))
