"""The answer first, then the cells, then the evidence."""

import streamlit as st

from moga_core.designs import allocation_words, conclusions
from moga_core.designs.grouping import Grouping
from moga_core.examples import origin_of
from moga_core.model import measures
from moga_core.plots.cells import flows_figure, loads_figure
from moga_core.plots.matrix import matrix_after, matrix_before
from moga_core.render import fragments
from pages.common.designs import chosen_notice, downloads
from pages.common.navigation import page_named
from pages.common.page import run_page
from pages.common.session import Session
from pages.common.widgets import chart, plain, say, tabs
from pages.panels.advice import advice
from pages.panels.floor_plan import floor_summary
from pages.panels.formulas import formulas
from pages.panels.scenarios import scenarios
from pages.panels.work_centres import work_centres


def show(session: Session) -> None:
    study, result, grouping = session.shown, session.result, session.study.grouping
    with st.container(gap="xsmall"):
        example_notice(session)
        if study.title:
            st.subheader(plain(study.title), anchor=False)
        say(study.note)
        say(conclusions.headline(grouping), "lead")
        chosen_notice(session)
    with st.container():
        for warning in allocation_words.warnings(grouping):
            st.warning(plain(warning), icon=":material/warning:")
        if unused := conclusions.unused_today(result.problem):
            st.info(plain(unused))
    with st.container():
        advice(session)
    floor_summary(session)

    st.subheader("The cells", anchor=False)
    with st.container(gap="xsmall"):
        say("" if session.is_provisional else conclusions.standing(result, study.design, study.weights), "quiet")
        say(conclusions.rules_in_force(result.problem.rules), "quiet")
    st.html(fragments.cell_cards(grouping))
    with st.container():
        work_centres(grouping)
    st.subheader("The three aims", anchor=False)
    st.html(fragments.gauges(result, grouping))
    st.subheader("Scenarios", anchor=False)
    scenarios(session)
    st.subheader("Take it away", anchor=False)
    downloads(session)
    st.subheader("A closer look", anchor=False)
    tabs(
        "closer look",
        {
            "Machine loads": lambda: chart(loads_figure(grouping), "loads"),
            "Before and after grouping": lambda: matrices(grouping),
            "Flows between cells": lambda: flows(grouping),
        },
    )
    formulas()


def example_notice(session: Session) -> None:
    if origin := origin_of(session.result.problem.given_plant):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(plain(f"This is an example. {origin}"), width="content")
            if not session.link and st.button("Upload your own plant", type="primary", icon=":material/upload:"):
                st.switch_page(page_named("plant"))


def matrices(grouping: Grouping) -> None:
    plant = grouping.plant
    outside = measures.exceptional(plant, grouping.labels, grouping.families)
    st.markdown("**Before:** machines and parts in the order of your data. Each mark is an operation.")
    chart(matrix_before(grouping.problem.cell_plant), "matrix before")
    st.markdown(
        f"**After:** sorted by cell and family. {outside.sum():,} of {len(outside):,} operations lie outside their "
        f"family's cell. Grouping efficacy, which is 100% for perfect blocks, is "
        f"{measures.efficacy(plant, grouping.labels, grouping.families):.0%}."
    )
    chart(matrix_after(grouping), "matrix after")


def flows(grouping: Grouping) -> None:
    st.markdown("Moves a period between each two cells. Cells with much between them should stand side by side.")
    chart(flows_figure(grouping), "flows")


run_page("Recommendation", show)
