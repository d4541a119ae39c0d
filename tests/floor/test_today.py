"""Today's places, against enumeration and by their properties."""

from dataclasses import replace

import numpy as np
import pytest

from moga_core import InputError, Rules, TooLarge, example_plant, read_plant, solve
from moga_core.designs.floor_plan import plan_floor, plan_grouping, shop_of
from moga_core.designs.pricing import money_of
from moga_core.engines.job import Job
from moga_core.floor.planning import plan_shop
from moga_core.floor.rates import Rates
from moga_core.floor.settings import MAX_PLACES, FloorSettings
from moga_core.model.plant import Plant
from tests.floor import checker
from tests.floor.checker import grouped, planned, plant_of, random_floor, rectangles_of
from tests.support import rows_of, shared

RATES = Rates(cost_per_move=0.4, cost_per_metre=0.05, periods_a_year=50, years=3, discount=0.1)
A_METRE = 0.05 * 50 * (1 / 1.1 + 1 / 1.1**2 + 1 / 1.1**3)
A_CARRY = A_METRE * 0.4 / 0.05
IN_A_ROW = {"x": [2, 6, 10, 14], "y": 2, "width": 3, "depth": 3}


def seeds(quick, in_all):
    return [pytest.param(seed, marks=() if seed < quick else pytest.mark.slow) for seed in range(in_all)]


