import numpy as np
import pytest

from moga_core import InputError, Objective, PaperSettings, Rules, solve
from moga_core.decide.topsis import Yardstick
from moga_core.decide.weights import PAPER_SETS
from moga_core.engines.paper.operators import crossed, mutate, selected
from tests.engines.marks import mostly_slow
from tests.support import PAPER, brute_force, obeys, paper_plant, plain_front, random_case, rows_of

SMALL = [row for row in rows_of(PAPER / "exact.csv") if row["plant"] in ("problem1", "problem2")]
SHORT = PaperSettings(generations=60)


@pytest.mark.parametrize("name", mostly_slow(PAPER_SETS, 1))
@pytest.mark.parametrize(
    "row", mostly_slow(SMALL, 2), ids=lambda row: f"{row['plant']}-{row['cells']}-{row['min_size']}"
)
def test_the_papers_settings_reach_the_exact_closeness(row, name):
    rules = Rules(int(row["cells"]), int(row["min_size"]), int(row["max_size"]))
    result = solve(paper_plant(row["plant"][-1]), rules, PAPER_SETS[name], method="paper")
    assert result.best().closeness == pytest.approx(float(row[f"closeness_{name}"]), abs=1e-6)
    assert not result.proven
    assert result.trail.last_step == 2_000


@pytest.mark.parametrize("seed", mostly_slow(range(60), 10))
def test_every_design_obeys_every_mix_of_rules(seed):
    plant, rules = random_case(seed)
    result = solve(plant, rules, method="paper", paper_settings=SHORT, seed=seed)
    assert all(obeys(plant, rules, labels) for labels in result.labels)


def test_a_seed_gives_one_answer_and_the_generation_is_when_it_was_found():
    def run(generations, seed=3):
        settings = PaperSettings(generations=generations)
        return solve(paper_plant(3), Rules(5), method="paper", seed=seed, paper_settings=settings)

    result = run(80)
    assert result.front() == run(80).front() != run(80, seed=4).front()
    latest = max(result.front(), key=lambda design: design.generation)
    assert run(latest.generation).row_of(latest.labels) is not None
    assert run(latest.generation - 1).row_of(latest.labels) is None
    steps, best = result.convergence()
    assert (steps[0], steps[-1], best[-1]) == (0, 80, pytest.approx(result.best().closeness))
    assert (np.diff(best) >= 0).all()


def test_a_stop_keeps_what_was_found():
    seen = []
    result = solve(
        paper_plant(3), Rules(5), method="paper", progress=seen.append, stop=lambda: "Generation 50" in seen[-1].stage
    )
    assert result.stopped
    assert result.trail.last_step == 51
    assert [now.fraction for now in seen] == sorted(now.fraction for now in seen)


def test_a_fourth_objective_gets_its_own_front_and_yardstick():
    plant, rules = paper_plant(1), Rules(3, 1, 5)
    largest = Objective("Largest cell", lambda plant, cells: np.bincount(cells).max())
    result = solve(plant, rules, (0, 0, 0, 1), extra_objectives=[largest])
    designs, values = brute_force(plant, rules)
    values = np.column_stack([values, [np.bincount(design).max() for design in designs]])
    np.testing.assert_allclose(result.values, plain_front(values))
    assert (result.ideal[3], result.anti_ideal[3], result.best().objectives[3]) == (2, 3, 2)
    with pytest.raises(InputError, match="Only the paper's algorithm"):
        solve(plant, rules, method="exact", extra_objectives=[largest])


def test_crossover_exchanges_one_stretch_between_pairs():
    parents = np.repeat(np.arange(2000, dtype=np.int16)[:, None], 9, axis=1)
    children = crossed(parents, 0.7, np.random.default_rng(0))
    changed = children != parents
    assert changed.any(axis=1).mean() == pytest.approx(0.7, abs=0.03)
    assert (np.abs(np.diff(changed.astype(int), prepend=0, append=0)).sum(axis=1) <= 2).all()
    assert (np.take_along_axis(children, children.astype(int), axis=0) == parents).all()


def test_mutation_swaps_two_genes():
    individuals = np.tile(np.arange(9, dtype=np.int16), (5000, 1))
    mutate(individuals, 0.1, np.random.default_rng(0))
    changes = (individuals != np.arange(9)).sum(axis=1)
    assert set(changes) == {0, 2}
    assert (changes > 0).mean() == pytest.approx(0.1, abs=0.015)
    assert (np.sort(individuals) == np.arange(9)).all()


@pytest.mark.parametrize(("front", "dominated", "taken"), [(20, 20, 4), (2, 20, 8), (20, 1, 1), (3, 2, 2)])
def test_selection_draws_from_the_front_then_takes_the_fittest_of_the_rest(front, dominated, taken):
    values = np.array([(i, 20.0 - i) for i in range(front)] + [(30.0 + i, 30.0 + i) for i in range(dominated)])
    yardstick = Yardstick.of(values.min(axis=0), values.max(axis=0), "vector", values)
    rows = selected(values, yardstick, np.ones(2), 10, 0.6, np.random.default_rng(0))
    assert len(set(rows)) == min(10, front + dominated)
    assert rows[rows >= front].tolist() == list(range(front, front + taken))
