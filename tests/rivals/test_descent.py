from itertools import combinations

import numpy as np
import pytest

from moga_core.engines.repair import Repair
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from moga_core.rivals.descent import Descent
from tests.support import obeys, plain_objectives, random_plant


def neighbours(design, units):
    for unit in range(units.max() + 1):
        for cell in range(design.max() + 1):
            yield np.where(units == unit, cell, design)
    for one, other in combinations(range(units.max() + 1), 2):
        here, there = design[units == one][0], design[units == other][0]
        yield np.where(units == one, there, np.where(units == other, here, design))


@pytest.mark.parametrize("moves", ["cells", "route"])
@pytest.mark.parametrize("factors", [(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 2e-4, 3e-3)])
def test_a_descent_knows_its_cost_and_ends_where_no_move_or_swap_gains(factors, moves):
    plant = random_plant(5, 13, 40)
    rules = Rules(cells=4, together=[("M1", "M2"), ("M3", "M4", "M5")], apart=[("M1", "M6")], moves=moves)
    problem, rng = Problem(plant, rules), np.random.default_rng(0)
    distances = factors[1] * (plant.loads[:, None] - plant.loads) ** 2
    descent = Descent(problem, moves=factors[0], distances=distances, between=factors[2])

    def cost(design):
        return np.dot(plain_objectives(plant, rules, design), factors)

    constants = []
    for start in Repair(problem).random(4, rng):
        design, told = descent(start, rng)
        assert obeys(plant, rules, design)
        assert cost(design) < cost(start)
        allowed = [near for near in neighbours(design, problem.units) if obeys(plant, rules, near)]
        assert min(map(cost, allowed)) == pytest.approx(cost(design))
        constants.append(cost(design) - told)
    assert constants == pytest.approx([constants[0]] * 4, abs=1e-6)
