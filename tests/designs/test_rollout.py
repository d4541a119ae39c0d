"""The roll-out, against enumeration on small floors and by what must always hold."""

import math
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from moga_core import FlowSettings, InputError, Rates, Rules, example_plant, lead_time, plan_floor, read_plant, solve
from moga_core.designs import phase_layouts
from moga_core.designs.grouping import Grouping
from moga_core.designs.lead_time import layouts_of
from moga_core.designs.phases import MEANINGS
from moga_core.designs.pricing import money_of
from moga_core.designs.rollout import RolloutPlanner, plan_rollout
from moga_core.engines.job import Job
from moga_core.floor.phases.building import Builder
from moga_core.floor.settings import FloorSettings
from tests.floor import checker
from tests.floor.checker import grouped, plant_of, random_floor, rectangles_of
from tests.floor.test_today import seeds
from tests.support import shared

RATES = Rates(cost_per_move=1, cost_per_metre=0.05, periods_a_year=10, years=1, discount=0)
CELLS = ["AB", "CD", "EF"]


def planner_of(grouping, rates=RATES, **settings):
    return RolloutPlanner(grouping, FloorSettings(**settings), rates, FlowSettings())


def rolled_out(grouping, rates=RATES, capital=None, effort=1.0, **settings):
    return planner_of(grouping, rates, **settings).plan(capital, Job(workers=1, effort=effort))


def a_year(plant, at):
    trips = checker.plain_trips(plant)
    return 10 * (checker.plain_carried(trips, at) + 0.05 * checker.plain_travel(trips, at))


