import os
import subprocess
import sys

from tests.support import ROOT

CALLER = """
from callee import inner
from moga_core.compiled import kernel

@kernel
def outer():
    return inner()

print(outer(), sum(outer.stats.cache_hits.values()))
"""


def run(folder, value, **settings):
    (folder / "callee.py").write_text(f"from moga_core.compiled import kernel\n@kernel\ndef inner(): return {value}\n")
    if not (folder / "caller.py").exists():
        (folder / "caller.py").write_text(CALLER)
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    environment |= {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": "1", **settings}
    return subprocess.check_output([sys.executable, "caller.py"], cwd=folder, env=environment, text=True).split()


def test_the_cache_is_used_until_a_kernel_in_another_file_changes(tmp_path):
    assert [run(tmp_path, value) for value in (1, 1, 2)] == [["1", "0"], ["1", "1"], ["2", "0"]]


def test_code_is_cached_when_nothing_can_be_written_beside_it(tmp_path):
    (tmp_path / "__pycache__").write_text("")  # Permissions do not stop root; a file in the folder's place does.
    home = {"XDG_CACHE_HOME": str(tmp_path / "cache")}
    assert [run(tmp_path, 1, **home) for _ in range(2)] == [["1", "0"], ["1", "1"]]
