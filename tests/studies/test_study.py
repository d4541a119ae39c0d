"""What stays when the plant or the rules change."""

from dataclasses import replace

import numpy as np
import pytest

from moga_core import Plant, Rules, solve
from moga_core.analyses.budget_curve import budget_curve
from moga_core.analyses.cell_counts import cell_counts
from moga_core.designs.floor_plan import restored_plan
from moga_core.engines.job import Job
from moga_core.floor.rates import Rates
from moga_core.floor.settings import FloorSettings
from moga_core.model.problem import Problem
from moga_core.solving.solver import Solver
from moga_core.studies.file import read_study, study_bytes
from moga_core.studies.study import Study
from moga_core.workspace.carry_over import carried_over
from tests.studies.helpers import VERSION_2
from tests.support import random_plant

PLANT = random_plant(2, machines=6, today_cells=2)
RULES = Rules(2, 1, 6)


def study_of(result, **more):
    return Study(result=result, weights=result.weights, **more)


def test_an_upload_of_the_same_machines_keeps_the_layout_and_the_rules():
    rules = replace(RULES, fixed=["M1"], moves="route")
    again = Plant.from_matrix(np.eye(6), machines=PLANT.machines[::-1])
    plant, kept = carried_over(again, PLANT, rules)
    assert (plant.current, kept) == (PLANT.current[::-1], replace(rules, moves="cells"))
    assert len(plant.notes) == 2
    other = random_plant(0, machines=9)
    assert carried_over(other, PLANT, rules) == (other, Rules(3))


def test_kept_and_chosen_designs_outlast_a_left_out_station():
    study = study_of(solve(PLANT, RULES), chosen=(1, 2, 1, 2, 1, 2), title="Hall").keeping("Mine", (1, 2, 2, 2, 1, 1))
    after = study.after_solve(solve(PLANT, replace(RULES, leave_out=[PLANT.machines[0]])), Solver())
    assert [(entry.name, entry.cells) for entry in after.named] == [
        ("Mine", (1, 1, 1, 2, 2)),
        ("Chosen earlier 1", (1, 2, 1, 2, 1)),
    ]
    assert (after.chosen, after.title) == (None, "Hall")
    assert after.changes_from(study) == "The design that you chose is kept on the Comparison page."
    back = after.after_solve(study.result, Solver())
    assert "your kept designs" in back.changes_from(after)


def test_a_series_outlasts_a_change_of_its_own_rule():
    result = solve(PLANT, RULES)
    study = study_of(
        result,
        budget_curve=budget_curve(result, result.weights, Solver(), Job()),
        cell_counts=cell_counts(result, [2, 3], result.weights, Solver(), Job()),
    )
    for change, kept in (({"max_relocations": 1}, "budget_curve"), ({"cells": 3}, "cell_counts")):
        after = read_study(study_bytes(study.after_solve(solve(PLANT, replace(RULES, **change)), Solver())))
        assert {name for name in ("budget_curve", "cell_counts") if getattr(after, name)} == {kept}


def test_a_stopped_search_loses_nothing_of_the_earlier_one():
    plant, rules = random_plant(1, machines=12, parts=30), Rules(3)
    full, stopped = solve(plant, rules), solve(plant, rules, method="search", stop=lambda: True)
    assert len(stopped.values) < len(full.values)
    after = read_study(study_bytes(study_of(full).after_solve(stopped, Solver("search")))).result
    np.testing.assert_allclose(after.values, full.values)
    assert after.anti_ideal == full.anti_ideal


@pytest.fixture
def full():
    return read_study(VERSION_2.read_bytes())


def resolved(study, plant=None, **rules):
    """After a new solve, whose front plays no part here."""
    problem = study.result.problem
    problem = Problem(plant or problem.given_plant, replace(problem.rules, **rules))
    return study.after_solve(replace(study.result, problem=problem), study.solver)


def test_a_chosen_design_keeps_its_own_allocation(full):
    front = full.result.front(full.weights)
    designs = [*front, *(full.result.score(design.cells, (0, 1, 0)) for design in front)]
    assert len({design.cells for design in designs}) < len({design.objectives for design in designs})
    assert [full.choosing(design).design.objectives for design in designs] == [design.objectives for design in designs]
    assert full.choosing(front[0]).chosen is full.choosing(None).chosen is None


def test_an_edited_floor_plan_waits_for_its_design_to_come_back(full):
    other = next(design for design in full.result.front() if design.cells != full.design.cells)
    elsewhere = full.choosing(other)
    assert elsewhere.floor_plan is None
    plain = replace(full.floor_plan.layout, floor="today", edited=False)
    elsewhere = elsewhere.with_plan(restored_plan(elsewhere.grouping, full.floor, plain))
    assert elsewhere.with_rates(full.rates).floor_plan.layout == plain
    for changed in (elsewhere.with_rates(Rates()), elsewhere.with_floor(full.floor)):
        assert changed.floor_plan is None
        assert changed.choosing(full.design).floor_plan.places == full.floor_plan.places


def test_floor_facts_change_no_design_but_every_plan(full):
    after = full.with_floor_facts(replace(full.result.problem.given_plant, periods_a_year=12))
    assert (after.result.problem.plant_with_bought.periods_a_year, after.floor_plan) == (12, None)
    assert (after.design, after.rivals, after.floor) == (full.design, full.rivals, full.floor)


def test_rates_pins_and_scenarios_stay_with_the_shop(full):
    def kept(study):
        return study.rates, study.floor, study.scenarios, study.title

    same_machines, bought = resolved(full, max_size=8), resolved(full, add=["Lathe"])
    more_lathes = resolved(full, full.result.problem.given_plant.with_counts({"Lathe": 3}))
    assert kept(full) == kept(same_machines) == kept(bought) == kept(more_lathes)
    assert (same_machines.planned, bought.planned, more_lathes.planned) == (full.planned, (), ())
    assert "your edits of the floor plan" in bought.changes_from(full)
    assert kept(full.after_solve(solve(PLANT, RULES), Solver())) == (Rates(), FloorSettings(), (), "")
