"""The threads of one search. Only the calling thread reports progress, asks about stopping or reads the clock."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from queue import Empty, SimpleQueue
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from moga_core.arrays import Floats, Ints, Labels
from moga_core.engines.job import Job
from moga_core.engines.search.anneal import anneal, explore
from moga_core.engines.search.sieve import MOST_CAUGHT, new_sieve, reset
from moga_core.engines.search.tables import Space
from moga_core.engines.search.walk import new_walk

_POLL_SECONDS = 0.05
_LEDGER_BYTES = 300e6  # For all threads together: the very largest plants get fewer threads.
_CATCH_LABELS = 2_000_000


class Mesh(NamedTuple):
    """How the sieves of one round are set."""

    known: Floats
    boxes: int
    fine: bool


class Haul(NamedTuple):
    """What one task found."""

    designs: Labels
    values: Floats
    evaluations: int
    explored: int = 0


class Walker:
    """One thread's state. What a task finds does not depend on the tasks that came before it."""

    def __init__(self, space: Space, halt: Ints) -> None:
        self._tables, self._halt = space.tables, halt
        self._walk, self._ledger = new_walk(space)
        self._sieve = new_sieve()
        self._catch = np.empty((min(MOST_CAUGHT, _CATCH_LABELS // space.width), space.width), np.int16)

    def anneal(self, mesh: Mesh, budget: float, runs: NDArray[np.void], starts: Labels, seed: int) -> Haul:
        self._begin(mesh, budget)
        designs, values = starts.copy(), np.full((len(runs), 3), np.nan)
        state = (self._tables, self._ledger, self._walk, self._sieve)
        caught = self._haul(mesh, anneal(*state, runs, designs, values, self._catch, self._halt, seed))
        met = ~np.isnan(values[:, 0])
        return caught._replace(
            designs=np.vstack([designs[met], caught.designs]), values=np.vstack([values[met], caught.values])
        )

    def explore(self, mesh: Mesh, budget: float, designs: Labels, work: float) -> Haul:
        self._begin(mesh, budget)
        state = (self._tables, self._ledger, self._walk, self._sieve)
        explored, caught = explore(*state, designs, self._catch, self._halt, work)
        return self._haul(mesh, caught)._replace(explored=explored)

    def _begin(self, mesh: Mesh, budget: float) -> None:
        reset(self._sieve, *mesh)
        self._walk["budget"], self._walk["work"], self._walk["evaluations"] = budget, 0, 0

    def _haul(self, mesh: Mesh, caught: int) -> Haul:
        values = self._sieve["points"][len(mesh.known) :][:caught].copy()
        return Haul(self._catch[:caught].copy(), values, int(self._walk["evaluations"]))


Task = Callable[[Walker], Haul]


class Crew:
    def __init__(self, space: Space, job: Job) -> None:
        self._space, self._job = space, job
        ledger_bytes = space.cells * (4 * len(space.tables.weights) + 10 * space.width)
        self.size = max(1, min(job.workers, int(_LEDGER_BYTES / ledger_bytes)))
        self._pool = ThreadPoolExecutor(self.size, "search")
        self._idle: SimpleQueue[Walker] = SimpleQueue()
        self._halt = np.zeros(1, np.int64)
        self._next_poll = self._shown = 0.0
        self.stopped = False
        self.evaluations = 0

    def __enter__(self) -> "Crew":
        return self

    def __exit__(self, *_: object) -> None:
        self._halt[0] = 1  # Also when a callback raises, or the user presses Ctrl-C.
        self._pool.shutdown(cancel_futures=True)

    def run(self, tasks: Sequence[Task], deadline: float, begins: float, ends: float, stage: str) -> list[Haul]:
        """Each task's haul, cut short by the deadline or a stop. Progress goes from `begins` to `ends`."""
        self._halt[0] = self.stopped
        futures = [self._pool.submit(self._do, task) for task in tasks]
        pending = set(futures)
        while pending:
            now = time.perf_counter()
            if now >= self._next_poll:
                self._next_poll = now + _POLL_SECONDS
                self._shown = max(self._shown, ends - (ends - begins) * len(pending) / len(futures))
                self._job.report(self._shown, stage)
                self.stopped = self.stopped or self._job.stopped()
            self._halt[0] = self.stopped or now >= deadline
            wake = self._next_poll if self._halt[0] else min(self._next_poll, deadline)
            pending = wait(pending, wake - now).not_done
        return self._counted([future.result() for future in futures])

    def finish(self, tasks: Sequence[Task]) -> list[Haul]:
        """Each task's haul, whatever the clock or the user says: for brief tasks that an answer needs."""
        self._halt[0] = 0
        return self._counted(list(self._pool.map(self._do, tasks)))

    def _counted(self, hauls: list[Haul]) -> list[Haul]:
        self.evaluations += sum(haul.evaluations for haul in hauls)
        return hauls

    def _do(self, task: Task) -> Haul:
        try:
            walker = self._idle.get_nowait()
        except Empty:
            walker = Walker(self._space, self._halt)
        haul = task(walker)
        self._idle.put(walker)
        return haul
