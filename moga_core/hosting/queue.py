"""A bounded queue of long work, at which people take turns."""

import logging
import math
import threading
import time
from bisect import insort
from collections.abc import Callable, Hashable
from typing import Any

from moga_core.engines.job import Job, Progress
from moga_core.errors import InputError
from moga_core.thread_pool import give_way

_log = logging.getLogger(__name__)
UNEXPECTED = "Something went wrong on our side. Your work is kept, and the server's log has the details."


class Task:
    """One piece of work. Once `done` is set it has a `result`, or an `error` fit to show, or was dropped."""

    def __init__(self, work: Callable[[Job], Any], is_wanted: Callable[[], bool], person: Hashable, turn: int) -> None:
        self.work, self._is_wanted, self.person, self.turn = work, is_wanted, person, turn
        self.progress = Progress(0.0, "Starting")
        self.result: Any = None
        self.refusal: InputError | None = None
        self.timed_out = False
        self.stop = threading.Event()
        self.done = threading.Event()

    @property
    def error(self) -> str:
        return str(self.refusal or "")

    def answer(self) -> Any:
        """Wait for the result, and raise an InputError if there is none."""
        self.done.wait()
        if self.refusal is not None:
            raise self.refusal
        if self.result is None and self.stop.is_set():
            raise InputError("The work was stopped before it had an answer. Try again.")
        return self.result

    def is_given_up(self) -> bool:
        """Whether it was told to stop, or is no longer wanted. One visitor's fault must not jam the line."""
        try:
            if not self.stop.is_set() and not self._is_wanted():
                self.stop.set()
        except Exception:
            _log.exception("Could not tell whether a task is wanted")
            self.refusal = InputError(UNEXPECTED)
            self.stop.set()
        return self.stop.is_set()


class WorkQueue:
    """Runs at most `running` tasks at once, each for at most `seconds`, with at most `waiting` more in line.

    One person leaves others a place to run, where there are two or more, and three quarters of the line.
    The line is in the order of start-time fair queueing: everyone's first task comes before anyone's second.
    """

    def __init__(self, running: int, waiting: int, seconds: float) -> None:
        self._most_running, self._most_waiting, self.seconds = running, waiting, seconds
        self._running_each, self._waiting_each = max(running - 1, 1), math.ceil(waiting / 4)
        self._line: list[Task] = []
        self._running: list[Task] = []
        self._turn = 0  # The latest that has begun.
        self._lock = threading.Lock()

    def submit(
        self,
        work: Callable[[Job], Any],
        is_wanted: Callable[[], bool] = lambda: True,
        person: Hashable = None,
        gives_way: bool = False,
    ) -> Task:
        """Start work, or put it in line. Raises an InputError if there is no room.

        Args:
            work: Called in a thread of the queue's, with a job through which it reports and is told to stop.
            is_wanted: Once this is false, the work is dropped from the line, or stopped if it has begun.
            person: Whose work it is. Without one, it is the only work of a stranger.
            gives_way: Whether it may fill only half of the line, which leaves room for what people ask for themselves.
        """
        most_waiting, waiting_each = self._most_waiting, self._waiting_each
        if gives_way:
            most_waiting, waiting_each = most_waiting // 2, waiting_each // 2
        person = object() if person is None else person
        with self._lock:
            self._drop_unwanted()
            turns = [task.turn + 1 for task in _of(person, self._running + self._line)]
            task = Task(work, is_wanted, person, max([self._turn, *turns]))
            if self._may_run(task):
                threading.Thread(target=self._serve, args=(task,), name="moga-work", daemon=True).start()
                self._begin(task)  # Only now, since a thread may fail to start.
            elif len(self._line) >= most_waiting:
                raise InputError("The server is busy, and its queue is full. Try again in a minute.")
            elif len(_of(person, self._line)) >= waiting_each:
                raise InputError(
                    "You have as much work waiting as this server allows one person, counting all your tabs. "
                    "Let some of it finish, or stop it."
                )
            else:
                insort(self._line, task, key=lambda task: task.turn)
        return task

    def place(self, task: Task) -> int:
        """The task's place in line, from 1; 0 once it has left the line."""
        with self._lock:
            self._drop_unwanted()
            return self._line.index(task) + 1 if task in self._line else 0

    def _may_run(self, task: Task) -> bool:
        return len(self._running) < self._most_running and len(_of(task.person, self._running)) < self._running_each

    def _begin(self, task: Task) -> None:
        self._running.append(task)
        self._turn = max(self._turn, task.turn)

    def _drop_unwanted(self) -> None:
        for task in [task for task in self._line if task.is_given_up()]:
            self._line.remove(task)
            task.done.set()

    def _serve(self, task: Task) -> None:
        give_way()
        while True:
            self._run(task)
            with self._lock:
                self._running.remove(task)
                task.done.set()
                self._drop_unwanted()
                if (following := next(filter(self._may_run, self._line), None)) is None:
                    return
                self._line.remove(task := following)
                self._begin(task)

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
            task.refusal = error
        except BaseException:  # A panic in a compiled library is no Exception, and would take this thread's turn away.
            _log.exception("A task failed")
            task.refusal = InputError(UNEXPECTED)


def _of(person: Hashable, tasks: list[Task]) -> list[Task]:
    return [task for task in tasks if task.person == person]
