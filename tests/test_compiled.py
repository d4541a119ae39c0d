import errno
import os
import subprocess
import sys

import pytest

from moga_core.compiled import kernel
from moga_core.engines.job import Job
from moga_core.engines.startup import COMPILING, PREPARING, get_ready
from tests.support import ROOT

CALLER = """
from callee import inner
from moga_core.compiled import kernel

@kernel
def outer():
    return inner()

print(outer(), sum(outer.dispatcher.stats.cache_hits.values()))
"""


def run(folder, value, **settings):
    (folder / "callee.py").write_text(f"from moga_core.compiled import kernel\n@kernel\ndef inner(): return {value}\n")
    if not (folder / "caller.py").exists():
        (folder / "caller.py").write_text(CALLER)
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    environment |= {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": "1", **settings}
    return subprocess.check_output([sys.executable, "caller.py"], cwd=folder, env=environment, text=True).split()


@pytest.mark.slow
def test_the_cache_is_used_until_a_kernel_in_another_file_changes(tmp_path):
    assert [run(tmp_path, value) for value in (1, 1, 2)] == [["1", "0"], ["1", "1"], ["2", "0"]]


@pytest.mark.slow
@pytest.mark.parametrize(("imported", "read"), [("from sizes import LANES", "LANES"), ("import sizes", "sizes.LANES")])
def test_the_cache_is_used_until_a_constant_in_another_file_changes(tmp_path, imported, read):
    def run_with(lanes):
        (tmp_path / "sizes.py").write_text(f"LANES = {lanes}")
        return run(tmp_path, f"{read}\n{imported}")

    assert [run_with(lanes) for lanes in (8, 8, 16)] == [["8", "0"], ["8", "1"], ["16", "0"]]


@pytest.mark.slow
def test_code_is_cached_when_nothing_can_be_written_beside_it(tmp_path):
    (tmp_path / "__pycache__").write_text("")  # Permissions do not stop root; a file in the folder's place does.
    home = {"XDG_CACHE_HOME": str(tmp_path / "cache")}
    assert [run(tmp_path, 1, **home) for _ in range(2)] == [["1", "0"], ["1", "1"]]


@pytest.mark.slow
def test_a_damaged_cache_is_compiled_afresh_and_mended(tmp_path):
    run(tmp_path, 1)
    (stored,) = tmp_path.glob("__pycache__/caller.*.nbc")
    whole = stored.read_bytes()
    middle = len(whole) // 2
    for damaged in (b"", whole[:middle], whole[:middle] + b"\xff" * 64 + whole[middle + 64 :]):
        stored.write_bytes(damaged)
        assert run(tmp_path, 1) == ["1", "0"]
    assert run(tmp_path, 1) == ["1", "1"]


def test_a_kernel_runs_when_the_disk_is_full_and_says_while_it_is_compiled(monkeypatch):
    seen = []

    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    def double(number):
        return 2 * number

    monkeypatch.setattr("moga_core.numba_internals._CheckedFiles._open_for_write", full)
    monkeypatch.setattr("moga_core.engines.threads._POLL_SECONDS", 0.001)
    doubled, job = kernel(double), Job(progress=lambda now: seen.append(now.stage))
    get_ready(job, lambda: seen.append(doubled(21)))
    assert {42, COMPILING} <= set(seen)
    seen.clear()
    get_ready(job, lambda: seen.append(doubled(4)))
    assert set(seen) == {8, PREPARING}


def test_numba_is_not_imported_until_a_kernel_is_called():
    script = "import sys, moga_core.solving; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).strip() == "False"


@pytest.mark.slow
def test_after_compiling_in_the_background_a_first_solve_compiles_nothing(tmp_path):
    script = """
from numba.core import event
from moga_core import Rules, solve
from moga_core.engines.startup import compile_in_background
from tests.support import random_plant

assert compile_in_background().wait() == 0
plant = random_plant(0, 10, 20, today_cells=3)
with event.install_recorder("numba:compile") as recorder:
    for method in ("search", "exact", "paper"):
        for rules in (Rules(3), Rules(3, apart=[("M1", "M2")], max_relocations=5)):
            solve(plant, rules, method=method, effort=0.01)
print([started.data["dispatcher"].py_func.__name__ for _, started in recorder.buffer])
"""
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=environment, text=True) == "[]\n"
