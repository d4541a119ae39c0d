"""What the tables say, before they are matched with each other."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.model.orders import Orders, Routes
from moga_core.model.plant import Alternatives
from moga_core.readers.options import PLAIN_FACTS, ROLES
from moga_core.readers.tables.amounts import amounts, time_unit
from moga_core.readers.tables.table import Table, key, quoted
from moga_core.readers.values.details import bare, detail_of
from moga_core.readers.values.numbers import DASHES

_NOT_KNOWN = r"tb[acd]|\?+|unknown|unbekannt|미정"


@dataclass(eq=False)
class Steps:
    """One table's operations, each part's in route order if `ordered`. `times` is None if it gives none.

    `totals` marks a log, whose times are for all the pieces of a route, `setups` included. It has the volumes in
    `logged`, each step's `route` among the `routes`, and perhaps each part's size of `batches` and its `orders`.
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
    alternatives: Alternatives | None = None
    setups: Floats | None = None
    routes: Routes | None = None
    route: Ints | None = None
    batches: Floats | None = None
    orders: Orders | None = None
    period: str = ""

    @property
    def has_several_routes(self) -> bool:
        return self.routes is not None and len(self.routes.parts) > len(self.parts)

    def with_primaries(self, primary: Ints) -> "Steps":
        """With only the primary rows as steps, and the others as their alternatives. `primary` is each row's."""
        own = primary == np.arange(len(primary))
        if own.all():
            return self
        times = np.ones(len(own)) if self.times is None else self.times
        setups = np.zeros(len(own)) if self.setups is None else self.setups
        others = Alternatives((np.cumsum(own) - 1)[primary[~own]], self.machine[~own], times[~own], setups[~own])
        return replace(
            self,
            part=self.part[own],
            route=None if self.route is None else self.route[own],
            machine=self.machine[own],
            times=None if self.times is None else times[own],
            setups=None if self.setups is None else setups[own],
            alternatives=others,
        )


class Fact(NamedTuple):
    """One value of a named part or machine, and the cell that holds it. It is for `span` times `period`."""

    name: str
    value: float | str
    table: Table
    row: int
    column: int
    unit: str = ""
    period: str = ""
    span: int = 1

    @property
    def place(self) -> str:
        return self.table.place(self.row, self.column)


@dataclass(eq=False)
class Facts:
    """`listed` holds each list of machines, in its own order; `subcontractors` the keys of those left out."""

    steps: list[Steps] = field(default_factory=list)
    values: dict[str, list[Fact]] = field(default_factory=lambda: defaultdict(list))
    listed: list[tuple[Table, list[str]]] = field(default_factory=list)
    subcontractors: set[str] = field(default_factory=set)

    def forget(self, table: Table) -> None:
        self.steps = [steps for steps in self.steps if steps.table is not table]
        self.listed = [(own, names) for own, names in self.listed if own is not table]
        for role, values in self.values.items():
            self.values[role] = [fact for fact in values if fact.table is not table]

    def settle_periods(self) -> None:
        """Give volumes and available times the period that the user chose for their table, and tell the table."""
        for role in ("available", "volume"):
            self.values[role] = [
                fact._replace(period=fact.table.options.period, span=1) if fact.table.options.period else fact
                for fact in self.values[role]
            ]
            for fact in self.values[role]:
                fact.table.units["period"] = fact.period if fact.span == 1 else ""

    def gather(self, table: Table, role: str, names: list[str], owners: Ints) -> None:
        """Each distinct value in the column with this role; `owners` says whose each row is."""
        column, unit = table.column(role), ""
        if column is None:
            return
        if role in ("cell", "centre"):
            texts, places = table.names(column, role)
            values = np.array([*texts, ""], object)[places]
        elif role == "available":
            numbers, unit = amounts(table, [column], "available time", time_unit(table, role, column))
            values, table.units[role] = numbers[:, 0], unit
        elif role in PLAIN_FACTS:
            values = plain_numbers(table, column, role)[0] * detail_of(table.headings[column]).factor
        elif role == "volume":
            values = volumes_in(table, column)[:, 0]
        else:
            values = amounts(table, [column], ROLES[role].lower()).values[:, 0]
        if role == "count":
            check_counts(table, values[:, None], [column])
        self.add(table, role, column, values, names, owners, unit, table.meanings[column].period)

    def add(
        self,
        table: Table,
        role: str,
        column: int,
        values: np.ndarray,
        names: list[str],
        owners: Ints,
        unit: str = "",
        period: str = "",
    ) -> None:
        """The values of a column that has been read, one a row."""
        codes = table.body[:, column]
        rows = np.flatnonzero((owners >= 0) & (codes != 0))
        _, first = np.unique(owners[rows] * len(table.grid.texts) + codes[rows], return_index=True)
        rows = np.sort(rows[first])
        self.values[role] += [
            Fact(names[owner], value, table, row, column, unit, period)
            for owner, value, row in zip(owners[rows].tolist(), values[rows].tolist(), rows.tolist(), strict=True)
            if value == value and (value not in DASHES or (table.verbatim and role == "centre"))
        ]


def sizes_of(parts: list[str], facts: list[Fact], zero: bool = False) -> Floats:
    """Each part's value, or NaN. Of several for its steps the smallest, which for a batch is what can move on.

    A 0 stands for a value that is not known, unless `zero` is a real one.
    """
    least: dict[str, float] = {}
    for fact in facts:
        if fact.value or zero:
            least[key(fact.name)] = min(float(fact.value), least.get(key(fact.name), np.inf))
    if not least:
        return np.full(len(parts), np.nan)
    return np.array([least.get(key(name), np.nan) for name in parts], float)


def check_counts(table: Table, values: Floats, columns: list[int]) -> None:
    bad = (values < 1) | (values % 1 > 0)
    table.fail_cells(bad, columns, "the number of machines must be a whole number of at least 1, not {}.")


def plain_numbers(table: Table, column: int, role: str, side: int | None = None) -> tuple[Floats, list[str]]:
    """Each row's number, less any currency, and the unit of length in its cell. `side` picks one of '3 x 2'."""
    distinct, inverse = np.unique(table.body[:, column], return_inverse=True)
    texts = table.grid.cells(distinct)
    pieces = [[text] if side is None else re.split(r" ?[x×*] ?", text, flags=re.I)[:2] for text in texts]
    cells = [bare(own[-1 if side else 0])[0] for own in pieces]
    units = [bare(own[-1 if side else 0])[1] or bare(own[-1])[1] for own in pieces]
    cells = ["" if re.fullmatch(_NOT_KNOWN, cell, re.I) else cell for cell in cells]
    codes = np.where(np.equal(cells, texts), distinct, table.grid.add(cells))[inverse, None]
    values = amounts(table, [column], ROLES[role].lower(), codes=codes, signed=role in ("x", "y")).values[:, 0]
    if role in ("width", "depth", "size", "efficiency", "shifts", "days", "weeks"):
        table.fail_cells(values == 0, [column], f"the {ROLES[role].lower()} must be above zero.")
    return values, [units[at] for at in inverse.tolist()]


def volumes_in(table: Table, column: int) -> Floats:
    if (factor := table.meanings[column].pieces) != 1:
        table.notes.append(f"{quoted(table.columns[column])} was multiplied by {factor:,.0f}.")
    return amounts(table, [column], "volume").values * factor
