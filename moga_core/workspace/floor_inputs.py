"""The free places of a floor, as a table to type in."""

import math

import numpy as np
import pandas as pd

from moga_core.errors import InputError
from moga_core.floor.settings import FloorSettings
from moga_core.readers.values.numbers import written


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
