"""Job shops with work centres: our fewest moves beside CP-SAT's, and the time that advice takes."""

import time

from benchmarks import cp_sat
from benchmarks.measuring import Case, Row, show
from benchmarks.plants import synthetic_plant
from benchmarks.work_centres import cases
from moga_core import Rules, advise, solve
from moga_core.designs.grouping import Grouping
from moga_core.engines.job import all_cores

_PEER_SECONDS = 60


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
