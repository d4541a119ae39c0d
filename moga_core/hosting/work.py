"""Long work as a visitor sees it. Visitors who ask for the same thing share one task, running or finished.

Nothing here hands an answer over. `Work.state` is read off the task, and stays there for whoever asks next, so a redraw
that is cut short, or two that overlap, cannot lose it.
"""

import threading
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any, NamedTuple

from moga_core.engines.job import Job
from moga_core.errors import InputError
from moga_core.hosting.queue import Task, WorkQueue

_MOST_SHARED = 64
_lock = threading.Lock()


class Visitor(NamedTuple):
    """Whose share of the queue is used, and a test of whether they are still there."""

    person: Hashable = None
    is_here: Callable[[], bool] = lambda: True


class State(NamedTuple):
    """`found` is the last partial answer while the work runs, and then its answer."""

    found: Any = None
    is_running: bool = False
    is_complete: bool = False  # It ran to its end, without a stop or a failure.
    failure: str = ""


class _Shared:
    """A task, and the visitors who wait for it. It is wanted while any of them is there."""

    def __init__(self, queue: WorkQueue, run: Callable[[Job], Any], work: "Work", gives_way: bool) -> None:
        self.partial: Any = None
        self.watchers = {work}
        self.task = queue.submit(
            lambda job: run(replace(job, provisional=self._offered)), self._is_wanted, work.visitor.person, gives_way
        )

    def _offered(self, partial: object) -> None:
        self.partial = partial

    def _is_wanted(self) -> bool:
        return any(work.visitor.is_here() for work in tuple(self.watchers))


SharedWork = dict[Hashable, _Shared]


class Work:
    """One visitor's hold on a piece of work, which starts at once."""

    def __init__(
        self,
        queue: WorkQueue,
        visitor: Visitor,
        run: Callable[[Job], Any],
        among: SharedWork | None = None,
        key: Hashable = None,
        waits_for_room: bool = False,
    ) -> None:
        """Join the work that has this `key` `among` other visitors', or else queue `run`.

        `run` hands over partial answers with `job.offer`. A full queue is a failure, unless the work `waits_for_room`:
        it then tries again whenever its state is read.
        """
        self.queue, self.visitor = queue, visitor
        self._run, self._key, self._waits_for_room = run, key, waits_for_room
        self._among = {} if among is None else among
        self._shared: _Shared | None = None
        self._left_at: State | None = None
        self._was_waited_for = False
        self._join()

    @property
    def task(self) -> Task | None:
        """None while there is no room in the queue, and once this visitor has left the work."""
        if self._shared is None or self._left_at is not None:
            return None
        return self._shared.task

    @property
    def state(self) -> State:
        if self._shared is None:
            self._join()
        return self._state()

    def wait_once(self, seconds: float) -> None:
        """Give quick work the time to end before it is first shown."""
        task, was_waited_for, self._was_waited_for = self.task, self._was_waited_for, True
        if task is not None and not was_waited_for:
            task.done.wait(seconds)

    def stop(self) -> None:
        """End it soon, with what it has found. If others wait for it too, it goes on for them."""
        with _lock:
            shared = self._shared
            if shared is not None and shared.watchers == {self} and self._state().is_running:
                shared.task.stop.set()
                return
        self.leave()

    def leave(self, failure: str = "") -> None:
        """Take in nothing more. Work that nobody waits for is stopped."""
        with _lock:
            state = self._state()
            self._left_at = state._replace(is_running=False)
            if failure:
                self._left_at = State(failure=failure)
            if self._shared is not None:
                self._shared.watchers.discard(self)
                if state.is_running and not self._shared.watchers:
                    self._shared.task.stop.set()

    def _state(self) -> State:
        if self._left_at is not None:
            return self._left_at
        if self._shared is None:
            return State(is_running=True)
        task = self._shared.task
        if not task.done.is_set():
            return State(self._shared.partial, is_running=True)
        found = self._shared.partial if task.result is None else task.result
        failure = task.error
        if task.timed_out:
            failure = f"The work was stopped at this server's limit of {self.queue.seconds:,.0f} seconds."
        return State(found, is_complete=_is_sound(task), failure=failure)

    def _join(self) -> None:
        with _lock:
            if self._shared is not None or self._left_at is not None:
                return
            shared = self._among.pop(self._key, None)
            if shared is None or not _is_sound(shared.task):
                try:
                    shared = _Shared(self.queue, self._run, self, self._waits_for_room)
                except InputError as error:
                    if not self._waits_for_room:
                        self._left_at = State(failure=str(error))
                    return
            elif not shared.task.done.is_set():
                shared.watchers.add(self)
            self._shared = self._among[self._key] = shared
            if len(self._among) > _MOST_SHARED:
                del self._among[next(iter(self._among))]


def _is_sound(task: Task) -> bool:
    return not task.error and not task.stop.is_set()
