"""What the tables say, before they are matched with each other."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.readers.tables.amounts import amounts, time_unit
from moga_core.readers.tables.table import Table, quoted
from moga_core.readers.values.numbers import DASHES


@dataclass(eq=False)
class Steps:
    """One table's operations, each part's in route order if `ordered`. `times` is None if it gives none.

    `totals` marks times that are for a part's whole volume, and `logged` holds the volumes of a log.
    """

    table: Table
    parts: list[str]
    machines: list[str]
    part: Ints
    machine: Ints
    times: Floats | None
    ordered: bool
    unit: str = ""
    totals: bool = False
    logged: Floats | None = None


class Fact(NamedTuple):
    """One value of a named part or machine, and the cell that holds it."""

    name: str
    value: float | str
    table: Table
    row: int
    column: int
    unit: str = ""
    period: str = ""

    @property
    def place(self) -> str:
        return self.table.place(self.row, self.column)


@dataclass(eq=False)
class Facts:
    """`listed` holds each list of machines, in its own order."""

    steps: list[Steps] = field(default_factory=list)
    values: dict[str, list[Fact]] = field(
        default_factory=lambda: {"volume": [], "batch": [], "available": [], "cell": []}
    )
    listed: list[tuple[Table, list[str]]] = field(default_factory=list)

    def gather(self, table: Table, role: str, names: list[str], owners: Ints) -> None:
        """Each distinct value in the column with this role; `owners` says whose each row is."""
        column = table.column(role)
        if column is None:
            return
        codes, unit = table.body[:, column], ""
        rows = np.flatnonzero((owners >= 0) & (codes != 0))
        _, first = np.unique(owners[rows] * len(table.grid.texts) + codes[rows], return_index=True)
        rows = np.sort(rows[first])
        values: list[str | float]
        if role == "cell":
            cells, places = table.names(column, "cell")
            values = [cells[place] for place in places[rows].tolist()]
        elif role == "available":
            numbers, unit = amounts(table, [column], "available time", time_unit(table, role, column))
            values, table.units[role] = numbers[rows, 0].tolist(), unit
        else:
            numbers = volumes_in(table, column) if role == "volume" else amounts(table, [column], "batch size").values
            values = numbers[rows, 0].tolist()
        period = table.meanings[column].period
        self.values[role] += [
            Fact(names[owner], value, table, row, column, unit, period)
            for owner, value, row in zip(owners[rows].tolist(), values, rows.tolist(), strict=True)
            if value == value and value not in DASHES
        ]


def volumes_in(table: Table, column: int) -> Floats:
    if (factor := table.meanings[column].pieces) != 1:
        table.notes.append(f"{quoted(table.columns[column])} was multiplied by {factor:,.0f}.")
    return amounts(table, [column], "volume").values * factor
