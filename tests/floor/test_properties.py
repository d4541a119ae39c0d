"""What must hold of the money of any plan, on seeded shops with like machines and alternatives."""

from dataclasses import replace

import numpy as np
import pytest

from moga_core import Rules, Source, read_plant, solve
from moga_core.designs import money_words
from moga_core.designs.floor_plan import plan_grouping, restored_plan, shop_of
from moga_core.designs.grouping import Grouping
from moga_core.designs.pricing import InProgress, money_of
from moga_core.engines.job import Job
from moga_core.floor.plan import Layout
from moga_core.floor.rates import Rates
from moga_core.floor.settings import FloorSettings, Position
from moga_core.model.labels import labels_of
from moga_core.model.problem import Problem
from tests.floor.checker import gap
from tests.floor.handling_checker import as_planned, least_handling, plant_from, random_shop

RATES = Rates(cost_per_move=3, cost_per_metre=0.03, periods_a_year=50, piece_value=40, carrying_rate=0.2)
FREE_PLACE = FloorSettings(free_places=[(29, 3)])
PROPOSALS = [
    {},
    {"add": ["A"]},
    {"max_load": 0.5},
    {"max_load": 1.5},
    {"leave_out": ["B"]},
    {"keep_whole": ["C"]},
    {"interchangeable": [["A", "D"]]},
]


def any_cells(plant, seed, cells=2, **rules):
    problem = Problem(plant, Rules(cells, **rules))
    return Grouping(problem, labels_of(np.random.default_rng(seed).permutation(problem.size) % cells))


def planned(grouping, settings=FREE_PLACE, rates=RATES):
    return plan_grouping(grouping, settings, rates, Job(effort=0.1, workers=1))


def unmoved(grouping, machines):
    where = tuple(Position(machine.name, machine.x, machine.y) for machine in machines)
    return restored_plan(grouping, FloorSettings(), Layout(floor="today", hall=(40, 20), positions=where))


@pytest.mark.parametrize("seed", range(12))
def test_today_and_the_plan_have_the_least_handling_of_all_routings(seed):
    machines, parts = random_shop(seed)
    reach, max_load = [4.0, 0.0, 8.0][seed % 3], [0.9, 0.75][seed % 2]
    plan = planned(any_cells(plant_from(machines, parts), seed, max_load=max_load), FloorSettings(reach=reach))
    assert plan.shop.today_handling == pytest.approx(least_handling(machines, parts, reach))
    assert plan.handling == pytest.approx(least_handling(as_planned(machines, plan), parts, reach, max_load))


@pytest.mark.parametrize("seed", range(0, 12, 2))
def test_routes_without_an_order_come_near_the_least_handling(seed):
    machines, parts = random_shop(seed)
    parts = [part._replace(steps=list({next(iter(step)): step for step in part.steps}.values())) for part in parts]
    shop = shop_of(any_cells(replace(plant_from(machines, parts), ordered=False), seed))
    least = np.dot(least_handling(machines, parts, ordered=False), [100.003, 1])
    assert least * (1 - 1e-6) <= np.dot(shop.today_handling, [100.003, 1]) <= least * 1.02


@pytest.mark.parametrize("seed", range(8))
def test_names_save_nothing(seed):
    """Any cells in which like machines share their work as they do today."""
    machines, parts = random_shop(seed)
    rng, plant = np.random.default_rng(seed), plant_from(machines, parts)
    renamed = {centre: dict(zip(["Bay 0", "Bay 1", "Bay 2"], rng.permutation(4)[:3], strict=True)) for centre in "ABCD"}
    problem = Problem(plant, Rules(1, leave_out=["B"][: seed % 2], max_load=[0.9, 2][seed % 2]))
    cells = {machine.name: f"New {renamed[machine.centre][machine.cell]}" for machine in machines}
    plan = unmoved(Grouping(problem, problem.placed(cells)), machines)
    money = money_of(plan, RATES, InProgress(np.full(len(parts), 90.0), np.full(len(parts), 10.0)))
    assert (money.saving_parts, money.one_off) == ((0, 0, 0), 0)
    assert money_words.headline(money) == "No machine moves, so nothing is spent and nothing is saved."


