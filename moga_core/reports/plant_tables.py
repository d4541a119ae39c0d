"""A plant's parts and machines as tables to read and edit."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from moga_core.analysis.units import load_unit, shown_loads
from moga_core.arrays import Floats
from moga_core.model.plant import SECONDS_IN, Plant

VOLUME = "Volume a period"
_MOST_STEPS = 30  # Shown of one route.


def parts(plant: Plant) -> pd.DataFrame:
    names = np.array(plant.machines, dtype=object)[plant.step_machines].tolist()
    joint = " → " if plant.ordered else ", "
    routes = [
        joint.join(names[start : min(end, start + _MOST_STEPS)] + ["…"] * (end - start > _MOST_STEPS))
        for start, end in pairwise(plant.starts.tolist())
    ]
    return pd.DataFrame({"Part": plant.parts, VOLUME: plant.volumes, "Route" if plant.ordered else "Machines": routes})


def machines(plant: Plant) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Machine": plant.machines,
            available_heading(plant): np.nan if plant.available is None else plant.available / _per_hour(plant),
            f"Load ({load_unit(plant)})": shown_loads(plant, plant.loads),
            "Parts that visit it": np.bincount(plant.operations.machines, minlength=len(plant.machines)),
        }
    )


def available_heading(plant: Plant) -> str:
    return "Available hours a period" if plant.time_unit else "Available time a period, in the unit of the times"


def with_available(plant: Plant, column: Floats) -> Plant:
    """The plant with the edited column of `machines`. An empty column removes the available times."""
    return replace(plant, available=None if np.isnan(column).all() else column * _per_hour(plant))


def _per_hour(plant: Plant) -> float:
    return 3600 / SECONDS_IN[plant.time_unit] if plant.time_unit else 1.0
