"""The study's floor plan, which is made without being asked for, and what is wrong with it."""

import streamlit as st

from moga_core.analyses.floor import FLOOR, counts_stock, fault_texts
from moga_core.analyses.lead_time import LEAD_TIME
from moga_core.floor.plan import FloorPlan
from pages.common.answers import answer_of
from pages.common.session import Session
from pages.common.widgets import plain


def current_plan(session: Session) -> FloorPlan | None:
    """The plan of the study's design. Until there is one, this draws the planner's progress, or why it failed."""
    answer_of(session, FLOOR)
    return session.study.floor_plan


def stock_in_progress(session: Session) -> None:
    """Work the lead times out, if the money needs them."""
    with st.container():
        if counts_stock(session.study):
            answer_of(session, LEAD_TIME)


def show_faults(plan: FloorPlan) -> None:
    with st.container():
        if doubt := plan.shop.doubt_about_unit:
            st.warning(plain(doubt), icon=":material/warning:")
        if texts := " ".join(fault_texts(plan)):
            if any(fault.kind in ("overlap", "outside") for fault in plan.faults):
                st.error(plain(f"This plan cannot be built as it stands. {texts}"), icon=":material/error:")
            else:
                st.warning(plain(texts), icon=":material/warning:")
