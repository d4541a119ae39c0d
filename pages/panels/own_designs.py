"""Designs that the user types, uploads or keeps."""

from functools import partial

import streamlit as st

from moga_core.analysis.comparison import Entry
from moga_core.analysis.design_input import typed_design, uploaded_design
from moga_core.analysis.grouping import Grouping
from moga_core.readers import Source
from moga_core.reports.design_tables import machine_cells
from moga_core.reports.sheets import csv_bytes
from moga_core.studies.study import MAX_TITLE
from moga_core.words import listing
from pages.common.session import Session
from pages.common.widgets import action, download, plain


def own_designs(session: Session) -> None:
    problem = session.result.problem

    def add() -> None:
        state = st.session_state
        file, text = state["design file"], state["design text"]
        use_file = file is not None and not text.strip()
        cells = (
            uploaded_design(problem, Source(file.name, file.getvalue())) if use_file else typed_design(problem, text)
        )
        session.study = session.study.keeping(state["design name"].strip() or session.study.unused_name(), cells)
        state["design name"] = state["design text"] = ""

    with st.form("own design"):
        st.text_input("Name", key="design name", placeholder=session.study.unused_name(), max_chars=MAX_TITLE)
        st.text_area(
            "The design",
            key="design text",
            placeholder="1 1 2 2 1   or   11221   or   M1, M2 | M3, M4",
            height=80,
        )
        st.caption(
            plain(f"Groups of names, or a cell for each machine in this order: {listing(problem.plant.machines, 40)}.")
        )
        st.file_uploader("Or a table of machine and cell, such as our own download", key="design file")
        st.form_submit_button("Add the design", type="primary", on_click=action(add))
    kept_designs(session)


def kept_designs(session: Session) -> None:
    def remove(gone: Entry) -> None:
        session.note(named=tuple(entry for entry in session.study.named if entry != gone))

    for place, entry in enumerate(session.study.named, 1):
        design = session.result.score(entry.cells, session.study.weights)
        grouping = Grouping.of(session.result, entry.cells, session.study.weights)
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            score = " ".join(design.broken) or f"Closeness {design.closeness:.3f}."
            st.markdown(f"**{plain(entry.name)}**  \n{plain(score)}", width="stretch")
            download("CSV", f"design_{place}.csv", partial(_as_csv, grouping))
            st.button("Remove", key=f"remove {entry.name}", on_click=action(remove, entry))


def _as_csv(grouping: Grouping) -> bytes:
    return csv_bytes(machine_cells(grouping))
