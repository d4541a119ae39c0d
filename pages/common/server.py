"""What all visitors share: the server's settings, its queue of work and its store."""

import os
import re
import threading
import time
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

import streamlit as st
from streamlit.runtime import Runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from moga_core.errors import InputError
from moga_core.hosting.queue import WorkQueue
from moga_core.studies.study import Study

if TYPE_CHECKING:
    from moga_core.studies.store import Store

_GRACE_SECONDS = 5  # A connection may drop for a moment without the visitor having left.
_making_queue = threading.Lock()


def settings() -> dict[str, Any]:
    """Streamlit's secrets, and for what they lack the environment: the order that Streamlit itself imposes."""
    try:
        secrets = st.secrets.to_dict()
    except (OSError, ValueError) as error:
        # Streamlit raises the same class for a file that is absent and for one that it cannot parse.
        if getattr(error, "error_id", None) != "no-secrets-found":
            raise InputError(f"The server's secrets file cannot be read. {error}") from None
        secrets = {}
    return {name: value for name, value in os.environ.copy().items() if name.startswith("MOGA_")} | secrets


def setting(name: str) -> str:
    """Empty if it is not set."""
    return str(settings().get(name, "")).strip()


def _amount(name: str, default: int, least: int = 1) -> int:
    text = setting(name) or str(default)
    if not re.fullmatch("[0-9]{1,9}", text) or int(text) < least:
        raise InputError(f"The server's setting {name} must be a whole number from {least} to 999999999.")
    return int(text)


def queue() -> WorkQueue:
    with _making_queue:
        return _queue()


@cache  # Any client can empty Streamlit's caches, and a second queue would double the bounds.
def _queue() -> WorkQueue:
    return WorkQueue(
        running=_amount("MOGA_SOLVES_AT_ONCE", 2),
        waiting=_amount("MOGA_QUEUE_LENGTH", 20, least=0),
        seconds=_amount("MOGA_SOLVE_SECONDS", 600),
    )


@st.cache_resource(show_spinner=False)
def store() -> "Store":
    from moga_core.studies.store import DEFAULT_MB, MB, Store  # Slow to import, and the first page does without it.

    return Store(setting("MOGA_DATABASE_URL") or None, _amount("MOGA_STORE_MB", DEFAULT_MB) * MB)


def shared_study(study_id: str) -> Study:
    """The store is asked every time, so that the cache cannot outlive a withdrawal."""
    return _opened(study_id) if store().is_shared(study_id) else store().open(study_id)


@st.cache_resource(max_entries=8, ttl=3600, show_spinner="Opening the shared study")
def _opened(study_id: str) -> Study:
    return store().open(study_id)


def presence() -> Callable[[], bool]:
    """A test, for any thread, of whether the present visitor is still connected."""
    context = get_script_run_ctx()
    if context is None or not Runtime.exists():
        return lambda: True
    runtime, visitor, last_seen = Runtime.instance(), context.session_id, time.monotonic()

    def is_here() -> bool:
        nonlocal last_seen
        if runtime.is_active_session(visitor):
            last_seen = time.monotonic()
        return time.monotonic() - last_seen < _GRACE_SECONDS

    return is_here
