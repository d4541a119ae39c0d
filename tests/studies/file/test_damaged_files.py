"""A damaged file is refused with its cause and place, or else is harmless."""

import json
import pickle
import zlib
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from moga_core.analyses.comparison import comparison_of
from moga_core.analyses.registry import ANALYSES
from moga_core.analyses.scenarios import scenarios_section
from moga_core.analyses.sensitivity import Robustness
from moga_core.decide.sensitivity import survey
from moga_core.designs.conclusions import headline
from moga_core.designs.grouping import Grouping
from moga_core.designs.pricing import money_of
from moga_core.errors import InputError, TooLarge
from moga_core.studies import file
from moga_core.studies.file import checks, read_study, study_bytes
from tests.studies.helpers import REMOVED, VERSION_1, VERSION_2, VERSION_3, contents, document, edited, refusal, shorter

GOOD = VERSION_1.read_bytes()
NAN = float("nan")


FAULTS = [
    ("version", True, "At version: It should be a whole number"),
    ("version", 0, "At version"),
    ("format", REMOVED, "not a study file"),
    ("title", REMOVED, "At title: It is missing"),
    ("title", "\ud800", "At title: The text holds a broken character"),
    ("surprise", 1, "At surprise: A study has no such field"),
    ("plant.\udc00", 1, "broken character"),
    ("plant", [], "At plant: It should be a set of named fields"),
    ("plant.machines.2", "\udfff", "At plant.machines[2]: The text holds a broken character"),
    ("plant.machines.2", "Säge", "At plant: Each machine may be named once"),
    ("plant.volumes", shorter, "12 parts but 11 values of volume"),
    ("plant.volumes.1", "174", "At plant.volumes[1]: It should be a valid number"),
    ("plant.volumes.1", -1, "volume of part 'Welle Ø11' is negative"),
    ("plant.volumes.1", NAN, "At plant.volumes[1]: It should be a finite number"),
    ("plant.volumes.1", 10**400, "At plant.volumes[1]: It should be a finite number"),
    ("plant.volumes.1", 175, "At result.front.objectives.moves[0]"),
    ("plant.step_times.0", 3.001, "At result.front.objectives.within[0]"),
    ("plant.step_counts.0", 10**9, "At plant: The plant's steps do not match"),
    ("plant.step_machines.0", 10, "At plant: The plant's steps do not match"),
    ("plant.step_machines.0", 10**25, "At plant.step_machines[0]"),
    ("plant.current", None, "At rules: Fixed machines and a limit on relocations need today's layout"),
    ("plant.ordered", 1, "At plant.ordered"),
    ("rules.cells", 4, "At result.front.cells[0]: The design breaks the study's rules. It has 3 cells"),
    ("rules.cells", 2, "At result.front.cells[0]: The design has a cell number outside 1 to 2"),
    ("rules.max_size", 3, "the most is 3"),
    ("rules.max_relocations", 1, "the most is 1"),
    ("rules.apart.0", ["Säge", "선반"], "must be in different cells"),
    ("rules.together.0", ["Säge"], "At rules: Keep together needs at least two"),
    ("rules.fixed", ["Nobody"], "At rules: There is no machine called 'Nobody'"),
    ("rules.fixed", ["Wäsche"], "At rules: 'Wäsche' is left out"),
    ("solver.effort", 1e300, "At solver.effort"),
    ("solver.seconds", 0, "At solver.seconds"),
    ("solver.seed", -1, "At solver.seed"),
    ("solver.method", "magic", "At solver.method"),
    ("solver.paper.generations", 10**12, "At solver.paper.generations"),
    ("weights", [0, 0, 0], "At weights: The weights add up to 0"),
    ("weights", [0.5, 0.5], "At weights: List should have at least 3"),
    ("result.weights", [1.5, -0.5, 0], "At result.weights[0]"),
    ("result.designs", "1e9", "At result.designs"),
    ("result.front.cells", [], "At result.front.cells"),
    (
        "result.front.cells.3",
        shorter,
        "At result.front.cells[3]: The design should give a cell for each of 8",
    ),
    ("result.front.cells.3", "112é3122", "At result.front.cells[3]"),
    ("result.front.cells.3", "11233120", "At result.front.cells[3]: The design has a cell number outside"),
    ("result.front.cells.3", "11333133", "At result.front.cells[3]: The design's cells should be numbered"),
    ("result.front.cells.3", "11123312", "At result.front.cells[3]: The design repeats"),
    ("result.front.generations", shorter, "At result.front.generations: It has 40 entries for 41 designs"),
    ("result.front.objectives.between", shorter, "At result.front.objectives.between: It has 40 entries"),
    ("result.front.objectives.moves.0", 700, "is stored as 700; the plant gives 748"),
    ("result.front.objectives.moves.0", -748, "is stored as -748"),
    ("result.yardstick.ideal.0", 800, "At result.yardstick: The front does not lie between"),
    ("result.yardstick.ideal.0", -1, "At result.yardstick.ideal"),
    ("result.yardstick.anti_ideal.1", 1e308, "At result.yardstick.anti_ideal"),
    ("result.yardstick.scale.1", 0, "At result.yardstick.scale"),
    ("result.scaling", "vector", "At result.yardstick.scale"),
    ("result.trail.steps", shorter, "At result.trail.objectives.moves"),
    ("result.trail.objectives.moves.0", 1e308, "At result.trail.objectives"),
    ("chosen", [], "At chosen: The design places 0 machines, not 8"),
    ("chosen.0", 0, "At chosen[0]"),
    ("chosen.0", 5, "At chosen: The design's cell numbers have a gap"),
    ("named.0.name", "두 셀", "At named: Two designs have the same name"),
    ("named.0.name", " ", "At named[0].name"),
    ("rivals.entries.1.cells", shorter, "At rivals.entries[1].cells"),
    ("sweep.runs.1.cells.0", 2, "At sweep.runs[1].cells: The design breaks"),
    ("sweep.runs.1.weights.0", 0, "At sweep.runs[1].weights"),
    ("cell_counts.steps.0.value", 3, "At cell_counts.steps[0].cells: The design breaks"),
    ("cell_counts.steps.0.value", 0, "At cell_counts.steps[0].value"),
    ("budget_curve.steps.3.value", 1, "At budget_curve.steps[3].cells: The design breaks"),
]


