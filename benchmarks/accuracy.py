"""The search, given half a second, against the proven front."""

import numpy as np

from benchmarks.measuring import Case, Row, best_closeness, ends_error, generated, hypervolume, problem3, show
from benchmarks.plants import KINDS, synthetic_plant
from moga_core import solve

_SEEDS = 10


def main() -> None:
    cases = [problem3(4, 1), problem3(5, 2), problem3(6, 2)]
    cases += [generated(synthetic_plant(17, 80, 1, kind), 4) for kind in KINDS]
    show("accuracy", map(_against_proof, cases))


def _against_proof(case: Case) -> Row:
    proof = solve(case.plant, case.rules, method="exact")
    results = [solve(case.plant, case.rules, method="search", seconds=0.5, seed=seed) for seed in range(_SEEDS)]
    yardstick, best = proof.yardstick, best_closeness(proof.values, proof.yardstick)
    least = min(hypervolume(result.values, yardstick) for result in results)
    hits = sum(np.allclose(best_closeness(result.values, yardstick), best, 0, 1e-9) for result in results)
    return {
        "case": case.name,
        "front": len(proof.values),
        "least hypervolume, %": 100 * least / hypervolume(proof.values, yardstick),
        "seeds with all four winners": f"{hits} of {_SEEDS}",
        "worst A* or A- error": max(ends_error(result, yardstick) for result in results),
    }


if __name__ == "__main__":
    main()
