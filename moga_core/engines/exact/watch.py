"""Worker threads, watched from the calling thread: the only one that may report progress or ask to stop."""

import math
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

import numpy as np

from moga_core.engines.job import Job

Value = TypeVar("Value")
_STAGE = "Checking every design"
_POLL_SECONDS = 0.05


class Stopped(Exception):
    """The user asked to stop, or the time ran out."""


class Watch:
    """Long tasks look at `halt[0]`, which is set on leaving, whether by a stop or by an error."""

    def __init__(self, job: Job) -> None:
        self.fraction = 0.0
        self.halt = np.zeros(1, dtype=bool)
        self.pool = ThreadPoolExecutor(job.workers, thread_name_prefix="exact")
        self._job = job
        self._deadline = time.monotonic() + (math.inf if job.seconds is None else job.seconds)
        self._next_report = -math.inf

    def __enter__(self) -> "Watch":
        return self

    def __exit__(self, *_: object) -> None:
        self.halt[0] = True
        self.pool.shutdown(wait=False, cancel_futures=True)

    def poll(self) -> None:
        now = time.monotonic()
        if now >= self._next_report:
            self._next_report = now + _POLL_SECONDS
            self._job.report(self.fraction, _STAGE)
        if now >= self._deadline or self._job.stopped():
            raise Stopped

    def result(self, future: Future[Value]) -> Value:
        self.poll()
        while not wait([future], _POLL_SECONDS).done:
            self.poll()
        return future.result()

    def call(self, task: Callable[[], Value]) -> Value:
        return self.result(self.pool.submit(task))
