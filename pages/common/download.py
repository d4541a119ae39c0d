"""Files that are made on a click, in the queue, from what the page holds by then.

Streamlit's own deferred download races with redraws: after a field is left, it fails or gives the earlier file. So a
plain button asks for the file, and a script then presses an unseen download button that holds it.
"""

import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import streamlit as st

from moga_core.errors import InputError
from pages.common import server
from pages.common.widgets import plain

VARIATION = "is variation"  # The key of whether a visitor's own variation of a shared study is shown.
_WANTED, _MADE = "wanted download", "made download"
_OFFERED_SECONDS = 60  # Redraws go on offering a file, since one may come before the browser has fetched it.
_PRESS = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


@dataclass(frozen=True)
class _File:
    name: str
    data: bytes
    key: str = field(default_factory=lambda: f"file-{uuid.uuid4().hex}")
    made_at: float = field(default_factory=time.monotonic)


def download(label: str, name: str, make: Callable[[], bytes], **options: Any) -> None:
    """A button for the file that `make` gives. A failure is shown beside it."""
    state, key = st.session_state, f"download {name}"
    st.button(label, key, icon=":material/download:", on_click=lambda: state.update({_WANTED: key}), **options)
    if state.get(_WANTED) == key:  # Unlike the button's own value, this outlives a redraw that is cut short.
        name = f"variation_{name}" if state.get(VARIATION) else name
        try:
            state[_MADE] = _File(name, server.in_turn(make))
        except InputError as error:
            st.error(plain(f"{name} could not be made. {error}"), icon=":material/error:")


def send_download() -> None:
    """Hand the browser the file that was asked for. Called last on every page, in a hidden container."""
    state = st.session_state
    state.pop(_WANTED, None)
    file: _File | None = state.get(_MADE)
    if file is not None and time.monotonic() - file.made_at < _OFFERED_SECONDS:
        st.download_button("Fetch", file.data, file.name, key=file.key, on_click="ignore")
        st.html(f'<script>{_PRESS}window.mogaFetch("{file.key}");</script>', unsafe_allow_javascript=True)
    else:
        state.pop(_MADE, None)
