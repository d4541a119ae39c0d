from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations, count
from threading import get_ident

import moocore
import numpy as np
import pytest

from benchmarks.measuring import best_closeness, shop_floor
from benchmarks.plants import synthetic_plant
from moga_core.decide.topsis import Yardstick
from moga_core.decide.weights import PAPER_SETS
from moga_core.engines import search
from moga_core.engines.job import Job
from moga_core.errors import RulesError
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from moga_core.solving import solve
from tests.engines.marks import mostly_slow
from tests.support import PAPER, brute_force, obeys, paper_plant, plain_front, random_case, random_plant, rows_of


def searched(plant, rules, **options):
    return solve(plant, rules, method="search", **options)


def assert_matches_brute_force(plant, rules, seed=0):
    designs, values = brute_force(plant, rules)
    if not designs:
        with pytest.raises(RulesError):
            searched(plant, rules)
        return
    result = searched(plant, rules, seed=seed)
    _, free = brute_force(plant, replace(rules, max_relocations=None))
    top = np.where(free.max(axis=0) > 0, free.max(axis=0), 1)
    assert all(obeys(plant, rules, design) for design in result.labels)
    np.testing.assert_allclose(result.values / top, plain_front(values) / top, atol=1e-9)
    ends = np.array([free.min(axis=0), free.max(axis=0)]) / top
    np.testing.assert_allclose([result.ideal, result.anti_ideal] / top, ends, atol=1e-9)
    problem = Problem(plant, rules)
    alone = problem.evaluate(search.extremes(problem, Job(seed=seed))) / top
    np.testing.assert_allclose([alone[:3].diagonal(), alone[3:].diagonal()], ends, atol=1e-9)


def floor(cells_today=5, **more):
    """Thirty machines under every kind of rule."""
    plant = synthetic_plant(30, 120, 3)
    names = plant.machines
    plant = plant.with_current({name: f"Bay {i % cells_today}" for i, name in enumerate(names)})
    apart = [names[3:5], names[5:8]]
    return plant, Rules(4, together=[names[:3], names[10:12]], apart=apart, fixed=names[-2:], **more)


@pytest.mark.parametrize("seed", mostly_slow(range(100), 25))
def test_tiny_plants_give_the_true_front_and_ends_under_any_mix_of_rules(seed):
    assert_matches_brute_force(*random_case(seed), seed)


@pytest.mark.parametrize("seed", range(4))
def test_equal_sizes_with_unequal_groups_need_more_than_swaps(seed):
    plant = random_plant(seed, machines=9, today_cells=4)
    names = plant.machines
    budget = 5 if seed % 2 else None
    assert_matches_brute_force(plant, Rules(3, 3, 3, together=[names[:2], names[2:4]], max_relocations=budget))


@pytest.mark.parametrize("scale", [1e-28, 1e28])
def test_the_scale_of_loads_and_volumes_does_not_matter(scale):
    plant = random_plant(1)
    plant = replace(plant, step_times=plant.step_times * scale, volumes=plant.volumes * scale / 10)
    assert_matches_brute_force(plant, Rules(3, 1, 7))


@pytest.mark.parametrize(
    "times",
    [np.diag([1.0, 2, 3, 5, 8, 13]), np.eye(6) + np.roll(np.eye(6), 1, axis=0), np.eye(6)],
    ids=["no moves", "equal loads", "neither moves nor imbalance"],
)
@pytest.mark.parametrize("cells", [1, 3, 6])
def test_objectives_that_never_vary(times, cells):
    assert_matches_brute_force(Plant.from_matrix(times), Rules(cells, 1, 6))


@pytest.mark.parametrize(
    "row",
    mostly_slow([row for row in rows_of(PAPER / "exact.csv") if row["plant"].startswith("problem")], 6),
    ids=lambda row: f"{row['plant']}-{row['cells']}-{row['min_size']}",
)
def test_the_papers_problems_get_their_proven_winners_and_ends(row):
    rules = Rules(int(row["cells"]), int(row["min_size"]), int(row["max_size"]))
    result = searched(paper_plant(row["plant"][-1]), rules)
    ends = [[float(row[f"{end}_f{n}"]) for n in (1, 2, 3)] for end in ("ideal", "anti_ideal")]
    # The least F3 is number partitioning, where near misses abound: it is held to a share of the range.
    np.testing.assert_allclose(result.yardstick.position(ends), [[0] * 3, [1] * 3], atol=1e-6)
    for name, weights in PAPER_SETS.items():
        assert result.best(weights).closeness == pytest.approx(float(row[f"closeness_{name}"]), abs=1e-6)


