"""What the threads do in a round. What a task finds does not depend on the tasks that its thread did before."""

import threading
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats, Ints, Labels
from moga_core.engines.search.anneal import GUMBEL, Runs, do_runs
from moga_core.engines.search.grid import MOST_NEW, Known, new_grid, new_values, reset
from moga_core.engines.search.space import Space
from moga_core.engines.search.state import new_state
from moga_core.engines.threads import Workers

_MOST_NEW_LABELS = 2_000_000
_STATE_BYTES = 300e6  # For all threads together: the very largest plants get fewer threads.


class Task(NamedTuple):
    """Runs, each with its start. A V-cycle first takes the starts through `coarse`: clusters, and runs on them."""

    runs: Runs
    starts: Labels
    coarse: tuple[Ints, Runs] | None = None


class TaskResult(NamedTuple):
    designs: Labels
    values: Floats
    evaluations: int
    runs_done: int


def most_threads(space: Space) -> int:
    """As many as have room for a state, and for a V-cycle's space and state."""
    a_state = space.cells * (4 * len(space.graph.weights) + 12 * space.width)
    return max(1, int(_STATE_BYTES / (2 * a_state + 60 * space.pins + 10 * space.width**2)))


class Runner:
    """Does tasks on the workers' threads, and counts the steps that they price."""

    def __init__(self, space: Space, workers: Workers) -> None:
        self.space, self.workers, self.evaluations = space, workers, 0
        self._own = _PerThread(space)

    def run(self, tasks: Sequence[Task], known: Known, budget: float, until: float | None) -> list[TaskResult]:
        """Progress rises to `until`. With None the tasks are brief, and done whatever the clock or the user says."""
        calls = [partial(self._do, task, known, budget) for task in tasks]
        results = self.workers.run_regardless(calls) if until is None else self.workers.run(calls, until)
        self.evaluations += sum(found.evaluations for found in results)
        return results

    def _do(self, task: Task, known: Known, budget: float) -> TaskResult:
        own, space, halt = self._own, self.space, self.workers.halt
        designs, values, evaluations = task.starts.copy(), np.full((len(task.runs), 3), np.nan), 0
        if halt[0]:
            return TaskResult(designs[:0], values[:0], 0, 0)
        reset(own.grid, known)
        if task.coarse is not None:
            clusters, runs = task.coarse
            coarse = Space(space.problem, clusters)
            state, tables = new_state(coarse)
            state["budget"], designs = budget, coarse.taken_from(space, designs)
            do_runs(coarse.graph, tables, state, own.grid, own.found[:0], halt, GUMBEL, runs, designs, values.copy())
            designs, evaluations = space.taken_from(coarse, designs), state["evaluations"]
        state = own.state
        state["budget"], state["evaluations"] = budget, evaluations
        done = do_runs(space.graph, own.tables, state, own.grid, own.found, halt, GUMBEL, task.runs, designs, values)
        met, new = ~np.isnan(values[:, 0]), new_values(own.grid)
        designs, values = np.vstack([designs[met], own.found[: len(new)]]), np.vstack([values[met], new])
        return TaskResult(designs, values, int(state["evaluations"]), done)


class _PerThread(threading.local):
    def __init__(self, space: Space) -> None:
        self.state, self.tables = new_state(space)
        self.grid = new_grid()
        self.found = np.empty((min(MOST_NEW, _MOST_NEW_LABELS // space.width), space.width), np.int16)
