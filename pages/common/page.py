"""What surrounds every page. Each page enters it itself, since a direct link can skip `app.py`."""

import logging
from collections.abc import Callable

import streamlit as st

from moga_core.analysis.conclusions import steered_elsewhere, weights_text
from moga_core.analysis.solver import Solver
from moga_core.engines.job import Job
from moga_core.errors import InputError
from moga_core.examples import EXAMPLES, OPENING_EXAMPLE, example_plant
from moga_core.hosting.queue import UNEXPECTED
from moga_core.reports.fragments import stylesheet
from moga_core.studies.study import Study
from moga_core.words import count
from pages.common import server
from pages.common.background import progress
from pages.common.navigation import ensure_menu
from pages.common.session import Session
from pages.common.sidebar import sidebar
from pages.common.sign_in import require_sign_in
from pages.common.widgets import action, drawing, plain, show_complaint

_log = logging.getLogger(__name__)
# Streamlit stacks columns only on a phone. On a tablet, these must stack too.
_PAGE_STYLE = """
[data-testid="stMainBlockContainer"] { padding: 4.5rem clamp(1rem, 3vw, 3rem) 4rem; max-width: 90rem; }
[data-testid="stColumn"]:first-child { min-width: min(100%, 21rem); }
[data-testid="stColumn"]:has(.moga-space) { min-width: min(100%, 34rem); }
"""
# Drawn here, since the browser would fetch one of Streamlit's named icons from Google.
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">'
    '<path fill="#3B82C4" d="M1 1h6v6H1zM9 1h6v6H9zM1 9h6v6H1zM9 9h6v6H9z"/></svg>'
)
_QUICK_SECONDS = 0.4  # Work that ends this soon is shown at once, without a progress bar.


def run_page(title: str, body: Callable[[Session], None]) -> None:
    st.set_page_config(page_title=f"{title} · MOGA Cells", page_icon=_ICON, layout="wide")
    try:
        require_sign_in()
        ensure_menu()
        st.html(f"<style>{stylesheet()}{_PAGE_STYLE}</style>")
        st.title(title, anchor=False)
        # Always there, so that what follows keeps its place, and so its state, as notices come and go.
        notices = st.container()
        with notices:
            session = _session()
            session.collect(0 if session.drafts.get("waited for") is session.work else _QUICK_SECONDS)
            session.drafts["waited for"] = session.work
            _notices(session)
        with drawing(title):
            sidebar(session)
            body(session)
    except InputError as error:
        st.error(plain(str(error)), icon=":material/error:")
    except Exception:
        _log.exception("The page %s failed", title)
        st.error(UNEXPECTED, icon=":material/error:")


def _session() -> Session:
    session: Session | None = st.session_state.get("session")
    wanted = st.query_params.get("study")
    if wanted is not None and wanted != st.session_state.get("opened link"):
        try:
            session = Session.of(server.shared_study(wanted), link=wanted)
        except InputError as error:
            st.error(plain(str(error)), icon=":material/link_off:")
            st.button("Go on without it", on_click=st.query_params.clear)
            st.stop()
        st.session_state["opened link"] = wanted
    session = st.session_state["session"] = session or Session.of(_opening_study())
    # A change of page drops the link from the address, and a reload would then lose the study.
    if session.link and wanted != session.link:
        st.query_params["study"] = session.link
    elif not session.link:
        st.query_params.pop("study", None)
    return session


@st.cache_resource(
    show_spinner="Solving the example. The first start on a computer also compiles the solver, and takes longer."
)
def _opening_study() -> Study:
    result = Solver().solve(example_plant(OPENING_EXAMPLE), EXAMPLES[OPENING_EXAMPLE].rules, None, Job())
    return Study(result=result, weights=result.weights)


def _notices(session: Session) -> None:
    show_complaint()
    if session.work is not None and session.work.failure:
        st.error(plain(session.work.failure), icon=":material/error:")
    if session.news:
        st.toast(plain(session.news), icon=":material/info:", duration="long")
        session.news = ""
    if session.work is not None and session.work.is_running:
        progress(session.work)
    if session.has_left_shared:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("This is your own variation. The shared study is unchanged.", width="content")
            st.button("Back to the shared study", on_click=action(session.open, session.shared, session.link))
    if session.lags:
        problem = session.result.problem
        with st.container(horizontal=True, vertical_alignment="center"):
            shown = f"{problem.source.name or 'the plant'} in {count(problem.cells, 'cell')}"
            st.caption(plain(f"The results shown are still the last good ones: {shown}."), width="content")
            if not session.is_working:
                st.button("Go back to those settings", on_click=action(session.go_back))
                st.button("Try again", on_click=action(session.ask))
    elif not session.is_working and (
        session.result.stopped or steered_elsewhere(session.result, session.study.weights)
    ):
        why = (
            "was stopped early"
            if session.result.stopped
            else f"was steered by weights of {weights_text(session.result.weights)}"
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(f"The search {why}. A new one may find a better design for your weights.", width="content")
            st.button("Search again", on_click=action(session.ask))
