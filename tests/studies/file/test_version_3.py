"""What version 3 added: answers as versioned records, flow settings and cell names."""

import json
import zlib
from base64 import b64decode
from dataclasses import replace

import pytest

from moga_core import TooLarge
from moga_core.analyses.registry import held_answers
from moga_core.model.problem import Problem
from moga_core.studies.file import read_question, read_study, study_bytes
from moga_core.studies.study import Study
from moga_core.version import __version__
from tests.studies.helpers import REMOVED, VERSION_2, VERSION_3, contents, document, edited, refusal


@pytest.fixture(scope="module")
def opened():
    return read_study(VERSION_3.read_bytes())


def test_the_version_3_file_opens_with_its_numbers(opened):
    """Never write this file again: it stands for those that users have saved."""
    plant, stored = opened.result.problem.given_plant, document(VERSION_3)
    assert (plant.period, plant.piece_values[0], plant.setup_times.max()) == ("week", 80, 15)
    assert (opened.flow.move_wait, opened.flow.overlap, opened.floor.reach, opened.rates.capital) == (
        2,
        True,
        3,
        50_000,
    )
    assert opened.grouping.name(0) == "Wellen <1>"
    assert {analysis.name for analysis, _ in held_answers(opened)} == set(stored["answers"])
    [scenario] = opened.scenarios
    assert scenario.lead_hours == stored["scenarios"][0]["lead_hours"] > 0 and not scenario.earlier_rule


def test_version_3_is_still_written_as_it_was(opened):
    def unzipped(fields):  # Another build of zlib may pack the same bytes otherwise.
        if "split_parts" in fields:
            fields["machines"] = zlib.decompress(b64decode(fields["machines"]))
        return fields

    old, new = (json.loads(data, object_hook=unzipped) for data in (VERSION_3.read_bytes(), study_bytes(opened)))
    assert new == old | {"written_by": __version__}


def test_a_lapsed_answer_is_not_saved(opened):
    changed = replace(opened, flow=replace(opened.flow, move_wait=3))
    saved = json.loads(study_bytes(changed))["answers"]
    assert "rivals" in saved and "lead_time" not in saved


def test_the_flow_settings_of_the_solve_are_kept_apart_from_the_studys(opened):
    old = opened.result.problem
    problem = Problem(old.given_plant, old.rules, flow=replace(opened.flow, move_wait=7))
    study = Study(result=replace(opened.result, problem=problem), weights=opened.weights, flow=opened.flow)
    back = read_study(study_bytes(study))
    assert (back.result.problem.flow.move_wait, back.flow.move_wait) == (7, 2)


SWEEP = "answers.sweep"
FAULTS = [
    ("answers", REMOVED, "At answers: It is missing"),
    ("answers", [], "At answers: It should be a set of named fields"),
    ("answers.weather", {"version": 1, "record": {}}, "At answers.weather: This release has no such analysis"),
    (f"{SWEEP}.version", 2, f"At {SWEEP}.version: It is 2, and this release reads up to 1"),
    (f"{SWEEP}.version", 0, f"At {SWEEP}.version"),
    (f"{SWEEP}.record", None, f"At {SWEEP}.record: It should be a set of named fields"),
    (f"{SWEEP}.record.method", REMOVED, f"At {SWEEP}.record.method: It is missing"),
    (f"{SWEEP}.record.runs.0.cells", [1, 2], f"At {SWEEP}.record.runs[0].cells: The design places 2 machines"),
    (f"{SWEEP}.record.runs.0.allocation.machines", "?", f"At {SWEEP}.record.runs[0].allocation.machines: It is"),
    ("answers.rivals.record.weights.0", float("nan"), "At answers.rivals.record.weights[0]: It should be a finite"),
    ("sweep", None, "At sweep: A study has no such field"),
    ("flow.move_wait", -1, "At flow: "),
    ("cell_names.0.name", " ", "At cell_names[0].name"),
    ("scenarios.0.lead_hours", -1, "At scenarios[0].lead_hours"),
]


@pytest.mark.parametrize(("path", "value", "words"), FAULTS, ids=[fault[0] for fault in FAULTS])
def test_a_fault_is_named_with_its_place(path, value, words):
    assert words in refusal(edited({path: value}, VERSION_3))


def test_allocations_in_any_record_count_towards_the_limit():
    many = [{"split_parts": [], "split_shares": [], "machines": ""}] * 30_000
    assert "Its allocations amount to" in refusal(edited({f"{SWEEP}.record.deep": [[many]]}, VERSION_3), TooLarge)


def test_a_question_of_version_2_opens():
    stored = document(VERSION_2)
    question = {"format": "moga-cells question", "version": 2} | {
        key: stored[key] for key in ("rules", "solver", "plant")
    }
    study = read_study(VERSION_2.read_bytes())
    asked = (study.result.problem.given_plant, study.result.problem.rules, study.solver)
    assert contents(read_question(json.dumps(question).encode())) == contents(asked)
