"""Designs that the user types, uploads or keeps."""

from dataclasses import replace
from functools import partial

import streamlit as st

from moga_core.analyses.comparison import OURS, TODAY, comparison_of
from moga_core.analyses.comparison.tables import difference
from moga_core.designs.design_input import typed_design, uploaded_design
from moga_core.designs.differences import change_text
from moga_core.designs.entry import Entry
from moga_core.readers import Source
from moga_core.studies.study import MAX_TITLE
from moga_core.words import listing
from pages.common import server
from pages.common.designs import choose
from pages.common.session import Session
from pages.common.tables import table
from pages.common.widgets import action, plain, remembered, say


def own_designs(session: Session) -> None:
    problem, drafts = session.result.problem, session.drafts

    def keep(cells: tuple[int, ...]) -> None:
        name = drafts.get("design name", "").strip() or session.study.unused_name()
        session.change(session.study.keeping(name, cells), f"adding {name}")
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
    how = f"Groups of names, or a cell for each machine in this order: {order}."
    if problem.cell_plant.has_choices:
        how += " A work centre's name stands for all its machines."
    st.caption(plain(how))
    st.button("Add the design", type="primary", on_click=action(add_typed))
    st.file_uploader(
        "Or upload a table of machine and cell, such as our own download",
        key="design file",
        on_change=action(add_uploaded),
    )
    kept_designs(session)
    two_designs(session)


def kept_designs(session: Session) -> None:
    study = session.study

    def remove(gone: Entry) -> None:
        named = tuple(entry for entry in session.study.named if entry != gone)
        session.change(replace(session.study, named=named), f"removing {gone.name}")

    for entry in study.named:
        design = session.result.score(entry.cells, study.weights, entry.allocation)
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            score = " ".join(design.broken) or f"Closeness {design.closeness:.3f}."
            st.markdown(f"**{plain(entry.name)}**  \n{plain(score)}", width="stretch")
            if study.is_chosen(design):
                st.caption("This is the chosen design.", width="content")
            else:
                st.button("Choose it", f"choose kept {entry.name}", on_click=action(choose, session, design))
            st.button("Remove", key=f"remove {entry.name}", on_click=action(remove, entry))


def two_designs(session: Session) -> None:
    comparison = comparison_of(session.study)
    if len(comparison.names) < 2:
        return
    st.subheader("The difference between two designs", anchor=False)
    names = sorted(comparison.names, key=lambda name: (name != OURS, name != TODAY, name))
    with st.container(horizontal=True):
        one = remembered(st.selectbox, "First", session.drafts, "First design", names[0], options=names)
        other = remembered(st.selectbox, "Second", session.drafts, "Second design", names[1], options=names)
    first, second = comparison.grouping(one), comparison.grouping(other)
    change = change_text(first, second)
    say(f"The second {change}." if change else "The two are the same design.")
    table(difference(first, second, (one, other)), "difference")
    if not session.study.is_chosen(comparison.design(other)):
        st.button("Choose the second", on_click=action(choose, session, comparison.design(other)))
