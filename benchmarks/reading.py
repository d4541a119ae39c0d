"""Time and memory to read a file of operations, as it grows. Target: 500,000 rows in 5 s and 1 GB."""

import multiprocessing
import os
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from benchmarks.measuring import Row, show
from moga_core import read_plant
from moga_core.reports.sheets import workbook_bytes

SIZES = (125_000, 250_000, 500_000, 1_000_000)
TARGET_ROWS, TARGET_SECONDS, TARGET_MB = 500_000, 5, 1024
_STEPS, _MACHINES = 10, 1000


def operations(rows: int) -> pd.DataFrame:
    """An export with ten steps a part, times to three decimals, and a column that is not needed."""
    rng = np.random.default_rng(0)
    part = np.arange(rows) // _STEPS
    return pd.DataFrame(
        {
            "Part No": [f"P-{j:06}" for j in part],
            "Description": [f"Housing, size {j}" for j in part],
            "Op": np.arange(rows) % _STEPS * 10 + 10,
            "Work center": [f"WC-{i:04}" for i in rng.integers(_MACHINES, size=rows)],
            "Run time (min)": rng.uniform(0.1, 60, rows).round(3),
            "Annual demand": rng.integers(1, 50_000, rows // _STEPS)[part],
        }
    )


def _timed(path: Path) -> tuple[float, float, float]:
    started, worked = time.perf_counter(), time.process_time()
    plant = read_plant(path)
    return time.perf_counter() - started, time.process_time() - worked, float(plant.loads.sum())


def measure(table: pd.DataFrame, path: Path) -> Row:
    """In a new process, whose memory is sampled from this one and includes Python and the imports."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        worker, peak = psutil.Process(pool.submit(os.getpid).result()), 0
        job = pool.submit(_timed, path)
        while not job.done():
            peak = max(peak, worker.memory_info().rss)
            time.sleep(0.01)
        seconds, processor, load = job.result()
    if not np.isclose(load, table["Run time (min)"] @ table["Annual demand"]):
        raise AssertionError(f"{path.name} was misread")
    met = "met" if seconds <= TARGET_SECONDS and peak >> 20 <= TARGET_MB else "missed"
    return {
        "format": path.suffix[1:],
        "rows": f"{len(table):,}",
        "file MB": round(path.stat().st_size / 2**20, 1),
        "seconds": round(seconds, 2),
        "processor seconds": round(processor, 2),
        "processor µs a row": round(processor / len(table) * 1e6, 1),
        "peak MB": peak >> 20,
        "target": met if len(table) == TARGET_ROWS else "",
    }


def main() -> None:
    results = []
    with tempfile.TemporaryDirectory() as folder:
        text, book = Path(folder, "operations.csv"), Path(folder, "operations.xlsx")
        for rows in SIZES:
            table = operations(rows)
            table.to_csv(text, index=False)
            results.append(measure(table, text))
        table = operations(TARGET_ROWS)
        book.write_bytes(workbook_bytes({"Operations": table}))
        results.append(measure(table, book))
    show("reading", results)


if __name__ == "__main__":
    main()
