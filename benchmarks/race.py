"""The search against NSGA-II: how soon it has the hypervolume that the peer has after ten seconds."""

import time
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from benchmarks.measuring import OUT, Case, Row, hypervolume, large, medium, problem3, show, widest
from benchmarks.nsga2 import nsga2
from moga_core import Result, solve
from moga_core.model.problem import Problem

PEER_SECONDS = [0.1, 0.3, 1.0, 3.0, 10.0]
_SEARCH_SECONDS = (0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.3, 1.0)
_SEEDS = 3


class Race(NamedTuple):
    """Hypervolumes, and the search's times; the search's are medians over seeds."""

    name: str
    peer: list[float]
    seconds: list[float]
    search: list[float]


def main() -> None:
    races = [_race(case) for case in (problem3(), medium(), large())]
    show("race", map(_summary, races))
    _plot(races)


def _race(case: Case) -> Race:
    fronts = nsga2(Problem(case.plant, case.rules), PEER_SECONDS, seed=0)
    first = solve(case.plant, case.rules, method="search", seconds=1)  # Also compiles.
    runs = [[_timed(case, seconds, seed) for seed in range(_SEEDS)] for seconds in _SEARCH_SECONDS]
    yardstick = widest([first, *(result for step in runs for _, result in step)])
    return Race(
        case.name,
        [hypervolume(front, yardstick) for front in fronts],
        [float(np.median([seconds for seconds, _ in step])) for step in runs],
        [float(np.median([hypervolume(result.values, yardstick) for _, result in step])) for step in runs],
    )


def _timed(case: Case, seconds: float, seed: int) -> tuple[float, Result]:
    started = time.perf_counter()
    result = solve(case.plant, case.rules, method="search", seconds=seconds, seed=seed)
    return time.perf_counter() - started, result


def _summary(race: Race) -> Row:
    ahead = [took for took, volume in zip(race.seconds, race.search, strict=True) if volume >= race.peer[-1]]
    return {
        "case": race.name,
        "NSGA-II at 10 s": race.peer[-1],
        "search at 1 s": race.search[-1],
        "seconds to match": min(ahead, default=np.nan),
        "times faster": PEER_SECONDS[-1] / min(ahead, default=np.nan),
        "took when given 1 s": race.seconds[-1],
    }


def _plot(races: list[Race]) -> None:
    figure = Figure(figsize=(11, 3.4), layout="constrained")
    for axes, race in zip(figure.subplots(1, len(races)), races, strict=True):
        axes.semilogx(race.seconds, race.search, "o-", markersize=4, label="Search")
        axes.semilogx(PEER_SECONDS, race.peer, "s-", markersize=4, label="NSGA-II")
        axes.axhline(race.peer[-1], color="grey", linestyle=":", label="NSGA-II at 10 s")
        axes.set(title=race.name, xlabel="Seconds")
    figure.axes[0].set_ylabel("Hypervolume (higher is better)")
    figure.axes[0].legend()
    figure.savefig(OUT / "quality_against_time.png", dpi=100)
    print(f"Plot: {OUT / 'quality_against_time.png'}")


if __name__ == "__main__":
    main()
