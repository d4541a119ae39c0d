import json
from dataclasses import replace

import pytest

from moga_core import InputError, Rules, example_plant, solve
from moga_core.studies.study import Study
from pages.common.session import Session
from pages.common.storage.records import Notes, Seal, files_of, notes_of, restore
from tests.pages.app import PATIENCE


@pytest.fixture(scope="module")
def start():
    result = solve(example_plant("problem1"), Rules(2))
    return Study(result=result, weights=result.weights)


def reloaded(session, start):
    files = {kind: file.make() for kind, file in files_of(session, start).items()}
    text = json.dumps(notes_of(session, start, {kind: kind for kind in files}).model_dump())
    new = Session.of(start)
    restore(new, Notes.model_validate_json(text), lambda parse, kind: parse(files[kind]))
    new.collect(PATIENCE)
    return new


def test_nothing_is_kept_of_a_mere_look_and_no_file_for_new_weights(start):
    session = Session.of(start)
    assert notes_of(session, start, {}) is None
    session.change(replace(start, weights=(0.0, 0.5, 0.5)))
    assert not files_of(session, start)
    assert reloaded(session, start).study.weights == (0.0, 0.5, 0.5)


def test_the_answer_the_unanswered_question_and_plain_drafts_come_back(start):
    session = Session.of(start)
    for plant, cells in (("problem2", 3), ("problem3", 99)):
        session.ask(example_plant(plant), Rules(cells))
        session.collect(PATIENCE)
    session.drafts |= {"typed": {"M1": ["North"]}, "not plain": session.result}
    new = reloaded(session, start)
    assert new.study.design == session.study.design and new.result.problem.cells == 3
    assert (new.plant.machines, new.rules, new.work.failure) == (
        session.plant.machines,
        Rules(99),
        session.work.failure,
    )
    assert new.drafts == {"typed": {"M1": ["North"]}}


def test_with_sign_in_only_the_same_account_on_the_same_server_can_read_it():
    mine = Seal("a@works.example", "secret")
    text = mine.close(b"plant")
    assert Seal("a@works.example", "secret").open(text) == b"plant"
    for other in (Seal("b@works.example", "secret"), Seal("a@works.example", "other"), Seal()):
        assert other.owner != mine.owner
        with pytest.raises(InputError, match="damaged"):
            other.open(text)
