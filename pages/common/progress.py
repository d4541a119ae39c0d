"""The progress bar of any long work."""

from collections.abc import Iterator
from itertools import count

import streamlit as st

from moga_core.hosting.work import State, Work
from pages.common.widgets import plain


def progress(title: str, work: Work, seen: State) -> None:
    """A bar with a Stop button. It redraws the page once the work has got further than the page has `seen`."""
    _bar(title, work, seen, count())


@st.fragment(run_every=0.5)
def _bar(title: str, work: Work, seen: State, draws: Iterator[int]) -> None:
    state, task = work.state, work.task
    is_within_page = next(draws) == 0  # Work that reports often must not keep the page from ever reaching its end.
    if not is_within_page and (not state.is_running or state.found is not seen.found):
        st.rerun()
    fraction, stage = 0.0, "waiting for the server"
    if task is not None:
        fraction, stage = task.progress
        if place := work.queue.place(task):
            stage = f"waiting for the server, number {place} in the queue"
        if task.stop.is_set():
            stage = "stopping"
    with st.container(horizontal=True, vertical_alignment="bottom", border=True):
        st.progress(fraction, plain(f"{title}: {stage}"))
        st.button("Stop", icon=":material/stop:", on_click=work.stop, key=f"stop {title}")