@pytest.mark.parametrize(("path", "value", "words"), FAULTS, ids=[ascii(fault[0]) for fault in FAULTS])
def test_a_fault_is_named_with_its_place(path, value, words):
    assert words in refusal(edited({path: value}))


def test_a_front_out_of_order_is_refused():
    columns = ("cells", "generations", "objectives.moves", "objectives.within", "objectives.between")
    assert "sorted" in refusal(edited({f"result.front.{name}": lambda rows: rows[::-1] for name in columns}))


def test_a_budget_curve_needs_todays_layout():
    changes = {"plant.current": None, "rules.fixed": [], "rules.max_relocations": None}
    assert "At budget_curve" in refusal(edited(changes))
    assert read_study(edited(changes | {"budget_curve": None})).result.problem.today is None


def test_a_newer_file_is_told_from_a_damaged_one():
    message = refusal(edited({"version": 4, "written_by": "3.1.0", "plant": REMOVED, "floor": {}}))
    assert "newer release of moga-cells (3.1.0), in file format 4" in message
    assert "newer release" in refusal(edited({"version": 4, "written_by": "\ud800"}))


UNREADABLE = {
    "empty": (b" \n", "empty"),
    "table": (b"part,machine\nP1,M1\n", "not a study file"),
    "list": (b"[1]", "not a study file"),
    "other JSON": (b'{"machines": []}', "not a study file"),
    "pickle": (pickle.dumps(document()), "not a study file"),
    "packed": (zlib.compress(GOOD), "not a study file"),
    "cut": (GOOD[:-50], "cut short at line 1"),
    "doubled": (GOOD + GOOD, "line 2, column 1"),
    "ANSI": (GOOD.decode().encode("cp1252", "replace"), "encoding"),
    "deep": (b'{"a":' + b"[" * 100_000, "deeper"),
    "field twice": (GOOD.replace(b'"seed":7', b'"seed":7,"seed":8'), "At seed: The field is given twice"),
    "many digits": (GOOD.replace(b'"seed":7', b'"seed":' + b"7" * 100_000), "At solver.seed"),
    "many fields": (json.dumps(document() | dict.fromkeys(map(str, range(999)))).encode(), "not a study"),
}


@pytest.mark.parametrize("name", UNREADABLE)
def test_what_is_not_a_study_is_refused(name):
    data, words = UNREADABLE[name]
    assert words in refusal(data)


