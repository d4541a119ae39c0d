"""The search's fewest moves and its time, against Mt-KaHyPar's, on synthetic plants."""

import math
import time

from benchmarks.measuring import Row, show
from benchmarks.mt_kahypar import fewest_moves
from benchmarks.plants import synthetic_plant
from moga_core import Rules, solve
from moga_core.engines.job import all_cores

_LOOSE, _TIGHT = False, True
# Machines, parts, cells, natural groups and sizes.
_CASES = (
    *((40, 300, 5, groups, sizes) for groups in (8, 5, 3) for sizes in (_LOOSE, _TIGHT)),
    *((200, 5_000, 14, groups, sizes) for groups in (25, 14, 7) for sizes in (_LOOSE, _TIGHT)),
    (500, 10_000, 22, 62, _LOOSE),
    (500, 10_000, 22, 22, _TIGHT),
    (500, 10_000, 22, 11, _LOOSE),
    (1_000, 20_000, 32, 125, _TIGHT),
    (1_000, 20_000, 32, 32, _LOOSE),
)


def main() -> None:
    show("partitioner", (_compare(*case) for case in _CASES))


def _compare(machines: int, parts: int, cells: int, groups: int, is_tight: bool) -> Row:
    mean = machines / cells
    least, most = (math.floor(mean), math.ceil(mean)) if is_tight else (2, math.ceil(1.5 * mean))
    plant, rules = synthetic_plant(machines, parts, groups=groups, astray=0.25), Rules(cells, least, most)
    solve(synthetic_plant(5, 10), Rules(2), method="search")  # Compiling is not timed.
    started = time.perf_counter()
    result = solve(plant, rules, method="search")
    seconds = time.perf_counter() - started
    moves, its_seconds = fewest_moves(result.problem, all_cores())
    return {
        "machines": machines,
        "parts": parts,
        "groups": groups,
        "cells": f"{cells} of {least} to {most}",
        "moves, against its": result.ideal[0] / moves,
        "seconds": seconds,
        "against its three runs": seconds / its_seconds,
    }


if __name__ == "__main__":
    main()
