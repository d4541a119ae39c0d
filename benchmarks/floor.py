"""The floor planners: travel beside SciPy's `quadratic_assignment`, and time as shops grow."""

import math
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import quadratic_assignment

from benchmarks.measuring import ROOT, Row, show
from benchmarks.plants import synthetic_plant
from moga_core import Plant, Rules, read_plant, solve
from moga_core.designs.floor_plan import plan_grouping
from moga_core.designs.grouping import Grouping
from moga_core.engines.job import all_cores
from moga_core.floor.plan import FloorPlan
from moga_core.floor.rates import Rates
from moga_core.floor.settings import MAX_PLACES, FloorSettings
from moga_core.floor.trips import distances
from moga_core.model.labels import labels_of
from moga_core.model.problem import Problem
from moga_core.model.site import Site

QAPLIB = ROOT.parent / "shared" / "outside" / "floors"
SEEDS = 3
RATES = Rates(cost_per_metre=0.01, moving_cost=5_000, periods_a_year=12)


def scattered(machines: int) -> Plant:
    """A synthetic plant whose machines, of mixed sizes, stand at random on places 5 m apart."""
    rng, across = np.random.default_rng(machines), math.ceil(math.sqrt(1.5 * machines))
    y, x = 3 + 5 * np.array(np.divmod(rng.permutation(machines), across))
    width, depth = rng.uniform([2, 1.5], [5, 3.5], (machines, 2)).round(1).T
    site = replace(Site.unknown(machines), x=x, y=y, width=width, depth=depth)
    return replace(synthetic_plant(machines, 8 * machines), site=site)


def timed(grouping: Grouping, settings: FloorSettings, rates: Rates) -> tuple[FloorPlan, float]:
    started = time.perf_counter()
    return plan_grouping(grouping, settings, rates), time.perf_counter() - started


def scipy_travel(plan: FloorPlan, seconds: float) -> float:
    """The best of as many random starts of its default method, FAQ, as begin within the time."""
    trips, far = plan.shop.trips.matrix, distances(plan.shop.centres)
    options = {"rng": np.random.default_rng(0), "P0": "randomized"}
    deadline, least = time.perf_counter() + seconds, math.inf
    while least == math.inf or time.perf_counter() < deadline:
        least = min(least, quadratic_assignment(trips, far, "faq", options).fun / 2)
    return least


def race(name: str, plant: Plant, best_known: float | None = None) -> Row:
    """One cell, with moving free. Gaps are in percent of the best known travel, or else of the least found here."""
    grouping = Grouping(Problem(plant, Rules(1)), labels_of([1] * len(plant.machines)))
    runs = [timed(grouping, FloorSettings(seed=seed), Rates(moving_cost=0)) for seed in range(SEEDS)]
    ours, seconds = [plan.travel for plan, _ in runs], max(seconds for _, seconds in runs)
    peer = scipy_travel(runs[0][0], all_cores() * seconds)  # It uses one core, and so gets the time of all ours.
    least = best_known or min(*ours, peer)
    travels = {"ours, mean": sum(ours) / SEEDS, "ours, worst": max(ours), "SciPy": peer}
    gaps = {who: round(100 * (travel / least - 1), 3) for who, travel in travels.items()}
    return {"floor": name, "seconds": seconds, **gaps}


def standard_instances() -> Iterator[Row]:
    for name, _, best_known in pd.read_csv(QAPLIB / "best_known.csv").itertuples(index=False):
        yield race(name, read_plant([QAPLIB / f"{name}_routings.csv", QAPLIB / f"{name}_machines.csv"]), best_known)


def growth() -> Iterator[Row]:
    for machines, cells in ((14, 3), (40, 6), (100, 10), (400, 25), (MAX_PLACES, 30)):
        result = solve(scattered(machines), Rules(cells), method="search", effort=0.1)
        grouping = Grouping.of(result, result.best())
        for floor, settings, rates in (
            ("today, no rates", FloorSettings(), Rates()),
            ("today, rates", FloorSettings(), RATES),
            ("clear", FloorSettings(floor="clear"), Rates()),
        ):
            plan, seconds = timed(grouping, settings, rates)
            outcome = {"moved": plan.moved.sum(), "travel, of today's": plan.travel / (plan.today_travel or 1)}
            yield {"machines": machines, "floor": floor, "seconds": seconds, **outcome, "faults": len(plan.faults)}


def main() -> None:
    warm = Grouping(Problem(scattered(6), Rules(2)), labels_of("aaabbb"))
    for settings in (FloorSettings(), FloorSettings(floor="clear")):
        plan_grouping(warm, settings)
    show("floor_race", (race(f"synthetic, {machines} machines", scattered(machines)) for machines in (15, 30, 60, 100)))
    if QAPLIB.exists():
        show("floor_qaplib", standard_instances())
    show("floor_growth", growth())


if __name__ == "__main__":
    main()
