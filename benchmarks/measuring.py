"""What the search's benchmarks share: cases, measures of quality, and tables."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import moocore
import numpy as np
import pandas as pd

from benchmarks.plants import synthetic_plant
from moga_core import Plant, Result, Rules, read_plant
from moga_core.arrays import Floats
from moga_core.decide.topsis import Yardstick
from moga_core.decide.weights import PAPER_SETS

ROOT = Path(__file__).resolve().parent.parent
OUT = ROOT / "benchmarks" / "out"
Row = dict[str, object]


class Case(NamedTuple):
    name: str
    plant: Plant
    rules: Rules


def problem3(cells: int = 5, least: int = 2) -> Case:
    plant = read_plant(ROOT / "data" / "paper" / "problem3.csv")
    return Case(f"problem 3, {cells} cells of at least {least}", plant, Rules(cells, least, 15))


def medium() -> Case:
    return generated(synthetic_plant(40, 300), 6)


def large() -> Case:
    return generated(synthetic_plant(200, 5000), 20)


def generated(plant: Plant, cells: int) -> Case:
    return Case(f"{plant.name}, {cells} cells", plant, Rules(cells))


def shop_floor(machines: int, parts: int, cells: int) -> Case:
    """A synthetic plant with a poor layout for today, under all the rules that name or count machines."""
    plant = synthetic_plant(machines, parts)
    names, few = plant.machines, machines // 10
    rules = Rules(
        cells,
        together=[(names[i], names[i + cells]) for i in range(few)],
        apart=[(names[i], names[i + 1]) for i in range(0, 4 * few, 2)],
        fixed=names[-few:],
        max_relocations=machines // 4,
    )
    today = {name: f"Bay {i % cells}" for i, name in enumerate(names)}
    return Case(f"{plant.name}, {cells} cells, under rules", plant.with_current(today), rules)


def widest(results: Sequence[Result]) -> Yardstick:
    """One yardstick for several results."""
    ideal = np.min([result.ideal for result in results], axis=0)
    return Yardstick.of(ideal, np.max([result.anti_ideal for result in results], axis=0))


def hypervolume(values: Floats, yardstick: Yardstick) -> float:
    """The share of the box from A* to A- that the designs dominate."""
    return float(moocore.hypervolume(yardstick.position(values), ref=np.ones(3)))


def best_closeness(values: Floats, yardstick: Yardstick) -> Floats:
    """Under each of the paper's four sets of weights."""
    return np.array([yardstick.closeness(values, weights).max() for weights in PAPER_SETS.values()])


def ends_error(result: Result, yardstick: Yardstick) -> float:
    """The largest error in A* or A-, as a share of that objective's range."""
    return float(np.abs(yardstick.position([result.ideal, result.anti_ideal]) - [[0], [1]]).max())


def show(name: str, rows: Iterable[Row]) -> None:
    """Print a table, and write it to out/."""
    table = pd.DataFrame(list(rows))
    OUT.mkdir(exist_ok=True)
    table.to_csv(OUT / f"{name}.csv", index=False)
    print(table.to_string(index=False, float_format="{:.5g}".format), flush=True)
