"""The threads that run kernels. On a server they give way to the threads that draw pages."""

import contextlib
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar

_NICENESS = 10
_gives_way = ContextVar("gives_way", default=False)


def give_way() -> None:
    """Lower the priority of the pools that this thread opens from now on.

    The thread keeps its own priority. It runs Python, and while it waited for a core with the interpreter lock in
    hand, every page would wait too.
    """
    _gives_way.set(True)


def thread_pool(threads: int | None, name: str) -> ThreadPoolExecutor:
    if _gives_way.get() and sys.platform == "linux":  # Only there does a thread have a priority of its own.
        return ThreadPoolExecutor(threads, name, initializer=_lower_priority)
    return ThreadPoolExecutor(threads, name)


def _lower_priority() -> None:
    with contextlib.suppress(OSError):
        os.nice(_NICENESS)
