import json
from pathlib import Path

import pytest

from moga_core import InputError, Rules, Source, example_plant, solve
from moga_core.analyses.floor import FLOOR
from moga_core.studies.study import Study
from moga_core.workspace.arrival import Arrival
from pages.common.session import Session
from pages.common.storage.copy import Copy
from pages.common.storage.seal import Seal
from tests.pages.app import PATIENCE, finish


@pytest.fixture(scope="module")
def start():
    result = solve(example_plant("problem1"), Rules(2))
    return Study(result=result, weights=result.weights)


def restored(start, notes, files):
    history, drafts, _ = Copy(Seal(), lambda link: start).restored(notes, files)
    session = Session.of(start)
    session.restore(history, drafts, 0)
    session.collect(PATIENCE)
    return session


def test_the_answer_the_unanswered_question_and_plain_drafts_come_back(start):
    session, copy = Session.of(start), Copy(Seal(), lambda link: start)
    for plant, cells in (("problem2", 3), ("problem3", 99)):
        session.open_example(plant, Rules(cells))
        session.collect(PATIENCE)
    session.drafts.update({"typed": {"M1": ["North"]}, "not plain": session.result})
    notes = copy.notes(session)
    new = restored(start, Seal().close(notes.model_dump_json().encode()), copy.texts(notes.needs()))
    assert new.study.design == session.study.design and new.result.problem.cells == 3
    assert (new.plant.machines, new.rules) == (session.plant.machines, Rules(99))
    assert new.solving.state.failure == session.solving.state.failure != ""
    assert new.drafts == {"typed": {"M1": ["North"]}}


def test_an_answer_is_a_reason_to_write_only_if_it_was_asked_for(start):
    session, copy = Session.of(start), Copy(Seal(), lambda link: start)
    untouched = copy.notes(session)
    for is_asked_for in (False, True):
        if is_asked_for:
            session.runs.wished.add(FLOOR.name)
        session.seek(FLOOR, unasked=True)
        finish(session)
        session.collect()
        assert session.study.floor_plan is not None
        assert (copy.notes(session) != untouched) == is_asked_for


def test_work_that_was_kept_in_format_1_opens_whole(start):
    """The file is as the release that had that format wrote it. Never edit it."""
    session = restored(start, **json.loads(Path(__file__).with_name("kept_in_format_1.json").read_text()))
    study = session.study
    assert (study.title, study.note, study.weights) == ("Hall 7", "Please approve", (0.5, 0.25, 0.25))
    assert [entry.name for entry in study.named] == ["Mine"] and session.drafts == {"design name": "Half typed"}
    assert (session.rules.cells, session.rules.together, study.result.problem.cells) == (99, (("Saw", "Mill"),), 2)

    [file] = session.workspace.upload.files
    arrival = Arrival.of([Source("june.csv", file.data.replace(b"Saw;1", b"Saw;7"))], session.workspace)
    plant = session.workspace.with_upload(arrival.update(), starts_plant=False).plant
    assert (plant.loads[0], plant.current) == (7 * 12.5, ("North", "South", "North", "South"))


def test_with_sign_in_only_the_same_account_on_the_same_server_can_read_it():
    mine = Seal("a@works.example", "secret")
    text = mine.close(b"plant")
    assert Seal("a@works.example", "secret").open(text) == b"plant"
    for other in (Seal("b@works.example", "secret"), Seal("a@works.example", "other"), Seal()):
        assert other.owner != mine.owner
        with pytest.raises(InputError, match="damaged"):
            other.open(text)
