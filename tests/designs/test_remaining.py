from itertools import pairwise, product

import numpy as np
import pytest

from moga_core import Plant
from moga_core.designs.remaining import second_copy_savings, shared_stations
from tests.support import random_plant


def fewest_moves(plant, places, counted_by):
    """Each step may use any of its machine's places."""
    total = 0
    for j, volume in enumerate(plant.volumes):
        options = product(*(places[i] for i in plant.step_machines[plant.starts[j] : plant.starts[j + 1]]))
        costs = (sum(a != b for a, b in pairwise(r)) if counted_by == "route" else len(set(r)) - 1 for r in options)
        total += volume * min(costs)
    return total


@pytest.mark.parametrize("counted_by", ["cells", "route"])
@pytest.mark.parametrize("seed", range(8))
def test_a_second_copy_saves_what_brute_force_says(seed, counted_by):
    plant, labels = random_plant(seed, machines=5), np.int16([0, 1, 2, 0, 1])
    places = [{cell} for cell in labels]
    now = fewest_moves(plant, places, counted_by)
    expected = [
        [
            now - fewest_moves(plant, [*places[:i], places[i] | {cell}, *places[i + 1 :]], counted_by)
            for cell in range(3)
        ]
        for i in range(5)
    ]
    assert second_copy_savings(plant, labels, counted_by).tolist() == expected


def test_stations_that_most_parts_visit_are_suggested():
    plant = Plant.from_matrix([[1, 1, 1, 0], [1, 1, 0, 0], [1, 1, 1, 1]], machines=["Wash", "Saw", "Paint"])
    assert list(shared_stations(plant).items()) == [("Paint", 1.0), ("Wash", 0.75)]
