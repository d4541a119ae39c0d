import threading
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from moga_core import Rules, example_plant, solve
from moga_core.studies.study import Study
from pages.common.session import UNDO_STEPS, Session
from tests.pages.app import PATIENCE, click, settled


@pytest.fixture
def session():
    result = solve(example_plant("problem1"), Rules(2))
    return Session.of(Study(result=result, weights=result.weights))


def asked(session, **changes):
    session.change_rules(**changes)
    session.collect(PATIENCE)
    return session.result


def test_undo_and_redo_bring_back_the_very_same_answers(session):
    two, three = session.result, asked(session, cells=3)
    session.change(replace(session.study, weights=(0.0, 0.0, 1.0)))
    session.note(title="Typed later")
    session.undo()
    assert session.result is three and session.study.weights == two.weights
    session.undo()
    assert session.result is two and session.rules.cells == 2 and session.study.title == "Typed later"
    session.redo()
    assert session.result is three and not session.lags and not session.is_working


def test_undo_after_a_refusal_returns_to_the_last_good_answer(session):
    three = asked(session, cells=3)
    asked(session, cells=99)
    asked(session, cells=98)
    assert session.lags and session.work.failure
    session.undo()
    assert session.result is three and not session.lags and not session.undone


def test_only_so_many_answers_are_held(session):
    for step in range(UNDO_STEPS + 5):
        session.change(replace(session.study, weights=(1.0, step, 0.0)))
    assert len(session.earlier) == UNDO_STEPS


def page_with_work():
    import streamlit as st

    from pages.common.background import background

    session = st.session_state["session"]
    session.collect()
    for title, run in st.session_state["works"].items():
        st.text(str(background(session, title, session.study.weights, run).found))


def app_with(session, **works):
    app = AppTest.from_function(page_with_work, default_timeout=PATIENCE)
    app.session_state["session"], app.session_state["works"] = session, works
    return app.run()


def test_background_work_shows_partial_answers_and_does_not_restart_after_stop(session):
    starts, shown = [], threading.Event()

    def slow(job):
        starts.append(job)
        job.offer("half")
        shown.set()
        while len(starts) == 1 and not job.stopped():
            threading.Event().wait(0.01)
        return "stopped" if job.stopped() else "whole"

    app = app_with(session, slow=slow)
    assert shown.wait(PATIENCE)
    assert app.run().text[0].value == "half"
    assert click(app, "Stop").run().text[0].value == "stopped" and len(starts) == 1
    assert click(app, "Run it now").text[0].value == "whole"


def test_background_work_fails_once_and_spares_other_work(session):
    starts = []

    def failing(job):
        starts.append(job)
        return solve(session.plant, Rules(99))

    app = settled(app_with(session, failing=failing, other=lambda job: "done")).run()
    assert [line.value for line in app.text] == ["None", "done"]
    assert len(starts) == 1 and "99" in app.warning[0].value


def test_visitors_with_one_result_share_finished_work(session):
    settled(app_with(session, plan=lambda job: "first"))
    assert app_with(Session.of(session.study), plan=lambda job: "second").text[0].value == "first"
