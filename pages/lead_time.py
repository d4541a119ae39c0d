"""How long an order takes, today and in cells."""

from collections.abc import Iterable

import streamlit as st

from moga_core.analyses.lead_time import BATCH_CURVE, DEMAND_CURVE, LEAD_TIME, LeadTimeAnswer
from moga_core.analyses.lead_time.main import assumed, growth, summary, where_time_goes
from moga_core.designs.lead_time import why_no_lead_time
from moga_core.sections import Piece
from pages.common.answers import answer_of
from pages.common.navigation import page_named
from pages.common.page import run_page
from pages.common.sections import show_piece, show_section
from pages.common.session import Session
from pages.common.widgets import say, tabs
from pages.panels import lead_time_settings
from pages.panels.lead_time_designs import quicker_designs


def show(session: Session) -> None:
    study = session.study
    why_not = why_no_lead_time(study.result.problem.given_plant, study.flow)
    answer = None
    with st.container():
        if why_not:
            say(why_not, "lead")
            st.page_link(page_named("plant"), label="Change the files, or how they are read", icon=":material/table:")
        elif answer := answer_of(session, LEAD_TIME):
            show_pieces(summary(study, answer.times), "summary")
    with st.container(border=not why_not):
        lead_time_settings.facts(session, has_lead_time=not why_not)
        if why_not:
            return
        lead_time_settings.levers(session)
    tabs(
        "lead time",
        {
            "Where the time goes": lambda: time_spent(session, answer),
            "Growth and batch size": lambda: demand_and_batches(session),
            "Quicker designs": lambda: quicker_designs(session),
        },
    )


def time_spent(session: Session, answer: LeadTimeAnswer | None) -> None:
    if answer is not None:
        study = session.study
        show_pieces([*where_time_goes(study, answer.times), assumed(study, answer.times)], "time spent")


def demand_and_batches(session: Session) -> None:
    for column, analysis in zip(st.columns(2, gap="large"), (DEMAND_CURVE, BATCH_CURVE), strict=True):
        with column:
            st.markdown(f"**{analysis.heading}**")
            if curve := answer_of(session, analysis):
                show_section(analysis.section(session.study, curve))
    show_pieces(growth(session.study), "growth")


def show_pieces(pieces: Iterable[Piece], key: str) -> None:
    for place, piece in enumerate(pieces):
        show_piece(piece, f"{key} {place}")


run_page("Lead time", show)
