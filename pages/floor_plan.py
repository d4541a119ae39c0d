"""Today's floor beside the proposed one, to change by hand; what to build first; and what the change pays."""

import streamlit as st

from moga_core.analyses.floor import study_money
from moga_core.designs import money_words
from moga_core.floor.plan import FloorPlan
from moga_core.render import fragments
from pages.common.page import run_page
from pages.common.session import Session
from pages.common.widgets import say, tabs
from pages.panels.floor_plan import current_plan, stock_in_progress
from pages.panels.floor_plan_edits import editable_floor
from pages.panels.floor_plan_inputs import floor_settings
from pages.panels.money import money
from pages.panels.rollout import rollout


def show(session: Session) -> None:
    plan = current_plan(session)
    stock_in_progress(session)
    with st.container():
        if plan is None:
            st.html(fragments.cell_cards(session.study.grouping))
        else:
            floor(session, plan)
    tabs(
        "floor plan",
        {
            "Money": lambda: money(session, plan),
            "Roll-out": lambda: rollout(session),
            "Floor settings": lambda: floor_settings(session),
        },
    )


def floor(session: Session, plan: FloorPlan) -> None:
    figures = study_money(session.study)
    headline = None if figures is None else money_words.headline(figures)
    say(headline or money_words.moves_sentence(plan), "lead")
    say(money_words.travel_sentence(plan))
    editable_floor(session, plan)


run_page("Floor and money", show)
