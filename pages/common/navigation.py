"""The list of pages."""

from contextvars import ContextVar
from pathlib import Path

import streamlit as st

_FOLDER = Path(__file__).resolve().parent.parent
_TITLES = {
    "recommendation": "Recommendation",
    "plant": "Plant",
    "shop_floor": "Shop floor",
    "objective_space": "Objective space",
    "sensitivity": "Weight sensitivity",
    "comparison": "Comparison",
    "share": "Share",
}
_routed = ContextVar("routed", default=False)


def page_named(name: str) -> st.Page:
    return st.Page(_FOLDER / f"{name}.py", title=_TITLES[name], default=name == "recommendation")


def route() -> None:
    token = _routed.set(True)
    try:
        _menu().run()
    finally:
        _routed.reset(token)


def ensure_menu() -> None:
    """On a fresh server, a link straight to a page skips `app.py`, and Streamlit lists the files in its place."""
    if not _routed.get():
        _menu()


def _menu() -> st.Page:
    return st.navigation([page_named(name) for name in _TITLES], position="top")
