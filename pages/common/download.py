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
_OFFERED_SECONDS = 60  # Redraws go on offering a file, since one may come before the browser has fetched it.
_PRESS = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


@dataclass(eq=False)
class _Order:
    """One click on a download button. Unlike the button's own value, it outlives a redraw that is cut short."""

    button: str
    name: str = ""
    data: bytes | None = None
    made_at: float = 0.0
    is_waiting: bool = False  # Its button is on this page, and what the file needs is still being worked out.
    key: str = field(default_factory=lambda: f"file-{uuid.uuid4().hex}")


def download(label: str, name: str, make: Callable[[], bytes], waits: bool = False, **options: Any) -> None:
    """A button for the file that `make` gives. While it `waits`, a click is remembered. A failure shows beside it."""
    orders, key = _orders(), f"download {name}"
    st.button(label, key, icon=":material/download:", on_click=lambda: orders.append(_Order(key)), **options)
    if st.session_state.get(VARIATION):
        name = f"variation_{name}"
    unmade = [order for order in orders if order.button == key and order.data is None]
    if not unmade:
        return
    order = unmade[0]
    order.is_waiting = waits
    if waits:
        st.caption(plain(f"{name} follows once all that it holds is worked out."), width="content")
        return
    try:
        data = server.in_turn(make)
    except InputError as error:
        st.error(plain(f"{name} could not be made. {error}"), icon=":material/error:")
    else:
        order.name, order.made_at, order.data = name, time.monotonic(), data


def send_downloads() -> None:
    """Hand the browser the files that were asked for. Called last on every page, in a hidden container."""
    orders, now = _orders(), time.monotonic()
    for order in list(orders):
        if order.data is not None and now - order.made_at < _OFFERED_SECONDS:
            st.download_button("Fetch", order.data, order.name, key=order.key, on_click="ignore")
            st.html(f'<script>{_PRESS}window.mogaFetch("{order.key}");</script>', unsafe_allow_javascript=True)
        elif order.is_waiting:
            order.is_waiting = False
        else:
            orders.remove(order)


def _orders() -> list[_Order]:
    orders: list[_Order] = st.session_state.setdefault("downloads", [])
    return orders
