"""Our recommendation beside other methods and other designs, all under one fitness."""

from functools import partial
from typing import Any

import streamlit as st

from moga_core.allocation.routed_problem import HOW_ALLOCATED
from moga_core.analyses import comparison_tables
from moga_core.analyses.comparison import OURS, REBUILT, TODAY, Comparison, RivalRuns, change_text, run_rivals
from moga_core.analyses.comparison_plots import comparison_figures
from moga_core.designs.conclusions import weights_text
from moga_core.examples import ERRATA
from moga_core.plots.space import space_figure
from moga_core.words import listing
from pages.common.background import background
from pages.common.designs import offer_take_in
from pages.common.page import run_page
from pages.common.session import Session
from pages.common.space_chart import space_chart
from pages.common.tables import table
from pages.common.widgets import action, chart, in_paper_terms, plain, remembered, say, tabs
from pages.panels.floor_plan import current_plan
from pages.panels.own_designs import own_designs
from pages.panels.scenarios import scenarios

RUNNING = "Running the other methods"


def show(session: Session) -> None:
    words, progress = st.container(), st.container()
    with progress:
        rivals(session)
    comparison, done = session.study.comparison(), session.study.rivals
    with words:
        if done is None and comparison.ranked == 1:
            say("Our recommendation is set against five other methods, each as it finishes.", "lead")
        else:
            say(comparison.conclusion(), "lead")
        say(comparison.fairness() if done and done.entries else "")
        if comparison.names[0] in comparison.discoveries:
            discoveries(session, comparison)
    bars(comparison)
    say(HOW_ALLOCATED if session.result.problem.has_choices else "", "quiet")
    views = {
        "Ranking": lambda: ranking(session, comparison),
        "Scenarios": lambda: scenarios_with_money(session),
        "Add your own": lambda: own_designs(session),
        "On the rivals' terms": lambda: on_their_terms(comparison),
        "3D view": lambda: in_space(comparison),
        "Difference between two": lambda: difference(session, comparison),
    }
    tabs("comparison", views | ({"The paper's designs": lambda: printed(comparison)} if comparison.printed else {}))
    st.caption(REBUILT)


def rivals(session: Session) -> None:
    """They run by themselves only if the study holds none."""
    study, done, work = session.study, session.study.rivals, session.background.get(RUNNING)
    run = partial(run_rivals, study.result, study.weights, study.solver)

    def keep(found: RivalRuns) -> None:
        session.note(rivals=found)

    if done is None or (work is not None and not work.is_complete):
        background(session, RUNNING, (study.weights, study.solver), run, keep)
    elif done.stopped or done.weights != study.weights:
        with st.container(horizontal=True, vertical_alignment="center"):
            steered = f"The methods that take weights ran at {weights_text(done.weights)}; all are scored at yours."
            st.caption("Some methods are missing." if done.stopped else steered, width="content")
            st.button("Run them again", on_click=action(session.start, RUNNING, run, keep), disabled=session.is_busy)


def bars(comparison: Comparison) -> None:
    places = [*st.columns(2, gap="large"), *st.columns(2, gap="large")]
    for place, (title, figure) in zip(places, comparison_figures(comparison).items(), strict=True):
        with place:
            st.markdown(f"**{plain(title)}**")
            chart(figure, title, tools=False)


def discoveries(session: Session, comparison: Comparison) -> None:
    offer_take_in(session, f"Our front lacks a design from: {listing(comparison.discoveries)}.", comparison.designs)


def ranking(session: Session, comparison: Comparison) -> None:
    table(comparison_tables.ranking(comparison), "comparison")
    with st.container():
        if comparison.discoveries and comparison.names[0] not in comparison.discoveries:
            discoveries(session, comparison)
    if len(breakers := comparison_tables.rule_breakers(comparison)):
        st.subheader("Not ranked: these break a rule", anchor=False)
        table(breakers, "rule_breakers", wrapped=True)
    if comparison.ranked > 1:
        st.subheader("Rank under the paper's four sets of weights", anchor=False)
        st.caption("These same designs, scored again. Under other weights we might recommend a different one.")
        table(comparison_tables.ranks_by_set(comparison), "ranks_by_set")
        st.subheader("Who dominates whom", anchor=False)
        st.caption("One design dominates another if it is better on some aim and worse on none.")
        if comparison.dominates[: comparison.ranked, : comparison.ranked].any():
            table(comparison_tables.dominance(comparison), "dominance", wrapped=True)
        else:
            say("None of these dominates another: each is a different trade-off, or the very same.")


def scenarios_with_money(session: Session) -> None:
    current_plan(session)
    scenarios(session)


def on_their_terms(comparison: Comparison) -> None:
    st.caption("Every design, scored on what each rival aims at. Higher is better for efficacy, lower for the rest.")
    table(comparison_tables.own_objectives(comparison), "own_objectives")


def in_space(comparison: Comparison) -> None:
    # Today's layout comes first, and so has the marker that it has in the objective space.
    names = sorted(set(comparison.names) - {OURS}, key=lambda name: (name != TODAY, name))
    others = {name: comparison.design(name) for name in names}
    looks: dict[str, Any] = {"marked": others, "faint": True, "paper_terms": in_paper_terms()}
    space_chart(
        space_figure(comparison.result, comparison.weights, comparison.design(OURS), **looks), "comparison space"
    )


def difference(session: Session, comparison: Comparison) -> None:
    names = sorted(comparison.names, key=lambda name: (name != OURS, name != TODAY, name))
    with st.container(horizontal=True):
        one, other = (
            remembered(st.selectbox, label, session.drafts, f"{label} design", first, options=names)
            for label, first in (("First", names[0]), ("Second", names[:2][-1]))
        )
    first, second = comparison.grouping(one), comparison.grouping(other)
    change = change_text(first, second)
    say(f"The second {change}." if change else "The two are the same design.")
    st.caption("Each design's cells have the names that they have everywhere else.")
    table(comparison_tables.difference(first, second, (one, other)), "difference")


def printed(comparison: Comparison) -> None:
    st.caption("The paper's printed figures, beside what its formulas give on the reconstructed plant.")
    table(comparison_tables.printed(comparison), "printed_designs", wrapped=True)
    st.subheader("Errata", anchor=False)
    st.markdown("\n".join(f"- {plain(erratum)}" for erratum in ERRATA))


run_page("Comparison", show)
