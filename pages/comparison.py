"""Our recommendation beside other methods and other designs, all under one fitness."""

import streamlit as st

from moga_core.analysis.comparison import OURS, REBUILT, TODAY, Comparison, run_rivals
from moga_core.analysis.conclusions import trade_off, weights_text
from moga_core.analysis.grouping import Grouping
from moga_core.examples import ERRATA
from moga_core.plots.space import space_figure
from moga_core.reports import comparison_tables, design_tables
from moga_core.words import count, listing
from pages.common.designs import offer_take_in
from pages.common.page import run_page
from pages.common.session import Session
from pages.common.space_chart import space_chart
from pages.common.widgets import action, plain, say, table, tabs
from pages.panels.own_designs import own_designs


def show(session: Session) -> None:
    comparison = session.study.comparison()
    with st.container():
        say(comparison.conclusion(), "lead")
        rivals(session, comparison)
        if comparison.discoveries:
            offer_take_in(session, f"Our front lacks what {listing(comparison.discoveries)} found.", comparison.designs)
    views = {
        "Ranking": lambda: ranking(comparison),
        "Add your own": lambda: own_designs(session),
        "On the rivals' terms": lambda: on_their_terms(comparison),
        "3D view": lambda: in_space(comparison),
        "Difference between two": lambda: difference(comparison),
    }
    tabs(
        "comparison",
        views | ({"The paper's designs": lambda: printed(comparison)} if comparison.printed else {}),
    )
    st.caption(REBUILT)


def rivals(session: Session, comparison: Comparison) -> None:
    result, weights, solver, done = session.result, session.study.weights, session.solver, session.study.rivals
    if done is None:
        say("Not yet run: the Logendran-, Gupta- and Hsu-Su-style methods, best blocks, and the paper's MOGA.")
    else:
        say(comparison.fairness())
        if done.stopped:
            st.caption("The run was stopped, so some methods are missing.")
        elif done.weights != weights:
            st.caption(f"The methods that take weights ran at {weights_text(done.weights)}; all are scored at yours.")
        else:
            return
    start = action(
        session.start,
        "Running the other methods",
        lambda job: run_rivals(result, weights, solver, job),
        lambda found: session.note(rivals=found),
    )
    st.button(
        "Run the other methods" + " again" * (done is not None),
        type="primary",
        on_click=start,
        disabled=session.is_busy,
    )


def ranking(comparison: Comparison) -> None:
    table(comparison_tables.ranking(comparison), "comparison")
    if len(breakers := comparison_tables.rule_breakers(comparison)):
        st.subheader("Not ranked: these break a rule", anchor=False)
        table(breakers.drop(columns=["F1", "F2", "F3"]), "rule_breakers", wrapped=True)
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


def on_their_terms(comparison: Comparison) -> None:
    st.caption("Every design, scored on what each rival aims at. Higher is better for efficacy, lower for the rest.")
    table(comparison_tables.own_objectives(comparison), "own_objectives")


def in_space(comparison: Comparison) -> None:
    # Today's layout comes first, and so has the marker that it has in the objective space.
    names = sorted(set(comparison.names) - {OURS}, key=lambda name: (name != TODAY, name))
    others = {name: comparison.design(name) for name in names}
    figure = space_figure(comparison.result, comparison.weights, comparison.design(OURS), marked=others, faint=True)
    space_chart(figure, "comparison space")


def difference(comparison: Comparison) -> None:
    names = [OURS, *sorted(name for name in comparison.names if name != OURS)]
    with st.container(horizontal=True):
        pair = (st.selectbox("First", names), st.selectbox("Second", names, min(1, len(names) - 1)))
    first = Grouping.of(comparison.result, comparison.design(pair[0]), comparison.weights)
    second = Grouping.of(comparison.result, comparison.design(pair[1]), comparison.weights, like=first)
    if moves := second.moves_from(first):
        say(f"The second places {count(len(moves), 'machine')} differently, which {trade_off(first, second)}.")
    else:
        say("The two are the same design.")
    table(design_tables.difference(first, second, pair), "difference")


def printed(comparison: Comparison) -> None:
    st.caption("The paper's printed figures, beside what its formulas give on the reconstructed plant.")
    table(comparison_tables.printed(comparison), "printed_designs", wrapped=True)
    st.subheader("Errata", anchor=False)
    st.markdown("\n".join(f"- {plain(erratum)}" for erratum in ERRATA))


run_page("Comparison", show)