@pytest.mark.parametrize("has_positions", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_today_is_today(seed, has_positions):
    plant = plant_from(*random_shop(seed), has_positions)
    todays = set()
    for number, rules in enumerate(PROPOSALS):
        settings = FloorSettings(floor="clear", seed=number)
        plan = planned(any_cells(plant, number, 2 + number % 2, **rules), settings)
        todays.add(tuple(np.round([*plan.shop.today_handling, money_of(plan, RATES).today_handling], 6)))
        assert (plan.today_travel is None, plan.is_today_assumed) == (not has_positions, not has_positions)
    assert len(todays) == 1


@pytest.mark.parametrize("rules", PROPOSALS[:-1])
@pytest.mark.parametrize("seed", range(4))
def test_nothing_is_sold_twice(seed, rules):
    machines, parts = random_shop(seed)
    plan = planned(any_cells(plant_from(machines, parts), seed, **rules))
    afterwards = plant_from(as_planned(machines, plan), parts)
    again = money_of(planned(any_cells(afterwards, seed, leave_out=rules.get("leave_out", ()))), RATES)
    assert again.today_handling <= money_of(plan, RATES).handling * (1 + 1e-5)


def test_interchangeable_machines_save_only_until_the_routings_say_so():
    routes = Source("routes.csv", b"part,step,machine,time,volume\nP,1,Saw,1,100\nP,2,Far,1,100\nQ,1,Near,1,100\n")
    floor = b"machine,available,current cell,x,y\nSaw,500,A,2,2\nNear,500,A,6,2\nFar,500,B,40,2\n"
    plant = read_plant(routes, Source("machines.csv", floor))
    problem = Problem(plant, Rules(2, interchangeable=[["Near", "Far"]]))
    plan = planned(Grouping(problem, problem.today), FloorSettings(), replace(RATES, moving_cost=1e6))
    assert (plan.shop.today_handling, plan.handling) == ((100, 3_800), (0, 400))
    assert money_words.headline(money_of(plan, RATES)).startswith("No machine moves, but sharing the work out")
    assert "needs the routings changed" in money_words.routing_notes(plan)[-1]
    afterwards = replace(plant, centres=("Saw", "Lathe", "Lathe"))
    assert shop_of(any_cells(afterwards, 0)).today_handling == (0, 400)


@pytest.mark.parametrize("seed", range(4))
def test_todays_cells_on_an_assumed_floor_save_nothing(seed):
    problem = Problem(plant_from(*random_shop(seed), positions=False), Rules(3))
    money = money_of(planned(Grouping(problem, problem.today), FloorSettings(seed=seed, aisle=1 + seed)), RATES)
    assert (money.saving, money.costs, money.is_today_assumed) == (0, (), True)


@pytest.mark.parametrize("seed", range(6))
def test_never_worse_than_doing_nothing_unless_that_is_said(seed):
    machines, parts = random_shop(seed)
    result = solve(plant_from(machines, parts), Rules(3, 1, len(machines)), effort=0.05, workers=1)
    assert result.best().closeness >= result.score(result.problem.today).closeness - 1e-9
    rates = replace(RATES, periods_a_year=[1, 50][seed % 2])
    plan = planned(Grouping.of(result, result.best()), rates=rates)
    before, after = least_handling(machines, parts), least_handling(as_planned(machines, plan), parts)
    saving = rates.periods_a_year * np.dot(np.subtract(before, after), [3, 0.03])
    spent = sum(
        old.moving_cost for old, new in zip(machines, as_planned(machines, plan), strict=True) if old[4:] != new[4:]
    )
    value = saving * sum(1.08**-year for year in range(1, 6)) - spent
    money = money_of(plan, rates)
    assert money.net_present_value == pytest.approx(value, abs=0.1)
    assert (money_words.does_not_pay(money) is not None) == (value < -0.1)


@pytest.mark.parametrize("seed", range(8))
def test_the_list_of_moves_keeps_the_limit_and_can_be_followed(seed):
    machines, parts = random_shop(seed)
    limit = [2, 4, 20][seed % 3]
    grouping = any_cells(plant_from(machines, parts), seed, max_relocations=limit, add=["A"][: seed % 2])
    plan = planned(grouping)
    standing = {machine.name: machine[4:8] for machine in machines}
    wanted = {machine.name: machine[4:8] for machine in as_planned(machines, plan)}
    listed = [move.machine for move in plan.move_order]
    assert sorted(listed) == sorted(name for name in wanted if standing.get(name) != wanted[name])
    assert sorted(listed) == sorted(cost.machine for cost in money_of(plan, RATES).costs)
    assert len(listed) - seed % 2 <= limit
    for move in plan.move_order:
        for name in (*move.set_aside, move.machine):
            standing.pop(name, None)
        assert all(gap(wanted[move.machine], other) > -1e-6 for other in standing.values())
        standing[move.machine] = (*move.target, *wanted[move.machine][2:])
    assert standing == wanted
