"""How long `make run` takes to set up a fresh clone, by each route, with nothing downloaded before."""

import os
import shutil
import subprocess
import time
from tempfile import TemporaryDirectory

from benchmarks.measuring import ROOT, Row, show

ROUTES = {"pip": "UV=false", "uv, fetched first": "UV=.venv/uv/bin/uv"}
# pip compiles every module to bytecode as it installs, and uv leaves that to the first import.
FIRST_IMPORT = [".venv/bin/python", "-c", "import pages.common.page, moga_core.compiler"]


def main() -> None:
    routes = ROUTES | ({"uv, already installed": "UV=uv"} if shutil.which("uv") else {})
    seconds = {route: _set_up(setting) for route, setting in routes.items()}
    rows: list[Row] = [
        {"route": route, "set-up (s)": taken, "ratio to pip": taken / seconds["pip"][0], "first import (s)": importing}
        for route, (taken, importing) in seconds.items()
    ]
    show("installing", rows)


def _set_up(setting: str) -> tuple[float, float]:
    environment = os.environ | {"UV_NO_CACHE": "1", "PIP_NO_CACHE_DIR": "1"}
    with TemporaryDirectory() as clone:

        def seconds(command: list[str]) -> float:
            started = time.perf_counter()
            subprocess.run(command, cwd=clone, env=environment, check=True)
            return time.perf_counter() - started

        subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
        return seconds(["make", "--silent", ".venv/run.ok", setting]), seconds(FIRST_IMPORT)


if __name__ == "__main__":
    main()
