"""The search's speed under each kind of rule, against its speed without, on synthetic plants."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.measuring import Row, shop_floor, show
from moga_core import Rules, solve


def main() -> None:
    show("rules", [*_speeds(40, 300, 5, effort=0.5), *_speeds(200, 5000, 20, effort=0.1)])


def _speeds(machines: int, parts: int, cells: int, effort: float) -> Iterator[Row]:
    _, plant, every = shop_floor(machines, parts, cells)
    free, size = Rules(cells), machines // cells
    cases = {
        "none": free,
        "equal sizes": replace(free, min_size=size, max_size=size),
        "route crossings": replace(free, moves="route"),
        "together": replace(free, together=every.together),
        "apart": replace(free, apart=every.apart),
        "fixed": replace(free, fixed=every.fixed),
        "budget": replace(free, max_relocations=every.max_relocations),
        "the last four": every,
    }
    solve(plant, every, method="search", seconds=0.01)  # Compiling is not timed.
    plain = None
    for name, rules in cases.items():
        result = solve(plant, rules, method="search", effort=effort)
        assert result.trail is not None
        speeds = np.array([result.trail.last_step, 1]) / result.seconds
        plain = speeds if plain is None else plain
        yield {
            "machines": machines,
            "rules": name,
            "seconds": result.seconds,
            "evaluations a second, against none": speeds[0] / plain[0],
            "solves a second, against none": speeds[1] / plain[1],
        }


if __name__ == "__main__":
    main()
