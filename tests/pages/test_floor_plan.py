from dataclasses import replace

import pytest

from moga_core import Rules, solve
from moga_core.floor.rates import Rates
from moga_core.studies.study import Study
from pages.panels.floor_plan_inputs import use_facts
from tests.floor.checker import plant_of
from tests.pages.app import click, opened, settled, text
from tests.support import random_plant


def study_of(app):
    return app.session_state["session"].study


def enter(app, label, value):
    next(field for field in (*app.text_input, *app.selectbox) if field.label == label).set_value(value)
    return settled(app.run())


def test_edits_by_typing_are_priced_refused_or_undone():
    app = enter(opened("floor_plan"), "Machine to change", "Balancer")
    first = study_of(app).floor_plan
    saw, balancer = first.positions[0], first.positions[12]
    enter(app, "Swap with", "Band saw")
    assert study_of(app).floor_plan.positions[12][1:3] == saw[1:3]
    assert "Moving 9 machines" in text(app)

    assert "'far' is not a number" in text(enter(app, "x (m)", "far"))
    assert "cannot be built" in text(enter(app, "x (m)", "23,5"))
    assert study_of(click(app, "Turn")).floor_plan.positions[12] == ("Balancer", 23.5, saw.y, True)
    for _ in range(3):
        click(app, "Undo")
    assert study_of(app).floor_plan.positions[12] == balancer

    click(click(enter(app, "Swap with", "Band saw"), "Pin"), "Plan the rest again")
    plan = study_of(app).floor_plan
    assert (plan.positions[12][1:3], plan.layout.edited) == (saw[1:3], False)
    assert not study_of(click(app, "Unpin all")).floor.pins


def test_routings_alone_give_a_drawing_and_no_money():
    result = solve(random_plant(1), Rules(2))
    app = opened("floor_plan", Study(result=result, weights=result.weights))
    assert study_of(app).floor_plan.floor == "clear"
    assert "not to scale" in text(app)
    assert not app.metric


def test_rates_are_typed_or_worked_out():
    app = opened("floor_plan")
    before = study_of(app).rates
    assert "from 0 to 100%" in text(
        click(enter(enter(app, "Cost a move", "0,1"), "Discount (% a year)", "800"), "Use these rates")
    )
    assert study_of(app).rates == before
    click(enter(enter(app, "Discount (% a year)", "10"), "Cost a metre", ""), "Use these rates")
    assert study_of(app).rates == Rates(cost_per_move=0.1, periods_a_year=12, discount=0.1, currency="€")
    assert "does not pay" in text(app)

    for label, value in {
        "Driver and truck, an hour": 60,
        "Minutes to load and unload": 4,
        "Speed (m a minute)": 50,
    }.items():
        enter(app, label, str(value))
    rates = study_of(click(app, "Work them out")).rates
    assert (rates.cost_per_move, rates.cost_per_metre) == (4, 0.02)


def test_a_small_hall_gets_a_message_and_the_cells_stay():
    app = opened("floor_plan", **{"floor plan": "Hall and free places"})
    for label in ("Hall width (m)", "Hall depth (m)"):
        app.session_state["floor plan"] = "Hall and free places"
        enter(app, label, "12")
    app.session_state["floor plan"] = "Hall and free places"
    shown = text(click(app, "Use this hall"))
    assert study_of(app).floor_plan is None
    assert "12 × 12 m" in shown
    assert "<span>Band saw</span>" in shown


@pytest.mark.parametrize(("field", "is_kept"), [("moving_cost", True), ("x", False)])
def test_new_facts_keep_the_cells_and_where_they_can_the_edits(field, is_kept):
    app = enter(enter(opened("floor_plan"), "Machine to change", "Balancer"), "Swap with", "Band saw")
    session, before = app.session_state["session"], study_of(app)
    site = session.plant.site
    use_facts(session, replace(session.plant, site=replace(site, **{field: getattr(site, field) + 1})))
    assert not session.is_busy
    assert session.result.labels is before.result.labels
    assert study_of(settled(app.run())).floor_plan.layout.edited == is_kept


def test_the_budget_that_pays_best():
    plant = plant_of(["AB", "EF", "CE", "DA"], {"AB": 500, "EF": 500, "CE": 100, "DA": 1}, today=["ABC", "DEF"])
    result, rates = solve(plant, Rules(2, 1, 5), (1, 0, 0)), Rates(cost_per_move=2, moving_cost=1e3, periods_a_year=50)
    app = opened("floor_plan", Study(result=result, weights=result.weights, rates=rates))
    for _ in range(3):  # The curve, its prices, and their chart.
        app.session_state["floor plan"] = "Budget that pays best"
        app.run()
        for work in app.session_state["session"].background.values():
            assert work.task is None or work.task.done.wait(300)
    assert "A budget of 1 machine changing cell pays best" in text(app)
    app.session_state["floor plan"] = "Budget that pays best"
    assert len(study_of(click(app, "Relocate at most 1 machine")).grouping.relocations) == 1
