"""Worker threads for kernels, supervised from the calling thread: only it reports progress or asks whether to stop."""

import math
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Future, wait
from typing import Self, TypeVar

import numpy as np

from moga_core.engines.job import Job
from moga_core.thread_pool import thread_pool

Value = TypeVar("Value")
_POLL_SECONDS = 0.05


class Halted(Exception):
    """The user asked to stop, or the deadline passed."""


class Workers:
    """`job.workers` threads, as a context manager. Long kernels look at `halt[0]` and return early once it is set.

    It is set when the user stops, when `deadline` (by `time.perf_counter`) passes, and on leaving the block.
    The deadline is `job.seconds` from now, and may be moved. So may `fraction` and `stage`, which are reported.
    """

    def __init__(self, job: Job, stage: str) -> None:
        self.count, self.stage, self.fraction = job.workers, stage, 0.0
        self.deadline = time.perf_counter() + (math.inf if job.seconds is None else job.seconds)
        self.halt = np.zeros(1, dtype=bool)
        self.stopped = False  # By the user.
        self._job, self._next_report = job, -math.inf
        self._pool = thread_pool(job.workers, "moga-engine")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        self.halt[0] = True
        self._pool.shutdown(wait=error is not Halted, cancel_futures=True)

    def run(self, tasks: Iterable[Callable[[], Value]], until: float | None = None) -> list[Value]:
        """Every task's result, in order, even if a halt cut it short. Progress rises to `until` as they end."""
        self._poll()
        futures = [self.submit(task) for task in tasks]
        pending, start = set(futures), self.fraction
        while pending:
            left = math.inf if self.halt[0] else self.deadline - time.perf_counter()
            pending = wait(pending, min(_POLL_SECONDS, left)).not_done
            if until is not None and until > start:
                self.fraction = until - (until - start) * len(pending) / len(futures)
            self._poll()
        return [future.result() for future in futures]

    def run_regardless(self, tasks: Iterable[Callable[[], Value]]) -> list[Value]:
        """The same, whatever the clock or the user says: for brief tasks without which there is no answer."""
        self.halt[0] = False
        return [future.result() for future in [self.submit(task) for task in tasks]]

    def submit(self, task: Callable[[], Value]) -> Future[Value]:
        return self._pool.submit(task)

    def result(self, future: Future[Value]) -> Value:
        """Wait for work that is of no use unless it is whole. Raises `Halted` without waiting for it."""
        while True:
            done = wait([future], _POLL_SECONDS).done
            self.check()
            if done:
                return future.result()

    def call(self, task: Callable[[], Value]) -> Value:
        return self.result(self.submit(task))

    def check(self) -> None:
        """Report progress, and raise `Halted` if the work must end."""
        if self._poll():
            raise Halted

    def _poll(self) -> bool:
        now = time.perf_counter()
        if now >= self._next_report:
            self._next_report = now + _POLL_SECONDS
            self._job.report(self.fraction, self.stage)
        self.stopped = self.stopped or self._job.stopped()
        self.halt[0] = self.stopped or now >= self.deadline
        return bool(self.halt[0])
