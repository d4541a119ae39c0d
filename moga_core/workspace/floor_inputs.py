"""What the floor is planned from, as tables and numbers to type."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from moga_core.errors import InputError
from moga_core.floor.settings import FloorSettings
from moga_core.model.plant import Plant
from moga_core.model.site import Site
from moga_core.readers.values.numbers import written

SITE_HEADINGS = {
    "x": "x (m)",
    "y": "y (m)",
    "width": "Width (m)",
    "depth": "Depth (m)",
    "fixed": "Fixed",
    "moving_cost": "Moving cost",
    "price": "Price",
}
BATCH_HEADINGS = {"transfer_batches": "Transfer batch", "batch_sizes": "Batch size"}


def site_table(plant: Plant) -> pd.DataFrame:
    site = plant.site or Site.unknown(len(plant.machines))
    return pd.DataFrame({"Machine": plant.machines} | {name: getattr(site, key) for key, name in SITE_HEADINGS.items()})


def with_site(plant: Plant, table: pd.DataFrame) -> Plant:
    """The plant with an edited `site_table`."""
    site = Site(**{key: table[name].to_numpy() for key, name in SITE_HEADINGS.items()})
    if len(halves := np.flatnonzero(np.isnan(site.x) != np.isnan(site.y))):
        raise InputError(f"Give both x and y for '{plant.machines[halves[0]]}', or neither.")
    return replace(plant, site=site)


def batches_table(plant: Plant) -> pd.DataFrame:
    given = {name: getattr(plant, key) for key, name in BATCH_HEADINGS.items()}
    batches = {name: np.nan if pieces is None else pieces for name, pieces in given.items()}
    return pd.DataFrame({"Part": plant.parts, "Volume a period": plant.volumes} | batches)


def with_batches(plant: Plant, table: pd.DataFrame) -> Plant:
    """The plant with an edited `batches_table`."""
    columns = (table[name].to_numpy(float) for name in BATCH_HEADINGS.values())
    transfer, batch = (None if np.isnan(pieces).all() else pieces for pieces in columns)
    return replace(plant, transfer_batches=transfer, batch_sizes=batch)


def free_places_table(settings: FloorSettings) -> pd.DataFrame:
    return pd.DataFrame(list(settings.free_places), columns=["x (m)", "y (m)"], dtype=float)


def free_places_of(table: pd.DataFrame) -> list[tuple[float, float]]:
    """Those of an edited `free_places_table`."""
    table = table.dropna(how="all")
    if table.isna().any(axis=None):
        raise InputError("Give both x and y for each free place.")
    return list(table.itertuples(index=False, name=None))


def number_text(value: float | None) -> str:
    """A number as `typed_number` reads it."""
    return "" if value is None else np.format_float_positional(value, 12, fractional=False, trim="-")


def typed_number(text: str, what: str) -> float | None:
    """One number with either decimal mark; None for an empty field. A lone point is a decimal one, as it is shown."""
    if not (text := text.strip()):
        return None
    point, comma, unit = written(text)
    if unit or (math.isnan(point) and math.isnan(comma)):
        raise InputError(f"{what}: '{text[:40]}' is not a number.")
    if "," in text and abs(point - comma) > 0:
        raise InputError(f"{what}: '{text}' could be {number_text(point)} or {number_text(comma)}. Type one of those.")
    return comma if math.isnan(point) else point
