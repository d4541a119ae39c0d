"""Money, against sums worked out here, and its sentences."""

from dataclasses import replace

import numpy as np
import pytest

from moga_core import Rules, solve
from moga_core.analyses.floor_tables import one_off_costs
from moga_core.analyses.money_budgets import priced_budgets
from moga_core.analyses.series import budget_curve
from moga_core.designs import money_words as words
from moga_core.designs.floor_plan import plan_floor
from moga_core.designs.money import money_of
from moga_core.engines.job import Job
from moga_core.floor.rates import Rates, handling_rates
from moga_core.solving.solver import Solver
from tests.floor.checker import grouped, planned, plant_of

VOLUMES = {"AC": 100, "BD": 50, "DE": 10}
RATES = Rates(cost_per_move=2, moving_cost=5_000, periods_a_year=50)
FIVE_YEARS = 3.992710037  # What 1 a year is worth at 8%, from a table of annuities.


def swap(**site):
    """B and C change cell, and E is a shared station."""
    return grouped(plant_of(list(VOLUMES), VOLUMES, today=["AB", "CD"], **site), ["AC", "BD"])


def test_the_cost_a_move_needs_no_positions():
    money = money_of(swap(), RATES)
    assert (money.today_trips, money.trips) == (160, 10)
    assert (money.today_handling, money.handling, money.saving, money.one_off) == (16_000, 1_000, 15_000, 10_000)
    assert (money.payback_years, money.cautious_payback_years) == pytest.approx((2 / 3, 8 / 9))
    assert money.net_present_value == pytest.approx(15_000 * FIVE_YEARS - 10_000)
    assert [cash.cumulative for cash in money.cash] == [-10_000, 5_000, 20_000, 35_000, 50_000, 65_000]
    assert money.missing == ()
    assert words.headline(money) == "Moving 2 machines costs 10,000 and saves 15,000 a year: it pays back in 8 months."
    assert "a quarter lower, payback takes 11 months" in words.details(money)[1]
    assert "5 years, at a discount of 8%" in words.assumptions(money)[-2]
    assert "lead time" in words.assumptions(money)[-1]
    plan = planned(swap())
    assert money_of(plan, RATES).costs == money.costs
    assert words.agreement(plan, RATES) == "The plan moves the 2 machines of the move list, and no other."


def test_both_rates_add_up_and_a_machine_keeps_its_own_cost():
    rates = replace(RATES, cost_per_metre=0.1, discount=0, years=2)
    plan = planned(swap(x=[2, 6, 10, 14, 18], y=2, moving_cost=[9e9, 1_000, np.nan, 9e9, 9e9]), rates)
    money = money_of(plan, rates)
    assert (plan.today_travel, plan.travel) == (1_240, 640)
    assert sorted(money.costs) == [("B", "move", 1_000), ("C", "move", 5_000)]
    assert (money.saving, money.net_present_value) == pytest.approx((18_000, 30_000))
    assert money_of(plan, replace(rates, cost_per_move=None)).saving == pytest.approx(3_000)
    assert words.travel_sentence(plan) == "Travel falls from 1,240 to 640 m a period, by 48%."


def test_break_even_needs_no_handling_rate():
    money = money_of(swap(), replace(RATES, cost_per_move=None))
    assert (money.saving, words.headline(money)) == (None, None)
    assert money_of(swap(), replace(RATES, cost_per_move=money.break_even)).payback_years == pytest.approx(2)
    assert words.details(money) == [
        "On the trips saved between cells alone, it pays back in 2 years if a move costs 0.667."
    ]


@pytest.mark.parametrize(
    ("change", "asked"),
    [
        ({"cost_per_move": None}, "Give a cost a move or a cost a metre"),
        ({"periods_a_year": None}, "periods a year"),
        ({"moving_cost": None}, "Give the cost of moving"),
        ({"cost_per_move": None, "cost_per_metre": 1}, "needs each machine's position today"),
    ],
)
def test_no_rate_has_a_default(change, asked):
    money = money_of(swap(), replace(RATES, **change))
    assert (money.net_present_value, money.payback_years, money.cash, money.pays) == (None, None, (), False)
    assert [asked in text for text in money.missing] == [True]


def test_the_files_may_give_the_periods():
    grouping = grouped(replace(swap().problem.given_plant, periods_a_year=12), ["AC", "BD"])
    assert money_of(grouping, replace(RATES, periods_a_year=None)).saving == 12 * 2 * 150
    assert money_of(grouping, RATES).saving == 50 * 2 * 150