@pytest.mark.slow
def test_the_front_has_nearly_all_the_hypervolume_of_the_proven_one():
    plant, rules = synthetic_plant(14, 60, 5, "unstructured"), Rules(4)
    proof = solve(plant, rules, method="exact")
    found, whole = (
        moocore.hypervolume(proof.yardstick.position(result.values), ref=np.ones(3))
        for result in (searched(plant, rules), proof)
    )
    assert found > 0.9999 * whole


@pytest.mark.parametrize("seed", mostly_slow(range(16), 2))
def test_middling_plants_under_rules_get_the_proven_winners_and_ends(seed):
    """Too large to be met whole. Cells are all but equal in size, and every fourth plant has one giant load."""
    plant, rules = random_case(seed, machines=12)
    giant = np.where(plant.step_machines == 0, 1.0 if seed % 4 else 1e6, 1.0)
    plant = replace(plant, step_times=plant.step_times * giant)
    budget = None if rules.max_relocations is None else 8
    rules = replace(rules, cells=4, min_size=2, max_size=4, max_relocations=budget)
    proof, result = solve(plant, rules, method="exact"), searched(plant, rules, effort=0.3)
    np.testing.assert_allclose(
        proof.yardstick.position([result.ideal, result.anti_ideal]), [[0] * 3, [1] * 3], atol=1e-5
    )
    for weights in PAPER_SETS.values():
        assert result.best(weights).closeness == pytest.approx(proof.best(weights).closeness, abs=1e-5)


def test_a_thinned_front_keeps_the_winners_and_least_values():
    plant, rules, weights = synthetic_plant(15, 60, 2), Rules(3), (0.2, 0.1, 0.7)
    proof, result = solve(plant, rules, method="exact"), searched(plant, rules, weights=weights, effort=0.02)
    assert len(result.values) < len(proof.values) / 2
    np.testing.assert_allclose(proof.yardstick.position(result.values.min(axis=0)), 0, atol=1e-4)
    for mix in (weights, *PAPER_SETS.values()):
        assert result.best(mix).closeness == pytest.approx(proof.best(mix).closeness, abs=1e-4)


@pytest.mark.slow
def test_seeds_agree_under_a_spent_budget():
    """Runs that may not pass the budget on their way stall, each at a design of its own."""
    _, plant, rules = shop_floor(40, 300, 6)
    results = [searched(plant, rules, seed=seed, effort=0.2) for seed in range(3)]
    closeness = [best_closeness(result.values, results[0].yardstick) for result in results]
    assert np.ptp(closeness, axis=0).max() < 0.005


@pytest.mark.slow
def test_the_ends_of_a_large_plant_under_rules_agree_between_seeds():
    """Runs toward an end that may break rules stray, and often fail to return."""
    problem = Problem(*shop_floor(200, 1000, 20)[1:])
    found = np.array([problem.evaluate(search.extremes(problem, Job(seed=seed, effort=0.2))) for seed in range(3)])
    least, greatest = found.min(axis=1), found.max(axis=1)
    assert (np.ptp([least, greatest], axis=1) < 0.03 * (greatest - least).mean(axis=0)).all()


def test_separate_lines_are_found_in_a_large_plant():
    lines = np.random.default_rng(0).permutation(120).reshape(12, 10)
    steps = [
        (f"P{a}", f"M{i}", 1.0 + i)
        for line in lines
        for a, b in zip(line, np.roll(line, 1), strict=True)
        for i in (a, b)
    ]
    result = searched(Plant.from_steps(steps), Rules(12, 10, 10), weights=(1, 0, 0), effort=0.1)
    assert result.best().objectives[0] == 0


