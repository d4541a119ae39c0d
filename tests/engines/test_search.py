import numpy as np
import pytest

from moga_core.engines import search
from moga_core.engines.job import Job
from moga_core.model.problem import Problem
from moga_core.solving import solve
from tests.support import brute_force, obeys, plain_front, random_case


@pytest.mark.parametrize("seed", range(150))
def test_tiny_plants_give_the_true_front_under_any_mix_of_rules(seed):
    plant, rules = random_case(seed)
    designs, values = brute_force(plant, rules)
    if not designs:
        return
    result = solve(plant, rules, method="search", seed=seed)
    assert all(obeys(plant, rules, design) for design in result.labels)
    np.testing.assert_allclose(result.values, plain_front(values), rtol=1e-9, atol=1e-6)
