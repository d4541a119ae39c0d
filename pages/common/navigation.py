"""The list of pages."""

from contextvars import ContextVar
from pathlib import Path

import streamlit as st

_FOLDER = Path(__file__).resolve().parent.parent
TITLES = {
    "recommendation": "Recommendation",
    "plant": "Plant",
    "floor_plan": "Floor and money",
    "lead_time": "Lead time",
    "objective_space": "Objective space",
    "sensitivity": "Weight sensitivity",
    "comparison": "Comparison",
    "share": "Share",
}
# Addresses without an entry in the menu. The home page has none but the root, and the rules' leads to the Plant page.
HIDDEN = ("recommendation", "shop_floor")
PLANT_TAB = "plant tab"  # The key of the Plant page's tabs.
_routed = ContextVar("routed", default=False)


def page_named(name: str) -> st.Page:
    is_home = name == "recommendation"
    return st.Page(_FOLDER / f"{name}.py", title=TITLES[name], default=is_home, url_path="home" if is_home else name)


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


def all_pages() -> list[st.Page]:
    hidden = [st.Page(_FOLDER / f"{name}.py", url_path=name, visibility="hidden") for name in HIDDEN]
    return [*map(page_named, TITLES), *hidden]


def _menu() -> st.Page:
    return st.navigation(all_pages(), position="top")
