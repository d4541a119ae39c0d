from dataclasses import replace

import pytest

from moga_core import Rules, example_plant, solve
from moga_core.designs.units import AIMS
from moga_core.render.downloads import REPORT, files
from moga_core.studies.study import Study
from moga_core.workspace.workspace import VARIATION_NOTE
from pages.common import server
from pages.common.session import Session
from tests.pages.app import click, opened, settled, text


@pytest.fixture(scope="module")
def study():
    result = solve(example_plant("problem1"), Rules(2))
    return Study(result=result, weights=result.weights, title="Hall 7", note="Please approve")


def visit(page, study):
    link = server.store().share(study).study_id
    return opened(page, session=Session.of(server.shared_study(link), link), **{"opened link": link})


def test_a_variation_never_stands_under_the_authors_words(study):
    app = visit("recommendation", study)
    assert "Please approve" in text(app) and "variation" not in text(app)
    app.slider(key=AIMS[0]).set_value(0)
    assert "Please approve" not in text(settled(app.run())) and "your own variation" in text(app)
    report = files(app.session_state["session"].shown)[REPORT]().decode().replace("&#39;", "'")
    assert VARIATION_NOTE in report and "Please approve" not in report
    assert "Please approve" in text(click(app, "Back to the shared study")) and "variation" not in text(app)


def test_the_rivals_run_by_themselves_but_not_for_a_visitor_to_a_study_that_holds_them(study):
    compared = opened("comparison", study).session_state["session"].study
    assert len(compared.rivals.entries) == 6 and not compared.rivals.stopped
    app = visit("comparison", replace(compared, weights=(0.0, 0.5, 0.5)))
    assert len(app.get("plotly_chart")) == 4 and not app.session_state["session"].runs.by_name


def test_a_withdrawn_study_closes_in_a_tab_that_is_open(study):
    link, secret = server.store().share(study)
    app = opened("recommendation", session=Session.of(server.shared_study(link), link), **{"opened link": link})
    assert "Please approve" in text(app)
    server.store().withdraw(secret)
    assert "withdrawn" in text(app.run()) and "Please approve" not in text(app)


def test_a_visitor_who_moves_a_slider_gets_a_floor(study):
    app = visit("floor_plan", study)
    app.slider(key=AIMS[0]).set_value(0)
    session = settled(app.run()).session_state["session"]
    assert session.study.design != study.design and session.study.floor_plan is not None
