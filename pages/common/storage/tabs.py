"""What a visitor sees of the browser's copy: other tabs' work, and the way to erase it all."""

import streamlit as st

from pages.common.navigation import page_named
from pages.common.session import Session
from pages.common.storage.browser import Storage
from pages.common.widgets import plain

SAFARI = "Safari erases what a site has kept after about a week without a visit."


def storage_notices(session: Session, storage: Storage) -> None:
    if storage.warning:
        st.warning(storage.warning, icon=":material/warning:")
    newer = [other for other in storage.others if other.key in storage.newer - storage.ignored]
    if newer and not session.link:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(plain(f"Another tab has newer work: {newer[0].label}."), icon=":material/tab:")
            st.button("Show it here", type="primary", on_click=_fetch, args=(storage, newer[0].key))
            st.button("Keep the tabs apart", on_click=storage.ignored.add, args=(newer[0].key,))


def kept_work(storage: Storage) -> None:
    with st.sidebar.container(horizontal=True):
        with st.popover("Start afresh", type="tertiary", icon=":material/delete:"):
            st.caption(
                f"Your work is kept in this browser. {SAFARI} To keep it longer, save the study on the Share page.\n\n"
                "This erases it in every tab: plants, rules, scenarios, and the links that withdraw what you have "
                "shared. Shared studies stay shared."
            )
            if st.button("Erase my work", type="primary"):
                forget_session(storage, erase=True)
                st.switch_page(page_named("recommendation"))
        if storage.others:
            with st.popover("Other tabs", type="tertiary", icon=":material/tab:"):
                st.caption("Work that other tabs have kept, the latest first. Undo brings this tab's back.")
                for other in storage.others:
                    st.button(plain(other.label), f"tab {other.key}", on_click=_fetch, args=(storage, other.key))


def forget_session(storage: Storage, erase: bool) -> None:
    if "session" in st.session_state:
        st.session_state["session"].drop_all_work()
    for key in set(st.session_state) - {"storage", "arrived"}:
        del st.session_state[key]
    storage.forget(erase)


def _fetch(storage: Storage, key: str) -> None:
    storage.fetching = key
