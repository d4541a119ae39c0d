"""The paper's MOGA on problem 3, beside the printed designs and the optimum."""

from statistics import mean, median

from moga_core import Rules, example_plant, solve
from moga_core.decide.weights import PAPER_SETS
from moga_core.examples import printed_designs

SEEDS = range(5)


def main() -> None:
    plant, seconds = example_plant("problem3"), []
    print("| Cells | Set | Printed design | MOGA, seeds 0 to 4 | Mean | Optimum |\n|---|---|---|---|---|---|")
    for cells in (4, 5, 6):
        rules = Rules(cells, 2, 15)
        exact = solve(plant, rules, method="exact")
        for (name, weights), printed in zip(PAPER_SETS.items(), printed_designs(plant, cells), strict=False):
            runs = [solve(plant, rules, weights, method="paper", seed=seed) for seed in SEEDS]
            seconds += [run.seconds for run in runs]
            scores = [float(exact.yardstick.closeness(run.best().objectives, weights)) for run in runs]
            theirs = exact.score(printed.cells, weights).closeness
            print(
                f"| {cells} | {name} | {'breaks the minimum' if theirs is None else f'{theirs:.3f}'} "
                f"| {' '.join(f'{score:.3f}' for score in scores)} | {mean(scores):.3f} "
                f"| {exact.best(weights).closeness:.3f} |"
            )
    print(f"\n5,000 generations: median {median(seconds):.2f} s, slowest {max(seconds):.2f} s, of {len(seconds)} runs")


if __name__ == "__main__":
    main()
