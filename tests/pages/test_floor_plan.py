from dataclasses import replace

import pytest

from moga_core import Rules, solve
from moga_core.designs.units import AIMS
from moga_core.floor.rates import Rates
from moga_core.studies.study import Study
from tests.pages.app import click, opened, settled, text
from tests.pages.test_shared_study import visit
from tests.support import random_plant

SETTINGS = {"floor plan": "Floor settings"}


def study_of(app):
    return app.session_state["session"].study


def enter(app, label, value, **state):
    next(field for field in (*app.text_input, *app.selectbox) if field.label == label).set_value(value)
    for key, held in state.items():
        app.session_state[key] = held
    return settled(app.run())


def shown(app, **state):
    for key, held in state.items():
        app.session_state[key] = held
    return settled(app.run())


def swapped():
    return enter(enter(opened("floor_plan"), "Machine to change", "Balancer"), "Swap with", "Band saw")


def test_edits_by_typing_are_priced_refused_or_undone():
    app = enter(opened("floor_plan"), "Machine to change", "Balancer")
    first = study_of(app).floor_plan
    saw = first.positions[0]
    plan = study_of(enter(app, "Swap with", "Band saw")).floor_plan
    assert plan.positions[12][1:3] == saw[1:3]
    assert f"Moving {plan.moved.sum()} machines" in text(app)

    assert "'far' is not a number" in text(enter(app, "x (m)", "far"))
    assert "cannot be built" in text(enter(app, "x (m)", f"{saw.x + 2:.1f}".replace(".", ",")))
    assert study_of(click(app, "Turn")).floor_plan.positions[12] == ("Balancer", saw.x + 2, saw.y, True)
    for _ in range(3):
        app.session_state["session"].undo()
    assert study_of(shown(app)).floor_plan.positions == first.positions

    click(click(enter(app, "Swap with", "Band saw"), "Pin"), "Plan the rest again")
    plan = study_of(app).floor_plan
    assert (plan.positions[12][1:3], plan.layout.edited, plan.pinned.sum()) == (saw[1:3], False, 1)
    assert not study_of(click(app, "Unpin all")).floor_plan.pinned.any()


def test_routings_alone_give_a_drawing_and_no_money():
    result = solve(random_plant(1), Rules(2))
    app = opened("floor_plan", Study(result=result, weights=result.weights))
    assert study_of(app).floor_plan.floor == "clear"
    assert not app.metric
    assert "not to scale" in text(shown(app, **SETTINGS))


def test_rates_are_read_as_files_are_or_worked_out():
    app = opened("floor_plan")
    before = study_of(app).rates
    assert "could be 2 or 2000" in text(enter(app, "Moving cost a machine", "2.000")).replace(",", "")
    assert study_of(app).rates == before
    typed = {
        "Moving cost a machine": "1,000",
        "Discount a year": "10%",
        "Cost a move (one carried trip)": "0,1",
        "Cost a metre": "",
    }
    for label, value in typed.items():
        enter(app, label, value)
    expected = Rates(cost_per_move=0.1, moving_cost=1_000, periods_a_year=12, discount=0.1, currency="€")
    assert replace(study_of(app).rates, piece_value=None, carrying_rate=None, hourly_cost=None) == expected
    assert "does not pay" in text(app)

    hourly = {"Driver and truck, an hour": "60", "Minutes to load and unload": "4", "Speed (m a minute)": "50"}
    for label, value in hourly.items():
        enter(app, label, value)
    rates = study_of(click(app, "Work out the two rates")).rates
    assert (rates.cost_per_move, rates.cost_per_metre) == (4, 0.02)
    assert "fewer hours a year" in text(app)


def test_stock_is_counted_once_it_has_a_value_and_a_rate():
    app = enter(enter(opened("floor_plan"), "Value of a piece", "€ 80"), "Carrying rate a year", "20%")
    assert "Stock in progress costs 20%" in text(app)


def test_a_visitor_who_moves_a_slider_gets_a_plan():
    shared = study_of(opened("floor_plan"))
    app = visit("floor_plan", shared)
    app.slider(key=AIMS[0]).set_value(0)
    study = study_of(settled(app.run()))
    assert study.design.cells != shared.design.cells
    assert study.floor_plan.shop.cells.labels.tolist() == study.design.labels.tolist()


def test_a_small_hall_gets_a_message_and_the_cells_stay():
    app = enter(opened("floor_plan", **SETTINGS), "Hall width (m)", "12", **SETTINGS)
    assert study_of(app).floor.hall is None
    words = text(enter(app, "Hall depth (m)", "12", **SETTINGS))
    assert study_of(app).floor_plan is None
    assert "12 × 12 m" in words
    assert "<span>Band saw</span>" in words


@pytest.mark.parametrize(("field", "is_kept"), [("moving_cost", True), ("x", False)])
def test_new_facts_keep_the_edits_unless_todays_floor_is_another(field, is_kept):
    app = swapped()
    session = app.session_state["session"]
    site = replace(session.plant.site, **{field: getattr(session.plant.site, field) + 1})
    session.edit_plant(replace(session.plant, site=site), "the machines")
    assert study_of(shown(app)).floor_plan.layout.edited == is_kept
