"""One number that is typed into a field, read as the cell of a file is."""

import math
import unicodedata

import numpy as np

from moga_core.errors import InputError
from moga_core.model.plant import SECONDS_IN
from moga_core.readers.values.numbers import written


def number_text(value: float | None, share: bool = False) -> str:
    """A number as `typed_number` reads it back. A `share` is written in per cent."""
    if value is None:
        return ""
    if share:
        return f"{number_text(100 * value)}%"
    text = np.format_float_positional(value, 12, fractional=False, trim="-")
    if "." in text and not math.isnan(written(text).comma):
        return f"{text}0"  # 1.125 could be 1,125, and 1.1250 cannot.
    return text


def typed_number(text: str, share: bool = False, unit: str = "") -> float | None:
    """The number in a field, with either decimal mark and any currency sign. None for an empty field.

    Args:
        text: As it was typed. `1,000` is a thousand, as the pages write it. `1.000` could be either, and is refused.
        share: Whether the field is in per cent, so that `8` and `8%` both give 0.08.
        unit: For a time, "s", "min" or "h", so that `90 min` can be typed.
    """
    text = text.strip()
    if not text:
        return None
    signs = unicodedata.normalize("NFKC", text)
    bare = "".join(sign for sign in signs if unicodedata.category(sign) != "Sc").strip()
    is_in_per_cent = share and bare.endswith("%")
    if is_in_per_cent:
        bare = bare.removesuffix("%").strip()
    point, comma, own_unit = written(bare)
    value = point
    if math.isnan(point):
        value = comma
    if not math.isfinite(value):
        raise InputError(f"'{text[:40]}' is not a number.")
    if "." in bare and abs(point - comma) > 0:
        raise InputError(f"'{text}' could be {number_text(point)} or {number_text(comma)}. Type one of those.")
    if own_unit:
        return _converted(text, value, own_unit, unit)
    if not share:
        return value
    if 0 < value < 1 and not is_in_per_cent:
        raise InputError(f"'{text}' could be {value:g}% or {100 * value:g}%. Type one of those.")
    return value / 100


def _converted(text: str, value: float, own_unit: str, unit: str) -> float:
    if unit in SECONDS_IN and own_unit in SECONDS_IN:
        return value * SECONDS_IN[own_unit] / SECONDS_IN[unit]
    if own_unit == ":" and unit in ("h", "min"):
        return value
    raise InputError(f"'{text}' is not a plain number. Type it without a unit.")
