"""Today's floor beside the proposed one, to change by hand, and what the change pays."""

import streamlit as st

from moga_core.designs import money_words
from moga_core.designs.money import money_of
from moga_core.floor.plan import FloorPlan
from moga_core.render import fragments
from moga_core.render.floor_files import FLOOR_FILES, example_note, floor_files
from pages.common.download import download
from pages.common.page import run_page
from pages.common.session import Session
from pages.common.widgets import say, tabs
from pages.panels import floor_plan_inputs
from pages.panels.floor_plan import current_plan
from pages.panels.floor_plan_edits import editable_floor
from pages.panels.money import money


def show(session: Session) -> None:
    plan = current_plan(session)
    with st.container():
        if plan is None:
            st.html(fragments.cell_cards(session.study.grouping))
        else:
            floor(session, plan)
    tabs(
        "floor plan",
        {
            "Money": lambda: money(session, plan),
            "Hall and free places": lambda: floor_plan_inputs.hall(session),
            "Machines today": lambda: floor_plan_inputs.machines(session),
            "Transfer batches": lambda: floor_plan_inputs.batches(session),
        },
    )


def floor(session: Session, plan: FloorPlan) -> None:
    study = session.shown
    sentences = money_words.headline(money_of(plan, study.rates)), money_words.travel_sentence(plan)
    say(" ".join(filter(None, sentences)), "lead")
    editable_floor(session, plan)
    say(" ".join([*plan.notes, example_note(plan, study.rates)]), "quiet")
    with st.container(horizontal=True):
        for name, make in floor_files(plan, study.rates, study.title).items():
            download(FLOOR_FILES[name], name, make)


run_page("Floor and money", show)
