"""Studies come back from their files exactly as they were."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from moga_core.analyses.budget_curve import budget_curve
from moga_core.analyses.cell_counts import cell_counts
from moga_core.analyses.comparison import RivalRuns, run_rivals
from moga_core.analyses.rule_series import Series
from moga_core.analyses.sweep import Sweep, sweep
from moga_core.decide.result import Result, Trail, frozen_front
from moga_core.decide.weights import scaled
from moga_core.designs.entry import Entry
from moga_core.engines.job import Job
from moga_core.engines.paper import PaperSettings
from moga_core.errors import InputError
from moga_core.model.labels import canonical
from moga_core.model.objectives import Objective
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from moga_core.solving.solver import Solver
from moga_core.studies.file import read_study, study_bytes
from moga_core.studies.proof import proved_again
from moga_core.studies.study import Study
from tests.studies.helpers import assert_round_trip, contents, document, in_format_3, is_within
from tests.support import brute_force, plain_front, plain_objectives, random_case, random_plant


def study_of(plant, rules, designs, scaling="range"):
    """A study whose front is the best of the given designs, found without an engine."""
    problem, labels = Problem(plant, rules), canonical(designs)
    values = problem.evaluate(labels)
    rows, values, yardstick = frozen_front(problem, values, values[:0], scaling)
    result = Result(
        problem=problem,
        labels=labels[rows],
        values=values,
        generations=np.arange(len(rows)) - 1,
        yardstick=yardstick,
        weights=(0.6, 0.3, 0.1),
        method="search",
        seed=0,
        seconds=0.1,
        scaling=scaling,
    )
    return Study(result=result, weights=result.weights)


def test_the_version_1_file_opens_with_its_numbers(study):
    """Never write this file again: it stands for those that users have saved."""
    result, plant, rules = study.result, study.result.problem.given_plant, study.result.problem.rules
    assert (study.title, study.note) == ("Zellen für Halle 2", "Erste Zeile\n<b>둘째</b> 줄 = 1")
    assert plant.machines[:4] == ("Säge", "Fräse 1", "선반", 'Drill "A"')
    assert (plant.name, plant.time_unit, plant.current[-2:]) == ("Werk Köln (synthetic)", "min", ("동관", ""))
    assert plant.notes == ("Row 7 had no time; 1 min was assumed.",)
    assert plant.loads[0] == pytest.approx((3.0 * 122 + 6.4 * 186 + 3.0 * 55) / 2400)
    together, apart = [["Säge", "Fräse 1"]], [["Presse", "Prüfung 🔧"]]
    assert rules == Rules(3, 2, 4, together, apart, ["Wäsche"], ["Säge"], 3, "route", max_load=1)
    assert study.solver == Solver("paper", 7, 0.5, 30.0, "range", PaperSettings(20, 0.8, 0.05, 0.5, 200))
    assert (study.weights, result.weights) == ((0.5, 0.3, 0.2), (0.6, 0.3, 0.1))
    assert result.standing == "best of 66 possible designs, as its file claims"
    assert proved_again(result).standing == "proven best of 66 possible designs"
    assert result.ideal == (583.0, 0.12732956490740746, 0.0022442779858253253)
    assert result.anti_ideal == (1424.0, 0.7961663666872425, 0.3311273273199587)
    best = result.best(study.weights)
    assert (best.cells, best.generation) == ((1, 1, 2, 3, 3, 1, 2, 3), 4)
    assert best.objectives == (757.0, 0.5618871955709873, 0.09804797639403293)
    assert best.closeness == pytest.approx(0.6553810349308257, rel=1e-12)
    assert study.design.cells == (1, 1, 2, 3, 3, 1, 2, 2)
    assert study.named[1] == Entry("두 셀", (1, 1, 1, 1, 2, 2, 2, 2))
    assert (len(result.trail.steps), result.trail.unit, result.trail.last_step) == (48, "generation", 200)
    assert [(run.name, run.seed) for run in study.sweep.runs[1:3]] == [("I", 2), ("Größe", 1)]
    assert study.rivals.entries[0] == Entry("Logendran-style", (1, 1, 1, 2, 3, 3, 1, 2))
    assert [step.value for step in study.cell_counts.steps if step.cells is None] == [5]
    assert study.budget_curve.steps[4].cells == (1, 1, 2, 3, 1, 1, 2, 3)
    assert result.values == pytest.approx(plain_front(brute_force(plant, rules)[1]))
    assert result.values == pytest.approx(np.array([plain_objectives(plant, rules, d) for d in result.labels]))


def test_a_version_1_file_is_saved_again_with_nothing_lost(study):
    assert is_within(in_format_3(document()), json.loads(study_bytes(study)))
    assert_round_trip(study)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("escaped", [False, True])
def test_a_file_saved_again_by_an_editor_opens(study, encoding, escaped):
    text = json.dumps(document(), indent=2, sort_keys=True, ensure_ascii=escaped)
    text = "\r\n" + text.replace(".0,\n", ",\n").replace("\n", "\r\n")
    assert contents(read_study(text.encode(encoding))) == contents(study)


names = st.text(min_size=1, max_size=8).filter(str.strip)
amounts = st.sampled_from([0.0, 1e-30, 0.1, 0.1 + 0.2, 0.3, 1.0, 1e9, 1e9 + 1, 1e30]) | st.floats(1e-30, 1e30)


@st.composite
def studies(draw):
    machines = draw(st.lists(names, min_size=1, max_size=6, unique=True))
    parts = draw(st.lists(names, min_size=1, max_size=4, unique=True))

    def several(strategy, size):
        return draw(st.lists(strategy, min_size=size, max_size=size))

    m = len(machines)
    plant = Plant.from_matrix(
        np.reshape(several(amounts, m * len(parts)), (m, -1)),
        several(amounts, len(parts)),
        several(amounts.filter(bool), m) if draw(st.booleans()) else None,
        machines=machines,
        parts=parts,
    )
    plant = replace(plant, name=draw(st.text()), notes=draw(st.lists(st.text(), max_size=2)))
    rules = Rules(cells=draw(st.integers(1, m)), min_size=1, max_size=m)
    study = study_of(plant, rules, brute_force(plant, rules)[0], draw(st.sampled_from(["range", "vector"])))
    weights = several(st.floats(0, 1e300), 3)
    assume(any(weights))
    study = study.keeping(draw(names), (1,) * m)
    return replace(study, weights=scaled(weights), title=draw(st.text()), note=draw(st.text()))


@given(studies())
@settings(max_examples=150, deadline=None, derandomize=True)
def test_any_names_and_amounts_come_back(study):
    assert_round_trip(study)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["exact", "search", "paper"])
def test_what_the_engines_and_analyses_give_comes_back(method):
    solver, job, weights = Solver(method, effort=0.02), Job(workers=1), (0.2, 0.5, 0.3)
    solved = 0
    for seed in range(12):
        plant, rules = random_case(seed)
        if not brute_force(plant, rules)[0]:
            continue
        result = solver.solve(plant, rules, None, job)
        study = Study(result=result.rescaled("vector") if seed % 2 else result, weights=weights, solver=solver)
        if (solved := solved + 1) <= 2:
            study = replace(
                study,
                sweep=sweep(result, {"Mine": weights}, [1, 2], solver, job),
                rivals=run_rivals(result, weights, solver, job),
                cell_counts=cell_counts(result, [1, 3, 99], weights, solver, job),
                budget_curve=budget_curve(result, weights, solver, job),
            )
        assert_round_trip(study)
    assert solved >= 4


def test_a_front_that_has_taken_in_designs_comes_back():
    plant, rules = random_plant(2), Rules(cells=3)
    designs = brute_force(plant, rules)[0]
    study = study_of(plant, rules, designs[:5])
    assert_round_trip(replace(study, result=study.result.taking_in(map(study.result.score, designs))))


def test_work_stopped_before_its_first_answer_comes_back(study):
    weights, trail = study.weights, Trail(np.empty(0, np.int64), np.empty((0, 3)), "evaluation", 0)
    assert_round_trip(
        replace(
            study,
            result=replace(study.result, trail=trail, stopped=True, designs=10**400),
            sweep=Sweep((), "search", False, True),
            rivals=RivalRuns((), weights, True),
            cell_counts=Series((), weights, True),
        )
    )


@pytest.mark.parametrize("cells", [9, 10, 35, 36, 37, 1000])
def test_any_number_of_cells_comes_back(cells):
    machines, rng = max(cells, 80), np.random.default_rng(cells)
    designs = [rng.permutation(np.arange(machines) % cells) for _ in range(20)]
    study = study_of(random_plant(0, machines, 50), Rules(cells=cells), designs)
    assert_round_trip(study)
    text, width = json.loads(study_bytes(study))["result"]["front"]["cells"][0], 1 + (cells > 35)
    written = [int(text[i : i + width], 36) for i in range(0, len(text), width)]
    assert written == (study.result.labels[0] + 1).tolist()


def test_numpy_numbers_and_unscaled_weights_are_saved_as_plain_ones(study):
    given = replace(study, weights=(5, 3, 2), chosen=tuple(np.array(study.chosen, dtype=np.int16)))
    opened = read_study(study_bytes(given))
    assert opened.design == given.design
    assert opened.weights == pytest.approx((0.5, 0.3, 0.2))


def test_a_very_long_name_comes_back():
    plant = Plant.from_matrix(np.eye(2), machines=["M" * 1_031, "Ж" * 32_767], parts=["P" * 5_000, "Q"])
    assert_round_trip(study_of(plant.with_current({"M" * 1_031: "C" * 2_000}), Rules(2), [[0, 1]]))
    with pytest.raises(InputError, match=r"cannot be saved. At plant.parts\[1\].*at most 100000 characters"):
        study_bytes(study_of(replace(plant, parts=("P", "Q" * 100_001)), Rules(2), [[0, 1]]))


def test_further_objectives_cannot_be_saved(study):
    problem = study.result.problem
    extended = Problem(problem.given_plant, problem.rules, [Objective("Floor space", lambda plant, cells: 1.0)])
    with pytest.raises(InputError, match=r"cannot be saved.*objective of your own \('Floor space'\)"):
        study_bytes(replace(study, result=replace(study.result, problem=extended)))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"title": "x" * 201}, "At title.*200"),
        ({"note": "a\udc80"}, "At note.*broken character"),
        ({"weights": (float("nan"), 1, 1)}, "Weight 1 is nan"),
        ({"solver": Solver(effort=float("inf"))}, "At solver.effort"),
        ({"solver": Solver(seed=2**70)}, "At solver.seed"),
        ({"named": (Entry("Short", (1, 2)),)}, r"At named\[0\].cells"),
        ({"title": b"bytes"}, "bytes"),
    ],
)
def test_what_could_not_open_again_is_not_written(study, change, words):
    with pytest.raises(InputError, match=f"cannot be saved.*{words}"):
        study_bytes(replace(study, **change))
