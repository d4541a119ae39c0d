"""What all visitors share: the server's settings, its queues of work and its store."""

import math
import os
import re
import threading
import time
from collections.abc import Callable, Hashable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import streamlit as st

from moga_core.decide.result import Result
from moga_core.engines.job import Job
from moga_core.errors import InputError
from moga_core.hosting.queue import WorkQueue
from moga_core.hosting.work import Visitor, Work
from moga_core.studies.study import Study
from pages.common.visitor import person, presence

if TYPE_CHECKING:
    from moga_core.studies.store import Store

Answer = TypeVar("Answer")

_STORE_REST_SECONDS = 30  # Else every redraw would wait for a store that does not answer.
_store_failed_at = -math.inf
_making_queue, _reading_secrets = threading.Lock(), threading.Lock()
_secret_files: dict[Path, bytes] = {}  # As they were when Streamlit was last made to read them.


def settings() -> dict[str, Any]:
    """Streamlit's secrets, and for what they lack the environment: the order that Streamlit itself imposes."""
    with _reading_secrets:
        try:
            _refresh_secrets()
            secrets = st.secrets.to_dict()
        except (OSError, ValueError) as error:
            # Streamlit raises the same class for a file that is absent and for one that it cannot parse.
            if getattr(error, "error_id", None) != "no-secrets-found":
                raise InputError(f"The server's secrets file cannot be read. {error}") from None
            secrets = {}
        return {name: os.environ.get(name, "") for name in list(os.environ) if name.startswith("MOGA_")} | secrets


def _refresh_secrets() -> None:
    """Streamlit's own watcher misses a file that is moved into place, and stops once the file has been absent."""
    global _secret_files
    places = [Path(place) for place in st.get_option("secrets.files")]
    paths = [path for place in places for path in (place.rglob("*") if place.is_dir() else [place])]
    files = {path: path.read_bytes() for path in paths if path.is_file()}
    if files != _secret_files:
        _secret_files = files
        # Streamlit has no public way to ask for this. It also renews the copies that it put in the environment.
        st.secrets._on_secrets_changed("")


def setting(name: str) -> str:
    """Empty if it is not set."""
    return str(settings().get(name, "")).strip()


def _amount(name: str, default: int, least: int = 1) -> int:
    text = setting(name) or str(default)
    if not re.fullmatch("[0-9]{1,9}", text) or int(text) < least:
        raise InputError(f"The server's setting {name} must be a whole number from {least} to 999999999.")
    return int(text)


def queue() -> WorkQueue:
    """For solves, and for analyses that take as long."""
    with _making_queue:
        return _queue("MOGA_SOLVES_AT_ONCE", 3)


def file_queue() -> WorkQueue:
    """For reading and making files, which take seconds and should not wait for solves that take minutes."""
    with _making_queue:
        return _queue("MOGA_FILES_AT_ONCE", 2)


@cache  # Any client can empty Streamlit's caches, and a second queue would double the bounds.
def _queue(at_once: str, default: int) -> WorkQueue:
    return WorkQueue(
        running=_amount(at_once, default),
        waiting=_amount("MOGA_QUEUE_LENGTH", 20, least=0),
        seconds=_amount("MOGA_SOLVE_SECONDS", 600),
    )


def start(run: Callable[[Job], Any]) -> Work:
    """Queue long work that the present visitor has asked for."""
    return Work(queue(), Visitor(person(), presence()), run)


def start_shared(run: Callable[[Job], Any], result: Result, key: Hashable) -> Work:
    """Queue long work that nobody has asked for, unless a visitor with the same result and `key` has done so."""
    # On the result itself, as `cached_property` does, so that it lasts exactly as long and only its holders reach it.
    among = vars(result).setdefault("_shared_work", {})
    return Work(queue(), Visitor(person(), presence()), run, among, key, waits_for_room=True)


def in_turn(work: Callable[[], Answer]) -> Answer:
    """Read or make a file when it is the present visitor's turn. The work cannot call Streamlit."""
    answer: Answer = file_queue().submit(lambda _: work(), presence(), person()).answer()
    return answer


@st.cache_resource(show_spinner=False)
def store() -> "Store":
    from moga_core.studies.store import DEFAULT_MB, MB, Store  # Slow to import, and the first page does without it.

    return Store(setting("MOGA_DATABASE_URL") or None, _amount("MOGA_STORE_MB", DEFAULT_MB) * MB)


def shared_study(study_id: str) -> Study:
    """The store is asked every time, so that the cache cannot outlive a withdrawal."""
    return _opened(study_id) if store().is_shared(study_id) else store().open(study_id)


def check_not_withdrawn(study_id: str) -> None:
    """For a study that is open already. It stays usable while the store does not answer."""
    from moga_core.studies.store import StoreError

    global _store_failed_at
    if time.monotonic() - _store_failed_at < _STORE_REST_SECONDS:
        return
    try:
        is_shared = store().is_shared(study_id)
    except StoreError:
        _store_failed_at = time.monotonic()
        return
    if not is_shared:
        store().open(study_id)  # Raises the error that says why.


@st.cache_resource(max_entries=8, ttl=3600, show_spinner="Opening the shared study")
def _opened(study_id: str) -> Study:
    return store().open(study_id)
