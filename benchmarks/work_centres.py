"""The search with work centres: how far four seeds agree, and what a limit on lead time costs and reaches."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.measuring import ROOT, Case, Row, show
from benchmarks.plants import job_shop
from moga_core import FlowSettings, Rules, lead_time, read_plant, solve
from moga_core.errors import NoDesignFound

_FLOW = FlowSettings(batch_size=20, move_wait=4)
_LIMITS = {"job_shop_18": 0.78, "job_shop_36": 0.68, "job_shop_100": 0.49}
_OTHER_LIMIT = 0.85
_MOST_MACHINES = 40  # For four seeds.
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