@pytest.mark.parametrize("cells_today", [3, 4, 6])
@pytest.mark.parametrize("options", [{"effort": 0.03}, {"seconds": 0.1}, {"effort": 1e-300}, {"seconds": 1e-300}])
def test_larger_fronts_obey_every_rule(cells_today, options):
    plant, rules = floor(cells_today, max_relocations=17)
    result = searched(plant, rules, **options)
    assert all(obeys(plant, rules, design) for design in result.labels[:: 1 + len(result.labels) // 200])


@pytest.mark.parametrize("budget", [None, 14])
def test_a_seed_gives_one_answer_for_any_workers_and_beside_other_solves(budget):
    plant, rules = floor(max_relocations=budget)
    with ThreadPoolExecutor(3) as visitors:
        first, *others = visitors.map(lambda n: searched(plant, rules, effort=0.05, workers=n), (1, 2, 5))
    for other in others:
        np.testing.assert_array_equal(other.labels, first.labels)
        np.testing.assert_array_equal(other.trail.steps, first.trail.steps)
        assert (other.ideal, other.anti_ideal) == (first.ideal, first.anti_ideal)
    assert not np.array_equal(searched(plant, rules, effort=0.05, seed=1).labels, first.labels)


def test_a_budget_leaves_the_extremes_as_they_were():
    free, limited = (search.run(Problem(*floor(max_relocations=n)), Job(effort=0.05)) for n in (None, 14))
    np.testing.assert_array_equal(limited.extremes, free.extremes)


@pytest.mark.parametrize("polls", [0, 3])
@pytest.mark.parametrize("budget", [None, 14])
def test_a_stopped_search_keeps_a_front_and_a_usable_yardstick(polls, budget):
    plant, rules = floor(max_relocations=budget)
    asked = count()
    result = searched(plant, rules, effort=1000, stop=lambda: next(asked) >= polls)
    assert result.stopped
    assert len(result.labels) > 1
    assert obeys(plant, rules, result.best().labels)
    full = searched(plant, rules, effort=0.05).yardstick
    np.testing.assert_allclose(full.position([result.ideal, result.anti_ideal]), [[0] * 3, [1] * 3], atol=0.35)


@pytest.mark.parametrize("budget", [None, 14])
def test_provisional_answers_obey_the_rules_improve_and_change_nothing(budget, monkeypatch):
    monkeypatch.setattr("moga_core.engines.search.engine._OFFER_SECONDS", 0)
    (plant, rules), offered = floor(max_relocations=budget), []
    result = searched(plant, rules, effort=0.05, provisional=offered.append)
    assert all(obeys(plant, rules, so_far.best().labels) for so_far in offered)
    fewest = [so_far.values[:, 0].min() for so_far in (*offered, result)]
    assert fewest == sorted(fewest, reverse=True)
    first, last = (result.yardstick.closeness(each.values, result.weights).max() for each in (offered[0], result))
    assert 0.8 * last < first < last
    np.testing.assert_array_equal(result.labels, searched(plant, rules, effort=0.05).labels)


@pytest.mark.slow
def test_whole_groups_are_moved_where_they_outnumber_the_cells():
    """Six lines of eight, linked in a ring: the best three cells pair the lines along the ring's heavier links."""
    lines = np.random.default_rng(0).permutation(48).reshape(6, 8).tolist()
    routes = [pair for line in lines for pair in combinations(line, 2)]
    volumes = [1000.0] * len(routes) + [10.0, 11.0] * 3
    routes += [(lines[i - 1][0], lines[i][1]) for i in range(6)]
    plant = Plant.from_steps([(f"P{j}", f"M{i}", 1.0 + i) for j, route in enumerate(routes) for i in route])
    plant = replace(plant, volumes=np.array(volumes))
    assert [searched(plant, Rules(3, 16, 16), effort=0.2, seed=seed).ideal[0] for seed in range(3)] == [30] * 3


def test_a_search_of_days_begins_at_once():
    asked = count()
    result = searched(synthetic_plant(15, 30), Rules(4), seconds=1e6, stop=lambda: next(asked) > 3)
    assert result.stopped


def test_the_clock_ends_a_search_whatever_its_effort():
    result = searched(*floor(max_relocations=14), effort=1000, seconds=0.05, workers=1)
    assert not result.stopped
    assert result.trail.last_step < 1e9  # That effort would take a thousand times more.


def test_progress_rises_and_comes_from_the_calling_thread():
    seen = []
    searched(*floor(max_relocations=14), effort=0.2, progress=lambda now: seen.append((now.fraction, get_ident())))
    fractions, threads = zip(*seen, strict=True)
    assert list(fractions) == sorted(fractions)
    assert len(fractions) > 2
    assert set(threads) == {get_ident()}


def test_an_error_in_a_callback_ends_the_search():
    with pytest.raises(ZeroDivisionError):
        searched(*floor(), effort=1000, stop=lambda: 1 / 0)


def test_the_trail_ends_at_the_winner():
    result = searched(*floor(), effort=0.05)
    assert result.trail.unit == "evaluation"
    for weights in PAPER_SETS.values():
        steps, closeness = result.convergence(weights)
        assert (np.diff(steps) >= 0).all()
        assert closeness[0] < closeness[-1] == pytest.approx(result.best(weights).closeness, abs=1e-5)


@pytest.mark.slow
def test_the_largest_plant_in_hundreds_of_cells():
    problem = Problem(synthetic_plant(1000, 3000), Rules(300))
    outcome = search.run(problem, Job(effort=0.003))
    assert not any(problem.broken_rules(design) for design in outcome.labels[::20])
    ends = problem.evaluate(outcome.extremes)
    yardstick = Yardstick.of(ends.min(axis=0), ends.max(axis=0))
    assert yardstick.closeness(problem.evaluate(outcome.labels), PAPER_SETS["I"]).max() > 0.6
