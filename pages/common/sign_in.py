"""Optional sign-in. When it is on, nothing shows before it."""

import logging
import threading
from pathlib import Path
from typing import NoReturn

import streamlit as st
from streamlit.components import v2

from moga_core.errors import InputError
from moga_core.hosting.access import Access, BrokenSignIn, access_from
from pages.common import server
from pages.common.navigation import all_pages
from pages.common.widgets import action, plain

_log = logging.getLogger(__name__)
_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_was_on = threading.Event()  # Streamlit rereads the secrets file, and losing it must not open the server.


def require_sign_in() -> None:
    """Stop the page unless sign-in is off, or the visitor has signed in and is allowed."""
    access = _access()
    if access is None:
        return
    claims = st.user.to_dict()
    if claims.get("is_logged_in") is not True:
        _ask(access)
    if refusal := access.refusal(claims):
        _refuse(refusal)
    if not st.session_state.get("arrived"):
        _hide_menu()
        _bookmark("return")
        st.stop()
    with st.sidebar.container(horizontal=True, vertical_alignment="center"):
        st.caption(plain(str(claims["email"])))
        st.button("Sign out", type="tertiary", icon=":material/logout:", on_click=st.logout)


def _access() -> Access | None:
    try:
        access = access_from(server.settings())
        if access is None and _was_on.is_set():
            raise BrokenSignIn("Its settings have gone. To run without sign-in, restart the server.")
    except InputError as error:
        if isinstance(error, BrokenSignIn):
            _was_on.set()
        _log.error("Nobody can sign in. %s", error)
        _door()
        st.error("This server is not set up properly, so nobody can enter. Tell whoever runs it: its log says why.")
        st.stop()
    if access is not None:
        _was_on.set()
    return access


def _ask(access: Access) -> NoReturn:
    _door()
    st.markdown("Sign in to go on. If you followed a link, you will be taken to it afterwards.")
    for provider in access.providers:
        label = "Sign in" if provider is None else plain(f"Sign in with {provider.capitalize()}")
        st.button(label, type="primary", icon=":material/login:", on_click=action(st.login, provider))
    _bookmark("keep")
    st.stop()


def _refuse(reason: str) -> NoReturn:
    _log.warning("A visitor was refused: %r", reason)
    _door()
    st.error(plain(f"{reason} Ask whoever runs this server, or sign out and use another account."))
    st.button("Sign out", icon=":material/logout:", on_click=st.logout)
    _bookmark("keep")
    st.stop()


def _door() -> None:
    _hide_menu()
    st.title("MOGA Cells", anchor=False)


def _hide_menu() -> None:
    """With every page still listed, since Streamlit would otherwise rewrite the address."""
    st.navigation(all_pages(), position="hidden")


def _bookmark(step: str) -> None:
    """The provider sends everyone back to the home page, so the browser keeps the address that was asked for."""
    v2.component("moga_bookmark", js=_SCRIPT)(
        key=f"bookmark {step}",
        data={"step": step, "base": st.get_option("server.baseUrlPath").strip("/")},
        on_arrived_change=lambda: st.session_state.update(arrived=True),
    )