def test_a_design_that_does_not_pay_says_so():
    slow = money_of(swap(), replace(RATES, cost_per_move=0.1, currency="€"))
    assert words.headline(slow) == (
        "Moving 2 machines costs €10,000 and saves €750 a year: "
        "it does not pay over 5 years at a discount of 8%, as payback takes 13.3 years."
    )
    worse = money_of(grouped(plant_of(list(VOLUMES), VOLUMES, today=["AC", "BD"]), ["AB", "CD"]), RATES)
    assert (worse.saving, worse.payback_years, worse.break_even) == (-15_000, None, None)
    assert words.headline(worse).endswith("adds 15,000 a year to handling: it does not pay, and never pays back.")
    same = money_of(grouped(swap().problem.given_plant, ["AB", "CD"]), RATES)
    assert words.headline(same) == "No machine moves, so nothing is spent and nothing is saved."


def test_a_bought_machine_costs_its_price_and_has_no_trips_today():
    plant = plant_of(["AB", "CD"], today=["AB", "CD"], price=[70_000, 1, 1, 1])
    result = solve(plant, Rules(2, add=["A"], keep_whole=["A"]), (1, 0, 0))
    plan = plan_floor(result)
    assert money_of(plan, RATES).costs == (("A #2", "buy", 70_000),)
    assert sorted(plan.flows(today=True)) == [("A", "B", 1), ("C", "D", 1)]
    assert words.headline(money_of(plan, RATES)).startswith("Buying 1 machine costs 70,000 and saves nothing")


def test_why_the_plan_moves_other_machines_than_the_move_list():
    grouping = swap(x=[2, 6, 10, 14, 18], y=2)
    assert "On a clear floor every machine" in words.agreement(planned(grouping, floor="clear"), RATES)
    fixed = planned(swap(x=[2, 6, 10, 14, 18], y=2, fixed=[False, False, True, False, True]))
    assert words.agreement(fixed, Rates()) == (
        "The plan moves 2 machines, and the move list has 2 changing cell. "
        "Of that list, 2 stay where they are, as their new cells form around them: C and B. "
        "2 others keep their cell but move, to bring cells together: A and D."
    )
    assert one_off_costs(fixed, money_of(fixed, RATES)).drop(columns="Cell").values.tolist() == [
        ["A", "Moves, and keeps its cell", "2, 2", "14, 2", 5_000],
        ["D", "Moves, and keeps its cell", "14, 2", "2, 2", 5_000],
        ["C", "Stays, in another cell", "10, 2", "10, 2", 0],
        ["B", "Stays, in another cell", "6, 2", "6, 2", 0],
    ]


def test_a_moving_cost_of_nothing_frees_machines_that_have_their_own():
    money = money_of(swap(moving_cost=1_000), replace(RATES, moving_cost=0))
    assert money.one_off == 0
    assert "Moving a machine is taken to be free." in words.assumptions(money)


@pytest.mark.parametrize("site", [{}, {"x": [2, 6, 10, 14, 18, 22], "y": 2}])
def test_the_budget_that_pays_best_is_not_the_largest(site):
    volumes = {"AB": 500, "EF": 500, "CE": 100, "DA": 1}
    plant = plant_of(list(volumes), volumes, today=["ABC", "DEF"], **site)
    result = solve(plant, Rules(2, 1, 5), (1, 0, 0))
    curve = budget_curve(result, result.weights, Solver(), Job())
    priced = priced_budgets(result, curve, replace(RATES, moving_cost=1_000))
    assert [step.money.saving for step in priced.steps] == [0, 10_000, 10_100]
    assert priced.best.budget == 1
    assert priced.conclusion().startswith("A budget of 1 machine changing cell pays best")
    assert priced_budgets(result, curve, Rates()).conclusion().startswith("Not every budget can be priced. Give a cost")
    if not site:
        assert priced_budgets(result, curve, replace(RATES, moving_cost=1e6)).conclusion().startswith("No budget pays")


def test_an_hourly_cost_gives_both_rates():
    assert handling_rates(hourly_cost=45, minutes=4, speed=60) == pytest.approx((3, 0.0125))


@pytest.mark.parametrize(
    ("years", "text"),
    [
        (None, "never"),
        (0.001, "1 month"),
        (41 / 52, "10 months"),
        (1, "12 months"),
        (2, "2 years"),
        (1e9, "over 100 years"),
    ],
)
def test_durations(years, text):
    assert words.duration(years) == text


def test_amounts():
    shown = [words.amount(*given) for given in ((41_000.4,), (-12.5, "$"), (3, "EUR"), (0.0125, "£"))]
    assert shown == ["41,000", "−$12.50", "3 EUR", "£0.0125"]
