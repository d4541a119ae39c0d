"""A table's columns as numbers, with one decimal mark and one unit."""

import re
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats
from moga_core.model.checks import LARGEST, SMALLEST
from moga_core.model.plant import SECONDS_IN
from moga_core.readers.formats.grid import Codes
from moga_core.readers.options import DECIMAL_MARKS, SITE_ROLES, Question
from moga_core.readers.tables.table import Table, quoted
from moga_core.readers.values.numbers import Written, is_blank, written


class Amounts(NamedTuple):
    """Values, NaN where the cell is empty or at fault, and their unit of time if it is known."""

    values: Floats
    unit: str


def amounts(
    table: Table, columns: list[int], role: str, unit: str = "", codes: Codes | None = None, signed: bool = False
) -> Amounts:
    """Some columns as numbers; `codes` stands in for their cells where only some are to be read.

    `role` is the amount's name in messages. Faults are added to the table's problems.
    """
    codes = table.body[:, columns] if codes is None else codes
    distinct = np.unique(codes)
    inverse = np.searchsorted(distinct, codes).astype(np.int32)
    texts = table.grid.cells(distinct)
    cells = [_cell(table, code) for code in distinct.tolist()]
    point, comma = (np.array([cell[side] for cell in cells], float) for side in (0, 1))
    units = np.array([cell.unit for cell in cells], "U6")

    def fail(bad: np.ndarray, message: str) -> None:
        if bad.any():
            table.fail_cells(bad[inverse], columns, message)
            values[bad] = np.nan

    values = np.where(np.isnan(point), comma, point)
    mark, sure = _decimal_mark(table, point, comma)
    unclear = ~np.isnan(point) & ~np.isnan(comma) & (point != comma)
    is_time = "time" in role
    # A volume of 12.000 is seldom twelve, whatever separates the columns.
    is_doubted = mark == "." and not (sure or is_time or signed)
    has_decimal_points = table.grid.separator == "," and table.decimal
    if is_doubted and not has_decimal_points and any(re.search(r"\.\d\d0$", texts[i]) for i in np.flatnonzero(unclear)):
        mark = ""
    if mark:
        table.decimal = table.decimal or mark
        by_mark = comma if mark == "," else point
        values = np.where(np.isnan(by_mark) & (not table.options.decimal), values, by_mark)
    if unclear.any() and mark and not sure:
        at = int(np.argmax(unclear))
        if not (is_time and mark == "." and "." in texts[at]):
            table.notes.append(
                f"The {role} {quoted(texts[at])} was read as {values[at]:.12g}, and others like it in the same "
                "way. If that is wrong, choose the other decimal mark."
            )
    empty = np.array([is_blank(text) for text in texts], bool)
    wrong_unit = (units == "pieces") if is_time else ~np.isin(units, ("", "pieces"))
    given = f" with '{mark}' as the decimal mark" if table.options.decimal else ""
    fail((np.isnan(values) & ~empty) | wrong_unit, f"the {role} {{}} is not a number{given}.")
    if not mark and unclear.any() and not any("Choose the decimal mark" in asked for asked in table.problems):
        at = int(np.argmax(unclear))
        row, column = np.argwhere(inverse == at)[0]
        low, high = sorted((point[at], comma[at]))
        text = f"{quoted(texts[at])} could be {low:.12g} or {high:.12g}. Choose the decimal mark."
        table.fail_with(Question(table.label, text, "decimal", "", DECIMAL_MARKS), row, columns[column])
    fail((values < 0) & (not signed), f"the {role} {{}} is negative.")
    fail((values > LARGEST) | ((values > 0) & (values < SMALLEST)), f"the {role} {{}} is out of range.")
    if is_time and (units != "").any():
        if (units == ":").any():
            clock_unit, read_as = "h", "hours and minutes"
            if unit == "min":
                clock_unit, read_as = "min", "minutes and seconds"
            example = quoted(texts[int(np.argmax(units == ":"))])
            table.notes.append(f"Times such as {example} were read as {read_as}. If that is wrong, set the unit.")
            units[units == ":"] = clock_unit
        if not unit:
            fail((units == "") & (values > 0), f"the {role} {{}} has no unit, though others have. Set the unit.")
            found = set(units.tolist()) & set(SECONDS_IN)
            unit = found.pop() if len(found) == 1 and not any(":" in text for text in texts) else "min"
        for own in set(SECONDS_IN) - {unit}:
            values[units == own] = values[units == own] * SECONDS_IN[own] / SECONDS_IN[unit]
    return Amounts(values[inverse] + 0.0, unit)


def _cell(table: Table, code: int) -> Written:
    text, exact = table.grid.texts[code], table.grid.exact.get(code)
    if exact is None:
        return written(text)
    if text[-1].isdigit():
        return Written(exact, exact)
    return Written(exact, exact, written(text).unit)


def _shown_marks(point: Floats, comma: Floats) -> set[str]:
    only_point, only_comma = np.isnan(comma) & ~np.isnan(point), np.isnan(point) & ~np.isnan(comma)
    return {mark for mark, only in ((".", only_point), (",", only_comma)) if only.any()}


def _decimal_mark(table: Table, point: Floats, comma: Floats) -> tuple[str, bool]:
    """The mark, or nothing if it must be asked for; and whether the numbers themselves leave no doubt."""
    if table.options.decimal:
        return table.options.decimal, True
    own = _shown_marks(point, comma)
    if len(own) == 2:
        table.notes.append("Some numbers have a decimal point and some a decimal comma; both were read as such.")
        return "", False
    if own:
        return own.pop(), True
    if not ((point != comma) & ~np.isnan(point)).any():
        return "", False
    measured = ("time", "setup", "available", "volume", "batch", "per", "efficiency", *SITE_ROLES)
    columns = [c for c in range(len(table.headings)) if table.roles.get(c, "time") in measured]
    if table.shape != "matrix":
        columns = [c for c in columns if c in table.roles]
    others = np.array([_cell(table, code)[:2] for code in np.unique(table.body[:5000, columns]).tolist()])
    nearby = _shown_marks(*others.reshape(-1, 2).T)
    if len(nearby) == 1:
        return nearby.pop(), False
    # A file that separates by commas is from a place that writes decimal points.
    if table.grid.separator in (",", " ") and not nearby:
        return ".", False
    return "", False


def time_unit(table: Table, role: str, column: int | None, stated: str = "") -> str:
    """The unit that the user chose for a role, or else the one its heading states."""
    unit = getattr(table.options, f"{role}_unit") or stated
    if not unit and column is not None:
        unit = table.meanings[column].unit
    if unit == "?":
        table.fail("only seconds, minutes and hours can be converted. Convert it, or set the unit.", None, column)
        return ""
    return unit


def convert(values: Floats, unit: str, to: str) -> Floats:
    return values * SECONDS_IN[unit] / SECONDS_IN[to] if unit and to and unit != to else values
