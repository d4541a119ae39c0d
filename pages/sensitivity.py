"""How firm the choice is."""

import streamlit as st

from moga_core.analysis.firmness import Firmness
from moga_core.analysis.story import NOT_THE_CHOSEN
from moga_core.plots.weight_map import weight_map
from moga_core.reports import sensitivity_tables
from pages.common import memo
from pages.common.designs import alternative
from pages.common.desk import Desk
from pages.common.frame import run_page
from pages.common.widgets import chart, say, table, tabs
from pages.panels.reruns import cell_counts, reruns


def show(desk: Desk) -> None:
    firmness = Firmness(desk.result, desk.study.weights, memo.survey(desk.result))
    say(firmness.conclusion(), "lead")
    say("" if desk.study.chosen is None else NOT_THE_CHOSEN, "quiet")
    tabs(
        "sensitivity",
        {
            "Map of all weights": lambda: whole_map(desk, firmness),
            "How far weights can move": lambda: ranges(firmness),
            "Safest design": lambda: safest(desk, firmness),
            "Rerun with other weights": lambda: reruns(desk),
            "How many cells?": lambda: cell_counts(desk),
        },
    )


def whole_map(desk: Desk, firmness: Firmness) -> None:
    say(firmness.shortlist_text())
    st.caption(
        "Each point of the triangle is one way to weigh the aims: the nearer a corner, the more that aim counts. "
        "Its colour is the shortlisted design that wins there. I to IV are the paper's sets."
    )
    chart(weight_map(firmness), "weight map")
    table(sensitivity_tables.shortlist(firmness), "shortlist")
    if letter := st.segmented_control("Look at a design, beside the recommendation", list(firmness.letters)):
        alternative(desk, desk.result.design(firmness.letters[letter], firmness.weights), "shortlist", firmness.layout)


def ranges(firmness: Firmness) -> None:
    st.caption("One weight moves at a time, and the other two keep their proportion.")
    table(sensitivity_tables.weight_ranges(firmness), "weight_ranges")
    if len(turns := sensitivity_tables.turns(firmness)):
        st.subheader("What changes beyond those ranges", anchor=False)
        table(turns, "changes", wrapped=True)


def safest(desk: Desk, firmness: Firmness) -> None:
    say(firmness.safest_text())
    alternative(desk, desk.result.design(firmness.survey.safest, firmness.weights), "safest", firmness.layout)
    st.subheader("Machines that stay together", anchor=False)
    say(firmness.together_text())
    if len(pairs := sensitivity_tables.close_pairs(firmness)):
        table(pairs, "pairs")


run_page("Weight sensitivity", show)
