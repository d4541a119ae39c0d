"""A clear floor, by its properties."""

import re
from itertools import combinations, pairwise

import numpy as np
import pytest

from moga_core import InputError
from tests.floor import checker
from tests.floor.checker import SLACK, box, gap, grouped, planned, plant_of, random_floor, rectangles_of


def boxes(plan):
    at = rectangles_of(plan)
    shared = [[place.machine] for place in plan.places if place.cell is None]
    return [box([at[machine] for machine in group]) for group in checker.cells_of(plan) + shared]


@pytest.mark.parametrize("seed", range(12))
def test_cells_are_rectangles_parted_by_aisles_in_a_hall_of_about_three_to_two(seed):
    grouping, aisle = random_floor(seed, 6 + 4 * seed, 1 + seed * 2 // 3, shared=seed % 3), [3, 0, 4.5][seed % 3]
    plan = planned(grouping, effort=0.05, floor="clear", aisle=aisle)
    checker.check(plan, grouping.problem.given_plant)
    assert all(gap(one, other) >= aisle - SLACK for one, other in combinations(boxes(plan), 2))
    assert 1.3 < plan.hall[0] / plan.hall[1] < 1.7
    assert plan.moved.all()
    assert plan.faults == ()
    at = rectangles_of(plan)
    for cell in checker.cells_of(plan):
        _, middle, _, _ = box([at[machine] for machine in cell])
        faces = {round(y + depth / 2 * np.sign(middle - y), 6) for _, y, _, depth in map(at.get, cell)}
        assert max(faces) - min(faces) == pytest.approx(1.5)
        assert len(faces) == 2


@pytest.mark.parametrize("seed", range(24))
def test_fixed_machines_stay_and_a_cell_that_they_break_up_is_named(seed):
    grouping = random_floor(seed, 10 + seed, 3 + seed // 8, shared=seed % 2, fixed=1 + seed % 4)
    plan = planned(grouping, effort=0.05, floor="clear", hall=(60, 45) if seed % 3 else None)
    checker.check(plan, grouping.problem.given_plant)
    assert plan.moved.tolist() == (~grouping.problem.given_plant.site.fixed).tolist()
    at = rectangles_of(plan)
    mixed = [
        cell
        for cell, rectangle in zip(checker.cells_of(plan), boxes(plan), strict=False)
        if any(gap(rectangle, at[machine]) < -SLACK for machine in at if machine not in cell)
    ]
    assert len(plan.faults) == len(mixed)
    assert all("Fixed or pinned there" in fault.text for fault in plan.faults)
    if seed % 4 == 0:
        assert all(gap(one, other) >= 3 - SLACK for one, other in combinations(boxes(plan), 2))


def test_a_line_of_machines_becomes_a_u():
    plant = plant_of(["CAFBED"])
    plan = planned(grouped(plant, ["ABCDEF"]))
    at = rectangles_of(plan)
    steps = [abs(at[a][0] - at[b][0]) + abs(at[a][1] - at[b][1]) for a, b in pairwise("CAFBED")]
    assert steps == pytest.approx([3, 3, 4.5, 3, 3])
    assert (plan.floor, plan.to_scale, plan.today_travel, plan.today_places) == ("clear", False, None, None)


def test_cells_that_trade_work_lie_close():
    plant = plant_of(
        ["AB", "CD", "EF", "GH", "BG", "HC", "DE"], {"AB": 1, "CD": 1, "EF": 1, "GH": 1, "BG": 9, "HC": 9, "DE": 9}
    )
    at = rectangles_of(planned(grouped(plant, ["AB", "CD", "EF", "GH"]), hall=(24, 10.5)))
    along = "".join(sorted("ACEG", key=lambda machine: at[machine][:2]))
    assert along in ("AGCE", "ECGA")


def test_without_positions_machines_trade_the_places_of_an_assumed_floor():
    plant = plant_of(["AB", "CD", "EF"], today=["ABC", "DEF"])
    plan = planned(grouped(plant, ["AB", "CDEF"]))
    assert (plan.floor, plan.is_today_assumed, plan.faults) == ("today", True, ())
    assert sorted((p.x, p.y) for p in plan.places) == sorted((p.x, p.y) for p in plan.today_places)
    assert not planned(grouped(plant, ["ABC", "DEF"])).moved.any()


def test_an_assumed_floor_has_room_for_a_bought_machine():
    plant = plant_of(["AB", "AC", "CD"], today=["AB", "CD"])
    plan = planned(grouped(plant, [["A", "B"], ["A #2", "C", "D"]], add=["A"]))
    assert len(plan.places) == 5
    assert checker.fits(rectangles_of(plan).values(), plan.hall)


@pytest.mark.parametrize("hall", [(15, 12), (12, 15), (6, 27), (39, 3), (9, 15)])
def test_a_tight_hall_is_used_to_the_full(hall):
    plan = planned(grouped(plant_of(["ABCDEF", "GHIJKL"]), ["ABCDEF", "GHIJKL"]), hall=hall)
    assert plan.hall == hall
    assert checker.fits(rectangles_of(plan).values(), hall)
    assert gap(*boxes(plan)) >= 3 - SLACK


def test_a_hall_that_is_too_small_is_told_what_would_do():
    grouping = random_floor(3, 16, 3, shared=1)
    with pytest.raises(InputError, match=r"12 × 10 m is too small for Cell 1, Cell 2, Cell 3 and M\d+,") as error:
        planned(grouping, floor="clear", hall=(12, 10))
    hall = tuple(map(float, re.search(r"about (\d+) × (\d+) m would do", str(error.value)).groups()))
    checker.check(planned(grouping, floor="clear", hall=hall), grouping.problem.given_plant)
    with pytest.raises(InputError, match="too small for B, whichever way turned"):
        planned(grouped(plant_of(["AB"], width=[2, 30], depth=2), ["AB"]), hall=(20, 20))


def test_a_very_long_cell_is_folded():
    grouping = random_floor(0, 90, 1)
    plan = planned(grouping, effort=0.01, floor="clear")
    checker.check(plan, grouping.problem.given_plant)
    assert "too long for Cell 1" in plan.notes[-1]
    assert plan.hall[0] < 70


def test_overlaps_of_today_are_a_note():
    plan = planned(grouped(plant_of(["AB"], x=[2, 3], y=2, width=3, depth=3), ["AB"]), floor="clear")
    assert "Machines overlap on today's floor: A with B." in plan.notes
