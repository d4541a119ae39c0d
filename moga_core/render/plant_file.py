"""The plant as read, as one clean table that reads back the same."""

import io
from collections.abc import Mapping
from zipfile import ZipFile

import numpy as np
import pandas as pd

from moga_core.model.plant import Plant
from moga_core.readers import limits
from moga_core.render.sheets import csv_bytes, workbook_bytes

_PLACE = "The plant as one table could not be read again, and is not written"


def plant_csv(plant: Plant) -> bytes:
    """Raises `TooLarge` if the file would be past the reader's limits."""
    data = csv_bytes(_frame(plant))
    limits.check_size(_PLACE, len(data))
    return data


def plant_workbook(plant: Plant) -> bytes:
    """Unlike a CSV, this keeps a name such as 007 when Excel saves it again."""
    data = workbook_bytes({"Plant": _frame(plant)})
    limits.check_size(_PLACE, len(data))
    with ZipFile(io.BytesIO(data)) as archive:
        limits.check_unpacked(_PLACE, sum(member.file_size for member in archive.infolist()))
    return data


def _frame(plant: Plant) -> pd.DataFrame:
    """A row for each machine, which keeps their order and the idle ones; then the steps."""
    steps, machines = _steps(plant), _machines(plant)
    columns = list(dict.fromkeys([*steps, *machines]))
    limits.check_extent(_PLACE, 1 + len(machines) + len(steps), len(columns))
    return pd.concat([machines, steps], ignore_index=True)[columns]


def _machines(plant: Plant) -> pd.DataFrame:
    columns = {
        "machine": plant.machines,
        "work centre": plant.centres,
        f"available{_unit(plant)}": plant.available,
        "current cell": plant.current,
        "activity": plant.activities,
    }
    if (site := plant.site) is not None:
        known = {f"{name} (m)": getattr(site, name) for name in ("x", "y", "width", "depth")}
        known |= {"moving cost": site.moving_cost, "price": site.price}
        columns |= {heading: values for heading, values in known.items() if not np.isnan(values).all()}
        columns["fixed"] = np.where(site.fixed, "yes", "") if site.fixed.any() else None
    return _given(columns)


def _steps(plant: Plant) -> pd.DataFrame:
    """A row for each step, followed by one for each of its alternatives. A part with no steps has a row to itself.

    Steps are numbered only if their order is known.
    """
    step, machine, time = np.arange(len(plant.step_times)), plant.step_machines, plant.piece_times
    if (others := plant.alternatives) is not None:
        step, machine, time = (
            np.r_[step, others.steps],
            np.r_[machine, others.machines],
            np.r_[time, plant.alternative_piece_times],
        )
    part = plant.step_parts[step]
    rows = _given(
        {
            "part": part,
            "step": step - plant.starts[part] + 1.0,
            "machine": np.array(plant.machines, dtype=object)[machine],
            f"time{_unit(plant)}": time,
            "volume": np.nan,
            "alternative": others and np.where(np.arange(len(step)) < len(plant.step_times), "", "yes"),
        }
    )
    unrouted = pd.DataFrame({"part": np.flatnonzero(np.diff(plant.starts) == 0)})
    rows = pd.concat([rows, unrouted]).sort_values(["part", "step"], kind="stable")
    part = rows["part"].to_numpy()
    of_parts = {"volume": plant.volumes, "transfer batch": plant.transfer_batches, "batch size": plant.batch_sizes}
    rows = rows.assign(**{heading: values[part] for heading, values in of_parts.items() if values is not None})
    if plant.periods_a_year is not None:
        rows["periods a year"] = np.where(np.arange(len(rows)) == 0, plant.periods_a_year, np.nan)
    return rows.assign(part=np.array(plant.parts, dtype=object)[part], step=rows["step"] if plant.ordered else np.nan)


def _given(columns: Mapping[str, object]) -> pd.DataFrame:
    return pd.DataFrame({heading: values for heading, values in columns.items() if values is not None})


def _unit(plant: Plant) -> str:
    return f" ({plant.time_unit})" if plant.time_unit else ""
