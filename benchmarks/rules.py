"""The search's speed under each kind of rule, against its speed without, on synthetic plants."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.measuring import Row, show
from benchmarks.plants import synthetic_plant
from moga_core import Rules, solve


def main() -> None:
    show("rules", [*_speeds(40, 300, 5, effort=0.5), *_speeds(200, 5000, 20, effort=0.1)])


def _speeds(machines: int, parts: int, cells: int, effort: float) -> Iterator[Row]:
    plant = synthetic_plant(machines, parts)
    names, few = plant.machines, machines // 10
    plant = plant.with_current({name: f"Bay {i % cells}" for i, name in enumerate(names)})
    free, size = Rules(cells), machines // cells
    together = [(names[i], names[i + cells]) for i in range(few)]
    apart = [(names[i], names[i + 1]) for i in range(0, 4 * few, 2)]
    fixed, budget = names[-few:], machines // 4
    cases = {
        "none": free,
        "equal sizes": replace(free, min_size=size, max_size=size),
        "route crossings": replace(free, moves="route"),
        "together": replace(free, together=together),
        "apart": replace(free, apart=apart),
        "fixed": replace(free, fixed=fixed),
        "budget": replace(free, max_relocations=budget),
        "the last four": replace(free, together=together, apart=apart, fixed=fixed, max_relocations=budget),
    }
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
