"""The exact engine against the answer key and brute force."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

from moga_core.decide.weights import PAPER_SETS
from moga_core.engines import exact
from moga_core.engines.exact.listing import list_all
from moga_core.engines.job import Job
from moga_core.errors import RulesError
from moga_core.model.front import front_rows, settled
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from moga_core.solving import solve
from tests.engines.marks import mostly_slow
from tests.support import (
    PAPER,
    brute_force,
    obeys,
    paper_plant,
    partitions,
    plain_front,
    plain_objectives,
    plain_relocations,
    random_case,
    random_plant,
    rows_of,
    shared,
)


def automotive():
    times = rows_of(shared("outside/automotive/process_times.csv"))
    demand = rows_of(shared("outside/automotive/demand.csv"))
    table = np.array([[float(time) for time in list(row.values())[1:]] for row in times])
    return Plant.from_matrix(table.T, [float(row["Customer Demand"]) for row in demand])


@pytest.mark.parametrize(
    "row", mostly_slow(rows_of(PAPER / "exact.csv"), 8), ids=lambda row: "-".join([*row.values()][:3])
)
def test_agrees_with_the_answer_key_and_is_chosen_by_default(row):
    plant = automotive() if row["plant"] == "automotive" else paper_plant(row["plant"][-1])
    result = solve(plant, Rules(int(row["cells"]), int(row["min_size"]), int(row["max_size"])))
    assert (result.method, result.proven, result.stopped) == ("exact", True, False)
    assert (result.designs, len(result.values)) == (int(row["designs"]), int(row["front"]))
    for end in ("ideal", "anti_ideal"):
        expected = [float(row[f"{end}_f{aim}"]) for aim in (1, 2, 3)]
        assert getattr(result, end) == pytest.approx(expected, rel=1e-12, abs=1e-4)
    for name, weights in PAPER_SETS.items():
        assert result.best(weights).closeness == pytest.approx(float(row[f"closeness_{name}"]), abs=1e-6)


def assert_equals_brute_force(plant, rules):
    designs, values = brute_force(plant, rules)
    if not designs:
        with pytest.raises(RulesError):
            solve(plant, rules, method="exact")
        return
    result = solve(plant, rules, method="exact")
    assert result.proven
    assert result.designs == len(designs)
    assert set(map(tuple, result.labels.tolist())) <= set(designs)
    assert result.values == pytest.approx(plain_front(values), rel=1e-9, abs=1e-9)
    if rules.max_relocations is not None:
        values = brute_force(plant, replace(rules, max_relocations=None))[1]
    assert result.ideal == pytest.approx(values.min(axis=0), rel=1e-9, abs=1e-9)
    assert result.anti_ideal == pytest.approx(values.max(axis=0), rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("seed", mostly_slow(range(200), 40))
def test_equals_brute_force_under_any_mix_of_rules(seed):
    assert_equals_brute_force(*random_case(seed))


@pytest.mark.parametrize(("machines", "cells"), [(m, k) for m in (1, 2, 3, 8) for k in range(1, m + 1)])
def test_equals_brute_force_for_every_number_of_cells(machines, cells):
    assert_equals_brute_force(random_plant(cells, machines), Rules(cells, 1, machines))


def front_and_ends(problem, outcome):
    values, ends = settled(problem, problem.evaluate(outcome.labels)), problem.evaluate(outcome.extremes)
    return np.vstack([values[front_rows(values)], ends.min(axis=0), ends.max(axis=0)])


@pytest.mark.parametrize("seed", mostly_slow(range(40), 4))
def test_pruning_and_plain_listing_agree_on_plants_that_take_many_rounds(seed, monkeypatch):
    monkeypatch.setattr("moga_core.engines.exact.halves.BLOCK", 7 if seed % 2 else 4096)
    plant, rules = random_case(seed, machines=10)
    budget = None if rules.max_relocations is None else rules.max_relocations + 3
    problem = Problem(plant, replace(rules, max_size=7, max_relocations=budget))
    try:
        listed = list_all(problem, Job())
    except RulesError:
        with pytest.raises(RulesError):
            exact.run(problem, Job())
        return
    proved = exact.run(problem, Job())
    assert proved.designs == listed.designs
    assert front_and_ends(problem, proved) == pytest.approx(front_and_ends(problem, listed), rel=1e-9)


def test_tasks_that_run_out_of_room_resume_where_they_stopped(monkeypatch):
    problem = Problem(random_plant(3, 11, 20), Rules(4, 1, 11))
    expected = list_all(problem, Job())
    monkeypatch.setattr("moga_core.engines.exact.halves.BLOCK", 5)
    monkeypatch.setattr("moga_core.engines.exact.rounds._FIRST_ROOM", 1)
    outcome = exact.run(problem, Job())
    assert outcome.designs == expected.designs
    assert front_and_ends(problem, outcome) == pytest.approx(front_and_ends(problem, expected), rel=1e-9)


SMALL = np.random.default_rng(5).uniform(1, 9, 9)
AWKWARD_LOADS = {
    "huge": SMALL * 1e25,
    "tiny": SMALL * 1e-25,
    "large with small differences": 1e9 + SMALL,
    "one giant": np.append(SMALL[1:], 1e9),
    "one speck": np.append(1e9 + SMALL[1:], 1e-9),
    "two clusters": SMALL + 1e7 * (np.arange(9) % 2),
    "orders of magnitude": 30.0 ** np.arange(9),
    "two values": 0.1 + 0.2 * (np.arange(9) % 2),
    "equal": np.full(9, 0.1),
}


@pytest.mark.parametrize("cells", mostly_slow([2, 4], 1))
@pytest.mark.parametrize("kind", AWKWARD_LOADS)
def test_covers_every_design_at_awkward_loads(kind, cells):
    plant = random_plant(1, 9, 14)
    plant = replace(plant, available=plant.loads / AWKWARD_LOADS[kind])
    problem = Problem(plant, Rules(cells, 1, 9))
    loads = [Fraction(load) for load in plant.loads]

    @cache
    def mean_and_spread(members):
        mean = sum(loads[i] for i in members) / len(members)
        return mean, sum((loads[i] - mean) ** 2 for i in members)

    def roots_without_rounding(design):
        groups = (tuple(i for i in range(9) if design[i] == cell) for cell in range(cells))
        means, spreads = zip(*map(mean_and_spread, groups), strict=True)
        between = sum(mean * mean for mean in means) - sum(means) ** 2 / cells
        return float(sum(spreads)) ** 0.5, float(between) ** 0.5

    def scores(designs):
        roots = [roots_without_rounding(design) for design in designs]
        return np.column_stack([problem.evaluate(designs)[:, 0], roots])

    every = scores(list(partitions(9, cells)))
    outcome = exact.run(problem, Job())
    front, ends = scores(outcome.labels.tolist()), scores(outcome.extremes.tolist())
    noise = problem.root_noise
    assert (front[None] <= every[:, None] + [0, noise, noise]).all(axis=2).any(axis=1).all()
    assert ends.min(axis=0) == pytest.approx(every.min(axis=0), rel=0, abs=noise)
    assert ends.max(axis=0) == pytest.approx(every.max(axis=0), rel=0, abs=noise)


def test_a_giant_volume_does_not_hide_the_small_ones():
    times = np.zeros((6, 5))
    for part, machines in enumerate([(0, 1), (1, 2), (2, 3), (3, 4), (4, 5)]):
        times[machines, part] = 1e-20 if part == 0 else 1
    result = solve(Plant.from_matrix(times, [1e20, 5, 4, 3, 7]), Rules(2, 1, 6), method="exact")
    assert result.ideal[0] == 3
    assert result.best((1, 0, 0)).cells == (1, 1, 1, 1, 2, 2)


@pytest.mark.parametrize("times", [np.eye(14) * 0.1, np.full((14, 3), 0.1)], ids=["no moves", "all moves"])
def test_designs_that_all_tie_leave_one(times):
    outcome = exact.run(Problem(Plant.from_matrix(times), Rules(4, 1, 14)), Job())
    assert (outcome.designs, len(outcome.labels)) == (10_391_745, 1)  # A Stirling number.


@pytest.mark.parametrize("seed", range(4))
def test_equals_brute_force_on_a_matrix_of_noughts_and_ones(seed):
    plant = Plant.from_matrix(np.random.default_rng(seed).random((8, 9)) < 0.3)
    assert_equals_brute_force(plant, Rules(2 + seed, 1, 8))


def test_many_machines_tied_into_few_units():
    plant = random_plant(2, 40, 80)
    rules = Rules(3, 5, 20, together=[plant.machines[unit::8] for unit in range(8)])
    designs = [design * 5 for design in partitions(8, 3) if obeys(plant, rules, design * 5)]
    result = solve(plant, rules)
    assert (result.proven, result.designs) == (True, len(designs))
    values = np.array([plain_objectives(plant, rules, design) for design in designs])
    assert result.values == pytest.approx(plain_front(values))


@pytest.mark.parametrize(("cells", "designs"), [(1, 1), (60, 1), (59, 60 * 59 // 2)])
def test_many_machines_with_few_designs(cells, designs):
    result = solve(random_plant(4, 60, 90), Rules(cells))
    assert (result.method, result.proven, result.designs) == ("exact", True, designs)


@pytest.mark.parametrize("today_cells", [1, 2, 4, 8])
@pytest.mark.parametrize("fixed", [(), ("M1", "M5")])
def test_every_budget_whatever_the_number_of_cells_today(today_cells, fixed):
    plant, rules = random_plant(6, 8, today_cells=today_cells), Rules(3, 1, 8, fixed=fixed)
    designs, values = brute_force(plant, rules)
    moved = np.array([plain_relocations(plant, rules, design) for design in designs])
    for budget in range(moved.min(), 9):
        result = solve(plant, replace(rules, max_relocations=budget), method="exact")
        assert result.designs == (moved <= budget).sum()
        assert result.values == pytest.approx(plain_front(values[moved <= budget]))
        assert result.anti_ideal == pytest.approx(values.max(axis=0))
