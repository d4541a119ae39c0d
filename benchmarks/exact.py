"""The exact engine against a plain enumerator, and on larger and more awkward plants."""

import csv
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.plain_enumerator import enumerate_plainly
from benchmarks.plants import synthetic_plant
from moga_core.engines import exact
from moga_core.engines.job import all_cores
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from moga_core.readers import read_plant
from moga_core.solving import solve

HERE = Path(__file__).resolve().parent
Row = dict[str, object]


def main() -> None:
    """Print a line a measurement, and write them all to out/exact.csv."""
    rows = []
    for row in _measurements():
        print(", ".join(f"{key}: {value}" for key, value in row.items()), flush=True)
        rows.append(row)
    (HERE / "out").mkdir(exist_ok=True)
    with (HERE / "out" / "exact.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)


def _measurements() -> Iterator[Row]:
    plant = read_plant(HERE.parent / "data" / "paper" / "problem3.csv")
    yield from _against_baseline(plant, Rules(5, 2, 15))
    yield _proof("problem 3, no size limits", plant, Rules(6, 1, 15))
    for machines, cells in ((14, 4), (18, 4), (19, 4), (20, 4), (18, 5), (20, 3)):
        yield _proof("synthetic", synthetic_plant(machines, 60, 0), Rules(cells))
    yield _proof("synthetic, no size limits", synthetic_plant(18, 60, 0), Rules(4, 1, 18))
    yield _proof("synthetic, no families", synthetic_plant(18, 60, 0, "unstructured"), Rules(4))

    free = Rules(5, 1, 15)
    yield _proof("problem 3, no size limits", plant, free)
    giant = np.append(1e-9, np.ones(14))
    yield _proof("... one load a billion times larger", replace(plant, available=giant), free)
    yield _proof("two distinct loads, no moves", Plant.from_matrix(np.diag(1 + np.arange(15) % 2)), free)
    today = plant.with_current({name: str(i % 5) for i, name in enumerate(plant.machines)})
    yield _proof("... at most 6 relocations", today, replace(free, max_relocations=6))


def _against_baseline(plant: Plant, rules: Rules) -> Iterator[Row]:
    enumerate_plainly(Problem(synthetic_plant(5, 10, 0), Rules(2)))  # Compiles.
    started = time.perf_counter()
    designs, front, ends = enumerate_plainly(Problem(plant, rules))
    seconds = time.perf_counter() - started
    yield {"case": "problem 3, plain enumerator", "workers": 1, "seconds": round(seconds, 2)}
    for workers in sorted({1, all_cores()}):
        result = solve(plant, rules, method="exact", workers=workers)
        if not (
            (result.designs, len(result.values)) == (designs, len(front))
            and np.allclose(np.sort(result.values, axis=0), np.sort(front, axis=0))
            and np.allclose([result.ideal, result.anti_ideal], ends)
        ):
            raise RuntimeError("The exact engine and the plain enumerator disagree.")
        yield {
            "case": "problem 3, exact engine",
            "workers": workers,
            "seconds": round(result.seconds, 2),
            "times faster": round(seconds / result.seconds, 1),
        }


def _proof(case: str, plant: Plant, rules: Rules) -> Row:
    result = solve(plant, rules, method="exact")
    return {
        "case": case,
        "machines": result.problem.size,
        "cells": rules.cells,
        "designs": result.designs,
        "front": len(result.values),
        "seconds": round(result.seconds, 2),
        "chosen by auto": exact.is_quick(result.problem),
    }


if __name__ == "__main__":
    main()
