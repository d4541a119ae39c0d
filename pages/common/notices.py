"""What every page says above its content: errors, progress, and anything that could mislead about what is shown."""

from collections.abc import Callable

import streamlit as st

from moga_core.designs.conclusions import steered_elsewhere, weights_text
from moga_core.hosting.work import State, Work
from moga_core.words import count
from moga_core.workspace.workspace import Workspace
from pages.common.progress import progress
from pages.common.session import Session
from pages.common.widgets import action, plain


def notices(session: Session) -> None:
    solve, proof = _state(session.solving), _state(session.proving)
    session.collect()  # After the states were read, so that the study is never behind what the page says of it.
    if solve.failure:
        st.error(plain(solve.failure), icon=":material/error:")
    if session.news:
        st.toast(plain(session.news), icon=":material/info:", duration="long")
        session.news = ""
    if session.solving is not None and solve.is_running:
        progress("Finding the cells", session.solving, solve)
    if session.proving is not None and proof.is_running:
        _proving(session.proving)
    _variation(session)
    _standing(session)


def _state(work: Work | None) -> State:
    return State() if work is None else work.state


def _variation(session: Session) -> None:
    workspace = session.workspace
    if workspace.shared is not None and workspace.has_left_shared:
        sent = Workspace.of(workspace.shared, workspace.link)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning("This is your own variation, and not what was sent.", icon=":material/edit:")
            back = action(session.act, lambda _: sent, "going back to the shared study")
            st.button("Back to the shared study", type="primary", on_click=back)


def _standing(session: Session) -> None:
    result, is_as_sent = session.result, bool(session.link) and not session.workspace.has_left_shared
    if session.is_provisional:
        st.info("**Provisional:** this is the best found so far, and it improves as the search goes on.")
    elif session.lags:
        shown = f"{result.problem.given_plant.name or 'the plant'} in {count(result.problem.cells, 'cell')}"
        offers: dict[str, Callable[..., None]] = {}
        if not session.is_solving:
            offers = {"Go back to those settings": session.go_back, "Try again": session.ask}
        _offer(f"The results shown are still the last good ones: {shown}.", offers)
    elif not is_as_sent and (result.stopped or steered_elsewhere(result, session.study.weights)):
        why = "was stopped early" if result.stopped else f"was steered by weights of {weights_text(result.weights)}"
        _offer(f"The search {why}. A new one may find a better design for your weights.", {"Search again": session.ask})


@st.fragment(run_every=1)
def _proving(work: Work) -> None:
    if not work.state.is_running:
        st.rerun()
    st.caption("The study's file claims that its answer is proven. That is being checked.")


def _offer(text: str, buttons: dict[str, Callable[..., None]]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(plain(text), width="content")
        for label, function in buttons.items():
            st.button(label, on_click=action(function))