@pytest.mark.parametrize("seed", seeds(6, 40))
def test_small_floors_get_the_best_of_all_plans(seed):
    free = [(16.0, 4.0)] * (seed % 2)
    grouping = random_floor(seed, 5 if free else 6 + (seed >= 6), 2 + seed % 4 // 3, seed % 3 == 1, seed % 3)
    plant = grouping.problem.given_plant
    fewest, richest = planned(grouping, effort=1, free_places=free), planned(grouping, RATES, 1, free_places=free)
    options = list(checker.every_plan(plant, checker.cells_of(fewest), fewest.hall, free))
    for plan in (fewest, richest):
        checker.check(plan, plant)
        assert {fault.kind for fault in plan.faults} == (set() if options else {"apart"})
    if not options:
        return
    costs = dict(zip(plant.machines, plant.site.moving_cost, strict=True))
    assert (fewest.moved.sum(), fewest.travel) == pytest.approx(min((len(moved), far) for moved, far, _ in options))

    def cost(plan, a_carry, a_metre):
        return plant.site.moving_cost[plan.moved].sum() + a_carry * plan.carried_trips + a_metre * plan.travel

    def least(a_carry, a_metre):
        return min(sum(map(costs.get, moved)) + a_carry * carried + a_metre * far for moved, far, carried in options)

    assert cost(richest, A_CARRY, A_METRE) == pytest.approx(least(A_CARRY, A_METRE))
    by_carrying = planned(grouping, Rates(cost_per_move=40, periods_a_year=1, years=1, discount=0), 1, free_places=free)
    assert cost(by_carrying, 40, 0) == pytest.approx(least(40, 0))


@pytest.mark.parametrize("seed", seeds(3, 20))
def test_the_limit_on_machines_moved_holds_and_is_used_well(seed):
    grouping, limit = random_floor(seed, 6, 2), 2 + seed % 3
    plant = grouping.problem.given_plant
    plan = plan_shop(
        replace(shop_of(grouping), move_limit=limit), FloorSettings(), Rates(moving_cost=0), Job(workers=1)
    )
    checker.check(plan, plant)
    assert plan.moved.sum() <= limit
    every = checker.every_plan(plant, checker.cells_of(plan), plan.hall)
    if travels := [far for moved, far, _ in every if len(moved) <= limit]:
        assert (plan.travel, plan.faults) == (pytest.approx(min(travels)), ())
    else:
        assert plan.faults
        assert all(f"the limit of {limit} machines moved" in fault.text for fault in plan.faults)


@pytest.mark.parametrize("limit", [0, 3, 5])
def test_the_pump_shop_moves_no_more_than_is_allowed(limit):
    result = solve(example_plant("pump-shop"), Rules(4, max_relocations=limit))
    for rates in (None, RATES, Rates(moving_cost=0)):
        assert plan_floor(result, rates=rates, workers=1).moved.sum() <= limit
    with pytest.raises(InputError, match=f"A clear floor moves 14 machines, and at most {limit} may move"):
        plan_floor(result, settings=FloorSettings(floor="clear"))


def test_pins_count_against_the_limit():
    grouping = grouped(plant_of(["AD", "BC"], today=["AB", "CD"], **IN_A_ROW), ["AB", "CD"], max_relocations=1)
    with pytest.raises(InputError, match="The pins move A and B, and at most 1 machine may move"):
        planned(grouping, pins=[("A", 6, 2)])


def test_like_machines_exchange_cells_and_stay():
    plant = plant_of(["AB", "AC"], x=[2, 6, 14], y=2).with_counts({"A": 2})
    plant = replace(
        plant, site=replace(plant.site, x=[{"A #1": 2, "B": 6, "C": 10, "A #2": 14}[m] for m in plant.machines])
    )
    result = solve(plant, Rules(2))
    plan = plan_floor(result, {"A #1": 1, "C": 1, "A #2": 2, "B": 2})
    assert not plan.moved.any()
    assert (sorted(map(sorted, checker.cells_of(plan))), plan.faults) == ([["A #1", "B"], ["A #2", "C"]], ())


@pytest.mark.parametrize("seed", seeds(3, 12))
def test_todays_own_cells_never_do_worse_than_moving_nothing(seed):
    scattered = random_floor(seed, 9, 3)
    cells = [[scattered.plant.machines[i] for i in cell.machines] for cell in scattered.cells]
    plant = scattered.problem.given_plant.with_current({m: f"Bay {n}" for n, cell in enumerate(cells) for m in cell})
    rates = replace(RATES, periods_a_year=[0.1, 5, 500][seed % 3])
    plan = planned(grouped(plant, cells), rates)
    assert money_of(plan, rates).net_present_value >= 0
    if seed % 3 == 0:
        assert not plan.moved.any()
        assert all("It stands so today" in fault.text for fault in plan.faults)
    assert not planned(grouped(plant, cells)).moved.any()


@pytest.mark.parametrize("seed", seeds(4, 16))
def test_larger_floors_obey_the_rules(seed):
    grouping = random_floor(seed, 14 + 3 * seed, 3 + seed // 2, shared=seed % 3, fixed=seed % 2)
    plan = planned(grouping, RATES if seed % 4 < 2 else None, 0.1)
    plant, at = grouping.problem.given_plant, rectangles_of(plan)
    checker.check(plan, plant)
    today = checker.today_of(plant)
    assert sorted(r[:2] for r in at.values()) == sorted(r[:2] for r in today.values())
    assert checker.are_compact(
        [[at[m][:2] for m in cell] for cell in checker.cells_of(plan)], (r[:2] for r in at.values())
    )
    assert [place.moved for place in plan.places] == [at[m] != today[m] for m in at]
    assert plan.faults == ()


@pytest.mark.parametrize("name", ["nug12", *(pytest.param(n, marks=pytest.mark.slow) for n in ("nug30", "tho30"))])
def test_standard_instances_reach_the_best_known_travel(name):
    folder = shared("outside/floors")
    plant = read_plant([folder / f"{name}_routings.csv", folder / f"{name}_machines.csv"])
    best = next(row["least travel (m)"] for row in rows_of(folder / "best_known.csv") if row["instance"] == name)
    assert planned(grouped(plant, [plant.machines]), Rates(moving_cost=0), 1).travel == float(best)


@pytest.mark.parametrize("floor", ["today", "clear"])
def test_a_seed_gives_one_plan_on_any_number_of_threads(floor):
    grouping, settings = random_floor(1, 24, 4), FloorSettings(floor=floor, seed=7)
    one, three = (plan_grouping(grouping, settings, RATES, Job(workers=n, effort=0.02)) for n in (1, 3))
    assert one.layout == three.layout


@pytest.mark.parametrize("floor", ["today", "clear"])
def test_stop_leaves_a_plan_without_overlaps(floor):
    grouping, seen = random_floor(2, 60, 6), []
    job = Job(effort=1_000, progress=seen.append, stop=lambda: bool(seen))
    plan = plan_grouping(grouping, FloorSettings(floor=floor), RATES, job)
    checker.check(plan, grouping.problem.given_plant)
    assert plan.layout.stopped
    assert "stopped" in plan.notes[-1]
    assert [now.fraction for now in seen] == sorted(now.fraction for now in seen)


def test_without_rates_cells_that_stand_together_stay():
    plant = plant_of(["AD", "BC"], **IN_A_ROW)
    assert not planned(grouped(plant, ["AB", "CD"])).moved.any()
    alone = planned(grouped(plant, ["ABCD"]))
    assert (alone.moved.sum(), alone.travel) == (0, 16)
    assert "moving cost of 0" in alone.notes[-1]
    assert planned(grouped(plant, ["ABCD"]), Rates(moving_cost=0)).travel == 8


def test_a_free_move_that_gains_nothing_is_not_made():
    plant = plant_of(["AB", "C", "D"], **IN_A_ROW)
    assert not planned(grouped(plant, ["ABCD"]), Rates(moving_cost=0)).moved.any()


def test_fixed_machines_that_part_a_cell_are_named():
    plant = plant_of(["AD", "BC"], fixed=[True, False, False, True], **IN_A_ROW)
    fault, _ = planned(grouped(plant, ["AD", "BC"])).faults
    assert fault.text.startswith("Cell 1 is not compact: its width plus its depth is 12 m, and should be at most 6 m")
    assert "fixed or pinned machines (A and D)" in fault.text


def test_a_rule_fixes_a_machine_in_place_too():
    plant = plant_of(["AC", "BD"], today=["AB", "CD"], **IN_A_ROW)
    plan = planned(grouped(plant, ["AC", "BD"], fixed=["C"]))
    assert rectangles_of(plan)["C"][0] == 10
    assert plan.faults == ()


def test_a_machine_turns_only_where_it_must():
    plant = plant_of(["AC", "B"], x=[3, 8, 11], y=4, width=[6, 2, 2], depth=2, fixed=[False, False, True])
    plan = planned(grouped(plant, ["AC", "B"]), hall=(14, 8))
    assert rectangles_of(plan) == {"A": (8, 4, 2, 6), "C": (11, 4, 2, 2), "B": (3, 4, 2, 2)}
    fault, _ = planned(grouped(plant, ["AC", "B"]), hall=(14, 5)).faults
    assert "the fit of the larger machines (A)" in fault.text


def test_a_bought_machine_needs_a_free_place_that_fits():
    result = solve(plant_of(["AB", "CD"], **IN_A_ROW), Rules(2, add=["A"], keep_whole=["A"]))
    with pytest.raises(InputError, match=r"no place on today's floor for A #2 .* Add 1 free place"):
        plan_floor(result)
    with pytest.raises(InputError, match=r"No place was found for A #2 that has room for 3 × 3 m"):
        plan_floor(result, settings=FloorSettings(free_places=[(2, 4)]))
    plan = plan_floor(result, settings=FloorSettings(free_places=[(2, 6), (2, 6), (14, 6)]))
    assert [(p.machine, p.x, p.y, p.moved) for p in plan.places if p.bought or p.moved] == [("A #2", 2, 6, False)]
    assert plan.empty_places == ((14, 6),)
    assert [place.machine for place in plan.today_places] == ["A", "B", "C", "D"]
    assert (plan.today_travel, plan.travel) == (8, 4 + 0.5 * 4 + 0.5 * 8)


@pytest.mark.parametrize(
    ("site", "settings", "message"),
    [
        (IN_A_ROW | {"x": [2, 4, 10, 14]}, {}, r"overlap on today's floor: A with B\. Correct"),
        ({"x": [2, 4, 10, 14], "y": 2}, {}, "No size is given for A and B, so 3 × 3 m was taken"),
        (IN_A_ROW, {"hall": (12, 4)}, r"D does not lie within the hall of 12 × 4 m.* 15.5 × 3.5 m"),
        (IN_A_ROW | {"x": [2, np.nan, 10, 14]}, {"floor": "today"}, "none are given for B"),
        (IN_A_ROW | {"width": [3, 3, 2400, 3]}, {}, "those of C are not. Lengths are metres"),
        (IN_A_ROW | {"x": [2, 6, 10, 1e20]}, {}, "position of D"),
        (IN_A_ROW, {"pins": [("A", 6, 2), ("B", 7, 2)]}, "A overlaps B"),
        (IN_A_ROW, {"pins": [("A", 1, 2)]}, "pin of A reaches past"),
    ],
)
def test_what_cannot_be_planned_is_named(site, settings, message):
    with pytest.raises(InputError, match=message):
        planned(grouped(plant_of(["AB", "CD"], **site), ["AB", "CD"]), **settings)


def test_a_gap_in_todays_rows_is_offered_for_a_bought_machine():
    plant = plant_of(["AB", "AC"], x=[2, 6, 2], y=[2, 2, 6])
    with pytest.raises(InputError, match=r"has room at x 6, y 6\.$"):
        planned(grouped(plant, [["A", "B"], ["A #2", "C"]], add=["A"]))


def test_too_many_machines_are_refused():
    plant = Plant.from_matrix(np.ones((MAX_PLACES + 1, 1)))
    with pytest.raises(TooLarge, match=f"601 machines; the limit for a floor plan is {MAX_PLACES}"):
        planned(grouped(plant, [plant.machines]))


def test_machines_of_one_row_of_the_table_stand_side_by_side():
    plant = plant_of(["AB"], x=[10, 15], y=10, width=3, depth=3).with_counts({"A": 3})
    plan = planned(grouped(plant, [plant.machines]))
    assert checker.fits(rectangles_of(plan).values(), plan.hall)
    assert checker.box([rectangles_of(plan)[f"A #{n}"] for n in (1, 2, 3)])[:2] == (10, 10)
    assert not plan.moved.any()
    assert any("A are given one position" in note for note in plan.notes)


@pytest.mark.parametrize("start", [-20, 0, 500_000])
def test_positions_are_measured_from_the_corner_of_the_hall(start):
    plant = plant_of(["AB"], x=[start, start + 4], y=2)
    plan = planned(grouped(plant, ["AB"]))
    assert rectangles_of(plan) == {"A": (2, 2, 3, 3), "B": (6, 2, 3, 3)}
    assert (plan.hall, plan.moved.any(), plan.to_scale) == ((8, 4), False, False)
    assert any(f"adds {2 - start:,} m to x" in note for note in plan.notes)


def test_one_machine_and_no_trips():
    plant = replace(plant_of(["A"], x=2, y=2), volumes=[0])
    for floor in ("today", "clear"):
        plan = planned(grouped(plant, ["A"]), RATES, floor=floor)
        assert (plan.travel, plan.faults) == (0, ())
