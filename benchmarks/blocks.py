"""Best blocks against the best-known efficacies, and what the rival methods take on synthetic plants."""

import csv
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.plants import synthetic_plant
from moga_core import rivals
from moga_core.arrays import Labels
from moga_core.decide.topsis import Yardstick
from moga_core.engines.job import Job
from moga_core.engines.repair import Repair
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from moga_core.readers import read_plant

HERE = Path(__file__).resolve().parent
STANDARD = HERE.parent.parent / "shared" / "outside" / "blocks"
SEEDS = 3
SIZES = ((15, 30, 4), (40, 300, 5), (200, 5_000, 20), (1_000, 50_000, 100))  # Machines, parts, cells.
Row = dict[str, object]


def main() -> None:
    """Print two tables, and write them to out/blocks.csv and out/rivals.csv. Times are processor time."""
    (HERE / "out").mkdir(exist_ok=True)
    list(_methods(6, 10, 2))  # Compiles.
    if STANDARD.exists():
        table = _show(list(_standard_instances()), "blocks.csv").dropna()
        reached = (table["worst seed"] >= table["best known"]).sum()
        print(f"Best known reached on all {SEEDS} seeds: {reached} of {len(table)}.\n")
    else:
        print("The standard instances are not here, so they are skipped.\n")
    _show([row for size in SIZES for row in _methods(*size)], "rivals.csv")


def _show(rows: list[Row], name: str) -> pd.DataFrame:
    table = pd.DataFrame(rows)
    table.to_csv(HERE / "out" / name, index=False)
    print(table.to_string(index=False), flush=True)
    return table


def _standard_instances() -> Iterator[Row]:
    with (STANDARD / "best_known.csv").open(encoding="utf-8", newline="") as file:
        instances = list(csv.DictReader(file))
    for instance in instances:
        plant = read_plant(STANDARD / f"{instance['id']}.txt")
        found, seconds = [], []
        for seed in range(SEEDS):
            started = time.process_time()
            found.append(round(rivals.best_blocks(plant, seed=seed).efficacy, 4))
            seconds.append(time.process_time() - started)
        yield {
            "instance": instance["id"],
            "best known": float(instance["efficacy"] or "nan"),
            "worst seed": min(found),
            "best seed": max(found),
            "most seconds": round(max(seconds), 2),
        }


def _methods(machines: int, parts: int, cells: int) -> Iterator[Row]:
    plant, job = synthetic_plant(machines, parts), Job()
    problem = Problem(plant, Rules(cells))
    # A rough yardstick spares a full solve, and serves as well for timing.
    worst = problem.evaluate(Repair(problem).random(10, np.random.default_rng(0))).max(axis=0)
    yardstick = Yardstick.of(np.zeros(3), worst)
    methods: dict[str, Callable[[], Labels]] = {
        "Logendran-style": lambda: rivals.logendran(problem, job),
        "Gupta-style": lambda: rivals.gupta(problem, job)[0],
        "Hsu-Su-style": lambda: rivals.hsu_su(problem, job, yardstick),
        "Best blocks within the rules": lambda: rivals.blocks_within_rules(problem, job),
        "Best blocks, cells free": lambda: np.array(rivals.best_blocks(plant).cells, dtype=np.int16) - 1,
    }
    for name, method in methods.items():
        started = time.process_time()
        labels = method()
        seconds = time.process_time() - started
        yield {
            "plant": plant.name,
            "method": name,
            "seconds": round(seconds, 2),
            "cells": int(labels.max()) + 1,
            "moves": problem.evaluate(labels)[0, 0],
            "efficacy": round(rivals.best_efficacy(plant, labels), 4),
        }


if __name__ == "__main__":
    main()
