"""Never worse than doing nothing: where today's layout obeys the rules it is a candidate, and it wins ties."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from moga_core import PaperSettings, Plant, Rules, read_plant, solve
from moga_core.model.labels import canonical
from moga_core.studies.file import read_study, study_bytes
from moga_core.studies.study import Study
from tests.allocation.checker import random_shop
from tests.support import brute_force, plain_relocations, random_plant, shared

METHODS = ["exact", "search", "paper"]
FEEBLE = {"effort": 0.001, "paper_settings": PaperSettings(generations=1)}


def standing_as(plant, design):
    return plant.with_current({name: f"Bay {cell}" for name, cell in zip(design.machines, design.cells, strict=True)})


def assert_today_is_kept_unless_beaten(result):
    best, today = result.best(), result.score(result.problem.today)
    assert best.closeness >= today.closeness - 1e-12
    if best.objectives == pytest.approx(today.objectives, rel=1e-12):
        assert best.cells == today.cells


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(3))
def test_a_feeble_search_keeps_a_layout_that_is_the_best_there_is(seed, method):
    plant, rules = random_plant(seed, machines=12, parts=25), Rules(3)
    proof = solve(plant, rules, method="exact")
    result = solve(standing_as(plant, proof.best()), rules, method=method, seed=seed, **FEEBLE)
    assert result.row_of(proof.best().labels) is not None
    assert_today_is_kept_unless_beaten(result)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(3))
def test_with_work_centres_no_recommendation_is_worse_than_today(seed, method):
    plant, rules = random_shop(seed, (3, 3, 2, 2), parts=10).plant(), Rules(3)
    good = solve(plant, rules, effort=0.05).best()
    assert_today_is_kept_unless_beaten(solve(standing_as(plant, good), rules, method=method, seed=seed, **FEEBLE))


def plant_of_ties(seed):
    """Two pairs of machines share a part each, and four machines of equal load work alone."""
    times = np.zeros((8, 6))
    times[[0, 1, 2, 3, 4, 5, 6, 7], [0, 0, 1, 1, 2, 3, 4, 5]] = 1
    plant = Plant.from_matrix(times)
    cells = np.random.default_rng(seed).permutation([0, 0, 0, 1, 1, 1, 2, 2])
    return plant.with_current({name: f"Bay {cell}" for name, cell in zip(plant.machines, cells, strict=True)})


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(4))
def test_of_equal_designs_no_machine_that_works_alone_is_relocated_in_vain(seed, method):
    plant, rules = plant_of_ties(seed), Rules(3, 2, 3)
    result = solve(plant, rules, method=method, seed=seed, effort=0.05)
    best = result.best()
    designs, values = brute_force(plant, rules)
    equals = [design for design, own in zip(designs, values, strict=True) if tuple(own) == best.objectives]
    cells = best.labels.tolist()
    exchanged = [[cells[{i: j, j: i}.get(m, m)] for m in range(8)] for i, j in combinations(range(8), 2)]
    nearby = [design for design in exchanged if tuple(canonical(design)) in equals]
    homes = result.problem.homes(best.labels)
    relocations = [(homes[design] != result.problem.today).sum() for design in nearby]
    assert plain_relocations(plant, rules, cells) == min(relocations)
    as_today = solve(standing_as(plant, best), rules, method=method, seed=seed + 1, effort=0.05)
    assert as_today.best().cells == best.cells


def test_today_wins_a_tie_in_closeness():
    plant, rules = random_plant(0), Rules(2)
    result = solve(plant, rules)
    assert len(result.values) > 1
    last = result.design(len(result.values) - 1)
    result = solve(standing_as(plant, last), rules)
    flat = replace(result, yardstick=replace(result.yardstick, anti_ideal=result.yardstick.ideal))
    assert flat.best().cells == flat.front()[0].cells == last.cells


@pytest.mark.parametrize(("name", "cells"), [("worse", 2), ("tie", 3)])
def test_the_shared_faults(name, cells):
    plant = read_plant(*(shared(f"faults/{name}_{table}.csv") for table in ("routings", "machines")))
    assert_today_is_kept_unless_beaten(solve(plant, Rules(cells), effort=0.2))


@pytest.mark.slow
@pytest.mark.parametrize(("name", "rules"), [("tie", Rules(3)), ("worse", Rules(2, max_load=1))])
def test_no_machine_is_regrouped_for_a_sliver_of_even_load(name, rules):
    plant = read_plant(*(shared(f"faults/{name}_{table}.csv") for table in ("routings", "machines")))
    result = solve(plant, rules)
    assert not result.problem.relocated(result.best().labels).any()
    assert read_study(study_bytes(Study(result=result, weights=result.weights))).design == result.best()
