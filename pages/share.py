"""Take the study away: as a link, a report or a file."""

from dataclasses import replace
from functools import partial
from typing import Any
from urllib.parse import urlsplit

import streamlit as st

from moga_core.readers import Source
from moga_core.render.downloads import REPORT, STUDY, WORKBOOK, ZIP, files
from moga_core.render.floor_files import DXF, SVG
from moga_core.studies.file import read_study, study_bytes
from moga_core.studies.store import StoreError
from moga_core.studies.study import MAX_NOTE, MAX_TITLE
from pages.common import server
from pages.common.answers import work_out_proposal
from pages.common.download import download
from pages.common.page import run_page
from pages.common.session import Session
from pages.common.storage.tabs import SAFARI
from pages.common.widgets import action, bound, file_field

LINKS_SHOWN = 50
_MAIN_FILES = {
    REPORT: "Report (HTML)",
    WORKBOOK: "Workbook (Excel)",
    ZIP: "All tables (zip of CSVs)",
    SVG: "Floor plan (SVG)",
    DXF: "Floor plan for CAD (DXF)",
}
_LISTS = {
    "machine_cells.csv": "Machine cells (CSV)",
    "part_families.csv": "Part families (CSV)",
    "move_list.csv": "Move list (CSV)",
    "routings_by_cell.csv": "Routings by cell (CSV)",
    "positions.csv": "Positions (CSV)",
}


def show(session: Session) -> None:
    if (secret := st.query_params.get("withdraw")) is not None:
        withdraw(secret)
        return

    def write(field: str, text: str) -> None:
        changes: dict[str, Any] = {field: text}
        session.change(replace(session.study, **changes), f"the {field}")

    def share() -> None:
        study_id, secret = server.in_turn(partial(server.store().share, session.shown))
        session.links.append((study_id, secret))

    study = session.shown
    bound(st.text_input, "Title", "title", study.title, partial(write, "title"), max_chars=MAX_TITLE)
    bound(st.text_area, "A note for the readers", "note", study.note, partial(write, "note"), max_chars=MAX_NOTE)
    is_complete = work_out_proposal(session, quiet=True)

    st.subheader("As a link", anchor=False)
    st.caption(
        "A link holds the study as it was when you clicked Share, so share again after a change. Anyone who "
        "has it and can reach this server may explore it, and nothing they do changes it."
    )
    st.button("Share", type="primary", icon=":material/link:", on_click=action(share), disabled=not is_complete)
    with st.container():
        links(session)
    st.subheader("As files", anchor=False)
    downloads(session, waits=not is_complete)
    st.subheader("As a saved study", anchor=False)
    saved_study(session)


def downloads(session: Session, waits: bool) -> None:
    study = session.shown
    offered = study.remembered("files", partial(files, study))
    with st.container(horizontal=True, vertical_alignment="center"):
        for name, label in _MAIN_FILES.items():
            if waits or name in offered:  # The floor's files are offered while it is still being planned.
                kind = "primary" if name == REPORT else "secondary"
                download(label, name, offered.get(name, bytes), waits, type=kind)
    with st.container(horizontal=True, vertical_alignment="center"):
        for name, label in _LISTS.items():
            if name in offered:
                download(label, name, offered[name], waits, type="tertiary")


def saved_study(session: Session) -> None:
    def open_file(file: Source) -> None:
        study = server.in_turn(partial(read_study, file.data))
        session.act(lambda workspace: workspace.opening(study), "opening the saved study")
        session.news = "The study is open."

    download("Save the study (JSON)", STUDY, partial(study_bytes, session.shown))
    file_field("Open a saved study, in place of this one", "study file", open_file)


def links(session: Session) -> None:
    shared = session.links[-LINKS_SHOWN:]
    try:
        shared = [link for link in shared if server.store().is_shared(link[0])]
    except StoreError:
        st.warning("Your links may not open at present, since the store of shared studies does not answer.")
    home = (st.context.url or "").rstrip("/").removesuffix("/share")
    for place, (study_id, secret) in enumerate(reversed(shared)):
        with st.container(border=True) if place == 0 else st.expander("An earlier link"):
            st.markdown("**Send this link**")
            st.code(f"{home}/?study={study_id}", language=None, wrap_lines=True)
            st.markdown("**Keep this one secret.** It withdraws the first.")
            st.code(f"{home}/share?withdraw={secret}", language=None, wrap_lines=True)
            st.caption(f"Only this browser remembers it, so copy it to a safe place. {SAFARI}")
    if shared and urlsplit(home).hostname in ("localhost", "127.0.0.1"):
        st.info(
            "This dashboard runs on your own computer, so the link opens only here. "
            "Send the report, or host the dashboard on a server."
        )


def withdraw(secret: str) -> None:
    if st.session_state.get("withdrawn") == secret:
        st.success("The link is withdrawn, and its study is deleted from this server.")
        return
    server.store().study_id_for(secret)
    st.warning("This withdraws a shared link, and deletes its study from this server. It cannot be undone.")
    # A button, since mail and chat programs open links by themselves to preview them.
    if st.button("Withdraw the link", type="primary"):
        server.store().withdraw(secret)
        st.session_state["withdrawn"] = secret
        st.rerun()


run_page("Share", show)
