"""The progress bar of any long work."""

from collections.abc import Iterator
from itertools import count

import streamlit as st

from moga_core.hosting.work import State, Work
from pages.common.widgets import plain

# Seconds between looks at the work. Those who wait in the queue look less often, as the server is busy.
_WHILE_RUNNING, _WHILE_WAITING = 0.5, 2.0


def progress(title: str, work: Work, seen: State, shows_partial: bool = True) -> None:
    """A bar with a Stop button, which redraws the page when the work ends.

    A page that `shows_partial` answers is also redrawn for each that it has not `seen`.
    """
    task = work.task
    is_waiting = task is None or work.queue.place(task) > 0
    bar = st.fragment(_bar, run_every=_WHILE_WAITING if is_waiting else _WHILE_RUNNING)
    bar(title, work, seen, shows_partial, count())


def _bar(title: str, work: Work, seen: State, shows_partial: bool, draws: Iterator[int]) -> None:
    state, task = work.state, work.task
    is_within_page = next(draws) == 0  # Work that reports often must not keep the page from ever reaching its end.
    has_news = not state.is_running or (shows_partial and state.found is not seen.found)
    if has_news and not is_within_page:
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
