"""What stays when the plant or the rules change."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from moga_core import Rules, solve
from moga_core.analyses.budget_curve import budget_curve
from moga_core.analyses.cell_counts import cell_counts
from moga_core.analyses.comparison import RIVALS
from moga_core.analyses.floor import FLOOR
from moga_core.analyses.protocol import answered
from moga_core.analyses.registry import held_answers, lapsed_titles
from moga_core.designs.floor_plan import restored_plan
from moga_core.engines.job import Job
from moga_core.floor.rates import Rates
from moga_core.model.flow_settings import FlowSettings
from moga_core.model.problem import Problem
from moga_core.solving.solver import Solver
from moga_core.studies.content import content_of
from moga_core.studies.file import read_study, study_bytes
from moga_core.studies.study import Study
from tests.studies.helpers import VERSION_2
from tests.support import random_plant

PLANT = random_plant(2, machines=6, today_cells=2)
RULES = Rules(2, 1, 6)


def study_of(result, **more):
    return Study(result=result, weights=result.weights, **more)


def test_kept_and_chosen_designs_outlast_a_left_out_station():
    study = study_of(solve(PLANT, RULES), chosen=(1, 2, 1, 2, 1, 2), title="Hall").keeping("Mine", (1, 2, 2, 2, 1, 1))
    after = study.after_solve(solve(PLANT, replace(RULES, leave_out=[PLANT.machines[0]])), Solver())
    assert [(entry.name, entry.cells) for entry in after.named] == [
        ("Mine", (1, 1, 1, 2, 2)),
        ("Chosen earlier 1", (1, 2, 1, 2, 1)),
    ]
    assert (after.chosen, after.title) == (None, "Hall")
    assert after.after_solve(study.result, Solver()).named == ()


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
    for changed in (elsewhere.with_rates(Rates()), elsewhere.with_floor(replace(full.floor, aisle=2))):
        assert changed.floor_plan is None
        assert answered(changed.choosing(full.design), FLOOR).floor_plan.places == full.floor_plan.places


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


def test_an_answer_lapses_only_when_its_inputs_change(full):
    plant = full.result.problem.given_plant
    everything = [analysis.title for analysis, _ in held_answers(full)]
    assert len(everything) == 5
    dearer = replace(plant, site=replace(plant.site, moving_cost=plant.site.moving_cost * 2))
    assert lapsed_titles(full, resolved(full, replace(plant, name="A copy", notes=("Read again.",)))) == []
    assert lapsed_titles(full, resolved(full, dearer)) == [FLOOR.title]
    assert lapsed_titles(full, replace(full, weights=(1, 0, 0), flow=FlowSettings(move_wait=2))) == []
    assert lapsed_titles(full, resolved(full, replace(plant, volumes=plant.volumes + 1))) == everything
    assert lapsed_titles(full, resolved(full, max_size=8)) == everything


def test_four_answers_are_also_arguments_and_attributes(full):
    assert study_of(full.result, rivals=full.rivals).answer(RIVALS) is full.rivals
    assert study_of(full.result, answers=full.answers).rivals is full.rivals
    assert study_of(full.result).with_answer(RIVALS, full.rivals).rivals is full.rivals
    without = (replace(full, rivals=None), replace(full, answers={}))
    for study in (*without, replace(full, result=solve(PLANT, RULES))):
        assert study.rivals is study.answer(RIVALS) is replace(study, title="Later").rivals is None


def test_content_tells_values_apart_and_takes_nan_as_equal():
    assert content_of(np.array([1, np.nan])) == content_of(np.array([1, -np.nan]))
    different = [("ab", "c"), ("a", "bc"), (("a",), "bc"), (None,), ("None",), (np.zeros(2),), (np.zeros((2, 1)),)]
    assert len({content_of(*values) for values in different}) == len(different)


def test_visitors_who_ask_together_wait_for_the_first(full):
    together, calls = threading.Barrier(4), []

    def make():
        calls.append(object())
        time.sleep(0.05)
        return calls[-1]

    def ask(_):
        together.wait()
        return full.remembered("slow", make)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ask, range(4))) == calls * 4
