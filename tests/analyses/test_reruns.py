from dataclasses import replace

import numpy as np
import pytest

from moga_core import InputError, Plant, Rules, solve
from moga_core.analyses.budget_curve import budget_curve, budget_table
from moga_core.analyses.cell_counts import CELL_COUNTS, CellCountsAnalysis, best_count, cell_counts, cell_counts_table
from moga_core.analyses.protocol import answered
from moga_core.analyses.sweep import grid_sets, sweep, sweep_table
from moga_core.decide.weights import PAPER_SETS
from moga_core.engines.job import Job
from moga_core.solving.solver import Solver
from moga_core.studies.study import Study
from tests.support import PAPER, brute_force, paper_plant, plain_relocations, random_plant, rows_of

KEY = next(row for row in rows_of(PAPER / "exact.csv") if (row["plant"], row["cells"]) == ("problem2", "3"))


@pytest.fixture(scope="module")
def base():
    return solve(paper_plant(2), Rules(3, 1, 7))


@pytest.mark.parametrize(("method", "runs"), [("auto", 4), ("search", 8), ("paper", 8)])
def test_a_sweep_reaches_the_key_with_each_engine(base, method, runs):
    done = sweep(base, PAPER_SETS, [0, 1], Solver(method, effort=0.3), Job())
    assert (len(done.runs), done.reranked) == (runs, method == "auto")
    for run, design in zip(done.runs, done.designs(base), strict=True):
        assert design.closeness == pytest.approx(float(KEY[f"closeness_{run.name}"]), abs=1e-6)
        assert (design.generation is not None) == (method == "paper")
    assert sweep_table(base, done)["Machine cells"][0] == "M1, M5, M7 | M2, M6 | M3, M4"


def test_a_stopped_sweep_keeps_its_finished_runs(base):
    seen = []
    job = Job(progress=seen.append, stop=lambda: any(now.stage == "Run 3 of 4" for now in seen))
    done = sweep(base, PAPER_SETS, [0], Solver("paper", effort=0.01), job)
    assert ([run.name for run in done.runs], done.stopped) == (["I", "II"], True)


def test_bad_sweeps_are_refused(base):
    with pytest.raises(InputError, match="Row 2: All weights are zero"):
        sweep(base, {"Row 1": (1, 1, 1), "Row 2": (0, 0, 0)}, [0], Solver(), Job())
    with pytest.raises(InputError, match="660 runs; the limit is 500"):
        sweep(base, grid_sets(10), range(10), Solver(), Job())


def test_each_number_of_cells_gets_its_best_design_or_a_reason(base):
    table = cell_counts_table(base, cell_counts(base, [2, 4, 8], base.weights, Solver(), Job()))
    assert table["Cells"][:2].tolist() == ["1 1 1 1 1 2 1", "1 1 2 2 3 4 1"]
    assert "would need 8 machines" in table["Note"][2]
    assert "Closeness" not in table


def test_the_best_number_of_cells_is_that_of_the_planted_families():
    result = solve(Plant.from_matrix(np.kron(np.eye(3), np.ones((3, 4)))), Rules(2))
    study = answered(Study(result=result, weights=(1.0, 0.0, 0.0)), CELL_COUNTS)
    assert [step.value for step in study.cell_counts.steps] == [2, 3, 4]
    assert best_count(study, study.cell_counts) == 3
    assert "with 3 cells, where 100%" in CELL_COUNTS.section(study, study.cell_counts).pieces[0].text
    impossible = CellCountsAnalysis([99]).run(study, Job())
    assert best_count(study, impossible) is None
    assert "No design was found" in CELL_COUNTS.section(study, impossible).pieces[0].text


@pytest.mark.parametrize("today_cells", [2, 3, 4])
def test_the_budget_curve_equals_brute_force_on_one_yardstick(today_cells):
    plant, rules = random_plant(today_cells, machines=8, today_cells=today_cells), Rules(3)
    base = solve(plant, replace(rules, max_relocations=3))
    assert base.ideal == pytest.approx(solve(plant, rules).ideal)
    designs, values = brute_force(plant, rules)
    scores = base.yardstick.closeness(values, base.weights)
    moved = [plain_relocations(plant, rules, design) for design in designs]
    curve = budget_table(base, budget_curve(base, base.weights, Solver(), Job()))
    for budget, closeness in zip(curve["Most relocations"], curve["Closeness"], strict=True):
        within = [score for score, count in zip(scores, moved, strict=True) if count <= budget]
        assert closeness == pytest.approx(max(within, default=float("nan")), nan_ok=True)
    assert curve["Closeness"].iloc[-1] == pytest.approx(scores.max())