def test_each_limit_is_stated(study, monkeypatch):
    assert "64 MB" in refusal(GOOD.ljust(64 * 2**20 + 1), TooLarge)
    assert "4,000,000 values" in refusal(b'{"a":[' + b"[]," * 2_000_001, TooLarge)
    assert "5000 characters" in refusal(edited({"note": "x" * 5_001}), TooLarge)
    assert "50 items" in refusal(edited({"named": lambda named: named * 26}), TooLarge)
    assert "10,000" in refusal(edited({"rules.together": lambda groups: groups * 5_000}), TooLarge)
    for module, limit in ((checks, "MAX_WORK"), (file, "MAX_VALUES"), (file, "MAX_BYTES")):
        monkeypatch.setattr(module, limit, 500)
        with pytest.raises(TooLarge, match=r"cannot be saved.*limit"):
            study_bytes(study)
        monkeypatch.undo()


def paths(value, prefix=""):
    inside = value.items() if isinstance(value, dict) else enumerate(value[:2]) if isinstance(value, list) else ()
    for key, child in inside:
        yield f"{prefix}{key}"
        yield from paths(child, f"{prefix}{key}.")


def assert_refused_or_harmless(data):
    """Whatever opens must stand up to what the pages do with it, and save again."""
    try:
        study = read_study(data)
    except InputError as error:
        assert str(error).encode()
        return
    result = study.result
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        assert headline(study.grouping).encode()
        assert comparison_of(study).conclusion().encode()
        assert Robustness(result, study.weights, survey(result)).conclusion()
        assert np.isfinite(result.convergence(study.weights)[1]).all()
        assert all(0 <= design.closeness <= 1 for design in (study.sweep.designs(result) if study.sweep else ()))
        for series in filter(None, (study.cell_counts, study.budget_curve)):
            for cells in filter(None, (step.cells for step in series.steps)):
                assert headline(Grouping.of(result, result.score(cells), study.weights))
        if (plan := study.floor_plan) is not None:
            assert np.isfinite(plan.travel) and len(plan.places) == len(result.problem.plant_with_bought.machines)
            assert money_of(plan, study.rates).rates
    assert all(table.make().columns.is_unique for table in scenarios_section(study).tables())
    assert contents(read_study(study_bytes(study))) == contents(study)


oddities = st.sampled_from([REMOVED, None, True, 0, 1, 2, 4, -1, 2**53, 10**30, 5e-324, 1e308, "", "\0", [], {}])
anything = st.recursive(
    st.none() | st.integers() | st.floats() | st.text(st.characters(exclude_categories=()), max_size=9),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=4,
)


@pytest.mark.slow
@given(st.sampled_from(list(paths(document()))), oddities | anything)
@settings(max_examples=600, deadline=None, derandomize=True)
def test_any_value_in_any_place_is_refused_or_harmless(path, value):
    assert_refused_or_harmless(edited({path: value}))


@pytest.mark.slow
@given(st.sampled_from(list(paths(document(VERSION_2)))), oddities | anything)
@settings(max_examples=1_000, deadline=None, derandomize=True)
def test_any_value_in_any_place_of_version_2_is_refused_or_harmless(path, value):
    assert_refused_or_harmless(edited({path: value}, VERSION_2))


@pytest.mark.slow
@pytest.mark.parametrize("name", document(VERSION_3)["answers"])
def test_an_odd_value_anywhere_in_an_answer_is_refused_or_can_be_shown(name):
    study, stored = read_study(VERSION_3.read_bytes()), document(VERSION_3)["answers"][name]
    [analysis] = [each for each in ANALYSES if each.name == name]
    in_first_entries = [path for path in paths(stored["record"]) if "1" not in path.split(".")]
    for path, value in product(in_first_entries, [None, 0, 999, 1e100, []]):
        record = json.loads(edited({f"answers.{name}.record.{path}": value}, VERSION_3))["answers"][name]["record"]
        try:
            answer = analysis.restored(study, record, stored["version"])
        except (InputError, ValidationError):
            continue
        section = analysis.section(study.with_answer(analysis, answer), answer)
        assert all(table.make().columns.is_unique for table in section.tables()), (path, value)


@pytest.mark.slow
@given(st.integers(0, len(GOOD)), st.integers(0, 4), st.binary(max_size=3) | st.sampled_from([b"0", b"e9", b"-"]))
@settings(max_examples=400, deadline=None, derandomize=True)
def test_any_changed_bytes_are_refused_or_harmless(start, length, new):
    assert_refused_or_harmless(GOOD[:start] + new + GOOD[start + length :])
