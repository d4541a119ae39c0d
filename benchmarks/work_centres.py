"""The search with work centres: how far four seeds agree, and what a limit on lead time costs and reaches."""

import time
from dataclasses import replace

import numpy as np

from benchmarks.allocation import cases
from benchmarks.measuring import Case, Row, show
from moga_core import FlowSettings, lead_time, solve
from moga_core.errors import NoDesignFound

_FLOW = FlowSettings(batch_size=20, move_wait=4)
_LIMITS = {"job_shop_18": 0.78, "job_shop_36": 0.68, "job_shop_100": 0.49}
_OTHER_LIMIT = 0.85
_MOST_MACHINES = 40  # For four seeds.


def agreement(case: Case) -> Row:
    results = [solve(case.plant, case.rules, seed=seed) for seed in range(4)]
    closeness = [result.closeness().max() for result in results]
    return {
        "plant": case.name,
        "least closeness": min(closeness),
        "spread": np.ptp(closeness),
        "smallest front": min(len(result.values) for result in results),
        "seconds": np.mean([result.seconds for result in results]),
    }


def limited(case: Case) -> Row:
    limit, started = _LIMITS.get(case.name, _OTHER_LIMIT), time.process_time()
    free = solve(case.plant, case.rules)
    middle, row = time.process_time(), {"plant": case.name, "limit": limit, "closeness without": free.best().closeness}
    try:
        result = solve(case.plant, replace(case.rules, max_lead_time=limit), flow=_FLOW)
    except NoDesignFound as refusal:
        return {**row, "refusal": str(refusal)}
    times = (time.process_time() - middle) / (middle - started)
    return {**row, "closeness": result.best().closeness, "share": lead_time(result).ratio, "times as long": times}


def main() -> None:
    """The shared job shops where they are present, and generated ones otherwise."""
    every = list(cases())
    shops = [case for case in every if case.name in _LIMITS] or every[:2]
    solve(shops[0].plant, shops[0].rules, effort=0.001)  # Compiling is not timed.
    show("work_centre_seeds", [agreement(case) for case in shops if len(case.plant.machines) <= _MOST_MACHINES])
    show("lead_time_limit", map(limited, shops))
