"""A number that is typed into a field, read as one in a file is."""

import math

from moga_core.errors import InputError
from moga_core.model.plant import SECONDS_IN
from moga_core.readers.values.details import METRES_IN, bare
from moga_core.readers.values.numbers import written

_SHOWN = 40


def typed_number(text: str, what: str, *, share: bool = False, unit: str = "") -> float | None:
    """The number in a field; None if it is empty.

    Either decimal mark will do. What could be read two ways is read as the pages write it, so `1,000` is a thousand
    and `1.125` is just above one. The pages never write `2.000`, and it is refused with both of its readings.

    Args:
        text: As typed. It may have a currency.
        what: The field's name, which starts an error's message.
        share: Whether the field holds a share. Then `8%`, `8` and `0.08` all give 0.08.
        unit: The field's unit of time or length, if it has one. `90 s` in a field of "min" gives 1.5.
    """
    text = text.strip()
    if not text:
        return None
    shown = f"{what}: '{text[:_SHOWN]}'"
    digits, length_unit = bare(text)
    point, comma, other_unit = written(digits)
    value = comma if math.isnan(point) else point
    is_percentage = "%" in text or "％" in text
    if not math.isfinite(value):
        raise InputError(f"{shown} is not a number.")
    if is_percentage and not share:
        raise InputError(f"{shown} is a percentage, and an amount is needed here.")
    if abs(comma) > abs(point) and digits.endswith("0"):
        raise InputError(f"{shown} could be {point:.12g} or {comma:.12g}. Type one of those.")
    value *= _factor(length_unit or other_unit, unit, shown)
    if not share:
        return value
    if is_percentage or value >= 2:
        return value / 100
    if value >= 1:
        raise InputError(f"{shown} could be {value:g}% or {value * 100:g}%. Type one of those.")
    return value


def _factor(typed: str, wanted: str, shown: str) -> float:
    """What converts the unit that was typed to the field's."""
    if not typed or (typed == "pieces" and not wanted):
        return 1
    if typed == ":" and wanted in ("min", "h"):
        return 1
    if typed == "m" and wanted in SECONDS_IN:
        typed = "min"
    for sizes in (SECONDS_IN, METRES_IN):
        if typed in sizes and wanted in sizes:
            return sizes[typed] / sizes[wanted]
    raise InputError(f"{shown} has a unit that does not fit here. Type the number alone.")
