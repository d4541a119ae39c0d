"""The free places of a floor, as a table to type in."""

import pandas as pd

from moga_core.errors import InputError
from moga_core.floor.settings import FloorSettings


def free_places_table(settings: FloorSettings) -> pd.DataFrame:
    return pd.DataFrame(list(settings.free_places), columns=["x (m)", "y (m)"], dtype=float)


def free_places_of(table: pd.DataFrame) -> list[tuple[float, float]]:
    """Those of an edited `free_places_table`."""
    table = table.dropna(how="all")
    if table.isna().any(axis=None):
        raise InputError("Give both x and y for each free place.")
    return list(table.itertuples(index=False, name=None))
