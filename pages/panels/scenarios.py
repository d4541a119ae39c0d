"""Keep the present answer as a scenario, and see those kept side by side."""

import streamlit as st

from moga_core.analyses.scenarios import scenarios_table
from moga_core.designs.money import money_of
from moga_core.designs.scenarios import MAX_NAME, NO_CLOSENESS, Scenario, with_scenario
from pages.common.session import Session
from pages.common.tables import table
from pages.common.widgets import action, plain, remembered
from pages.panels.floor_plan import PLANNING, current_plan


def scenarios(session: Session) -> None:
    """The money is that of the floor plan, so the page should have asked for one."""
    current_plan(session)
    kept, planning = session.study.scenarios, session.background.get(PLANNING)
    must_wait = session.is_busy or (planning is not None and planning.is_running)

    def keep() -> None:
        study = session.study
        money = money_of(study.floor_plan or study.grouping, study.rates)
        new = Scenario.of(study.grouping, study.weights, money, session.drafts.get("scenario name", ""))
        session.note(scenarios=with_scenario(study.scenarios, new))
        session.drafts["scenario name"] = ""

    def use(scenario: Scenario) -> None:
        session.ask(rules=scenario.rules, weights=scenario.weights)

    def remove(scenario: Scenario) -> None:
        session.note(scenarios=tuple(other for other in session.study.scenarios if other is not scenario))

    st.caption("Keep this answer, change the cells, a rule or a machine, and keep that too, to see them side by side.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        looks = {"placeholder": "optional", "max_chars": MAX_NAME, "width": 260}
        remembered(st.text_input, "Name of the scenario", session.drafts, "scenario name", "", **looks)
        st.button("Keep this scenario", icon=":material/bookmark:", on_click=action(keep), disabled=must_wait)
    if not kept:
        return
    table(scenarios_table(kept), "scenarios", wrapped=True)
    st.caption(NO_CLOSENESS)
    with st.container(horizontal=True):
        for place, scenario in enumerate(kept):
            with st.popover(plain(scenario.name), key=f"scenario {place}"):
                for cell, machines in scenario.cells:
                    st.markdown(f"**{plain(cell)}:** {plain(', '.join(machines))}")
                st.button("Solve with its rules and weights", f"use scenario {place}", on_click=action(use, scenario))
                st.button("Remove", f"remove scenario {place}", on_click=action(remove, scenario))
