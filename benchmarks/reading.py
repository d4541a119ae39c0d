"""Time and memory to read a file of operations, as it grows. A workbook is set beside calamine's parsing."""

import multiprocessing
import os
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import cast

import numpy as np
import pandas as pd
import psutil
from python_calamine import CalamineWorkbook

from benchmarks.measuring import Row, show
from moga_core import read_plant
from moga_core.render.sheets import workbook_bytes

SIZES = (125_000, 250_000, 500_000, 1_000_000)
WORKBOOK_ROWS = 500_000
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


def our_reader(path: Path) -> float:
    """From the file to a plant. Gives its total load."""
    return float(read_plant(path).loads.sum())


def calamine_alone(path: Path) -> float:
    """From the file to lists of cells, with no plant made of them."""
    rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    return sum(cast(float, row[4]) * cast(float, row[5]) for row in rows[1:])


def _timed(reader: Callable[[Path], float], path: Path) -> tuple[float, float, float]:
    started, worked = time.perf_counter(), time.process_time()
    load = reader(path)
    return time.perf_counter() - started, time.process_time() - worked, load


def measure(table: pd.DataFrame, path: Path, reader: Callable[[Path], float] = our_reader) -> Row:
    """In a new process, whose memory is sampled from this one and includes Python and the imports."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        worker, peak = psutil.Process(pool.submit(os.getpid).result()), 0
        job = pool.submit(_timed, reader, path)
        while not job.done():
            peak = max(peak, worker.memory_info().rss)
            time.sleep(0.01)
        seconds, processor, load = job.result()
    if not np.isclose(load, table["Run time (min)"] @ table["Annual demand"]):
        raise AssertionError(f"{path.name} was misread")
    return {
        "format": path.suffix[1:],
        "read by": reader.__name__.replace("_", " "),
        "rows": f"{len(table):,}",
        "file MB": round(path.stat().st_size / 2**20, 1),
        "seconds": round(seconds, 2),
        "processor seconds": round(processor, 2),
        "processor µs a row": round(processor / len(table) * 1e6, 1),
        "peak MB": peak >> 20,
    }


def main() -> None:
    results = []
    with tempfile.TemporaryDirectory() as folder:
        text, book = Path(folder, "operations.csv"), Path(folder, "operations.xlsx")
        for rows in SIZES:
            table = operations(rows)
            table.to_csv(text, index=False)
            results.append(measure(table, text))
        table = operations(WORKBOOK_ROWS)
        book.write_bytes(workbook_bytes({"Operations": table}))
        results += [measure(table, book, reader) for reader in (our_reader, calamine_alone)]
    show("reading", results)


if __name__ == "__main__":
    main()
