"""Work that a page starts by itself, and the progress bar of any work."""

from collections.abc import Callable, Hashable
from typing import Any

import streamlit as st

from moga_core.engines.job import Job
from pages.common import memo, server
from pages.common.session import Session
from pages.common.widgets import plain
from pages.common.work import Found, Work

_QUICK_SECONDS = 0.15  # Work that ends this soon is shown at once, without a progress bar.


def background(
    session: Session,
    title: str,
    about: Hashable,
    run: Callable[[Job], Found],
    keep: Callable[[Found], None] | None = None,
) -> Work[Found]:
    """Have work done on the session's result, and draw its progress or its failure here. Call it on every redraw.

    There is one piece of work for each `title`. It starts anew when the result or `about` changes, but waits for a
    solve to end, and after a stop or a failure it waits for a click. Visitors who hold the same result share its
    complete answers. `run` hands over partial answers with `job.offer`. `keep` gets those, and the last.
    """
    finished, key = memo.finished_work(session.result), (title, about)
    work: Work[Any] | None = session.background.get(title)
    if work is None or work.about != about:
        if work is not None:
            session.background.pop(title).drop()
        work = Work(title, about, keep)
        if (found := finished.get(key)) is not None:
            work.found, work.is_complete = found, True
            if keep is not None:
                keep(found)
        elif session.is_solving:
            return work
        elif not session.has_left_shared:  # Else a crowd of visitors would start work with every slider.
            work.start(run).collect(_QUICK_SECONDS)
        session.background[title] = work

    def start_again() -> None:
        session.background[title] = Work(title, about, keep).start(run)

    if work.is_complete:
        finished[key] = work.found
    elif work.is_running:
        progress(work)
    else:
        with st.container(horizontal=True, vertical_alignment="center"):
            if work.failure:
                st.warning(plain(f"{title}: {work.failure}"), icon=":material/warning:")
            else:
                st.caption(plain(f"{title}: not {'done' if work.found is None else 'finished'}."), width="content")
            st.button("Run it now", key=f"run {title}", on_click=start_again, disabled=session.is_solving)
    return work


@st.fragment(run_every=0.5)
def progress(work: Work[Any]) -> None:
    """A bar with a Stop button. It redraws the page when the work has something new to show."""
    task = work.task
    if task is None or work.has_news:
        work.collect()
        st.rerun()
    place = server.queue().place(task)
    stage = f"waiting for the server, number {place} in the queue" if place else task.progress.stage
    with st.container(horizontal=True, vertical_alignment="bottom", border=True):
        st.progress(task.progress.fraction, plain(f"{work.title}: {'stopping' if task.stop.is_set() else stage}"))
        st.button("Stop", icon=":material/stop:", on_click=work.stop, key=f"stop {work.title}")
