"""How a design deals out work centres, and the parts that it splits."""

import streamlit as st

from moga_core.designs import allocation_tables
from moga_core.designs.allocation_words import allocation_notes
from moga_core.designs.grouping import Grouping
from pages.common.tables import table
from pages.common.widgets import say


def work_centres(grouping: Grouping) -> None:
    if not grouping.problem.cell_plant.has_choices:
        return
    st.subheader("How the work centres are dealt out", anchor=False)
    st.caption("How many machines each cell gets, and their load.")
    table(allocation_tables.dealt_out(grouping), "work_centres", wrapped=True)
    say(allocation_notes(grouping))
    if len(split := allocation_tables.split_parts(grouping)):
        with st.expander("The routes of the split parts"):
            table(split, "split_parts", most=200, wrapped=True)
