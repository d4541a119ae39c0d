"""Changes by hand, pins, and settings that check themselves."""

import math

import pytest

from moga_core import InputError
from moga_core.designs.floor_plan import restored_plan
from moga_core.designs.pricing import money_of
from moga_core.engines.job import Job
from moga_core.floor import edits
from moga_core.floor.planning import plan_again
from moga_core.floor.rates import Rates
from moga_core.floor.settings import FloorSettings
from tests.floor import checker
from tests.floor.checker import grouped, planned, plant_of, random_floor, rectangles_of

QUICK = Job(effort=0.2)


@pytest.fixture
def plan():
    plant = plant_of(["AB", "CD"], x=[2, 6, 10, 14], y=2, width=3, depth=2, fixed=[False, False, False, True])
    return planned(grouped(plant, ["AB", "CD"]))


def test_travel_faults_and_money_follow_an_edit(plan):
    swapped = edits.swap(plan, "b", "C")
    assert (plan.travel, swapped.travel) == (8, 16)
    assert [fault.kind for fault in swapped.faults] == ["apart", "apart"]
    money = money_of(swapped, Rates(cost_per_metre=1, periods_a_year=10, moving_cost=7))
    assert (money.saving, money.one_off) == (-80, 14)
    assert edits.swap(swapped, "B", "C").places == plan.places

    assert edits.move(plan, "A", 4, 2).faults[0].text == "A overlaps B."
    assert [fault[:2] for fault in edits.move(plan, "A", 1, 2).faults] == [("outside", ("A",))]
    turned = edits.turn(plan, "A").places[0]
    assert (turned.width, turned.depth, turned.moved) == (2, 3, True)


@pytest.mark.parametrize(
    ("edit", "arguments", "message"),
    [
        (edits.move, ("D", 1, 1), "D is fixed in place"),
        (edits.swap, ("A", "A"), "named twice"),
        (edits.turn, ("Z",), "no machine called 'Z'"),
        (edits.move, ("A", math.nan, 1), "'A': its x in metres must be a number"),
    ],
)
def test_an_edit_that_cannot_be_made(plan, edit, arguments, message):
    with pytest.raises(InputError, match=message):
        edit(plan, *arguments)


def test_a_machine_pinned_on_another_ousts_it(plan):
    pinned = edits.move(edits.pin(plan, "A"), "A", 6.5, 2)
    again = plan_again(pinned, Rates(), QUICK)
    assert [(place.x, place.pinned) for place in again.places] == [(6.5, True), (2, False), (10, False), (14, False)]
    assert again.faults == ()
    assert edits.pin(again, "A", False).settings.pins == ()


@pytest.mark.parametrize("floor", ["today", "clear"])
@pytest.mark.parametrize("seed", range(4))
def test_the_rest_is_planned_around_the_pins(floor, seed):
    grouping = random_floor(seed, 15, 3)
    first = planned(grouping, floor=floor)
    one, other = (next(m for m in cell if rectangles_of(first)[m][2] < 3) for cell in checker.cells_of(first)[:2])
    assert plan_again(edits.pin(first, one), Rates(), QUICK).travel <= first.travel or floor == "today"
    edited = edits.pin(edits.pin(edits.swap(first, one, other), one), other)
    again = plan_again(edited, Rates(), QUICK)
    checker.check(again, grouping.problem.given_plant)
    assert all(rectangles_of(again)[machine] == rectangles_of(edited)[machine] for machine in (one, other))
    assert again.faults == ()


def test_a_pin_of_a_machine_that_is_gone_is_passed_over():
    plan = planned(grouped(plant_of(["AB"]), ["AB"]), pins=[("Z", 5, 5)])
    assert "The plant has no Z, so that pin is passed over." in plan.notes


def test_a_layout_is_restored_only_to_its_own_machines():
    grouping = random_floor(0, 8, 2)
    plan = planned(grouping)
    assert restored_plan(grouping, plan.settings, plan.layout).places == plan.places
    with pytest.raises(InputError, match="other machines"):
        restored_plan(random_floor(0, 9, 2), plan.settings, plan.layout)


@pytest.mark.parametrize(
    ("kind", "given", "message"),
    [
        (FloorSettings, {"floor": "new"}, "'today' or 'clear'"),
        (FloorSettings, {"hall": "40x25"}, "needs two numbers"),
        (FloorSettings, {"hall": (40, 0)}, "its depth in metres"),
        (FloorSettings, {"aisle": -1}, "aisle"),
        (FloorSettings, {"free_places": [(1, 2), (math.inf, 2)]}, "Free place 2"),
        (FloorSettings, {"pins": ["Saw"]}, "a machine, its x and its y"),
        (Rates, {"cost_per_move": -1}, "cost a move"),
        (Rates, {"moving_cost": math.nan}, "moving a machine"),
        (Rates, {"discount": 8}, "0.08 is 8%"),
        (Rates, {"years": 0}, "years"),
        (Rates, {"periods_a_year": 0}, "periods a year"),
        (Rates, {"currency": "a\nb"}, "currency"),
    ],
)
def test_bad_settings_are_named(kind, given, message):
    with pytest.raises(InputError, match=message):
        kind(**given)
