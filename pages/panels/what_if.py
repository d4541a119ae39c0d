"""Moving machines by hand."""

import streamlit as st

from moga_core.analysis.comparison import is_news
from moga_core.analysis.what_if import moved, scored
from moga_core.studies.study import MAX_TITLE
from pages.common.designs import alternative, offer_take_in
from pages.common.session import Session
from pages.common.widgets import action, bound
from pages.panels.own_designs import kept_designs


def what_if(session: Session) -> None:
    result, chosen = session.result, session.study.grouping
    start = (result, session.study.design.cells)
    begun, grouping = session.drafts.get("what if", (None, chosen))
    if begun != start:
        grouping = chosen
    design = scored(result, grouping, session.study.weights)
    cells = {cell.name: cell.slot for cell in chosen.cells}

    def move(cell: str) -> None:
        session.drafts["what if"] = (start, moved(grouping, machine, cells[cell]))

    def keep() -> None:
        session.study = session.study.keeping(
            st.session_state["what if name"].strip() or session.study.unused_name(), design.cells
        )
        st.session_state["what if name"] = ""

    st.caption("Start from the chosen design, and put any machine in another cell.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        machine = result.machines.index(st.selectbox("Machine", result.machines))
        bound(
            st.selectbox,
            "Its cell",
            "what if cell",
            grouping.title(grouping.labels[machine]),
            move,
            options=list(cells),
        )
        st.button("Start again", on_click=action(session.drafts.pop, "what if", None))
    alternative(session, design, "what if", grouping=grouping)
    if is_news(result, design):
        offer_take_in(session, "You have found a design that the front lacks.", [design])
    with st.form("keep", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            "Keep it for comparison and download, under the name",
            key="what if name",
            placeholder=session.study.unused_name(),
            max_chars=MAX_TITLE,
        )
        st.form_submit_button("Keep", on_click=action(keep))
    kept_designs(session)
