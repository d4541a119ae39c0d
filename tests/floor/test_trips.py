"""Trips and travel, against sums worked out here."""

from dataclasses import replace

import numpy as np
import pytest

from moga_core import InputError
from moga_core.designs.floor_plan import plan_grouping
from moga_core.designs.grouping import Grouping
from moga_core.model.allocation import Allocation
from moga_core.model.labels import labels_of
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from tests.floor.checker import grouped, planned, plant_of


def flows(plan, *parts, **options):
    return {" ".join(sorted(flow[:2])): flow.trips for flow in plan.flows(*parts, **options)}


def test_a_trip_carries_the_transfer_batch_or_the_batch_or_one_piece():
    plant = plant_of(["AAB", "BCB", "CD"], {"AAB": 101, "BCB": 100, "CD": 6.5})
    plant = replace(plant, transfer_batches=[10, np.nan, np.nan], batch_sizes=[50, 25, np.nan])
    plan = planned(grouped(plant, ["AB", "C"]))
    assert list(flows(plan).items()) == [("A B", 11), ("B C", 8), ("C D", 7)]
    assert "a transfer batch for 1 part, a whole batch for 1 part and one piece for 1 part" in plan.notes[0]
    assert flows(plan, ["CD"]) == {"C D": 7}
    assert any("AAB" in family for family in plan.families.values())
    with pytest.raises(InputError, match=r"no part called 'BCC'\. Did you mean 'BCB'"):
        plan.flows(["BCC"])


def test_without_an_order_each_pair_gets_two_nths():
    plant = replace(plant_of(["ABCA", "CD"], {"ABCA": 30, "CD": 5}), ordered=False)
    plan = planned(grouped(plant, ["ABCD"]))
    assert flows(plan) == pytest.approx({"A B": 20, "A C": 20, "B C": 20, "C D": 5})
    assert "no order" in plan.notes[1]


def test_a_pool_divides_trips_by_available_time():
    plant = replace(plant_of(["AAB"], {"AAB": 40}).with_counts({"A": 2}), available=[100, 300, 100])
    assert flows(planned(grouped(plant, [plant.machines]))) == {"A #1 B": 10, "A #2 B": 30}


def test_lots_divide_the_rounded_trips_of_their_part():
    plant = replace(plant_of(["AB"], {"AB": 95}), transfer_batches=[10]).with_counts({"A": 2})
    lots = Allocation(np.array([0, 0]), np.array([0.35, 0.65]), np.array([0, 2, 1, 2]))
    plan = plan_grouping(Grouping(Problem(plant, Rules(2)), labels_of("xyy"), allocation=lots))
    assert plan.shop.trips.matrix[:2, 2] == pytest.approx([3.5, 6.5])
    assert flows(plan, today=True) == {"A #1 B": 5, "A #2 B": 5}
