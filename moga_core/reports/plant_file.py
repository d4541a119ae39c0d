"""The plant as read, as one clean table that reads back the same."""

import numpy as np
import pandas as pd

from moga_core.model.plant import Plant
from moga_core.reports.sheets import csv_bytes, workbook_bytes


def plant_csv(plant: Plant) -> bytes:
    return csv_bytes(_frame(plant))


def plant_workbook(plant: Plant) -> bytes:
    """Unlike a CSV, this keeps a name such as 007 when Excel saves it again."""
    return workbook_bytes({"Plant": _frame(plant)})


def _frame(plant: Plant) -> pd.DataFrame:
    """A row for each machine, which keeps their order and the idle ones; then a row for each step.

    A part with no steps has one row without a machine. Steps are numbered only if their order is known.
    """
    unit = f" ({plant.time_unit})" if plant.time_unit else ""
    counts = np.diff(plant.starts)
    part = np.repeat(np.arange(len(plant.parts)), np.maximum(counts, 1))
    is_step = counts[part] > 0
    machine = np.full(len(part), "", dtype=object)
    step, time = np.full(len(part), np.nan), np.full(len(part), np.nan)
    machine[is_step] = np.array(plant.machines, dtype=object)[plant.step_machines]
    time[is_step] = plant.step_times
    if plant.ordered:
        step[is_step] = np.arange(len(plant.step_parts)) - plant.starts[plant.step_parts] + 1
    steps = {
        "part": np.array(plant.parts, dtype=object)[part],
        "step": step,
        "machine": machine,
        f"time{unit}": time,
        "volume": plant.volumes[part],
    }
    machines: dict[str, object] = {"machine": plant.machines}
    if plant.available is not None:
        machines[f"available{unit}"] = plant.available
    if plant.current is not None:
        machines["current cell"] = plant.current
    return pd.concat([pd.DataFrame(machines), pd.DataFrame(steps)], ignore_index=True)[list(steps | machines)]
