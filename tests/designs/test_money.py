"""Money, against sums worked out here, and its sentences."""

from dataclasses import replace

import numpy as np
import pytest

from moga_core import Rules
from moga_core.analyses.floor_tables import machines_to_move, saving_parts
from moga_core.designs import money_words as words
from moga_core.designs.floor_plan import restored_plan
from moga_core.designs.grouping import Grouping
from moga_core.designs.pricing import InProgress, money_of
from moga_core.floor.plan import Layout
from moga_core.floor.rates import Rates, handling_rates
from moga_core.floor.settings import FloorSettings, Position
from moga_core.model.allocation import Allocation
from moga_core.model.labels import labels_of
from moga_core.model.problem import Problem
from moga_core.model.site import Site
from tests.floor.checker import grouped, planned, plant_of

VOLUMES = {"AC": 100, "BD": 50, "DE": 10}
RATES = Rates(cost_per_move=2, moving_cost=5_000, periods_a_year=50)
FIVE_YEARS = 3.992710037  # What 1 a year is worth at 8%, from a table of annuities.


def row(order="ACBDE", cells=("AC", "BD"), reach=4, **site):
    """A to E stand in a row 4 m apart, and are put in another order. Only neighbours are within reach."""
    plant = plant_of(list(VOLUMES), VOLUMES, today=["AB", "CD"], x=[2, 6, 10, 14, 18], y=2, **site)
    positions = tuple(Position(machine, 2 + 4 * i, 2) for i, machine in enumerate(order))
    layout = Layout(floor="today", hall=(20, 4), positions=positions)
    return restored_plan(grouped(plant, cells), FloorSettings(reach=reach), layout)


def test_a_trip_costs_a_move_when_it_is_carried():
    money = money_of(row(), RATES)
    assert (money.before, money.after, money.today_trips, money.trips) == ((150, 1_240), (0, 640), 160, 10)
    assert (money.today_handling, money.handling, money.saving, money.one_off) == (15_000, 0, 15_000, 10_000)
    assert (money.payback_years, money.cautious_payback_years) == pytest.approx((2 / 3, 8 / 9))
    assert money.net_present_value == pytest.approx(15_000 * FIVE_YEARS - 10_000)
    assert [cash.cumulative for cash in money.cash] == [-10_000, 5_000, 20_000, 35_000, 50_000, 65_000]
    assert (money.missing, words.does_not_pay(money)) == ((), None)
    assert words.headline(money) == "Moving 2 machines costs 10,000 and saves 15,000 a year: it pays back in 8 months."
    assert "a quarter lower, payback takes 11 months" in words.details(money)[1]
    assert "5 years, at a discount of 8%" in words.assumptions(money)[-2]
    assert words.assumptions(money)[-1].startswith("Not counted: stock")


@pytest.mark.parametrize(("reach", "before", "after"), [(0.99, 160, 160), (1, 150, 0), (4.99, 150, 0), (5, 0, 0)])
def test_the_gap_is_between_edges_and_may_equal_the_reach(reach, before, after):
    money = money_of(row(reach=reach), RATES)
    assert (money.before.carried_trips, money.after.carried_trips) == (before, after)


def test_the_saving_has_three_parts_and_a_machine_keeps_its_own_cost():
    rates = replace(RATES, cost_per_metre=0.1, discount=0, years=2, piece_value=10, carrying_rate=0.2, hourly_cost=40)
    plan = row(moving_cost=[9e9, 1_000, np.nan, 9e9, 9e9])
    money = money_of(plan, rates, InProgress(np.array([100.0, 50, 0]), np.array([400.0, 250, 0])))
    assert sorted(money.costs) == [("B", "move", 1_000), ("C", "move", 5_000)]
    assert money.saving_parts == pytest.approx((15_000, 3_000, -1_000))
    assert (money.saving, money.net_present_value, money.hours_saved) == pytest.approx((17_000, 28_000, 450))
    assert saving_parts(money).values.tolist()[-2:] == [
        ["Stock", 300, 1_300, -1_000],
        ["In all", 21_500, 4_500, 17_000],
    ]
    assert (
        words.travel_sentence(plan)
        == "Travel falls from 1,240 to 640 m a period, and carried trips fall from 150 to 0."
    )


