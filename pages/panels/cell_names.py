"""The user's own names for the cells."""

from dataclasses import replace
from functools import partial

import streamlit as st

from pages.common.session import Session
from pages.common.widgets import bound, plain


def rename_cells(session: Session) -> None:
    def rename(label: int, name: str) -> None:
        study = session.study
        session.change(replace(study, cell_names=study.grouping.renamed(label, name)), "the name of a cell")

    with st.popover(
        "Rename the cells", type="tertiary", icon=":material/edit:", key="rename", on_change="rerun"
    ) as box:
        if not box.open:
            return
        st.caption("Empty a name to get the usual one back.")
        for place, cell in enumerate(session.study.grouping.cells, 1):
            label = plain(f"Name of cell {place}")
            bound(st.text_input, label, f"cell name {place}", cell.name, partial(rename, cell.label))
