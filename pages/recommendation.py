"""The decision first, then the cells. Everything else is a link."""

import streamlit as st

from moga_core.analyses.verdict import held_verdict
from moga_core.designs import conclusions
from moga_core.examples import origin_of
from moga_core.render import fragments
from pages.common.answers import work_out_proposal
from pages.common.designs import chosen_notice
from pages.common.navigation import TITLES, page_named
from pages.common.page import run_page
from pages.common.session import Session
from pages.common.widgets import plain, say
from pages.panels.advice import advice
from pages.panels.cell_names import rename_cells
from pages.panels.floor_plan_chart import floor_chart

_LINKS = {
    "floor_plan": "The phases, the moves and the rates",
    "lead_time": "Where orders wait, and the levers",
    "objective_space": "The trade-offs between designs",
    "share": "The report, the files and a link",
}


def show(session: Session) -> None:
    with st.container(gap="xsmall"):
        introduction(session)
        verdict = held_verdict(session.study) if work_out_proposal(session) else None
        study, result = session.study, session.result
        if verdict is None:  # Half the evidence could give the opposite verdict.
            say(f"The design has {conclusions.cell_sizes(study.grouping)}. The verdict on it follows.", "lead")
        else:
            st.html(fragments.verdict(verdict))
        if verdict is not None and verdict.plan is not None:
            floor_chart(verdict.plan, "floor summary")
    with st.container():
        if verdict is not None and verdict.needs_advice:
            # Advice takes many solves. Whoever only tries other weights on this front should not start them unawares.
            advice(session, unasked=not session.link and result.is_solved_at(study.weights))
    st.subheader("The cells", anchor=False)
    with st.container(gap="xsmall"):
        say("" if session.is_provisional else conclusions.how_sure(result, study.design, study.weights), "quiet")
        say(conclusions.rules_in_force(result.problem.rules), "quiet")
        say(conclusions.unused_today(result.problem), "quiet")
    st.html(fragments.cell_cards(study.grouping, verdict.plan if verdict else None))
    rename_cells(session)
    with st.container():
        if verdict is not None and not verdict.needs_advice:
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


run_page("Recommendation", show)
