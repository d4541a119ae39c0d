"""The limit on lead time, and the chart of designs in which a click chooses one."""

import streamlit as st

from moga_core.analyses.lead_time import TRADE_OFF, trade_off
from pages.common.answers import answer_of
from pages.common.designs import choose, chosen_notice
from pages.common.fields import number_field
from pages.common.session import Session
from pages.common.tables import table
from pages.common.widgets import CHART_OPTIONS, action, say

_CLICKS = "trade-off clicks"


def quicker_designs(session: Session) -> None:
    number_field(
        "Limit on lead time (% of today's)",
        "max lead time",
        session.rules.max_lead_time,
        lambda share: session.change_rules(max_lead_time=share),
        share=True,
        help="The search then seeks designs within this limit, and recommends the best of them.",
        placeholder="none",
        width=260,
    )
    answer = answer_of(session, TRADE_OFF)
    if answer is None:
        return
    study, state = session.study, st.session_state
    # A chart keeps its selection, and would not report a second click on the same point. So each click gets a new one.
    key = f"trade-off {state.get(_CLICKS, 0)}"

    def pick(place: int) -> None:
        choose(session, answer[place].design(session.study))

    def clicked() -> None:
        state[_CLICKS] = state.get(_CLICKS, 0) + 1
        points = [point for point in state[key].selection.points if point["curve_number"] == 0]
        if points:
            pick(points[0]["point_index"])

    say(trade_off.sentence(study, answer))
    options = CHART_OPTIONS | {"displayModeBar": False}
    chart = trade_off.chart(study, answer)
    st.plotly_chart(chart, key=key, config=options, on_select=action(clicked), selection_mode="points")
    st.caption("Click a design in the chart, or its number here, to choose it for every page.")
    with st.container(horizontal=True):
        for place, each in enumerate(answer):
            is_chosen = (each.cells, each.allocation) == (study.design.cells, study.design.allocation)
            st.button(str(place + 1), f"trade-off choice {place}", on_click=action(pick, place), disabled=is_chosen)
        chosen_notice(session)
    table(trade_off.table(study, answer), TRADE_OFF.name)
