"""When a floor plan, and the user's changes to it, survive."""

from dataclasses import replace

import pytest

from moga_core import example_plant, solve
from moga_core.analyses.floor import FLOOR, study_money
from moga_core.analyses.lead_time import LEAD_TIME
from moga_core.analyses.protocol import answered
from moga_core.examples import EXAMPLES, example_rates
from moga_core.floor import edits
from moga_core.floor.rates import Rates
from moga_core.floor.settings import FloorSettings
from moga_core.model.flow_settings import FlowSettings
from moga_core.studies.file import read_study, study_bytes
from moga_core.studies.floor_plans import planning_again
from moga_core.studies.study import Study


@pytest.fixture(scope="module")
def study():
    plant = example_plant("pump-shop")
    result = solve(plant, EXAMPLES["pump-shop"].rules)
    rates = replace(example_rates(plant), piece_value=None, carrying_rate=None)
    return answered(Study(result=result, weights=result.weights, rates=rates), FLOOR)


@pytest.fixture(scope="module")
def edited(study):
    return study.with_plan(edits.pin(edits.swap(study.floor_plan, "Balancer", "Band saw"), "Balancer"))


@pytest.mark.parametrize(
    ("change", "survives"),
    [({"currency": "$"}, True), ({"capital": 5}, True), ({"carrying_rate": 0.2}, True), ({"cost_per_move": 9}, False)],
)
def test_a_plan_lapses_only_with_a_rate_that_steers_it(study, change, survives):
    assert (study.with_rates(replace(study.rates, **change)).floor_plan is study.floor_plan) == survives


def test_a_pin_stays_with_its_design(edited):
    today = answered(edited.choosing(edited.result.score(edited.result.problem.today)), FLOOR)
    assert (today.floor_plan.pinned.any(), today.floor_plan.layout.edited) == (False, False)
    back = answered(today.choosing(None), FLOOR)
    assert back.floor_plan.places == edited.floor_plan.places


@pytest.mark.parametrize("settings", [FloorSettings(hall=(50, 40)), FloorSettings(aisle=5), FloorSettings(reach=1)])
def test_other_settings_keep_dragged_machines(edited, settings):
    plan = answered(edited.with_floor(settings).with_rates(Rates()), FLOOR).floor_plan
    assert plan.places == edited.floor_plan.places
    assert (plan.hall, plan.shop.reach) == (settings.hall or edited.floor_plan.hall, settings.reach)


def test_edits_wait_while_the_other_kind_of_floor_is_looked_at(edited):
    clear = answered(edited.with_floor(FloorSettings(floor="clear")), FLOOR)
    assert (clear.floor_plan.floor, clear.floor_plan.pinned.any()) == ("clear", False)
    back = answered(clear.with_floor(FloorSettings(floor="today")), FLOOR)
    assert back.floor_plan.places == edited.floor_plan.places


def test_planning_again_keeps_the_pin_and_is_stored(edited):
    again = answered(planning_again(edited), FLOOR)
    assert again.floor_plan.positions[12] == edited.floor_plan.positions[12]
    assert again.floor_plan.positions != edited.floor_plan.positions
    assert read_study(study_bytes(again)).floor_plan.places == again.floor_plan.places


def test_an_assumed_floor_is_stored_with_its_plan(study):
    result = solve(replace(study.result.problem.given_plant, site=None), EXAMPLES["pump-shop"].rules)
    assumed = answered(Study(result=result, weights=result.weights, rates=study.rates), FLOOR)
    opened = read_study(study_bytes(assumed))
    assert opened.floor_plan.today_places == assumed.floor_plan.today_places
    assert study_money(opened) == study_money(assumed)


def test_stock_is_the_pieces_in_progress_at_their_value(study):
    plant = replace(study.result.problem.given_plant, piece_values=None)
    rates = replace(study.rates, piece_value=80, carrying_rate=0.25)
    valued = replace(study.with_floor_facts(plant), rates=rates, flow=FlowSettings(move_wait=8))
    valued = answered(valued, FLOOR)
    assert study_money(valued).saving_parts.stock is None
    valued = answered(valued, LEAD_TIME)
    times, money = valued.answer(LEAD_TIME).times, study_money(valued)
    assert money.saving_parts.stock == pytest.approx(
        20 * (times.today.pieces_in_progress - times.design.pieces_in_progress)
    )
    assert money.saving == pytest.approx(study_money(study).saving + money.saving_parts.stock)
