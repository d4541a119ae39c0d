"""The objectives in a manager's terms: moves a period, and typical gaps in load."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from moga_core.arrays import Floats, Ints
from moga_core.decide.result import Result
from moga_core.decide.weights import Weights
from moga_core.model.plant import Plant
from moga_core.words import number

AIMS = ("Few moves between cells", "Even load within cells", "Even load between cells")
MEASURES = ("Moves between cells", "Load gap within cells", "Load gap between cells")
MEANINGS = (
    "How many times in a period a part has to go to another cell.",
    "How far a typical machine's load is from the average of its cell.",
    "How far a typical cell's average load is from the average of all cells.",
)


def shown_loads(plant: Plant, loads: ArrayLike) -> Floats:
    """Loads as percentages of available time, where that is given."""
    return np.asarray(loads, dtype=np.float64) * (1 if plant.available is None else 100)


def load_unit(plant: Plant) -> str:
    return "% of available time" if plant.available is not None else f"{plant.time_unit or 'time units'} a period"


def load_text(plant: Plant, load: float) -> str:
    if plant.available is not None:
        return f"{load:.0%}" if load >= 0.1 else f"{number(100 * load)}%"
    return f"{number(load)} {plant.time_unit}".strip()


def plain_values(plant: Plant, values: ArrayLike, cells: ArrayLike) -> Floats:
    """F1 as it is, and F2 and F3 as typical gaps: sqrt(F2 / machines) and sqrt(F3 / cells)."""
    plain = np.array(values, dtype=np.float64)[..., :3]
    plain[..., 1] = shown_loads(plant, np.sqrt(plain[..., 1] / len(plant.machines)))
    plain[..., 2] = shown_loads(plant, np.sqrt(plain[..., 2] / np.asarray(cells)))
    return plain


def measure_headings(plant: Plant) -> list[str]:
    """`MEASURES` with their units, for wherever the figures stand bare."""
    unit = "%" if plant.available is not None else plant.time_unit
    return [MEASURES[0], *(f"{name} ({unit})" if unit else name for name in MEASURES[1:])]


def plain_texts(plant: Plant, values: ArrayLike, cells: int) -> list[str]:
    moves, *gaps = plain_values(plant, values, cells)
    unit = "%" if plant.available is not None else f" {plant.time_unit}".rstrip()
    return [number(moves), *(number(gap) + unit for gap in gaps)]


def rows_within(result: Result, weights: Weights, limits: Sequence[float | None]) -> Ints:
    """The front's rows from best to worst, less those above a limit given in the same plain terms."""
    rows = result.ranking(weights)
    plain = plain_values(result.problem.plant, result.values[rows], result.problem.cells)
    return rows[(plain <= [np.inf if limit is None else limit for limit in limits]).all(axis=1)]
