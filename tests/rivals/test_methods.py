"""Each method within the rules, against brute force on its own objective."""

from dataclasses import replace

import numpy as np
import pytest

from moga_core.decide.topsis import Yardstick
from moga_core.decide.weights import PAPER_SETS
from moga_core.engines.job import Job
from moga_core.errors import RulesError
from moga_core.model.labels import canonical
from moga_core.model.objectives import Objective
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from moga_core.rivals import (
    best_efficacy,
    blocks_within_rules,
    gupta,
    hsu_su,
    load_variation,
    logendran,
    weighted_sum,
)
from tests.rivals.plain import load_table, plain_variation, planted
from tests.support import brute_force, obeys, paper_plant, random_case, random_plant

ANY_YARDSTICK = Yardstick.of(np.zeros(3), np.array([1e4, 1e7, 1e6]))


def every_design(problem, job, yardstick=ANY_YARDSTICK):
    return [
        logendran(problem, job),
        *gupta(problem, job),
        hsu_su(problem, job, yardstick),
        blocks_within_rules(problem, job),
    ]


def check_optima(plant, rules, job):
    problem = Problem(plant, rules)
    designs, values = brute_force(plant, rules)
    if not designs:
        with pytest.raises(RulesError):
            gupta(problem, job)
        return
    least, span = values.min(axis=0), np.ptp(values, axis=0)
    yardstick = Yardstick.of(least, least + span)
    # Finding each in the list shows that it obeys the rules and is canonically numbered.
    _, moves, varied, summed, blocks = (
        designs.index(tuple(design)) for design in every_design(problem, job, yardstick)
    )
    table = load_table(problem.cell_plant)
    variations = [plain_variation(table, design) for design in designs]
    sums = (values - least) / np.where(span > 0, span, 1) @ job.weights
    efficacies = [best_efficacy(problem.cell_plant, np.array(design, dtype=np.int16)) for design in designs]
    assert values[moves, 0] == pytest.approx(least[0])
    assert variations[varied] == pytest.approx(min(variations))
    assert sums[summed] == pytest.approx(sums.min(), abs=1e-9)
    assert efficacies[blocks] == max(efficacies)


@pytest.mark.parametrize("seed", range(60))
def test_each_genetic_method_reaches_its_optimum_under_any_mix_of_rules(seed):
    check_optima(*random_case(seed), Job(seed=seed, weights=list(PAPER_SETS.values())[seed % 4]))


@pytest.mark.parametrize("seed", range(3))
def test_each_genetic_method_reaches_its_optimum_on_nine_machines(seed):
    check_optima(random_plant(seed, 9, 16), Rules(cells=3 + seed % 2), Job(seed=seed))


@pytest.mark.parametrize("number", [1, 2])
def test_each_genetic_method_reaches_its_optimum_on_the_papers_problems(number):
    check_optima(paper_plant(number), Rules(cells=2, max_size=7), Job())


@pytest.mark.parametrize("budget", [None, 12])
def test_larger_designs_obey_all_rules_and_repeat_with_the_seed(budget):
    plant = random_plant(3, 40, 120, today_cells=6)
    rules = Rules(
        cells=5,
        together=[("M1", "M2", "M3"), ("M8", "M9")],
        apart=[("M1", "M8"), ("M10", "M11", "M12")],
        leave_out=["M40"],
        fixed=["M20", "M21", "M22"],
        max_relocations=budget,
    )
    job = Job(seed=7, effort=0.05)
    designs = every_design(Problem(plant, rules), job)
    assert all(obeys(plant, rules, design) for design in designs)
    assert np.array_equal(designs, canonical(designs))
    assert np.array_equal(designs, every_design(Problem(plant, rules), job))


def test_planted_cells_are_found_among_a_hundred_machines():
    plant, cells = planted(0, [10] * 10, 1200, strays=0.1)
    problem, job = Problem(plant, Rules(cells=10, min_size=8, max_size=12)), Job(effort=0.2)
    assert np.array_equal(gupta(problem, job)[0], canonical(cells))
    assert np.array_equal(blocks_within_rules(problem, job), canonical(cells))


@pytest.mark.parametrize(
    ("times", "cells"),
    [([[2.0]], 1), (np.zeros((4, 3)), 2), (np.ones((5, 2)), 5), (np.ones((6, 1)), 3), (np.eye(4), 1)],
)
def test_plants_with_nothing_to_choose_between_get_designs(times, cells):
    plant, rules = Plant.from_matrix(times), Rules(cells=cells)
    flat = Yardstick.of(np.zeros(3), np.zeros(3))
    assert all(obeys(plant, rules, d) for d in every_design(Problem(plant, rules), Job(effort=0.1), flat))


@pytest.mark.parametrize("checks", [0, 5])
@pytest.mark.parametrize("method", [logendran, gupta, blocks_within_rules])
def test_a_stopped_run_ends_at_once_with_a_design(method, checks):
    plant, rules, seen = random_plant(0, 20, 50), Rules(cells=4, apart=[("M1", "M2")]), []
    found = method(Problem(plant, rules), Job(effort=1e6, progress=seen.append, stop=lambda: len(seen) >= checks))
    assert len(seen) <= checks + 2
    assert all(obeys(plant, rules, design) for design in np.atleast_2d(found))


@pytest.mark.parametrize("method", [logendran, gupta, blocks_within_rules])
def test_progress_rises_to_the_end(method):
    seen = []
    method(Problem(random_plant(0), Rules(cells=2)), Job(progress=seen.append))
    fractions = [now.fraction for now in seen]
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1]) == (0, 1)


@pytest.mark.parametrize("seed", range(10))
def test_load_variation_follows_its_formula(seed):
    rng = np.random.default_rng(seed)
    plant = replace(random_plant(seed, 12, 20), available=rng.uniform(50, 900, 12) if seed % 2 else None)
    labels = canonical(rng.integers(4, size=12))
    assert load_variation(plant, labels) == pytest.approx(plain_variation(load_table(plant), labels))


def test_the_weighted_sum_uses_ranges_and_drops_a_flat_objective():
    vector_scaled = Yardstick(np.array([10.0, 5, 0]), np.array([30.0, 5, 4]), scale=np.array([7.0, 7, 7]))
    sums = weighted_sum([[10, 5, 0], [30, 5, 4], [20, 9, 1], [0, 5, 0]], vector_scaled, (2, 1, 1))
    assert sums == pytest.approx([0, 0.75, 0.3125, -0.25])


def test_further_objectives_are_left_out_of_the_weighted_sum():
    plant, rules = random_plant(1), Rules(cells=3)
    longer = Problem(plant, rules, [Objective("First cell", lambda _, cells: (cells == 1).sum())])
    yardstick = Yardstick.of(np.zeros(4), np.append(ANY_YARDSTICK.anti_ideal, 7))
    assert np.array_equal(
        hsu_su(longer, Job(weights=(6, 3, 1, 90)), yardstick),
        hsu_su(Problem(plant, rules), Job(), ANY_YARDSTICK),
    )
