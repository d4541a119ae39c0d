"""Take the study away: as a link, a report or a file."""

from functools import partial
from urllib.parse import urlsplit

import streamlit as st

from moga_core.render.downloads import STUDY
from moga_core.studies.file import read_study, study_bytes
from moga_core.studies.store import StoreError
from moga_core.studies.study import MAX_NOTE, MAX_TITLE
from pages.common import server
from pages.common.designs import downloads
from pages.common.download import download
from pages.common.page import run_page
from pages.common.session import Session
from pages.common.widgets import action, bound

LINKS_SHOWN = 50


def show(session: Session) -> None:
    if (secret := st.query_params.get("withdraw")) is not None:
        withdraw(secret)
        return
    study = session.shown
    bound(st.text_input, "Title", "title", study.title, lambda title: session.note(title=title), max_chars=MAX_TITLE)
    about = "A note for the readers"
    bound(st.text_area, about, "note", study.note, lambda note: session.note(note=note), max_chars=MAX_NOTE)

    def share() -> None:
        study_id, secret = server.in_turn(partial(server.store().share, session.shown))
        session.links.append((study_id, secret))

    st.subheader("As a link", anchor=False)
    st.caption(
        "The link holds the study as it is now: plant, rules, weights, designs and finished analyses. Anyone who "
        "has it and can reach this server may explore it, and nothing they do changes it."
    )
    st.button("Share", type="primary", icon=":material/link:", on_click=action(share), disabled=session.is_solving)
    with st.container():
        links(session)

    st.subheader("As files", anchor=False)
    downloads(session)
    st.subheader("As a saved study", anchor=False)
    download("Save the study (JSON)", STUDY, lambda: study_bytes(study))

    def open_file() -> None:
        if (file := st.session_state["study file"]) is not None:
            session.open(server.in_turn(partial(read_study, file.getvalue())))
            st.toast("The study is open.")

    st.file_uploader("Open a saved study, in place of this one", key="study file", on_change=action(open_file))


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
            st.markdown("**Keep this one secret.** It withdraws the first, and only this browser remembers it.")
            st.code(f"{home}/share?withdraw={secret}", language=None, wrap_lines=True)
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
