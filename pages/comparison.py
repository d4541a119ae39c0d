"""Our recommendation beside other methods and other designs, all under one fitness."""

import streamlit as st

from moga_core.analyses.comparison import OURS, RIVALS, TODAY, Comparison, comparison_of
from moga_core.analyses.comparison.plots import comparison_figures
from moga_core.analyses.comparison.section import printed_section, ranking_section
from moga_core.designs.conclusions import weights_text
from moga_core.plots.space import space_figure
from moga_core.words import listing
from pages.common.answers import answer_of, is_running, run_again
from pages.common.designs import offer_take_in
from pages.common.page import run_page
from pages.common.sections import show_section
from pages.common.session import Session
from pages.common.space_chart import space_chart
from pages.common.widgets import action, chart, in_paper_terms, plain, say, tabs
from pages.panels.own_designs import own_designs
from pages.panels.scenarios import scenarios


def show(session: Session) -> None:
    headline = st.container()
    rivals = answer_of(session, RIVALS)
    comparison = comparison_of(session.study)
    with headline:
        if rivals is None and comparison.ranked == 1:
            say("Our recommendation is set against five other methods, each as it finishes.", "lead")
        else:
            say(comparison.verdict(), "lead")
    bars(comparison)
    with st.container():
        offer_run_at_these_weights(session)
        if comparison.discoveries:
            lacking = f"Our front lacks a design from: {listing(comparison.discoveries)}."
            offer_take_in(session, lacking, comparison.designs)
    tabs(
        "comparison",
        {
            "Ranking": lambda: ranking(session, comparison),
            "Your own designs": lambda: own_designs(session),
            "Scenarios": lambda: scenarios(session),
        },
    )


def bars(comparison: Comparison) -> None:
    places = [*st.columns(2, gap="large"), *st.columns(2, gap="large")]
    for place, (title, figure) in zip(places, comparison_figures(comparison).items(), strict=True):
        with place:
            st.markdown(f"**{plain(title)}**")
            chart(figure, title, tools=False)


def offer_run_at_these_weights(session: Session) -> None:
    rivals = session.study.rivals
    if rivals is None or is_running(session, RIVALS):
        return
    if rivals.stopped or rivals.weights == session.result.scaled(session.study.weights):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        steered = f"The methods that take weights ran at {weights_text(rivals.weights)}; all are scored at yours."
        st.caption(steered, width="content")
        st.button("Run them again", on_click=action(run_again, session, RIVALS))


def ranking(session: Session, comparison: Comparison) -> None:
    show_section(ranking_section(session.study))
    # Today's layout comes first, and so has the marker that it has in the objective space.
    names = sorted(set(comparison.names) - {OURS}, key=lambda name: (name != TODAY, name))
    figure = space_figure(
        comparison.result,
        comparison.weights,
        comparison.design(OURS),
        marked={name: comparison.design(name) for name in names},
        faint=True,
        paper_terms=in_paper_terms(),
    )
    space_chart(figure, "comparison space")
    if comparison.printed:
        show_section(printed_section(comparison), heading=True)


run_page("Comparison", show)