def test_a_part_keeps_its_own_value_and_one_without_is_named():
    plan, pieces = row(), InProgress(np.array([100.0, 50, 7]), np.zeros(3))
    plant = replace(plan.shop.given_plant, piece_values=[10, 20, np.nan])
    plan = restored_plan(grouped(plant, ["AC", "BD"]), plan.settings, plan.layout)
    money = money_of(plan, replace(RATES, carrying_rate=0.1), pieces)
    assert (money.saving_parts.stock, [text[:30] for text in money.missing]) == (
        200,
        ["The stock of DE is not counted"],
    )
    assert money_of(plan, replace(RATES, carrying_rate=0.1, piece_value=100), pieces).saving_parts.stock == 270


def test_to_call_the_whole_shop_a_cell_saves_no_stock():
    rates, pieces = replace(RATES, piece_value=10, carrying_rate=0.2), InProgress(np.full(3, 90.0), np.zeros(3))
    assert money_of(row(cells=["ABCDE"]), rates, pieces).saving_parts == (15_000, None, 0)


def test_break_even_needs_no_handling_rate():
    money = money_of(row(), replace(RATES, cost_per_move=None))
    assert (money.saving, words.headline(money)) == (None, None)
    assert money_of(row(), replace(RATES, cost_per_move=money.break_even)).payback_years == pytest.approx(2)
    assert words.details(money)[0].endswith("it pays back in 2 years if a move costs 0.667.")


@pytest.mark.parametrize(
    ("change", "asked"),
    [
        ({"cost_per_move": None}, "Give a cost a move or a cost a metre"),
        ({"periods_a_year": None}, "periods a year"),
        ({"moving_cost": None}, "Give the cost of moving"),
    ],
)
def test_no_rate_has_a_default(change, asked):
    money = money_of(row(), replace(RATES, **change))
    assert (money.net_present_value, money.payback_years, money.cash, money.pays) == (None, None, (), False)
    assert [asked in text for text in money.missing] == [True]


def test_the_files_may_give_the_periods():
    grouping = grouped(replace(row().shop.given_plant, periods_a_year=12), ["AC", "BD"])
    assert money_of(grouping, replace(RATES, periods_a_year=None, moving_cost=1)).saving == 12 * 2 * 150
    assert money_of(grouping, RATES).saving == 50 * 2 * 150


def test_without_positions_every_figure_is_called_assumed_and_without_cells_there_is_none():
    plan = planned(grouped(plant_of(list(VOLUMES), VOLUMES, today=["AB", "CD"]), ["AC", "BD"]), RATES)
    money = money_of(plan, RATES)
    assert (plan.floor, money.today_travel, money.before.travel > 0) == ("today", None, True)
    assert all("assumed" in text for text in (words.headline(money), words.travel_sentence(plan), " ".join(plan.notes)))
    assert "Today, assumed" in saving_parts(money)
    unknown = money_of(grouped(plant_of(list(VOLUMES), VOLUMES), ["AC", "BD"]), RATES)
    assert (unknown.saving, unknown.one_off) == (None, 25_000)
    assert "position today, or at least its cell" in unknown.missing[0]


def test_a_design_that_does_not_pay_says_so():
    slow = money_of(row(), replace(RATES, cost_per_move=0.1, currency="€"))
    assert words.headline(slow) == (
        "Moving 2 machines costs €10,000 and saves €750 a year: "
        "it does not pay over 5 years at a discount of 8%, as payback takes 13.3 years."
    )
    assert words.does_not_pay(slow) == (
        "This design does not pay: moving 2 machines costs €10,000 and saves €750 a year. "
        "Doing nothing is better by €7,005 over 5 years."
    )
    worse = money_of(row("EBCDA"), RATES)
    assert (worse.saving, worse.payback_years, worse.break_even) == (-1_000, None, None)
    assert words.headline(worse).endswith("adds 1,000 a year to running costs: it does not pay, and never pays back.")
    same = money_of(row("ABCDE", ["ABCDE"]), RATES)
    assert words.headline(same) == "No machine moves, so nothing is spent and nothing is saved."
    assert words.does_not_pay(same) is None


