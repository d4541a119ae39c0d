"""The search at default effort: its time, and how far five seeds agree."""

import numpy as np

from benchmarks.measuring import Case, Row, best_closeness, ends_error, generated, large, shop_floor, show, widest
from benchmarks.plants import synthetic_plant
from moga_core import solve
from moga_core.decide.weights import PAPER_SETS


def main() -> None:
    skewed = generated(synthetic_plant(40, 300, kind="skewed"), 6)
    cases = [skewed, shop_floor(40, 300, 5), large(), shop_floor(200, 5000, 20)]
    show("agreement", map(_over_seeds, cases))


def _over_seeds(case: Case) -> Row:
    """Spreads are the largest under the four sets of weights."""
    results = [solve(case.plant, case.rules, method="search", seed=seed) for seed in range(5)]
    yardstick = widest(results)
    shown = [[result.closeness(weights).max() for weights in PAPER_SETS.values()] for result in results]
    common = [best_closeness(result.values, yardstick) for result in results]
    return {
        "case": case.name,
        "seconds": np.median([result.seconds for result in results]),
        "spread of closeness as shown": np.ptp(shown, axis=0).max(),
        "on one yardstick": np.ptp(common, axis=0).max(),
        "spread of A* and A-": max(ends_error(result, yardstick) for result in results),
    }


if __name__ == "__main__":
    main()
