"""Designs that the user types, uploads or keeps."""

from functools import partial

import streamlit as st

from moga_core.analyses.comparison import Entry
from moga_core.designs.design_input import typed_design, uploaded_design
from moga_core.designs.design_tables import machine_cells
from moga_core.designs.grouping import Grouping
from moga_core.readers import Source
from moga_core.render.sheets import csv_bytes
from moga_core.studies.study import MAX_TITLE
from moga_core.words import listing
from pages.common import server
from pages.common.download import download
from pages.common.session import Session
from pages.common.widgets import action, plain, remembered


def own_designs(session: Session) -> None:
    problem, drafts = session.result.problem, session.drafts

    def keep(cells: tuple[int, ...]) -> None:
        session.study = session.study.keeping(
            drafts.get("design name", "").strip() or session.study.unused_name(), cells
        )
        drafts["design name"] = ""

    def add_typed() -> None:
        keep(typed_design(problem, drafts.get("design text", "")))
        drafts["design text"] = ""

    def add_uploaded() -> None:
        if (file := st.session_state["design file"]) is not None:
            keep(server.in_turn(partial(uploaded_design, problem, Source(file.name, file.getvalue()))))

    remembered(
        st.text_input, "Name", drafts, "design name", "", placeholder=session.study.unused_name(), max_chars=MAX_TITLE
    )
    example = "M1, M2 | M3, M4   or   1 1 2 2 1   or   11221"
    remembered(st.text_area, "The design", drafts, "design text", "", placeholder=example, height=80)
    order = listing(problem.cell_plant.machines, 40)
    centres = " A work centre's name stands for all its machines." * problem.cell_plant.has_choices
    st.caption(plain(f"Groups of names, or a cell for each machine in this order: {order}.{centres}"))
    st.button("Add the design", type="primary", on_click=action(add_typed))
    st.file_uploader(
        "Or upload a table of machine and cell, such as our own download",
        key="design file",
        on_change=action(add_uploaded),
    )
    kept_designs(session)


def kept_designs(session: Session) -> None:
    def remove(gone: Entry) -> None:
        session.note(named=tuple(entry for entry in session.study.named if entry != gone))

    for place, entry in enumerate(session.study.named, 1):
        design = session.result.score(entry.cells, session.study.weights, entry.allocation)
        grouping = Grouping.of(session.result, design, session.study.weights)
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            score = " ".join(design.broken) or f"Closeness {design.closeness:.3f}."
            st.markdown(f"**{plain(entry.name)}**  \n{plain(score)}", width="stretch")
            download("CSV", f"design_{place}.csv", partial(_as_csv, grouping))
            st.button("Remove", key=f"remove {entry.name}", on_click=action(remove, entry))


def _as_csv(grouping: Grouping) -> bytes:
    return csv_bytes(machine_cells(grouping))
