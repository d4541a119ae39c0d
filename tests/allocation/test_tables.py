from dataclasses import replace
from io import BytesIO

import numpy as np
import openpyxl
import pytest

from moga_core import Rules, Source, example_plant, read_plant, solve, tables
from moga_core.analyses import sweep
from moga_core.analyses.budget_curve import budget_curve
from moga_core.analyses.cell_counts import cell_counts, cell_counts_table
from moga_core.analyses.comparison import comparison_of, run_rivals
from moga_core.analyses.sweep import sweep_table
from moga_core.designs import allocation_words, risks
from moga_core.designs.dominated import dominated_sample
from moga_core.designs.grouping import Grouping
from moga_core.engines.job import Job
from moga_core.engines.paper import PaperSettings
from moga_core.render import downloads, fragments
from moga_core.solving.solver import Solver
from moga_core.studies.study import Study
from tests.allocation.checker import Checker, random_shop, two_lines

SOLVER = Solver(effort=0.03, paper=PaperSettings(generations=20))


def study_of(plant, rules, weights=(1, 0, 0)):
    result = SOLVER.solve(plant, rules, weights, Job())
    return Study(result=result, weights=result.weights)


@pytest.fixture(scope="module")
def split():
    """Shafts need 120 of a saw's 100 minutes, so a sixth of them are sawn in the other cell."""
    return study_of(two_lines().plant(), Rules(2, 2, 2, max_load=1))


def test_cards_and_tables_show_how_work_is_dealt_out(split):
    cards, made = fragments.cell_cards(split.grouping), tables(split.result)
    assert "1 × Saw, 100%" in cards
    assert "1 × Saw, 60%" in cards
    assert made["split_parts"]["Pieces"].tolist() == pytest.approx([100, 20])
    assert made["work_centres_by_cell"]["work centre"].tolist() == ["Saw", "Saw", "Lathe", "Mill"]
    families = made["part_families"].set_index("part")
    assert families["moves"].to_dict() == pytest.approx({"Shaft": 20, "Block": 0})
    assert families.loc["Shaft", "family"] == made["machine_cells"].set_index("machine").loc["Lathe", "cell"]
    assert allocation_words.allocation_notes(split.grouping) == "1 part is split over several routes: Shaft."


def test_a_card_names_a_machine_and_where_it_comes_from():
    grouping = study_of(example_plant("job-shop"), Rules(5, leave_out=("Heat treatment", "Inspection"))).grouping
    words = fragments.cell_cards(grouping).striptags()
    alone = {pool.machines[0] for cell in grouping.cells for pool in grouping.pools(cell) if len(pool.machines) == 1}
    names = {grouping.problem.cell_plant.machines[i] for i in alone}
    arrivals = [move for move in grouping.relocations if move.machine in names and move.machine[-1].isdigit()]
    assert arrivals
    assert all(f"{move.machine} from {move.origin}" in words for move in arrivals)


def test_the_workbook_and_the_report_hold_them(split):
    files = downloads.files(split)
    sheets = openpyxl.load_workbook(BytesIO(files[downloads.WORKBOOK]())).sheetnames
    assert {"Work centres by cell", "Routings by cell", "Split parts"} <= set(sheets)
    report = files[downloads.REPORT]().decode()
    assert all(
        text in report for text in ("The machines that each cell gets", "1 at 100%", "routes of the split parts")
    )


@pytest.mark.parametrize(("seed", "leave_out"), [(1, ()), (2, ("Mill",)), (4, ()), (7, ())])
def test_routings_by_cell_read_back_as_the_plant_that_the_design_makes(seed, leave_out):
    study = study_of(random_shop(seed, (3, 2, 1, 2), parts=8).plant(), Rules(2, leave_out=leave_out))
    data = downloads.files(study)["routings_by_cell.csv"]()
    plant, before = read_plant(Source("routings_by_cell.csv", data)), study.grouping.routed_shop.plant
    assert dict(zip(plant.machines, plant.loads, strict=True)) == pytest.approx(
        dict(zip(before.machines, before.loads, strict=True))
    )
    again = solve(plant, Rules(2, leave_out=leave_out, max_relocations=0), effort=0.03)
    assert again.best().objectives == pytest.approx(study.design.objectives)


def test_an_overloaded_work_centre_is_named_with_the_machines_that_it_needs():
    plant = two_lines(hours=50.0).plant()
    assert risks.busy_machines(study_of(plant, Rules(2)).grouping) == (
        "The load is above 90% on 2 machines, and work beyond 100% cannot be done: "
        "Saw (160%, needs 4 machines and has 2)."
    )
    limited = risks.busy_machines(study_of(plant, Rules(2, max_load=0.5)).grouping)
    assert limited.endswith("Saw (160%, needs 7 machines and has 2) and Lathe (60%, needs 2 machines and has 1).")


def test_hours_added_by_a_slower_alternative_are_shown():
    shop = two_lines(200.0)
    shop.routes["Block"] = [{"Lathe": 1.0, "Mill": 2.5}, {"Mill": 1.0}]
    study = study_of(replace(shop.plant(), time_unit="min"), Rules(2, 2, 2))
    assert (
        allocation_words.allocation_notes(study.grouping) == "Alternative machines add 1 hour of work a period (19%)."
    )


def test_reruns_series_and_rivals_keep_their_allocations():
    shop, rules = random_shop(3, (3, 2, 1, 2), parts=8), Rules(2)
    study, job = study_of(shop.plant(), rules, "I"), Job()
    result, checker = study.result, Checker(shop, rules)
    done = sweep.sweep(result, {"Moves": (1, 0, 0), "Load": (0, 1, 0)}, [0], SOLVER, job)
    rivals = comparison_of(replace(study, rivals=run_rivals(result, study.weights, SOLVER, job)))
    for design in [*done.designs(result), *rivals.designs[: rivals.ranked]]:
        checker.check(result, design)
    assert sweep_table(result, done)["F1"][0] == pytest.approx(result.ideal[0])

    three = SOLVER.solve(shop.plant(), Rules(3), "I", job).best()
    counts = cell_counts_table(result, cell_counts(result, [3], "I", SOLVER, job))
    assert counts["Moves between cells"][0] == pytest.approx(three.objectives[0])
    curve = budget_curve(result, "I", SOLVER, job)
    for step in (step for step in curve.steps if step.cells):
        checker.check(result, result.score(step.cells, allocation=step.allocation))
        assert len(Grouping.of(result, step.cells).relocations) <= step.value


def test_each_design_of_the_dominated_sample_is_beaten_by_one_on_the_front():
    result = study_of(example_plant("job-shop"), Rules(4), "I").result
    _, values = dominated_sample(result)
    assert len(values) > 100
    assert np.all(values[:, 0] >= result.ideal[0])
    assert all(np.any(np.all(result.values <= point, axis=1)) for point in values)
