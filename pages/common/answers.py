"""The one way in which a page gets the answer to an analysis."""

from functools import partial
from typing import Any, TypeVar

import streamlit as st

from moga_core.analyses.protocol import Analysis
from pages.common.background import background
from pages.common.session import Session
from pages.common.widgets import action

Answer = TypeVar("Answer")


def answer_of(session: Session, analysis: Analysis[Answer], unasked: bool = True, button: str = "") -> Answer | None:
    """The study's answer, a partial one, or None. Call it on every redraw, where its progress or failure is to show.

    Args:
        session: Its study gets the answer.
        analysis: It runs in the queue if the study holds no answer to it.
        unasked: Whether it starts by itself. If not, a button starts it.
        button: That button's label.
    """
    study, title = session.study, f"Working out {analysis.title}"
    inputs = analysis.inputs(study)

    def keep(found: Answer) -> None:
        if analysis.inputs(session.study) == inputs:
            session.study = session.study.with_answer(analysis, found)

    with st.container():
        if study.answer(analysis) is None or title in session.background:
            if unasked or st.session_state.get(f"asked {analysis.name}") == inputs:
                background(session, title, _Inputs(inputs), partial(analysis.run, study), keep)
            elif study.answer(analysis) is None:
                label = button or f"Work out {analysis.title}"
                st.button(label, f"run {analysis.name}", type="primary", on_click=action(run_again, session, analysis))
    return session.study.answer(analysis)


def run_again(session: Session, analysis: Analysis[Any]) -> None:
    """For a button's callback: work the answer out anew, whatever the study holds. `answer_of` shows its progress."""
    session.note(answers={name: kept for name, kept in session.study.answers.items() if name != analysis.name})
    session.background.pop(f"Working out {analysis.title}", None)
    st.session_state[f"asked {analysis.name}"] = analysis.inputs(session.study)


def is_running(session: Session, analysis: Analysis[Any]) -> bool:
    work = session.background.get(f"Working out {analysis.title}")
    return work is not None and work.is_running


class _Inputs:
    """Inputs as a key. They need not be hashable."""

    def __init__(self, inputs: tuple[object, ...]) -> None:
        self.inputs = inputs

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Inputs) and self.inputs == other.inputs

    def __hash__(self) -> int:
        return 0
