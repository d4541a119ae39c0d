"""What it saves to stop inlined kernels at LLVM's intermediate code, which takes a patch of numba's internals.

Both searches are compiled from nothing, with the patch and without it, each time in a process of its own.
"""

import os
import subprocess
import sys
import tempfile
import time

from benchmarks.measuring import ROOT, Row, show


def compile_searches(is_patched: bool) -> float:
    """The processor's seconds."""
    from numba.core import compiler

    from moga_core import Plant, Rules, numba_internals
    from moga_core.engines import allocation, search
    from moga_core.model.problem import Problem

    if not is_patched:
        vars(numba_internals)["_ForCallers"] = compiler.Compiler
    problem, started = Problem(Plant.from_matrix([[1], [2], [3], [4]]), Rules(cells=2)), time.process_time()
    search.prepare(problem)
    allocation.prepare(problem)
    return time.process_time() - started


def measured(is_patched: bool) -> Row:
    code = f"from benchmarks.compiling import compile_searches; print(compile_searches({is_patched}))"
    with tempfile.TemporaryDirectory() as cache:
        environment = {**os.environ, "NUMBA_CACHE_DIR": cache}
        printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, env=environment)
    return {"with the patch": is_patched, "processor seconds": float(printed)}


def main() -> None:
    show("compiling", map(measured, (True, False)))
