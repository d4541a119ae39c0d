"""From a design to its floor plan."""

from collections.abc import Hashable, Iterable, Mapping

import numpy as np

from moga_core.arrays import Bools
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
from moga_core.model.allocation import Routed
from moga_core.model.design import Design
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
    if not isinstance(design, Design):
        design = result.best(weights) if design is None else result.score(design, weights)
    threads = all_cores() if workers is None else whole(workers, "The number of workers", 1, 1_024)
    job = Job(workers=threads, progress=progress, stop=stop)
    return plan_grouping(Grouping.of(result, design, weights), settings, rates, job)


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
    plant = problem.plant_with_bought

    def marked(among_kept: Bools) -> Bools:
        return np.isin(np.arange(len(plant.machines)), problem.kept[among_kept])

    bought = ~np.isin(plant.machines, problem.given_plant.machines)
    before = Routed.whole(plant) if today is None else today.routed_shop
    before = before._replace(plant=before.plant.without(np.flatnonzero(bought)))
    parts, families = grouping.routed.parts, grouping.families
    return Shop(
        plant=plant,
        cells=_cells(grouping),
        trips=Trips(grouping.routed_shop, plant.machines),
        today_cells=None if today is None else _cells(today),
        today_trips=Trips(before, plant.machines),
        bought=bought,
        relocated=np.isin(plant.machines, [move.machine for move in grouping.relocations]),
        fixed=marked(problem.fixed) | (plant.site.fixed if plant.site else False),
        families={grouping.title(cell.label): np.unique(parts[families == cell.label]) for cell in grouping.cells},
    )


def _cells(grouping: Grouping) -> Cells:
    return Cells(grouping.shop_labels, tuple(map(grouping.title, range(len(grouping.slots)))), tuple(grouping.slots))
