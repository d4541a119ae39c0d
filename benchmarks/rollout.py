"""The roll-out: its time beside that of one floor plan, and the time for another capital.

Give the numbers of machines to measure, as in `python -m benchmarks.rollout 40`. The default is 40 and 400.
"""

import sys
import time
from collections.abc import Iterator
from dataclasses import replace

from benchmarks.floor import RATES, scattered
from benchmarks.measuring import Row, show
from moga_core import FloorSettings, FlowSettings, Rules, solve
from moga_core.designs.floor_plan import plan_grouping
from moga_core.designs.grouping import Grouping
from moga_core.designs.rollout import RolloutPlanner
from moga_core.engines.job import Job
from moga_core.model.rules import usual_cells

WITH_CARRYING = replace(RATES, cost_per_move=0.5)


def measured(machines: int) -> Row:
    """The roll-out's time includes that of planning the whole floor."""
    result = solve(scattered(machines), Rules(usual_cells(machines)), method="search", effort=0.1)
    grouping = Grouping.of(result, result.best())
    started = time.perf_counter()
    whole = plan_grouping(grouping, FloorSettings(), WITH_CARRYING)
    planned = time.perf_counter()
    planner = RolloutPlanner(grouping, FloorSettings(), WITH_CARRYING, FlowSettings(), whole)
    rollout = planner.plan(None, Job())
    rolled_out = time.perf_counter()
    planner.plan(rollout.phases[-1].one_off / 3, Job())
    return {
        "machines": machines,
        "phases": len(rollout.phases),
        "floor plan, s": planned - started,
        "roll-out, s": rolled_out - started,
        "times a floor plan": (rolled_out - started) / (planned - started),
        "another capital, s": time.perf_counter() - rolled_out,
        "cells not compact": len(rollout.phases[-1].plan.faults),
    }


def rows(sizes: list[int]) -> Iterator[Row]:
    measured(9)  # So that the kernels are loaded.
    yield from map(measured, sizes)


def main() -> None:
    show("rollout", rows([int(size) for size in sys.argv[1:]] or [40, 400]))


if __name__ == "__main__":
    main()
