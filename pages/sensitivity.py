"""How firm the choice is."""

import streamlit as st

from moga_core.analyses.sensitivity import robustness_of
from moga_core.analyses.sensitivity.section import findings_section, map_section
from pages.common.designs import alternative
from pages.common.page import run_page
from pages.common.sections import show_section
from pages.common.session import Session
from pages.common.widgets import tabs
from pages.panels.reruns import reruns


def show(session: Session) -> None:
    show_section(map_section(session.study))
    tabs(
        "sensitivity", {"What changes": lambda: findings(session), "Rerun with other weights": lambda: reruns(session)}
    )


def findings(session: Session) -> None:
    show_section(findings_section(session.study))
    robustness = robustness_of(session.study)
    rows = {**robustness.letters, "The safest": robustness.survey.safest}
    if name := st.segmented_control("Look at a design, beside the recommendation", list(rows)):
        alternative(session, session.result.design(rows[name], robustness.weights), "shortlist", robustness.grouping)


run_page("Weight sensitivity", show)
