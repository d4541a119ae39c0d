"""The search's time under each kind of rule, against its time without, on a synthetic plant."""

from dataclasses import replace

from benchmarks.measuring import Row, shop_floor, show
from moga_core import Rules, solve


def main() -> None:
    show("rules", _times(200, 5000, 20, effort=0.25))


def _times(machines: int, parts: int, cells: int, effort: float) -> list[Row]:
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
    seconds = {name: solve(plant, rules, method="search", effort=effort).seconds for name, rules in cases.items()}
    return [{"rules": name, "seconds": took, "against none": took / seconds["none"]} for name, took in seconds.items()]


if __name__ == "__main__":
    main()
