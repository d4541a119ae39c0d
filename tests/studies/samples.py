"""A small synthetic job shop, and a study of it in which nothing is left at its default."""

from dataclasses import replace

import numpy as np

from moga_core import Plant, Rules
from moga_core.analyses.budget_curve import budget_curve
from moga_core.analyses.cell_counts import cell_counts
from moga_core.analyses.comparison import run_rivals
from moga_core.analyses.protocol import answered
from moga_core.analyses.registry import ANALYSES
from moga_core.analyses.scenarios import keeping_scenario
from moga_core.analyses.sweep import sweep
from moga_core.designs.floor_plan import plan_grouping
from moga_core.engines.job import Job
from moga_core.floor import edits
from moga_core.floor.rates import Rates
from moga_core.floor.settings import FloorSettings
from moga_core.model.flow_settings import FlowSettings
from moga_core.model.plant import Alternatives
from moga_core.model.site import Site
from moga_core.solving.solver import Solver
from moga_core.studies.study import Study

NAN = float("nan")
ROUTES = {
    "Welle": [("Säge", 2), ("Lathe", 9), ("Mill A", 4), ("Wash", 1)],
    "Hub": [("Lathe", 3), ("Mill B", 5), ("Drill", 2), ("Wash", 1)],
    "축": [("Säge", 1), ("Lathe", 2), ("Oven", 6)],
    "Plate": [("Mill B", 3), ("Drill", 4), ("Oven", 2)],
}
RULES = Rules(
    cells=2,
    max_size=7,
    apart=[("Säge", "Drill")],
    leave_out=["Wash"],
    interchangeable=[("Mill A", "Mill B")],
    add=["Drill"],
    keep_whole=["Oven"],
    max_load=0.9,
)


def job_shop():
    steps = [(part, *step) for part, route in ROUTES.items() for step in route]
    volumes = {"Welle": 120, "Hub": 60, "축": 40, "Plate": 50}
    plant = Plant.from_steps(steps, volumes, {machine: 800 for _, machine, _ in steps})
    plant = plant.with_counts({"Lathe": 2, "Oven": 2})
    places = np.arange(len(plant.machines))
    site = Site(
        x=2.0 + 5 * (places % 3),
        y=2.0 + 5 * (places // 3),
        width=np.where(places == 1, NAN, 3.0),
        depth=np.where(places == 1, NAN, 2.5),
        fixed=places == plant.machine_index("Wash"),
        moving_cost=np.where(places % 2, NAN, 900.0),
        price=np.full(len(places), 20_000.0),
    )
    return replace(
        plant,
        name="Job shop (synthetic)",
        time_unit="min",
        current=tuple("North" if place < 4 else "South" for place in places),
        alternatives=Alternatives([6], [plant.machine_index("Mill A")], [3.5]),
        site=site,
        transfer_batches=[20, NAN, 10, 5],
        batch_sizes=[NAN, 30, 10, NAN],
        periods_a_year=48.0,
        activities=tuple(f"Work at {machine}" for machine in plant.machines),
    )


def full_study(plant=None):
    solver, job, weights = Solver(seed=3, effort=0.02), Job(workers=1), (0.5, 0.3, 0.2)
    result = solver.solve(plant or job_shop(), RULES, None, job)
    split = next(design for design in result.front() if len(design.allocation.parts) > len(ROUTES))
    rates = Rates(cost_per_move=2.5, cost_per_metre=0.02, moving_cost=1_500, years=7, discount=0.06, currency="€")
    study = Study(
        result=result,
        weights=weights,
        solver=solver,
        title="Zwei Zellen",
        sweep=sweep(result, {"Mine": weights}, [1], solver, job),
        rivals=run_rivals(result, weights, solver, job),
        cell_counts=cell_counts(result, [3], weights, solver, job),
        budget_curve=budget_curve(result, weights, solver, job),
        rates=rates,
    )
    study = study.keeping("Split", split.cells, split.allocation).choosing(result.front(weights)[1])
    plan = plan_grouping(study.grouping, FloorSettings(hall=(25, 20), free_places=[(17, 2)], seed=4), rates, job)
    plan = edits.pin(edits.move(plan, "Säge", 20, 15), "Säge")
    return keeping_scenario(study.with_plan(plan))


def answered_study():
    """With an answer to every analysis, and with what version 3 added."""
    plant = job_shop()
    setups = np.where(plant.step_parts == 1, 15.0, 0.0)
    study = full_study(replace(plant, setup_times=setups, piece_values=[80, NAN, 12, 30], period="week"))
    rates = replace(study.rates, piece_value=40, carrying_rate=0.2, hourly_cost=35, capital=50_000)
    flow = FlowSettings(move_wait=2, batch_size=10, variation=0.4, overlap=True, hours_a_day=7.5)
    study = replace(study, rates=rates, flow=flow, floor=replace(study.floor, reach=3), scenarios=())
    study = replace(study, cell_names=study.grouping.renamed(0, "Wellen <1>"))
    for analysis in ANALYSES:
        study = answered(study, analysis, Job(workers=1, effort=0.02))
    return keeping_scenario(study)
