"""The dashboard without a browser."""

from streamlit.testing.v1 import AppTest

from moga_core.hosting.queue import UNEXPECTED
from pages.common.session import Session
from tests.support import ROOT

PATIENCE = 300  # Seconds: a first solve also compiles.


def opened(page="recommendation", study=None, **state):
    """A page, drawn once all its work is done. `state` sets widgets by key, such as the open tab."""
    app = AppTest.from_file(str(ROOT / "pages" / f"{page}.py"), default_timeout=PATIENCE)
    if study is not None:
        state["session"] = Session.of(study)
    for key, value in state.items():
        app.session_state[key] = value
    return settled(app.run())


def works_of(session):
    works = [session.solving, session.proving, *(run.work for run in session.runs.by_name.values())]
    return [work for work in works if work is not None]


def finish(session):
    """Wait for all work that is under way."""
    assert all(work.task.done.wait(PATIENCE) for work in works_of(session) if work.task)


def settled(app):
    session = app.session_state["session"]
    while app.get("progress") or any(work.state.is_running for work in works_of(session)):
        finish(session)
        app.run()
    assert not app.exception
    assert UNEXPECTED.partition(".")[0] not in text(app)
    return app


def click(app, label):
    next(button for button in app.button if button.label == label).click()
    return settled(app.run())


def text(app):
    """All the words on the page, less Markdown's escapes."""
    words = [getattr(element.proto, "body", "") for element in app if getattr(element, "proto", None) is not None]
    return "\n".join(words).replace("\\", "").replace("\u2060", "")
