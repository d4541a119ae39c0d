"""How firm the choice is."""

import streamlit as st

from moga_core.analyses import sensitivity_tables
from moga_core.analyses.robustness import Robustness
from moga_core.analyses.weight_map import weight_map
from moga_core.designs.conclusions import NOT_THE_CHOSEN
from pages.common import memo
from pages.common.designs import alternative
from pages.common.page import run_page
from pages.common.session import Session
from pages.common.tables import table
from pages.common.widgets import chart, say, tabs
from pages.panels.reruns import cell_counts, reruns


def show(session: Session) -> None:
    robustness = Robustness(session.result, session.study.weights, memo.survey(session.result))
    say(robustness.verdict(), "lead")
    say(robustness.first_change())
    say(robustness.together_text())
    say("" if session.study.chosen is None else NOT_THE_CHOSEN, "quiet")
    tabs(
        "sensitivity",
        {
            "Map of all weights": lambda: whole_map(session, robustness),
            "How far weights can move": lambda: ranges(robustness),
            "Machines together": lambda: together(robustness),
            "Safest design": lambda: safest(session, robustness),
            "Rerun with other weights": lambda: reruns(session),
            "How many cells?": lambda: cell_counts(session),
        },
    )


def whole_map(session: Session, robustness: Robustness) -> None:
    say(robustness.shortlist_text())
    st.caption(
        "Each point of the triangle is one way to weigh the aims: the nearer a corner, the more that aim counts. "
        "Its colour is the shortlisted design that wins there. I to IV are the paper's sets."
    )
    chart(weight_map(robustness), "weight map")
    table(sensitivity_tables.shortlist(robustness), "shortlist")
    if letter := st.segmented_control("Look at a design, beside the recommendation", list(robustness.letters)):
        alternative(
            session,
            session.result.design(robustness.letters[letter], robustness.weights),
            "shortlist",
            robustness.grouping,
        )


def ranges(robustness: Robustness) -> None:
    st.caption("One weight moves at a time, and the other two keep their proportion.")
    table(sensitivity_tables.weight_ranges(robustness), "weight_ranges")
    if len(turns := sensitivity_tables.turns(robustness)):
        st.subheader("What changes beyond those ranges", anchor=False)
        table(turns, "changes", wrapped=True)


def safest(session: Session, robustness: Robustness) -> None:
    say(robustness.safest_text())
    alternative(
        session, session.result.design(robustness.survey.safest, robustness.weights), "safest", robustness.grouping
    )


def together(robustness: Robustness) -> None:
    st.caption("The pairs of machines that share a cell under at least half of all weightings.")
    table(sensitivity_tables.close_pairs(robustness), "pairs")


run_page("Weight sensitivity", show)
