"""The Lead time page in a browser."""

from dataclasses import replace

from moga_core import example_plant, lead_time, solve
from moga_core.designs.lead_time_words import headline
from moga_core.examples import EXAMPLES, example_flow
from tests.cli.test_lead_time import CENTRES, ROUTES


def lead(visitor):
    return visitor.main.locator(".moga-lead").inner_text()


def test_fields_and_levers_give_the_core_s_answer_and_a_bad_value_loses_nothing(visitor):
    plant = example_plant("pump-shop")
    result, settings = solve(plant, EXAMPLES["pump-shop"].rules), example_flow(plant)
    visitor.go("Lead time").sees(headline(lead_time(result, settings=settings)))
    settings = replace(settings, move_wait=24)
    visitor.fill("Wait for each move (hours)", 24).sees(headline(lead_time(result, settings=settings)))
    visitor.fill("Wait for each move (hours)", -1).sees("must be a number from 0")
    assert lead(visitor) == headline(lead_time(result, settings=settings))
    visitor.main.get_by_role("slider", name="Demand").press("ArrowLeft")
    visitor.sees(headline(lead_time(result, settings=replace(settings, demand=0.99))))
    visitor.tab("Growth and batch size").sees("The cells are quickest with batches at")


def test_missing_hours_are_asked_for(visitor):
    visitor.bring(("routes.csv", ROUTES.encode())).go("Lead time").sees("how long the machines work")
    visitor.fill("Working hours a period", 200).sees("is assumed")


def test_a_click_on_the_chart_chooses_a_design(visitor):
    visitor.bring(("routes.csv", ROUTES.encode()), ("centres.csv", CENTRES.encode())).go("Lead time")
    visitor.sees("The cells are quicker if a batch now waits over")
    visitor.tab("Quicker designs")
    for _ in range(2):  # The same point must work again, after the choice is taken back.
        visitor.main.locator(".scatterlayer .trace").first.locator(".point").first.click(force=True)
        visitor.sees("today and in these cells alike")
        visitor.settle().click("Back to the recommendation").sees("The cells are quicker if")
