"""The one way in which a page gets the answer to an analysis."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

import streamlit as st

from moga_core.analyses.protocol import Analysis
from moga_core.analyses.verdict import needed_analyses
from moga_core.hosting.work import State
from pages.common.progress import progress
from pages.common.session import Session
from pages.common.widgets import action, plain

Answer = TypeVar("Answer")

_QUICK_SECONDS = 0.15  # Work that ends this soon is shown at once, without a progress bar.
_mentioned: ContextVar[set[str] | None] = ContextVar("mentioned", default=None)


def answer_of(
    session: Session,
    analysis: Analysis[Answer],
    unasked: bool = True,
    button: str = "",
    quiet: bool = False,
    shows_partial: bool = True,
) -> Answer | None:
    """The study's answer, a partial one, or None. Call it on every redraw, where its progress or failure is to show.

    Args:
        session: Its study gets the answer.
        analysis: It runs in the queue. Visitors who hold the same study share what runs unasked.
        unasked: Whether it starts by itself if the study holds no answer. If not, a button starts it.
        button: That button's label.
        quiet: Whether a failure is a remark and no warning, as on a page that can do without the answer.
        shows_partial: Whether the page is redrawn for partial answers too.
    """
    work, state = session.seek(analysis, unasked), None
    if work is not None:
        work.wait_once(_QUICK_SECONDS)
        state = work.state
        session.collect()  # After the state was read, so that the study is never behind what the page says of it.
    answer = session.study.answer(analysis)
    with st.container():
        if not _is_first_mention(analysis):
            return answer
        if work is not None and state is not None and state.is_running:
            progress(f"Working out {analysis.title}", work, state, shows_partial)
        elif state is not None and not state.is_complete:
            _unfinished(session, analysis, state, quiet)
        elif answer is None and not unasked:
            label, start = button or f"Work out {analysis.title}", action(run_again, session, analysis)
            st.button(label, f"run {analysis.name}", type="primary", on_click=start, disabled=session.is_solving)
    return answer


def work_out_proposal(session: Session, quiet: bool = False) -> bool:
    """Run what the verdict and the report need, one after the other, and say whether all that has ended."""
    with st.container():
        if session.is_solving:
            return False
        for analysis in needed_analyses(session.study):
            answer_of(session, analysis, quiet=quiet, shows_partial=False)
            if is_running(session, analysis):
                return False
    return True


def run_again(session: Session, analysis: Analysis[Any]) -> None:
    """For a button's callback: work the answer out anew. The old answer stays until there is a new one.

    What runs is the analysis of this name that the next redraw gives to `answer_of`, and so has what was typed last.
    """
    session.runs.wished.add(analysis.name)


def is_running(session: Session, analysis: Analysis[Any]) -> bool:
    """Also true from the work's end until its answer is in the study."""
    run = session.runs.by_name.get(analysis.name)
    if run is None:
        return False
    state = run.work.state
    return state.is_running or (state.found is not None and session.workspace.study.answer(analysis) is run.replaces)


@contextmanager
def each_progress_once() -> Iterator[None]:
    """Around a page, so that several of its panels may ask for one answer."""
    token = _mentioned.set(set())
    try:
        yield
    finally:
        _mentioned.reset(token)


def _is_first_mention(analysis: Analysis[Any]) -> bool:
    shown = _mentioned.get()
    if shown is None:
        return True
    is_first = analysis.name not in shown
    shown.add(analysis.name)
    return is_first


def _unfinished(session: Session, analysis: Analysis[Any], state: State, quiet: bool) -> None:
    title = analysis.title[:1].upper() + analysis.title[1:]
    with st.container(horizontal=True, vertical_alignment="center"):
        if not state.failure:
            st.caption(plain(f"{title}: stopped before the end."), width="content")
        elif quiet:
            st.caption(plain(f"{title} is left out. {state.failure}"))
            return
        else:
            st.warning(plain(f"{title}: {state.failure}"), icon=":material/warning:")
        st.button("Run it again", f"run {analysis.name}", on_click=action(run_again, session, analysis))
