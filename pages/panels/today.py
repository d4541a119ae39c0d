"""Today's layout, uploaded or edited."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd
import streamlit as st

from moga_core.readers import Source, read_layout
from pages.common.session import Session
from pages.common.widgets import action


def today_layout(session: Session) -> None:
    plant = session.plant

    def use(cells: Mapping[str, str]) -> None:
        placed = plant.with_current(cells)
        if placed.current != plant.current:
            session.ask(
                placed, session.rules if placed.current else replace(session.rules, fixed=(), max_relocations=None)
            )

    def uploaded() -> None:
        if (file := st.session_state["layout file"]) is not None:
            use(read_layout(Source(file.name, file.getvalue()), plant))

    st.file_uploader("Upload a table of machine and cell", key="layout file", on_change=action(uploaded))
    with st.form("today", border=False):
        st.caption("Or type each machine's cell here, under any names you like.")
        cells = pd.DataFrame({"Machine": plant.machines, "Cell today": plant.current or ("",) * len(plant.machines)})
        edited = st.data_editor(
            cells, disabled=["Machine"], hide_index=True, key=f"today {session.edition}", placeholder=""
        )
        if st.form_submit_button("Use this layout"):
            use(dict(zip(plant.machines, edited["Cell today"].fillna(""), strict=True)))
            st.rerun()
