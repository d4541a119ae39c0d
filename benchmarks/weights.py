"""Re-ranking, and the map of all weights, on a front of about 8,000."""

import time
from collections.abc import Callable

from moga_core import Rules, example_plant, solve
from moga_core.analyses.sensitivity import Robustness
from moga_core.analyses.sensitivity.weight_map import weight_map
from moga_core.decide.sensitivity import GRID_STEPS, survey, weight_grid


def timed(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def main() -> None:
    result = solve(example_plant("problem3"), Rules(4, 2, 15))
    found = survey(result)
    weight_map(Robustness(result, None, found))  # Plotly loads its validators on first use.
    one_by_one = timed(lambda: [result.best(weights) for weights in weight_grid(GRID_STEPS)])
    mapped = timed(lambda: weight_map(Robustness(result, None, survey(result))))
    print(f"Front of {len(result.values):,}; one re-ranking takes {1000 * one_by_one / len(found.grid):.2f} ms")
    print(
        f"Map, shortlist and figure: {mapped:.2f} s, {one_by_one / mapped:.1f} times as fast as re-ranking one by one"
    )
    print(f"A shortlist of {len(found.shortlist)} loses at most {found.shortlist_loss:.4f} of closeness")


if __name__ == "__main__":
    main()
