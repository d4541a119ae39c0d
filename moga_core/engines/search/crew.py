"""The threads of one search. Only the calling thread reports progress, asks about stopping or reads the clock."""

from collections.abc import Callable, Sequence
from functools import partial
from queue import Empty, SimpleQueue
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from moga_core.arrays import Bools, Floats, Labels
from moga_core.engines.search.anneal import anneal, explore
from moga_core.engines.search.sieve import MOST_CAUGHT, new_sieve, reset
from moga_core.engines.search.tables import Space
from moga_core.engines.search.walk import new_walk
from moga_core.engines.threads import Workers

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

    def __init__(self, space: Space, halt: Bools) -> None:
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
    def __init__(self, space: Space, workers: Workers) -> None:
        self._space, self._workers, self._halt = space, workers, workers.halt
        self.size = workers.count
        self._idle: SimpleQueue[Walker] = SimpleQueue()
        self.evaluations = 0

    @property
    def stopped(self) -> bool:
        return self._workers.stopped

    def run(self, tasks: Sequence[Task], deadline: float, begins: float, ends: float, stage: str) -> list[Haul]:
        self._workers.deadline, self._workers.stage = deadline, stage
        return self._counted(self._workers.run([partial(self._do, task) for task in tasks], ends))

    def finish(self, tasks: Sequence[Task]) -> list[Haul]:
        return self._counted(self._workers.run_regardless(partial(self._do, task) for task in tasks))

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
