"""How long `make run` takes to set up a fresh clone, by each route, with nothing downloaded before."""

import os
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import Row, show

ROOT = Path(__file__).resolve().parent.parent
ROUTES = {"pip": "UV=false", "uv, fetched first": "UV=.venv/uv/bin/uv", "uv, if it is installed": "UV=uv"}


def main() -> None:
    seconds = {route: _set_up(setting) for route, setting in ROUTES.items()}
    rows: list[Row] = [
        {"route": route, "set-up (s)": round(taken, 1), "ratio to pip": round(taken / seconds["pip"], 2)}
        for route, taken in seconds.items()
    ]
    show("installing", rows)


def _set_up(setting: str) -> float:
    with TemporaryDirectory() as clone:
        subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
        environment = os.environ | {"UV_NO_CACHE": "1", "PIP_NO_CACHE_DIR": "1"}
        started = time.perf_counter()
        subprocess.run(["make", "--silent", ".venv/run.ok", setting], cwd=clone, env=environment, check=True)
        return time.perf_counter() - started


if __name__ == "__main__":
    main()
