"""Proving again, in the background, what a study file claims. All who hold the same result share one proof."""

import threading
from contextlib import suppress

from moga_core.decide.result import Result
from moga_core.errors import InputError
from moga_core.hosting.queue import Task
from moga_core.studies.proof import can_prove_again, proved_again
from pages.common import server
from pages.common.visitor import person

_QUICK_SECONDS = 1.0  # A proof that ends this soon is in the first page that anyone sees.
_starting = threading.Lock()


def proved(result: Result) -> Result:
    """The result as its proof leaves it: always the same object. Until then, or without one, the result itself."""
    task = _proof(result)
    return task.result if task is not None and task.done.is_set() and task.result is not None else result


def is_proving(result: Result) -> bool:
    task = _proof(result)
    return task is not None and not task.done.is_set()


def _proof(result: Result) -> Task | None:
    if not result.claimed:
        return None
    kept = vars(result)  # On the result itself, as `cached_property` does, so that it lasts exactly as long.
    with _starting:
        if "_proof" in kept:
            return kept["_proof"]
        task = None
        with suppress(InputError):  # The queue is full, and the next redraw asks again.
            if can_prove_again(result):
                task = server.queue().submit(lambda job: proved_again(result, job), person=person())
            kept["_proof"] = task
    if task is not None:
        task.done.wait(_QUICK_SECONDS)
    return task
