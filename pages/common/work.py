"""A piece of long work in the server's queue, and what it has found so far."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Generic, TypeVar

from moga_core.engines.job import Job
from moga_core.errors import InputError
from moga_core.hosting.queue import Task
from pages.common import server

Found = TypeVar("Found")


class Work(Generic[Found]):
    """`found` is the last partial answer while the work runs, and then its answer. Only `collect` changes it.

    `about` tells it from work of the same kind on other input. `keep` gets each answer, in the page's thread.
    """

    def __init__(self, title: str, about: Hashable = None, keep: Callable[[Found], None] | None = None) -> None:
        self.title, self.about, self._keep = title, about, keep
        self.task: Task | None = None
        self.found: Found | None = None
        self.failure = ""
        self.is_complete = False  # It ran to its end, without a stop or a failure.
        self._partial: Found | None = None

    def start(self, run: Callable[[Job], Found]) -> "Work[Found]":
        """`run` hands over partial answers with `job.offer`."""
        try:
            self.task = server.submit(lambda job: run(replace(job, provisional=self._show)))
        except InputError as error:
            self.failure = str(error)
        return self

    @property
    def is_running(self) -> bool:
        return self.task is not None

    @property
    def has_news(self) -> bool:
        """Whether `collect` would change anything."""
        task = self.task
        return task is not None and (task.done.is_set() or self._partial is not self.found)

    def collect(self, wait: float = 0.0) -> None:
        """Take in what has been found, after waiting up to `wait` seconds for the end."""
        task = self.task
        if task is None:
            return
        has_ended, found = task.done.wait(wait), self._partial
        if self.task is not task:
            return
        if has_ended:
            self.task, self.failure = None, task.error
            self.is_complete = not task.error and not task.stop.is_set()
            found = found if task.result is None else task.result
            if task.timed_out:
                self.failure = f"The work was stopped at this server's limit of {server.queue().seconds:,.0f} seconds."
        if found is not None and found is not self.found:
            self.found = found
            if self._keep is not None:
                self._keep(found)

    def stop(self) -> None:
        """End it soon, with what it has found."""
        if self.task is not None:
            self.task.stop.set()

    def drop(self) -> None:
        """End it, and take in nothing more."""
        self.stop()
        self.task = None

    def _show(self, partial: Found) -> None:
        self._partial = partial
