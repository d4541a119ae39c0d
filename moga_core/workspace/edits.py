"""What was typed into a table: kept apart from the table, listed, and read as files are read."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from moga_core.errors import InputError
from moga_core.model.plant import SECONDS_IN
from moga_core.readers.values.numbers import is_blank, written

Cell = str | bool  # As it is typed or ticked.


class UnclearNumber(InputError):
    """A number such as 1,400, which needs the decimal mark to be chosen."""


@dataclass(frozen=True)
class Edits:
    """Rows go by the name in their first column, so edits outlast a change elsewhere in the table. JSON can hold them.

    `cells` has, by row and column, what the cell held and what was typed over it.
    """

    cells: dict[str, dict[str, list[Cell]]] = field(default_factory=dict)
    added: list[dict[str, Cell]] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)


class EditableTable:
    """A table of which some columns can be typed over. Numbers among them are shown and typed as text.

    Args:
        frame: The table. Its first column names the rows.
        editable: The columns that can be typed over.
        units: For a column of times, "s", "min" or "h", so that `1:30` or `90 min` can be typed into it.
    """

    def __init__(self, frame: pd.DataFrame, editable: Sequence[str], units: Mapping[str, str] | None = None) -> None:
        self.frame, self.editable, self.units = frame.reset_index(drop=True), list(editable), units or {}
        self.ticked = [name for name in editable if pd.api.types.is_bool_dtype(frame[name])]
        self.numeric = [n for n in editable if pd.api.types.is_numeric_dtype(frame[n]) and n not in self.ticked]
        texts = {name: self.frame[name].map(_text).astype("str") for name in editable if name not in self.ticked}
        self.texts = self.frame.assign(**texts)
        self.names = list(_distinct(self.texts.iloc[:, 0].tolist()))
        self._rows = {name: row for row, name in enumerate(self.names)}

    def typed(self, edits: Edits) -> pd.DataFrame:
        """The table as it was typed. Its index has each row's place in `frame`, and counts on for added rows."""
        typed = self.texts.copy()
        for row, column, text in self._changed(edits):
            typed.loc[row, column] = text
        if edits.added:
            added = [{name: self.cell(name, row.get(name)) for name in self.editable} for row in edits.added]
            typed = pd.concat([typed, pd.DataFrame(added).astype(typed[self.editable].dtypes)], ignore_index=True)
        return typed.drop(index=self._removed(edits))

    def edits(self, typed: pd.DataFrame) -> Edits:
        """The reverse of `typed`. An added row that is still empty is no edit."""
        is_old = typed.index < len(self.frame)
        old, cells = typed[is_old], dict[str, dict[str, list[Cell]]]()
        for column in self.editable:
            was = self.texts.loc[old.index, column]
            differs = was != old[column]
            for row, before, after in zip(old.index[differs], was[differs], old[column][differs], strict=True):
                cells.setdefault(self.names[row], {})[column] = [self.cell(column, before), self.cell(column, after)]
        added = [
            {str(column): self.cell(str(column), value) for column, value in row.items()}
            for row in typed.loc[~is_old, self.editable].to_dict("records")
        ]
        removed = [self.names[row] for row in self.texts.index.difference(old.index)]
        return Edits(cells, [row for row in added if any(row.values())], removed)

    def cell(self, column: str, value: Any) -> Cell:
        """A value that an editor gives, as it is kept."""
        if column in self.ticked:
            return not pd.isna(value) and bool(value)
        return _text(value)

    def read(self, edits: Edits, decimal: str = "") -> tuple[pd.DataFrame, pd.DataFrame]:
        """The table with its edits, and a list of them as they were understood. Untouched numbers stay exact.

        Args:
            edits: What was typed.
            decimal: "." or ",", for numbers that neither show their decimal mark nor stand beside one that does.
        """
        typed = self.typed(edits)
        new = typed.index[typed.index >= len(self.frame)]
        places = [(row, column) for row, column, _ in self._changed(edits)]
        numbers = [at for at in (*places, *((r, c) for r in new for c in self.numeric)) if at[1] in self.numeric]
        decimal = _shown_mark([str(typed.at[at]).strip() for at in numbers]) or decimal
        edited = typed.assign(**{name: self.frame[name].reindex(typed.index).astype(float) for name in self.numeric})
        for row, column in numbers:
            where = f"'{self.names[row]}'" if row < len(self.names) else f"row {typed.index.tolist().index(row) + 1}"
            text, unit = str(typed.at[row, column]).strip(), self.units.get(column, "")
            edited.at[row, column] = _number(text, decimal, unit, f"{column}, {where}")

        def whole(table: pd.DataFrame, row: int) -> str:
            return "; ".join(filter(None, (_text(table.at[row, column]) for column in self.editable)))

        changes = [
            *((self.names[r], c, _text(self.frame.at[r, c]), _text(edited.at[r, c])) for r, c in places),
            *(("New row", "", "", whole(edited, row)) for row in new),
            *((self.names[row], "Row removed", whole(self.frame, row), "") for row in self._removed(edits)),
        ]
        return edited, pd.DataFrame(changes, columns=["Row", "Change", "Now", "Becomes"])

    def _changed(self, edits: Edits) -> Iterator[tuple[int, str, Cell]]:
        """An edit lapses once its cell holds something else than what it was typed over."""
        for name, cells in edits.cells.items():
            row = self._rows.get(name)
            for column, (was, text) in cells.items():
                if row is not None and column in self.editable and self.texts.at[row, column] == was:
                    yield row, column, text

    def _removed(self, edits: Edits) -> list[int]:
        return [self._rows[name] for name in edits.removed if name in self._rows]


def _text(value: Any) -> str:
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if pd.isna(value):
        return ""
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _distinct(names: Sequence[Any]) -> Iterator[str]:
    seen = Counter[str]()
    for name in map(str, names):
        seen[name] += 1
        yield name if seen[name] == 1 else f"{name} ({seen[name]})"


def _shown_mark(texts: Sequence[str]) -> str:
    """The one decimal mark that some of the numbers cannot do without."""
    readings = [written(text) for text in texts]
    marks = {
        "," if math.isnan(point) else "." for point, comma, _ in readings if math.isnan(point) != math.isnan(comma)
    }
    return marks.pop() if len(marks) == 1 else ""


def _number(text: str, decimal: str, unit: str, where: str) -> float:
    if is_blank(text):
        return math.nan
    point, comma, own = written(text)
    values = sorted({value for value in (point, comma) if not math.isnan(value)})
    allowed_units = ("", ":", *SECONDS_IN) if unit else ("", "pieces")
    if not values or own not in allowed_units:
        raise InputError(f"{where}: '{text}' is not a number.")
    if len(values) == 2 and not decimal:
        raise UnclearNumber(
            f"{where}: '{text}' could be {values[0]:.12g} or {values[1]:.12g}. Choose the decimal mark."
        )
    if len(values) == 1:
        value = values[0]
    elif decimal == ",":
        value = comma
    else:
        value = point
    if own == ":":
        own = "min" if unit == "min" else "h"
    return value * SECONDS_IN[own] / SECONDS_IN[unit] if own in SECONDS_IN else value
