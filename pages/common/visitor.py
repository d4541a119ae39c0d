"""Who the present visitor is, and whether they are still there."""

import re
import time
from collections.abc import Callable, Hashable

import streamlit as st
from streamlit.runtime import Runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

_GRACE_SECONDS = 5  # A connection may drop for a moment without the visitor having left.


def account() -> str:
    """The address of whoever is signed in; empty without sign-in."""
    claims = st.user.to_dict()
    return str(claims.get("email", "")).lower() if claims.get("is_logged_in") is True else ""


def person() -> Hashable:
    """Whose share of the queues is used: the account's, or without sign-in the browser's, or else the tab's."""
    context = get_script_run_ctx(suppress_warning=True)
    if context is None:
        return None
    return account() or browser_token(str(st.context.cookies.get("_streamlit_xsrf"))) or context.session_id


def browser_token(cookie: str) -> int | None:
    """Streamlit gives a browser one token against forged requests, and masks it afresh for each tab."""
    found = re.fullmatch(r"2\|([0-9a-f]{8})\|([0-9a-f]{32})\|\d+", cookie)
    return int(found[1] * 4, 16) ^ int(found[2], 16) if found else None


def presence() -> Callable[[], bool]:
    """A test, for any thread, of whether the present visitor is still connected."""
    context = get_script_run_ctx(suppress_warning=True)
    if context is None or not Runtime.exists():
        return lambda: True
    runtime, visitor, last_seen = Runtime.instance(), context.session_id, time.monotonic()

    def is_here() -> bool:
        nonlocal last_seen
        if runtime.is_active_session(visitor):
            last_seen = time.monotonic()
        return time.monotonic() - last_seen < _GRACE_SECONDS

    return is_here
