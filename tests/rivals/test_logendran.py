from itertools import combinations

import numpy as np
import pytest

from moga_core.engines.job import Job
from moga_core.model.labels import canonical
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from moga_core.rivals import logendran
from moga_core.rivals.families import Incidence
from moga_core.rivals.logendran import cut, rank_order
from tests.rivals.plain import planted
from tests.support import obeys, plain_objectives, random_plant


@pytest.mark.parametrize("seed", range(20))
def test_rank_order_equals_kings_sorting_of_binary_numbers(seed):
    ones = np.random.default_rng(seed).random((9, 14)) < 0.25

    def word(bits):
        return -int("".join("01"[int(bit)] for bit in bits), 2)

    rows, columns, before = list(range(9)), list(range(14)), None
    while before != (rows, columns):
        before = (rows.copy(), columns.copy())
        rows.sort(key=lambda i: word(ones[i, columns]))
        columns.sort(key=lambda j: word(ones[rows, j]))
    assert rank_order(Incidence.of(Plant.from_matrix(ones)), np.arange(14)).tolist() == rows


@pytest.mark.parametrize("seed", range(12))
def test_the_cut_is_the_best_of_all_cuts(seed):
    plant, order = random_plant(seed, 11, 25), np.random.default_rng(seed).permutation(11)
    rules = Rules(cells=2 + seed % 3, min_size=1 + seed // 6, moves=["cells", "route"][seed % 2])
    cuts = [
        np.searchsorted(ends, np.argsort(order), side="right") for ends in combinations(range(1, 11), rules.cells - 1)
    ]
    fewest = min(plain_objectives(plant, rules, design)[0] for design in cuts if obeys(plant, rules, design))
    design = cut(Problem(plant, rules), order)
    assert obeys(plant, rules, design)
    assert plain_objectives(plant, rules, design)[0] == fewest


@pytest.mark.parametrize("seed", range(5))
def test_separate_cells_are_found_by_the_clustering_alone(seed):
    plant, cells = planted(seed, [4, 9, 6, 7, 5, 8], 200, strays=0)
    order = rank_order(Incidence.of(plant), np.arange(200))
    assert np.array_equal(canonical(cut(Problem(plant, Rules(cells=6)), order)), canonical(cells))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("moves", ["cells", "route"])
def test_planted_cells_are_found_despite_stray_steps(seed, moves):
    plant, cells = planted(seed, [6, 8, 6, 7, 5, 8], 300, strays=0.1)
    problem = Problem(plant, Rules(cells=6, min_size=4, max_size=9, moves=moves))
    assert np.array_equal(logendran(problem, Job(seed=seed)), canonical(cells))
