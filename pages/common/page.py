"""What surrounds every page. Each page enters it itself, since a direct link can skip `app.py`."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import streamlit as st

from moga_core.engines.job import Job
from moga_core.engines.startup import compile_in_background
from moga_core.errors import InputError
from moga_core.examples import EXAMPLES, OPENING_EXAMPLE, example_flow, example_plant, example_rates
from moga_core.hosting.queue import UNEXPECTED
from moga_core.render.fragments import stylesheet
from moga_core.solving.solver import Solver
from moga_core.studies.study import Study
from pages.common import server
from pages.common.answers import each_progress_once
from pages.common.download import VARIATION, send_downloads
from pages.common.navigation import ensure_menu
from pages.common.notices import notices
from pages.common.session import Session
from pages.common.sidebar import sidebar, undo_and_redo
from pages.common.sign_in import require_sign_in
from pages.common.storage.browser import Storage
from pages.common.storage.tabs import forget_session, kept_work, storage_notices
from pages.common.widgets import plain, show_complaint

_log = logging.getLogger(__name__)
# Streamlit stacks columns only on a phone. On a tablet, these must stack too.
_PAGE_STYLE = """
[data-testid="stMainBlockContainer"] { padding: 4.5rem clamp(1rem, 3vw, 3rem) 4rem; max-width: 90rem; }
[data-testid="stColumn"]:first-child { min-width: min(100%, 21rem); }
[data-testid="stColumn"]:has(.moga-space-place) { min-width: min(100%, 34rem); }
[data-testid="stLayoutWrapper"]:has(> .st-key-unseen) { display: none; }
[role="tablist"] { flex-wrap: wrap; }
[data-testid="stMetricLabel"] *, [data-testid="stMetricValue"] * { white-space: normal; }
[data-testid="stLayoutWrapper"]:has(> .st-key-complaint) {
  position: sticky; top: 4rem; z-index: 10; background: Canvas;
}
[data-testid="stLayoutWrapper"]:has(> .st-key-complaint:empty) { display: none; }
[data-testid="stSidebar"] div:has(.st-key-history) { background-color: inherit; }
[data-testid="stLayoutWrapper"]:has(> .st-key-history) {
  position: sticky; bottom: 0; z-index: 10; padding: 0.5rem 0; border-top: 1px solid #8884;
}
[data-testid="stSidebarContent"] { scroll-padding-bottom: 12rem; }
.st-key-history p { text-align: left; line-height: 1.3; }
"""
_SCRIPTS = "".join(
    f"<script>{Path(__file__).with_name(name).read_text(encoding='utf-8')}</script>"
    for name in ("phone_menu.js", "late_click.js")
)
# Drawn here, since the browser would fetch one of Streamlit's named icons from Google.
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">'
    '<path fill="#3B82C4" d="M1 1h6v6H1zM9 1h6v6H9zM1 9h6v6H1zM9 9h6v6H9z"/></svg>'
)
_QUICK_SECONDS = 0.4  # Work that ends this soon is shown at once, without a progress bar.


def run_page(title: str, body: Callable[[Session], None]) -> None:
    st.set_page_config(page_title=f"{title} · MOGA Cells", page_icon=_ICON, layout="wide")
    with _errors_shown(title):
        require_sign_in()
        ensure_menu()
        compile_in_background()
        st.html(f"<style>{stylesheet()}{_PAGE_STYLE}</style>")
        unseen, storage = st.container(key="unseen"), Storage.of_visitor(_starting_study)
        with unseen:
            st.html(_SCRIPTS, unsafe_allow_javascript=True)
            is_waiting = storage.ask_first(st.query_params.get("study", ""))
        if is_waiting:
            st.progress(0, "Bringing back your work")
            st.stop()
        st.title(title, anchor=False)
        # Always there, so that what follows keeps its place, and so its state, as notices come and go.
        with st.container(key="complaint"):
            show_complaint()
        above = st.container()
        with above:
            session = _session(storage)
        with _errors_shown(title), each_progress_once():
            with above:
                notices(session)
                storage_notices(session, storage)
            sidebar(session)
            kept_work(storage)
            body(session)
        undo_and_redo(session)
        with unseen:
            storage.keep(session)
            send_downloads()


@contextmanager
def _errors_shown(title: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        st.error(plain(str(error)), icon=":material/error:")
    except Exception:
        _log.exception("The page %s failed", title)
        st.error(UNEXPECTED, icon=":material/error:")


def _session(storage: Storage) -> Session:
    state = st.session_state
    if storage.was_erased_elsewhere:
        forget_session(storage, erase=False)
        st.toast("Your work was erased in another tab.", icon=":material/delete:", duration="long")
    session: Session | None = state.get("session")
    wanted = st.query_params.get("study")
    try:
        if wanted is not None and wanted != state.get("opened link"):
            session = Session.of(server.shared_study(wanted), link=wanted)
            state["opened link"] = wanted
        elif session is not None and session.link:
            server.check_not_withdrawn(session.link)
    except InputError as error:
        st.error(plain(str(error)), icon=":material/link_off:")
        st.button("Go on without it", on_click=_without_link)
        st.stop()
    session = state["session"] = session or Session.of(_opening_study())
    storage.restore(session)
    session.collect(_QUICK_SECONDS)
    state[VARIATION] = session.workspace.has_left_shared
    # A change of page drops the link from the address, and a reload would then lose the study.
    if session.link and wanted != session.link:
        st.query_params["study"] = state["opened link"] = session.link
    elif not session.link:
        st.query_params.pop("study", None)
    return session


def _without_link() -> None:
    st.query_params.clear()
    # The browser was asked about the link, and not about the visitor's own work.
    for key in ("storage", "session", "opened link"):
        st.session_state.pop(key, None)


def _starting_study(link: str) -> Study:
    return server.shared_study(link) if link else _opening_study()


@st.cache_resource(
    show_spinner="Solving the example. The first start on a computer also compiles the solver, and takes longer."
)
def _opening_study() -> Study:
    plant = example_plant(OPENING_EXAMPLE)
    flow = example_flow(plant)
    result = Solver().solve(plant, EXAMPLES[OPENING_EXAMPLE].rules, None, Job(), flow)
    return Study(result=result, weights=result.weights, rates=example_rates(plant), flow=flow)
