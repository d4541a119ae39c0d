"""The answer first, then the cells, then the evidence."""

import streamlit as st

from moga_core.analysis import story
from moga_core.analysis.layout import Layout
from moga_core.examples import origin_of
from moga_core.model import measures
from moga_core.plots.cells import flows_figure, loads_figure
from moga_core.plots.matrix import matrix_after, matrix_before
from moga_core.reports import fragments
from pages.common.designs import chosen_notice, downloads
from pages.common.desk import Desk
from pages.common.formulas import formulas
from pages.common.frame import run_page
from pages.common.navigation import page_named
from pages.common.widgets import chart, plain, say, tabs


def show(desk: Desk) -> None:
    study, result, layout = desk.study, desk.result, desk.study.layout
    with st.container():
        if study.title:
            st.subheader(plain(study.title), anchor=False)
        say(study.note)
        say(story.headline(layout), "lead")
        say(story.standing(result, study.design, study.weights), "quiet")
        say(story.rules_in_force(result.problem.rules), "quiet")
        chosen_notice(desk)
        if origin := origin_of(result.problem.source):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.caption(plain(f"This is an example. {origin}"), width="content")
                if st.button("Upload your own plant", type="primary", icon=":material/upload:"):
                    st.switch_page(page_named("plant"))
        if unused := story.unused_today(result.problem):
            st.info(plain(unused))
        if overload := story.overload_warning(result.problem.source):
            st.warning(plain(overload), icon=":material/warning:")

    st.subheader("The cells", anchor=False)
    st.html(fragments.cell_cards(layout, layout.today))
    st.subheader("The three aims", anchor=False)
    st.html(fragments.gauges(result, layout))
    st.subheader("Take it away", anchor=False)
    downloads(desk)
    st.subheader("A closer look", anchor=False)
    tabs(
        "closer look",
        {
            "Machine loads": lambda: chart(loads_figure(layout), "loads"),
            "Before and after grouping": lambda: matrices(layout),
            "Flows between cells": lambda: flows(layout),
        },
    )
    formulas()


def matrices(layout: Layout) -> None:
    plant = layout.plant
    outside = measures.exceptional(plant, layout.labels, layout.families)
    st.markdown("**Before:** machines and parts in the order of your data. Each mark is an operation.")
    chart(matrix_before(plant), "matrix before")
    st.markdown(
        f"**After:** sorted by cell and family. {outside.sum():,} of {len(outside):,} operations lie outside their "
        f"family's cell. Grouping efficacy, which is 100% for perfect blocks, is "
        f"{measures.efficacy(plant, layout.labels, layout.families):.0%}."
    )
    chart(matrix_after(layout), "matrix after")


def flows(layout: Layout) -> None:
    st.markdown("Moves a period between each two cells. Cells with much between them should stand side by side.")
    chart(flows_figure(layout), "flows")


run_page("Recommendation", show)
