"""The one name and unit of each aim: moves a period, and typical gaps in load. The paper calls them F1 to F3."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from moga_core.arrays import Floats, Ints
from moga_core.model.plant import Plant
from moga_core.words import number

if TYPE_CHECKING:  # `moga inspect` words loads, and imports no solver.
    from moga_core.decide.result import Result
    from moga_core.decide.weights import Weights

AIMS = ("Moves between cells", "Load gap within cells", "Load gap between cells")
PAPER_AIMS = ("F1: moves between cells", "F2: load gap within cells, squared", "F3: load gap between cells, squared")
IN_ONE_CELL = "Made in one cell (%)"
_UNKNOWN_UNIT = "time units"
MEANINGS = (
    "How many times in a period a part has to go to another cell.",
    "How far a typical machine's load is from the average of its cell.",
    "How far a typical cell's average load is from the average of all cells.",
)


def shown_loads(plant: Plant, loads: ArrayLike) -> Floats:
    """Loads as percentages of available time, where that is given."""
    return np.asarray(loads, dtype=np.float64) * (1 if plant.available is None else 100)


def load_unit(plant: Plant) -> str:
    if plant.available is not None:
        return "% of available time"
    return f"{plant.time_unit or _UNKNOWN_UNIT} {a_period(plant)}"


def load_text(plant: Plant, load: float) -> str:
    if plant.available is not None:
        return f"{load:.0%}" if load >= 0.1 else percent_text(100 * load)
    return f"{number(load)} {plant.time_unit or _UNKNOWN_UNIT}"


def plain_values(plant: Plant, values: ArrayLike, cells: ArrayLike) -> Floats:
    """F1 as it is, and F2 and F3 as typical gaps: sqrt(F2 / machines) and sqrt(F3 / cells)."""
    plain = np.array(values, dtype=np.float64)[..., :3]
    plain[..., 1] = shown_loads(plant, np.sqrt(plain[..., 1] / len(plant.machines)))
    plain[..., 2] = shown_loads(plant, np.sqrt(plain[..., 2] / np.asarray(cells)))
    return plain


def percent_text(percent: float) -> str:
    """To a tenth of a point, below which no load is known."""
    return "under 0.1%" if 1e-9 < percent < 0.05 else f"{percent:,.1f}".removesuffix(".0") + "%"


def gap_unit(plant: Plant) -> str:
    return "%" if plant.available is not None else plant.time_unit


def measure_headings(plant: Plant) -> list[str]:
    """`AIMS` with their units, for wherever the figures stand bare."""
    unit = gap_unit(plant)
    return [AIMS[0], *(f"{name} ({unit})" if unit else name for name in AIMS[1:])]


def plain_texts(plant: Plant, values: ArrayLike, cells: int) -> list[str]:
    """One design's F1 to F3, in plain terms with their units."""
    return with_units(plain_values(plant, values, cells).tolist(), gap_unit(plant))


def with_units(plain: Sequence[float], unit: str) -> list[str]:
    moves, *gaps = plain
    if unit == "%":
        return [number(moves), *map(percent_text, gaps)]
    return [number(moves), *(f"{number(gap)} {unit or _UNKNOWN_UNIT}" for gap in gaps)]


def rows_within(result: "Result", weights: "Weights", limits: Sequence[float | None]) -> Ints:
    """The front's rows from best to worst, less those above a limit given in the same plain terms."""
    rows = result.ranking(weights)
    plain = plain_values(result.problem.cell_plant, result.values[rows], result.problem.cells)
    return rows[(plain <= [np.inf if limit is None else limit for limit in limits]).all(axis=1)]


def a_period(plant: Plant) -> str:
    """'a week' or 'a month' where the plant's period is known, and otherwise 'a period'."""
    return f"a {plant.period or 'period'}"
