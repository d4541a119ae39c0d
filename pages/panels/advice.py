"""The ladder of changes for a plant that does not split into cells."""

from functools import partial

import streamlit as st

from moga_core.analyses.advice import KINDS, Advice, Rung, ladder
from moga_core.analyses.advice_changes import GOAL
from moga_core.words import number, percent
from pages.common.background import background
from pages.common.session import Session
from pages.common.widgets import action, plain, remembered, say

_BADGES = {"free": "green", "confirm": "orange", "buy": "violet"}


def advice(session: Session) -> None:
    """Sought unasked for a weak design, unless it came by a link. A ladder stays while one of its rungs is in use."""
    study, result, kept = session.study, session.result, session.advice
    here = None if kept is None or kept[0] is not session.plant else kept[1].place_of(session.rules, study.weights)
    is_asked = study.grouping.is_weak and not session.link and not session.is_provisional
    if here is None and not is_asked:
        if session.is_solving or (study.grouping.in_one_cell >= GOAL and not study.grouping.is_weak):
            return
        if not remembered(st.toggle, "Show what would put more in one cell", session.drafts, "advice", False):
            return
    with st.container(border=True):
        st.subheader("What would help", anchor=False)
        found = None if here is None or kept is None else kept[1]
        if found is None or (found.stopped and not session.is_solving):
            below = found.rungs[: here + 1] if found and here else ()
            seek = partial(ladder, result, study.weights, study.solver, below=below)
            work = background(session, "Seeking changes", study.weights, seek)
            if work.found is not None:
                found, session.advice = work.found, (result.problem.given_plant, work.found)
        if found is not None:
            _rungs(session, found, here or 0)


def _rungs(session: Session, found: Advice, here: int) -> None:
    say(found.conclusion())
    if len(found.rungs) > 1:
        st.caption("Each line includes the changes above it, and has really been solved.")
        for place, rung in enumerate(found.rungs):
            _rung(session, rung, place, here, any(each.kind == "confirm" for each in found.rungs[here + 1 : place + 1]))


def _rung(session: Session, rung: Rung, place: int, here: int, confirms: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        badge = f":{_BADGES[rung.kind]}-badge[{KINDS[rung.kind]}] " if place else ""
        trips = f", and {number(rung.shared_trips)} trips to shared stations" * bool(rung.rules.leave_out)
        figures = (
            f"**{percent(rung.in_one_cell)} in one cell**{' (weak)' * rung.weak} · {number(rung.moves)} moves{trips}"
        )
        st.markdown(f"{badge}{plain(rung.change)}  \n{figures}", width="stretch")
        if place == here:
            st.markdown(":material/check: In use", width="content")
            return
        st.button(
            "Go back to this" if place < here else "Confirm and apply" if confirms else "Apply",
            key=f"rung {place}",
            type="primary" if place > here else "secondary",
            on_click=action(session.ask, rules=rung.rules, weights=rung.weights),
        )
