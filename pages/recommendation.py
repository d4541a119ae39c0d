"""The decision first, then the cells. Everything else is a link."""

import streamlit as st

from moga_core.analyses.verdict import held_verdict, needed_analyses
from moga_core.designs import conclusions
from moga_core.examples import origin_of
from moga_core.render import fragments
from pages.common.answers import answer_of, is_running
from pages.common.designs import chosen_notice
from pages.common.navigation import TITLES, page_named
from pages.common.page import run_page
from pages.common.session import Session
from pages.common.widgets import plain, say
from pages.panels.advice import advice
from pages.panels.cell_names import rename_cells
from pages.panels.floor_plan import two_floors

_LINKS = {
    "floor_plan": "The phases, the moves and the rates",
    "objective_space": "The trade-offs between designs",
    "share": "The report, the files and a link",
}


def show(session: Session) -> None:
    with st.container(gap="xsmall"):
        introduction(session)
        is_ready = work_out(session)
        study, result = session.study, session.result
        if is_ready:
            st.html(fragments.verdict(held_verdict(study)))
        else:  # Half the evidence could give the opposite verdict.
            say(f"The design has {conclusions.cell_sizes(study.grouping)}. The verdict on it follows.", "lead")
        if is_ready and study.floor_plan is not None:
            two_floors(study.floor_plan)
    needs_help = is_ready and held_verdict(study).needs_advice
    with st.container():
        if needs_help:
            advice(session, unasked=not session.link)
    st.subheader("The cells", anchor=False)
    with st.container(gap="xsmall"):
        say("" if session.is_provisional else conclusions.how_sure(result, study.design, study.weights), "quiet")
        say(conclusions.rules_in_force(result.problem.rules), "quiet")
        say(conclusions.unused_today(result.problem), "quiet")
    st.html(fragments.cell_cards(study.grouping, with_origins=False))
    rename_cells(session)
    with st.container():
        if is_ready and not needs_help:
            advice(session, unasked=False)
    with st.container(horizontal=True):
        for page, about in _LINKS.items():
            st.page_link(page_named(page), label=TITLES[page], help=about, icon=":material/arrow_forward:")


def introduction(session: Session) -> None:
    study = session.shown
    if origin := origin_of(session.result.problem.given_plant):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(plain(f"This is an example. {origin}"), width="content")
            if not session.link and st.button("Upload your own plant", icon=":material/upload:"):
                st.switch_page(page_named("plant"))
    if study.title:
        st.subheader(plain(study.title), anchor=False)
    say(study.note)
    if study.chosen is not None:
        say("This design was chosen by hand.", "quiet")
    chosen_notice(session)


def work_out(session: Session) -> bool:
    """Run what the verdict needs, one after the other, and say whether all that has ended."""
    with st.container():
        if session.is_solving:
            return False
        for analysis in needed_analyses(session.study):
            answer_of(session, analysis)
            if is_running(session, analysis):
                return False
    return True


run_page("Recommendation", show)
