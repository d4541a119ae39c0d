"""Moving machines by hand."""

import streamlit as st

from moga_core.analysis.comparison import is_news
from moga_core.analysis.what_if import moved, scored
from moga_core.studies.study import MAX_TITLE
from pages.common.designs import alternative, offer_take_in
from pages.common.desk import Desk
from pages.common.widgets import action, bound
from pages.panels.own_designs import kept_designs


def what_if(desk: Desk) -> None:
    result, chosen = desk.result, desk.study.layout
    start = (result, desk.study.design.cells)
    begun, layout = desk.drafts.get("what if", (None, chosen))
    if begun != start:
        layout = chosen
    design = scored(result, layout, desk.study.weights)
    cells = {cell.name: cell.slot for cell in chosen.cells}

    def move(cell: str) -> None:
        desk.drafts["what if"] = (start, moved(layout, machine, cells[cell]))

    def keep() -> None:
        desk.study = desk.study.keeping(
            st.session_state["what if name"].strip() or desk.study.unused_name(), design.cells
        )
        st.session_state["what if name"] = ""

    st.caption("Start from the chosen design, and put any machine in another cell.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        machine = result.machines.index(st.selectbox("Machine", result.machines))
        bound(st.selectbox, "Its cell", "what if cell", layout.title(layout.labels[machine]), move, options=list(cells))
        st.button("Start again", on_click=action(desk.drafts.pop, "what if", None))
    alternative(desk, design, "what if", layout=layout)
    if is_news(result, design):
        offer_take_in(desk, "You have found a design that the front lacks.", [design])
    with st.form("keep", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            "Keep it for comparison and download, under the name",
            key="what if name",
            placeholder=desk.study.unused_name(),
            max_chars=MAX_TITLE,
        )
        st.form_submit_button("Keep", on_click=action(keep))
    kept_designs(desk)