def three_pairs(seed, cheap=None):
    """Six machines on two rows of three places, of which each pair makes a family. The `cheap` one is busy too."""
    rng = np.random.default_rng(seed)
    volumes = {route: int(rng.integers(20, 200)) for route in CELLS} | {"BC": 5, "DE": 5}
    costs = rng.integers(1, 9, 6) * 100.0
    if cheap is not None:
        costs *= 10
        costs[2 * cheap : 2 * cheap + 2], volumes[CELLS[cheap]] = 50, 300
    order = rng.permutation(6)
    site = {"x": 2 + 6.0 * (order % 3), "y": 2 + 6.0 * (order // 3), "width": 3, "depth": 3, "moving_cost": costs}
    return plant_of(list(volumes), volumes, **site)


def every_rollout(plant):
    """Each order of one cell or more, with the cost and the net present value of each way to build it.

    A phase puts its two machines on any two places, and those that stood there on the places that are left.
    """
    today, costs = checker.today_of(plant), dict(zip(plant.machines, plant.site.moving_cost, strict=True))
    points = [rectangle[:2] for rectangle in today.values()]

    def onward(at, order, spent):
        for cell in set(CELLS) - set(order):
            built = "".join(order)
            for chosen in permutations([at[machine] for machine in at if machine not in built], 2):
                ousted = [machine for machine in at if at[machine] in chosen and machine not in cell]
                for left in permutations(at[machine] for machine in cell if at[machine] not in chosen):
                    after = at | dict(zip([*cell, *ousted], [*chosen, *left], strict=True))
                    if checker.are_compact([[after[m][:2] for m in each] for each in (*order, cell)], points):
                        cost = spent + sum(costs[machine] for machine in at if after[machine] != at[machine])
                        yield (*order, cell), cost, a_year(plant, today) - a_year(plant, after) - cost
                        yield from onward(after, (*order, cell), cost)

    return list(onward(today, (), 0.0))


def check(rollout, plant):
    """Every figure of every phase, from its places alone."""
    before, spent, built = checker.today_of(plant), 0.0, {}
    costs, today = dict(zip(plant.machines, plant.site.moving_cost, strict=True)), checker.today_of(plant)
    for phase in rollout.phases:
        at = rectangles_of(phase.plan)
        assert checker.fits(at.values(), phase.plan.hall)
        assert all(at[machine] == rectangle for machine, rectangle in built.items())
        built |= {machine: at[machine] for machine in phase.machines}
        assert {place.machine for place in phase.plan.places if place.cell} == set(built)
        moved = [machine for machine in at if at[machine] != before[machine]]
        assert sorted(move.machine for move in phase.moves) == sorted(moved)
        assert not any(plant.site.fixed[plant.machines.index(machine)] for machine in moved)
        spent += sum(costs[machine] for machine in moved)
        saving = a_year(plant, today) - a_year(plant, at)
        figures = (phase.one_off, phase.saving, phase.net_present_value)
        assert figures == pytest.approx((spent, saving, saving - spent), abs=1e-6)
        cells = [[at[machine][:2] for machine in cell] for cell in checker.cells_of(phase.plan)]
        is_named = any(each.faults for each in rollout.phases[: len(cells)])
        assert checker.are_compact(cells, (rectangle[:2] for rectangle in at.values())) != is_named
        before = at
    assert sorted(phase.cell for phase in rollout.phases) == list(range(1, len(rollout.phases[0].plan.cells.names) + 1))


def advised_option(rollout):
    return next(option for option in rollout.options if option.name == "The advised phases")


@pytest.mark.parametrize("seed", seeds(4, 24))
def test_the_advised_phases_are_as_good_as_any_that_enumeration_finds(seed):
    plant = three_pairs(seed, cheap=seed // 2 % 3 if seed % 2 else None)
    planner, every = planner_of(grouped(plant, CELLS)), every_rollout(plant)
    for capital in (None, 1_000, 300, 0):
        rollout = planner.plan(capital, Job(workers=1))
        check(rollout, plant)
        most = math.inf if capital is None else capital
        best = max([0, *(value for _, cost, value in every if cost <= most)])
        assert advised_option(rollout).one_off <= most
        assert advised_option(rollout).net_present_value >= best - 1e-6


@pytest.mark.parametrize("cheap", range(3))
def test_one_cheap_busy_family_among_dear_ones_comes_first(cheap):
    families = ["ABC", "DEF", "GHI"]
    volumes = {route: 900 if number == cheap else 300 for number, route in enumerate(families)}
    # Each family stands in a row of its own, but with its middle step at one end.
    x, y = np.tile([2.0, 14.0, 8.0], 3), np.repeat([2.0, 8.0, 14.0], 3)
    costs = np.repeat([200 if number == cheap else 50_000 for number in range(3)], 3)
    plant = plant_of(families, volumes, x=x, y=y, width=3, depth=3, moving_cost=costs)
    rollout = rolled_out(grouped(plant, families))
    check(rollout, plant)
    first = rollout.phases[0]
    assert (first.machines, first.cost, rollout.advised) == (tuple(families[cheap]), 400, 1)
    assert rollout.first_step() == f"Start with {first.name}: moving 2 machines costs 400 and pays back in 1 month."


@pytest.mark.parametrize("seed", seeds(2, 10))
def test_phases_fit_a_floor_of_mixed_sizes(seed):
    grouping = random_floor(seed, 12 + 2 * seed, 3 + seed // 3, shared=seed % 3, fixed=seed % 2)
    rollout = rolled_out(grouping, replace(RATES, capital=None), [None, 8_000][seed % 2], effort=0.3)
    check(rollout, grouping.problem.given_plant)
    assert [option.name for option in rollout.options] == list(MEANINGS)


def test_where_nothing_pays_no_phase_is_advised():
    rollout = rolled_out(grouped(three_pairs(1), CELLS), replace(RATES, periods_a_year=0.01))
    assert (rollout.advised, rollout.advised_phases, advised_option(rollout).one_off) == (0, (), 0)
    assert rollout.first_step() == "Build no cell: at these rates no phase pays over 1 year."


def test_a_phase_that_pays_only_with_the_next_is_advised_with_it():
    rollout = rolled_out(grouped(three_pairs(0), CELLS))
    values = (-10.0, 25.0, 20.0)
    phases = [replace(phase, net_present_value=value) for phase, value in zip(rollout.phases, values, strict=True)]
    rollout = replace(rollout, phases=tuple(phases))
    assert rollout.advised == 2
    assert rollout.first_step().endswith(f", and pays only together with {phases[1].name}.")


@pytest.mark.slow
@pytest.mark.parametrize("limit", [2, 4])
def test_no_more_machines_move_than_are_allowed(limit):
    result = solve(example_plant("pump-shop"), Rules(4, max_relocations=limit))
    rollout = RolloutPlanner(
        Grouping.of(result, result.best()), FloorSettings(), replace(RATES, years=20), FlowSettings()
    ).plan(None, Job(workers=1, effort=0.3))
    assert len(rollout.phases) == 4
    assert len({move.machine for phase in rollout.phases for move in phase.moves}) <= limit


def test_a_machine_is_bought_in_the_phase_of_its_cell():
    site = {"x": [2, 14, 8], "y": 2, "width": 3, "depth": 3, "moving_cost": 100, "price": 1_000}
    plant = plant_of(["AB", "AC"], {"AB": 500, "AC": 500}, today=["A", "BC"], **site)
    result, cells = solve(plant, Rules(2, add=["A"])), {"A": 1, "C": 1, "A #2": 2, "B": 2}
    rollout = plan_rollout(result, cells, FloorSettings(free_places=[(20, 2)]), RATES)
    first, buying = rollout.phases  # With A between B and C, no trip is carried even before the machine is bought.
    assert (first.cost, "A #2" in rectangles_of(first.plan), rollout.advised) == (200, False, 1)
    assert ([(move.machine, move.origin) for move in buying.moves], buying.cost) == ([("A #2", None)], 1_000)
    assert rollout.options[2].name == "Rearrange, and form no cells"
    assert rollout.options[2].one_off < 1_000


def test_another_capital_plans_little_again_and_gives_what_a_new_planner_does(monkeypatch):
    grouping, calls, built = random_floor(3, 14, 4), [], Builder.built
    monkeypatch.setattr(Builder, "built", lambda *arguments: calls.append(1) or built(*arguments))
    planner = planner_of(grouping)
    planner.plan(None, Job(workers=1, effort=0.2))
    calls.clear()
    again = planner.plan(9_000, Job(workers=1, effort=0.2))
    calls_again = len(calls)
    fresh = planner_of(grouping).plan(9_000, Job(workers=2, effort=0.2))
    assert calls_again < len(calls) - calls_again
    assert [phase.plan.layout for phase in again.phases] == [phase.plan.layout for phase in fresh.phases]
    assert again.options == fresh.options


def test_phases_are_offered_as_they_come_and_outlast_a_stop():
    offered, seen = [], []
    planner = planner_of(random_floor(3, 14, 4), replace(RATES, years=50))
    job = Job(workers=1, effort=0.2, provisional=offered.append, progress=seen.append, stop=lambda: bool(offered))
    stopped = planner.plan(None, job)
    assert stopped is offered[-1]
    assert (stopped.is_complete, len(stopped.phases)) == (False, 1)
    assert [now.fraction for now in seen] == sorted(now.fraction for now in seen)
    assert planner.plan(None, Job(workers=1, effort=0.2)).is_complete


@pytest.mark.parametrize(
    ("site", "rates", "message"),
    [
        ({}, RATES, "Give each machine's position today, or at least its cell"),
        ({"x": [2, 6], "y": 2}, Rates(), "Give a cost a move or a cost a metre. Give the number of periods"),
        ({"x": [2, 6], "y": 2}, RATES, "Give the cost of moving A and B"),
    ],
)
def test_what_is_lacking_is_named(site, rates, message):
    with pytest.raises(InputError, match=message):
        plan_rollout(solve(plant_of(["AB"], **site), Rules(1)), rates=rates)


@pytest.fixture(scope="module")
def job_shop():
    return solve(example_plant("job-shop"), Rules(4, leave_out=["Heat treatment", "Inspection"]), effort=0.05)


def test_a_partly_built_shop_keeps_all_its_work(job_shop):
    grouping = Grouping.of(job_shop, job_shop.best())
    design = layouts_of(grouping, FlowSettings())[1]
    partly = phase_layouts.partly_built(grouping, design, [1])
    before, after, is_built = design.routed.plant, partly.routed.plant, design.groups == 1
    assert after.loads[is_built] == pytest.approx(before.loads[is_built])
    assert after.loads @ after.capacities == pytest.approx(before.loads @ before.capacities)
    lathes = [i for i, name in enumerate(after.machines) if name.startswith("Lathe") and not is_built[i]]
    assert np.ptp(after.loads[lathes]) == np.ptp(partly.groups[lathes]) == 0
    assert (partly.groups == 1).tolist() == is_built.tolist()


@pytest.mark.slow
def test_the_whole_design_has_the_money_and_the_lead_time_that_it_has_elsewhere(job_shop):
    flow, rates = FlowSettings(move_wait=8), replace(RATES, years=5, piece_value=100, carrying_rate=0.2)
    rollout, times = plan_rollout(job_shop, rates=rates, flow=flow), lead_time(job_shop, settings=flow)
    money = money_of(plan_floor(job_shop, rates=rates), rates, times)
    nothing, *_, whole = rollout.options
    assert (whole.one_off, whole.net_present_value) == pytest.approx((money.one_off, money.net_present_value))
    assert (nothing.lead_hours, whole.lead_hours) == (times.today.hours, times.design.hours)
    assert rollout.phases[-1].lead_hours == times.design.hours


@pytest.mark.slow
def test_the_course_factory_starts_with_its_cheap_family():
    folder = shared("outside/course_factory")
    plant = read_plant([folder / "routings.csv", folder / "work_centres.csv"])
    cells = [[m for m in plant.machines if m[0] in letters] for letters in ("ABCD", "EFGH", "IJ", "KLM")]
    rates = Rates(cost_per_move=0.1, cost_per_metre=0.001, periods_a_year=52)
    rollout = rolled_out(grouped(plant, cells), rates, effort=0.1)
    first = rollout.phases[0]
    assert (set(first.machines), first.faults, rollout.advised) == (set(cells[-1]), (), 1)
    assert first.cost < 98 * 2_000  # What it would cost to move every one of them.