def test_a_bought_machine_costs_its_price_and_has_no_trips_today():
    plant = plant_of(["AB", "CD"], today=["AB", "CD"], x=[2, 6, 10, 14], y=2, price=[70_000, 1, 1, 1])
    problem = Problem(plant, Rules(2, add=["A"]))
    plan = planned(Grouping(problem, problem.today), RATES, free_places=[(2, 6)])
    assert money_of(plan, RATES).costs == (("A #2", "buy", 70_000),)
    assert sorted(plan.flows(today=True)) == [("A", "B", 1), ("C", "D", 1)]
    assert words.headline(money_of(plan, RATES)).startswith("Buying 1 machine costs 70,000 and saves nothing")


def test_what_rerouting_alone_would_save_is_set_apart():
    plant = plant_of(["AB"], {"AB": 100}).with_counts({"B": 2}).with_current({"A": "Bay", "B": "Bay"})
    site = replace(Site.unknown(3), x=[2, 12, 32], y=[2, 2, 2])
    grouping = grouped(replace(plant, site=site, available=[500] * 3), [["A", "B #1"], ["B #2"]])
    positions = (Position("A", 8, 2), Position("B #1", 12, 2), Position("B #2", 32, 2))
    plan = restored_plan(grouping, FloorSettings(), Layout(floor="today", hall=(40, 4), positions=positions))
    money = money_of(plan, Rates(cost_per_metre=1, periods_a_year=1, moving_cost=1_200))
    assert money.saving == 1_600
    assert words.rerouting(plan, money).startswith(
        "Of the saving, 1,000 a year comes from sharing the work out by these cells, and needs no move. "
        "The moves add 600, which alone pays for them in 2 years."
    )


@pytest.mark.parametrize(("exchange", "as_allocated"), [((), "200"), ((("B #1", 1), ("B #2", 0)), "")])
def test_a_saving_that_needs_another_routing_says_what_the_allocation_would_save(exchange, as_allocated):
    """The design sends all work to B #1. The plan moves A beside B #2."""
    plant = plant_of(["AB"], {"AB": 100}).with_counts({"B": 2})
    plant = replace(plant, site=replace(Site.unknown(3), x=[2, 22, 26], y=[2, 2, 2]), available=[500] * 3)
    allocation = Allocation(np.array([0]), np.ones(1), np.array([0, 1]))
    grouping = Grouping(Problem(plant, Rules(2)), labels_of("xxy"), allocation=allocation)
    positions = (Position("A", 42, 2), Position("B #1", 22, 2), Position("B #2", 26, 2))
    layout = Layout(floor="today", hall=(50, 4), positions=positions, cells=exchange)
    plan = restored_plan(grouping, FloorSettings(), layout)
    money = money_of(plan, Rates(cost_per_metre=1, periods_a_year=1, moving_cost=1))
    assert money.saving == 600
    assert words.rerouting(plan, money).partition("allocation, it would be ")[2][:3] == as_allocated


def test_one_number_and_one_list():
    plan = row("DBCAE")
    assert words.moves_sentence(plan).startswith("Riggers move 2 machines. Some wait for each other's places, so A")
    assert machines_to_move(plan, money_of(plan, RATES)).drop(columns="Cell").values.tolist() == [
        [1, "D", "Moves", "14, 2", "2, 2", 5_000, "A"],
        [2, "A", "Moves", "2, 2", "14, 2", 5_000, ""],
    ]
    assert words.agreement(plan).endswith("but not moved: C and B. Moved, though not on that list: A and D.")


def test_a_moving_cost_of_nothing_frees_machines_that_have_their_own():
    money = money_of(row(moving_cost=1_000), replace(RATES, moving_cost=0))
    assert money.one_off == 0
    assert "Moving a machine is taken to be free." in words.assumptions(money)


@pytest.mark.parametrize(("scale", "is_asked"), [(1, False), (30, False), (1_000, True)])
def test_positions_that_look_like_millimetres_are_questioned(scale, is_asked):
    plan = planned(grouped(plant_of(["AB", "BC"], x=np.array([2, 6, 10]) * scale, y=2), ["ABC"]))
    assert ("millimetres?" in plan.notes[0]) == is_asked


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
