"""Job shops with work centres: our fewest moves beside CP-SAT's, and the time that advice takes."""

import time
from collections.abc import Iterator

from benchmarks import cp_sat
from benchmarks.measuring import ROOT, Case, Row, show
from benchmarks.plants import job_shop, synthetic_plant
from moga_core import Rules, advise, read_plant, solve
from moga_core.designs.grouping import Grouping
from moga_core.engines.job import all_cores

_PEER_SECONDS = 60
_SHARED = {
    "job_shop_18": ("plants/job_shop_18_", Rules(3, 2, 9)),
    "job_shop_36": ("plants/job_shop_36_", Rules(5, 2, 11)),
    "job_shop_100": ("plants/job_shop_100_", Rules(10, 2, 15)),
    "course_factory": ("outside/course_factory/", Rules(5, 2, 116)),
}


def cases() -> Iterator[Case]:
    """Generated shops, and the shared ones where they are present."""
    for machines, parts, cells in ((18, 60, 3), (36, 150, 5), (100, 1_000, 10)):
        plant = job_shop(machines, parts, families=cells + 1)
        yield Case(plant.name, plant, Rules(cells))
    for name, (stem, rules) in _SHARED.items():
        files = [ROOT.parent / "shared" / f"{stem}{table}.csv" for table in ("routings", "work_centres")]
        if files[0].exists():
            yield Case(name, read_plant(*files), rules)


def against_peer(case: Case) -> Row:
    result = solve(case.plant, case.rules, (1, 0, 0))
    best, started = Grouping.of(result, result.best()), time.perf_counter()
    moves, proven = cp_sat.fewest_moves(result.problem, all_cores(), _PEER_SECONDS)
    seconds = time.perf_counter() - started
    return {
        "plant": case.name,
        "cells": case.rules.cells,
        "our moves": best.values[0],
        "further lots": len(best.routed.parts) - len(case.plant.parts),
        "our seconds": result.seconds,
        "CP-SAT's moves": moves,
        "proven without splits": proven,
        "its seconds": seconds,
        "our time / its": result.seconds / seconds,
    }


def advice(machines: int, parts: int, cells: int) -> Row:
    plant = synthetic_plant(machines, parts, astray=0.4)
    result, started = solve(plant, Rules(cells)), time.perf_counter()
    rungs = advise(result).rungs
    seconds = time.perf_counter() - started
    shares = {"in one cell at first": rungs[0].in_one_cell, "at last": rungs[-1].in_one_cell}
    return {
        "plant": plant.name,
        "rungs": len(rungs),
        **shares,
        "seconds": seconds,
        "in solves": seconds / result.seconds,
    }


def main() -> None:
    show("allocation", map(against_peer, cases()))
    show("advice", [advice(20, 60, 4)])
