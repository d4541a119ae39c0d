"""The search's time and memory at default effort, as synthetic plants grow; and its time to start."""

import os
import re
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import ROOT, Row, show
from benchmarks.plants import synthetic_plant
from moga_core import Rules, solve

_SIZES = ((15, 30, 4), (40, 300, 6), (200, 5_000, 20), (1_000, 50_000, 100))
_FIRST_ANSWER = """
from benchmarks.plants import synthetic_plant
from moga_core import Rules, solve
solve(synthetic_plant(40, 300), Rules(6))
"""


def main() -> None:
    solve(synthetic_plant(5, 10), Rules(2), method="search")  # Compiling has a peak of memory of its own.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh_processes:
        show("growth", fresh_processes.map(_measure, _SIZES))
    with TemporaryDirectory() as cache:
        show("start", [_start(name, cache) for name in ("first ever, with compiling", "later")])


def _start(name: str, cache: str) -> Row:
    """From the launch of Python to a default answer at 40 machines."""
    started = time.perf_counter()
    subprocess.run(
        [sys.executable, "-c", _FIRST_ANSWER], cwd=ROOT, env={**os.environ, "NUMBA_CACHE_DIR": cache}, check=True
    )
    return {"start": name, "seconds to an answer at 40 machines": time.perf_counter() - started}


def _measure(size: tuple[int, int, int]) -> Row:
    machines, parts, cells = size
    plant, offers = synthetic_plant(machines, parts), []
    started = time.perf_counter()
    result = solve(plant, Rules(cells), method="search", provisional=lambda _: offers.append(time.perf_counter()))
    return {
        "machines": machines,
        "parts": parts,
        "cells": cells,
        "seconds": result.seconds,
        "to a first answer, with loading": offers[0] - started,
        "front": len(result.values),
        "peak MB of the process": _peak_megabytes(),
    }


def _peak_megabytes() -> int | str:
    """From the system's own record where it has one: `getrusage` would include the parent's peak."""
    status = Path("/proc/self/status")
    peak = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return round(int(peak[1]) * 1024 / 1e6) if peak else "not measured"


if __name__ == "__main__":
    main()
