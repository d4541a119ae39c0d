"""What every page says above its content: errors, progress, and anything that could mislead about what is shown."""

from collections.abc import Callable

import streamlit as st

from moga_core.decide.result import Result
from moga_core.designs.conclusions import steered_elsewhere, weights_text
from moga_core.words import count
from pages.common import proving
from pages.common.background import progress
from pages.common.session import Session
from pages.common.widgets import action, plain, show_complaint


def notices(session: Session) -> None:
    show_complaint()
    work, result = session.work, session.result
    if work is not None and work.failure:
        st.error(plain(work.failure), icon=":material/error:")
    if session.news:
        st.toast(plain(session.news), icon=":material/info:", duration="long")
        session.news = ""
    if work is not None and work.is_running:
        progress(work)
    if proving.is_proving(result):
        _proving(result)
    if session.has_left_shared:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning("This is your own variation, and not what was sent.", icon=":material/edit:")
            back = action(session.open, session.shared, session.link)
            st.button("Back to the shared study", type="primary", on_click=back)
    if session.is_provisional:
        st.info("**Provisional:** this is the best found so far, and it improves as the search goes on.")
    elif session.lags:
        shown = f"{result.problem.given_plant.name or 'the plant'} in {count(result.problem.cells, 'cell')}"
        offers = {} if session.is_working else {"Go back to those settings": session.go_back, "Try again": session.ask}
        _offer(f"The results shown are still the last good ones: {shown}.", offers)
    elif session.is_working or (session.link and not session.has_left_shared):
        return
    elif result.stopped or steered_elsewhere(result, session.study.weights):
        why = "was stopped early" if result.stopped else f"was steered by weights of {weights_text(result.weights)}"
        _offer(f"The search {why}. A new one may find a better design for your weights.", {"Search again": session.ask})


@st.fragment(run_every=1)
def _proving(result: Result) -> None:
    if not proving.is_proving(result):
        st.rerun()
    st.caption("The study's file claims that its answer is proven. That is being checked.")


def _offer(text: str, buttons: dict[str, Callable[..., None]]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(plain(text), width="content")
        for label, function in buttons.items():
            st.button(label, on_click=action(function))
