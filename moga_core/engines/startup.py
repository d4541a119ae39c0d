"""Compiling kernels ahead of the work that needs them, and saying so while the user waits."""

import atexit
import os
import subprocess
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path

from moga_core import compiled
from moga_core.engines.job import Engine, Job
from moga_core.engines.threads import Workers

PREPARING = "Preparing the solver"
COMPILING = "Compiling the solver, which takes some seconds the first time on a computer"


def get_ready(job: Job, prepare: Callable[[], object]) -> None:
    """Call `prepare`, which runs kernels on next to nothing. Progress says whether they are being compiled."""
    waiting = Job(workers=1, progress=lambda _: job.report(0.0, COMPILING if compiled.is_compiling() else PREPARING))
    with Workers(waiting, PREPARING) as workers:
        workers.call(prepare)


@cache
def compile_in_background() -> "subprocess.Popen[bytes]":
    """Fill the cache on disk with the engines' kernels. Returns at once, and does nothing when called again.

    The compiler is Python, and in a thread would hold up every page; so it gets a process of its own.
    """
    process = subprocess.Popen(
        [sys.executable, "-m", __name__], cwd=Path(__file__).parents[2], stdin=subprocess.DEVNULL
    )
    atexit.register(process.wait)
    atexit.register(process.terminate)
    return process


def _compile_all() -> None:
    """The opening example is solved meanwhile. Its lead time is needed next, and an upload is likely to be searched."""
    from moga_core.engines import allocation, exact, paper, search
    from moga_core.flow import simulation
    from moga_core.model.plant import Plant
    from moga_core.model.problem import Problem
    from moga_core.model.rules import Rules

    plant = Plant.from_matrix([[1], [2], [3], [4]]).with_current({"M1": "A", "M2": "A", "M3": "B", "M4": "B"})
    problem = Problem(plant, Rules(cells=2, max_relocations=1))
    engines: tuple[Engine, ...] = (search, allocation, exact, paper.PaperEngine())
    simulation.prepare()
    for engine in engines:
        engine.prepare(problem)


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(5)
    _compile_all()
