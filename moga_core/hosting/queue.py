"""A bounded queue of long work, so that one visitor cannot starve the others."""

import contextlib
import logging
import os
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

from moga_core.engines.job import Job, Progress
from moga_core.errors import InputError

_log = logging.getLogger(__name__)
UNEXPECTED = "Something went wrong on our side. Your work is kept, and the server's log has the details."


class Task:
    """One piece of work. Once `done` is set it has a `result`, or an `error` fit to show, or was dropped."""

    def __init__(self, work: Callable[[Job], Any], is_wanted: Callable[[], bool]) -> None:
        self.work, self._is_wanted = work, is_wanted
        self.progress = Progress(0.0, "Starting")
        self.result: Any = None
        self.error = ""
        self.timed_out = False
        self.stop = threading.Event()
        self.done = threading.Event()

    def is_given_up(self) -> bool:
        """Whether it was told to stop, or is no longer wanted. One visitor's fault must not jam the line."""
        try:
            if not self.stop.is_set() and not self._is_wanted():
                self.stop.set()
        except Exception:
            _log.exception("Could not tell whether a task is wanted")
            self.error = UNEXPECTED
            self.stop.set()
        return self.stop.is_set()


class WorkQueue:
    """Runs at most `running` tasks at once, each for at most `seconds`, with at most `waiting` more in line."""

    def __init__(self, running: int, waiting: int, seconds: float) -> None:
        self._most_running, self._most_waiting, self.seconds = running, waiting, seconds
        self._line: list[Task] = []
        self._running = 0
        self._lock = threading.Lock()

    def submit(self, work: Callable[[Job], Any], is_wanted: Callable[[], bool] = lambda: True) -> Task:
        """Work that is no longer wanted is dropped from the line, or stopped if it has begun."""
        task = Task(work, is_wanted)
        with self._lock:
            self._drop_unwanted()
            if self._running < self._most_running:
                threading.Thread(target=self._serve, args=(task,), name="moga-work", daemon=True).start()
                self._running += 1  # Only now, since a thread may fail to start.
            elif len(self._line) < self._most_waiting:
                self._line.append(task)
            else:
                raise InputError("The server is busy, and its queue is full. Try again in a minute.")
        return task

    def place(self, task: Task) -> int:
        """The task's place in line, from 1; 0 once it has left the line."""
        with self._lock:
            self._drop_unwanted()
            return self._line.index(task) + 1 if task in self._line else 0

    def _drop_unwanted(self) -> None:
        for task in [task for task in self._line if task.is_given_up()]:
            self._line.remove(task)
            task.done.set()

    def _serve(self, task: Task) -> None:
        if sys.platform == "linux":  # Only there does this lower one thread's priority, and not the server's.
            with contextlib.suppress(OSError):
                os.nice(10)
        while True:
            self._run(task)
            with self._lock:
                task.done.set()
                self._drop_unwanted()
                if not self._line:
                    self._running -= 1
                    return
                task = self._line.pop(0)

    def _run(self, task: Task) -> None:
        deadline = time.monotonic() + self.seconds

        def should_stop() -> bool:
            # Those in line are watched from here too, so that nobody needs to ask for their place.
            with self._lock:
                self._drop_unwanted()
            if not task.is_given_up() and time.monotonic() > deadline:
                task.timed_out = True
                task.stop.set()
            return task.stop.is_set()

        try:
            task.result = task.work(Job(progress=lambda now: setattr(task, "progress", now), stop=should_stop))
        except InputError as error:
            task.error = str(error)
        except BaseException:  # A panic in a compiled library is no Exception, and would take this thread's turn away.
            _log.exception("A task failed")
            task.error = UNEXPECTED
