import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from moga_core.model.labels import canonical
from moga_core.model.plant import Plant
from moga_core.rivals import best_efficacy, best_families
from tests.rivals.plain import plain_best_efficacy, plain_efficacy


def random_table(rng, machines, parts, cells):
    ones = rng.random((machines, parts)) < rng.choice([0.1, 0.3, 0.7])
    return ones, canonical(rng.integers(cells, size=machines))


def test_families_equal_brute_force_with_idle_parts_and_fewer_parts_than_cells():
    rng, short, idle = np.random.default_rng(0), 0, 0
    for _ in range(400):
        ones, labels = random_table(rng, rng.integers(1, 10), rng.integers(1, 7), rng.integers(1, 6))
        plant, cells = Plant.from_matrix(ones), labels.max() + 1
        families = best_families(plant, labels)
        assert set(families) <= set(labels)
        assert len(set(families)) == min(cells, ones.shape[1])
        assert plain_efficacy(ones, labels, families) == plain_best_efficacy(ones, labels)
        assert best_efficacy(plant, labels) == plain_best_efficacy(ones, labels)
        short += cells > ones.shape[1]
        idle += not ones.any(axis=0).all()
    assert min(short, idle) > 30


@pytest.mark.parametrize("seed", range(40))
def test_no_assignment_beats_the_families_of_a_design_with_many_cells(seed):
    """At the best efficacy e, no families make (operations inside) - e x (operations + voids) positive."""
    rng = np.random.default_rng(seed)
    ones, labels = random_table(rng, 60, rng.integers(10, 45), 30)
    best = best_efficacy(Plant.from_matrix(ones), labels)
    members = np.eye(labels.max() + 1)[labels]
    worth = (1 + best) * ones.T @ members - best * members.sum(axis=0)
    parts, cells = worth.shape
    free_places = np.repeat(worth.max(axis=1, keepdims=True), max(parts - cells, 0), axis=1)
    places = np.hstack([worth, free_places])
    assert places[linear_sum_assignment(places, maximize=True)].sum() == pytest.approx(best * ones.sum())


def test_families_use_the_numbers_of_the_design():
    plant = Plant.from_matrix([[1, 0, 1], [0, 1, 0], [1, 0, 1]])
    assert best_families(plant, np.array([4, 1, 4], dtype=np.int16)).tolist() == [4, 1, 4]
