"""A visitor's session: its steps, and the one way in which it runs long work."""

import threading
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from moga_core import InputError, Rules, example_plant, solve
from moga_core.studies.study import Study
from pages.common.session import Session
from tests.pages.app import PATIENCE, click, finish, opened, settled


@pytest.fixture
def session():
    result = solve(example_plant("problem1"), Rules(2))
    return Session.of(Study(result=result, weights=result.weights))


def asked(session, **changes):
    session.change_rules(**changes)
    session.collect(PATIENCE)
    return session.result


class Slow:
    """An analysis that offers "half", and gives "whole" once it is let go."""

    name, title = "slow", "the slow one"

    def __init__(self):
        self.starts, self.is_half_done, self.may_end = 0, threading.Event(), threading.Event()

    def inputs(self, study):
        return (study.result.problem.rules,)

    def run(self, study, job):
        self.starts += 1
        job.offer("half")
        self.is_half_done.set()
        while not self.may_end.wait(0.01):
            if job.stopped():
                return "stopped"
        return "whole"

    def half_done_in(self, session):
        session.seek(self, unasked=True)
        assert self.is_half_done.wait(PATIENCE)
        session.collect()
        assert session.study.answer(self) == "half"
        return self

    def ended_in(self, session):
        self.may_end.set()
        session.seek(self, unasked=True)
        finish(session)
        session.collect()
        return session.study.answer(self)


def test_undo_and_redo_bring_back_the_very_same_workspaces(session):
    first, three = session.workspace, asked(session, cells=3)
    second = session.workspace
    session.change(session.study.keeping("Mine", session.study.design.cells), "keeping Mine")
    assert [step.what for step in session.history.earlier] == ["the number of cells", "keeping Mine"]
    session.undo()
    assert session.workspace is second
    session.undo()
    assert session.workspace is first
    session.redo()
    assert session.result is three and not session.is_busy


def test_a_refusal_keeps_the_last_good_answer_and_can_be_gone_back_from(session):
    three = asked(session, cells=3)
    asked(session, cells=99)
    assert session.lags and "99" in session.solving.state.failure and session.result is three
    session.go_back()
    assert session.result is three and session.rules.cells == 3 and session.solving is None


def test_drafts_stay_with_their_plant(session):
    session.drafts["layout"] = "typed"
    session.open_example("problem2", Rules(2))
    assert session.drafts == {}
    session.undo()
    assert session.drafts == {"layout": "typed"}


def test_a_solve_that_cuts_work_short_leaves_no_partial_answer_to_pass_for_the_whole(session):
    slow = Slow().half_done_in(session)
    session.ask()
    session.collect(PATIENCE)
    assert session.study.answer(slow) is None
    assert slow.ended_in(session) == "whole"


def test_a_change_made_while_a_partial_answer_shows_does_not_keep_it(session):
    slow = Slow().half_done_in(session)
    session.change(replace(session.study, title="Hall 7"), "the title")
    assert session.study.answer(slow) == "half" and session.history.present.study.answer(slow) is None
    assert slow.ended_in(session) == "whole" and slow.starts == 1 and len(session.history.earlier) == 1
    session.undo()
    assert (session.study.answer(slow), session.study.title) == ("whole", "")


def test_a_redraw_that_overlaps_the_end_of_work_cannot_lose_its_answer(session):
    slow = Slow().half_done_in(session)
    slow.may_end.set()
    finish(session)
    stale = session.history.present.study
    session.collect()
    session.change(replace(stale, title="From a redraw that read the study before"), "the title")
    assert session.study.answer(slow) == "whole"


def test_visitors_share_work_that_is_running_and_one_of_them_cannot_stop_it_for_the_rest(session):
    others = [Session.of(session.study) for _ in range(3)]
    slow = Slow().half_done_in(session)
    for other in others[:2]:
        slow.half_done_in(other)
    session.seek(slow, unasked=True).stop()
    assert [slow.ended_in(other) for other in others] == ["whole"] * 3 and slow.starts == 1
    assert others[0].study is others[1].study is others[2].study


def page():
    import streamlit as st

    from pages.common.answers import answer_of
    from pages.common.widgets import bound

    session = st.session_state["session"]
    session.collect()
    for analysis in st.session_state["analyses"]:
        st.text(str(answer_of(session, analysis)))
    bound(st.number_input, "Cells", "cells", session.rules.cells, st.session_state["changes"].append, min_value=1)


def app_with(session, *analyses):
    app = AppTest.from_function(page, default_timeout=PATIENCE)
    app.session_state["session"], app.session_state["analyses"], app.session_state["changes"] = session, analyses, []
    return app.run()


def test_a_page_shows_partial_answers_and_does_not_restart_after_stop(session):
    slow = Slow().half_done_in(session)
    app = app_with(session, slow)
    assert app.text[0].value == "half"
    assert click(app, "Stop").run().text[0].value == "stopped" and slow.starts == 1
    slow.may_end.set()
    assert click(app, "Run it again").text[0].value == "whole"


def test_a_failure_is_shown_once_and_spares_other_work(session):
    class Failing(Slow):
        name = "failing"

        def run(self, study, job):
            self.starts += 1
            raise InputError("It lacks a thing.")

    failing, other = Failing(), Slow()
    other.may_end.set()
    app = settled(app_with(session, failing, other)).run()
    assert [line.value for line in app.text] == ["None", "whole"]
    assert failing.starts == 1 and "lacks a thing" in app.warning[0].value


def test_a_widget_that_streamlit_reports_with_the_value_that_it_had_changes_nothing(session, monkeypatch):
    app = app_with(session)
    monkeypatch.setattr("streamlit.runtime.state.session_state.SessionState._widget_changed", lambda *_: True)
    assert app.run().session_state["changes"] == []
    assert app.number_input[0].set_value(3).run().session_state["changes"] == [3]


def test_a_progress_bars_redraw_with_the_browsers_old_value_changes_nothing(monkeypatch):
    app = opened("sensitivity")
    session = app.session_state["session"]
    monkeypatch.setattr("pages.common.widgets.is_partial_redraw", lambda: True)
    app.number_input(key="cells").set_value(3).run()
    assert (session.rules.cells, session.history.earlier) == (4, ())
    monkeypatch.undo()
    settled(app.number_input(key="cells").set_value(3).run())
    assert session.rules.cells == 3
