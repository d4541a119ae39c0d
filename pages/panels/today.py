"""Today's layout, uploaded or edited."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd
import streamlit as st

from moga_core.readers import Source, read_layout
from pages.common.editors import table_editor
from pages.common.session import Session
from pages.common.widgets import action

_CELL = "Cell today"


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

    def entered(edited: pd.DataFrame) -> None:
        use(dict(zip(plant.machines, edited[_CELL], strict=True)))

    st.file_uploader("Upload a table of machine and cell", key="layout file", on_change=action(uploaded))
    st.caption("Or type each machine's cell here, under any names you like.")
    cells = pd.DataFrame({"Machine": plant.machines, _CELL: plant.current or ("",) * len(plant.machines)})
    table_editor(session, "today", cells, [_CELL], entered, "Use this layout")
