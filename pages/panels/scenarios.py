"""Keep the present answer as a scenario, and see those kept side by side."""

from dataclasses import replace
from typing import Any

import streamlit as st

from moga_core.analyses.floor import FLOOR
from moga_core.analyses.lead_time import LEAD_TIME
from moga_core.analyses.protocol import Analysis
from moga_core.analyses.scenarios import choosing_scenario, keeping_scenario, scenarios_section
from moga_core.designs.lead_time import why_no_lead_time
from moga_core.designs.scenarios import MAX_NAME, Scenario
from pages.common.answers import answer_of, is_running
from pages.common.sections import show_section
from pages.common.session import Session
from pages.common.widgets import action, plain, remembered


def scenarios(session: Session) -> None:
    def keep() -> None:
        session.change(keeping_scenario(session.study, session.drafts.get("scenario name", "")), "keeping a scenario")
        session.drafts["scenario name"] = ""

    st.caption("Keep this answer, change the cells, a rule or a machine, and keep that too, to see them side by side.")
    is_waiting = _work_out_figures(session)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        looks = {"placeholder": "optional", "max_chars": MAX_NAME, "width": 260}
        remembered(st.text_input, "Name of the scenario", session.drafts, "scenario name", "", **looks)
        st.button("Keep this scenario", icon=":material/bookmark:", on_click=action(keep), disabled=is_waiting)
    show_section(scenarios_section(session.study))
    with st.container(horizontal=True):
        for place, scenario in enumerate(session.study.scenarios):
            with st.popover(plain(scenario.name), key=f"scenario {place}"):
                for cell, machines in scenario.cells:
                    st.markdown(f"**{plain(cell)}:** {plain(', '.join(machines))}")
                st.button("Go back to this design", f"use scenario {place}", on_click=action(_use, session, scenario))
                st.button("Remove", f"remove scenario {place}", on_click=action(_remove, session, scenario))


def _work_out_figures(session: Session) -> bool:
    """Start what a scenario counts, and say whether any of it is still under way."""
    counted: list[Analysis[Any]] = [FLOOR]
    if not why_no_lead_time(session.result.problem.given_plant, session.study.flow):
        counted.append(LEAD_TIME)
    for analysis in counted:
        answer_of(session, analysis)
    return session.is_busy or any(is_running(session, analysis) for analysis in counted)


def _use(session: Session, scenario: Scenario) -> None:
    session.ask(
        rules=scenario.rules,
        weights=scenario.weights,
        what=f"going back to {scenario.name}",
        then=lambda solved: choosing_scenario(solved, scenario),
    )


def _remove(session: Session, scenario: Scenario) -> None:
    others = tuple(other for other in session.study.scenarios if other is not scenario)
    session.change(replace(session.study, scenarios=others), f"removing {scenario.name}")
