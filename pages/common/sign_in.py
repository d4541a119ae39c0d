"""Optional sign-in. When it is on, nothing shows before it."""

import streamlit as st

from pages.common import server


def require_sign_in() -> None:
    """Stop the page unless sign-in is off, or the visitor has signed in and is allowed."""
    allowed = server.setting("MOGA_ALLOWED_USERS").lower().replace(",", " ").split()
    if allowed and str(st.user.get("email", "")).lower() not in allowed:
        st.button("Sign in", on_click=st.login)
        st.stop()
