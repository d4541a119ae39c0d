"""What a user may say about their files, where the reader's own choice is wrong or it has to ask."""

import codecs
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

from moga_core.errors import InputError
from moga_core.model.checks import LARGEST
from moga_core.words import listing, suggestion

SHAPES = {
    "operations": "One row per operation",
    "log": "Shop-floor log, one row per report",
    "routes": "One row per part, with its route",
    "step_times": "The time of each step of the routes",
    "matrix": "Matrix of machines and parts",
    "parts": "List of parts",
    "machines": "List of machines",
    "blocks": "Benchmark text format",
}
ROLES = {
    "part": "Part",
    "machine": "Machine",
    "step": "Step number",
    "route": "Route, or one step of it",
    "time": "Time",
    "time_unit": "Unit of the time",
    "rate": "Pieces an hour",
    "per": "Pieces that the time is for",
    "setup": "Set-up time",
    "setup_unit": "Unit of the set-up time",
    "batch": "Batch size",
    "volume": "Volume",
    "order": "Work order",
    "start": "Start of the report",
    "end": "End of the report",
    "available": "Available time",
    "cell": "Cell today",
    "ignore": "Not used",
}
_OF_MACHINES = ("available", "cell", "ignore")
_OF_STEPS = ("part", "machine", "step", "time", "time_unit")
SHAPE_ROLES = {
    "operations": (*_OF_STEPS, "rate", "per", "setup", "setup_unit", "batch", "volume", *_OF_MACHINES),
    "log": (*_OF_STEPS, "setup", "order", "volume", "start", "end", *_OF_MACHINES),
    "routes": ("part", "route", "time", "volume", "ignore"),
    "step_times": ("part", "step", "time", "volume", "ignore"),
    "matrix": ("part", "machine", "volume", *_OF_MACHINES),
    "parts": ("part", "volume", "batch", "ignore"),
    "machines": ("machine", *_OF_MACHINES),
    "blocks": (),
}
ORIENTATIONS = {"machine_rows": "A row for each machine", "part_rows": "A row for each part"}
UNITS = {"s": "Seconds", "min": "Minutes", "h": "Hours"}
ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western (Windows-1252)",
    "cp949": "Korean (CP949)",
    "cp932": "Japanese (Shift-JIS)",
    "gbk": "Chinese (GBK)",
}
SEPARATORS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Vertical bar", " ": "Spaces"}
DECIMAL_MARKS = {".": "Point: 1,250.5", ",": "Comma: 1.250,5"}
EVERY_TABLE = "*"


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """Overrides for one table. None leaves the choice to the reader.

    `header_row` counts from 1, as a spreadsheet does; 0 says there is no header. `roles` maps a column's
    name (in a matrix, also a row's) to a key of ROLES; the reader still finds the roles not given.
    """

    skip: bool = False
    shape: str | None = None
    orientation: str | None = None
    header_row: int | None = None
    roles: Mapping[str, str] = field(default_factory=dict)
    time_unit: str | None = None
    setup_unit: str | None = None
    available_unit: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "roles", dict(self.roles))
        _check_choice("shape", self.shape, SHAPES)
        _check_choice("orientation", self.orientation, ORIENTATIONS)
        _check_choice("decimal mark", self.decimal, DECIMAL_MARKS)
        for unit in (self.time_unit, self.setup_unit, self.available_unit):
            _check_choice("unit", unit, UNITS)
        for column, role in self.roles.items():
            _check_choice(f"role of '{column}'", str(role), ROLES)
        if self.header_row is not None and not (isinstance(self.header_row, int) and self.header_row >= 0):
            raise InputError(f"The header row must be a row number, or 0 for none, not {self.header_row!r}.")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Overrides for a reading. None leaves the choice to the reader.

    `tables` is keyed by a table's label, or by EVERY_TABLE. `batch_size` spreads set-up times where the
    files give no batch. `volumes`, by part name, win over the files'.
    """

    tables: Mapping[str, TableOptions] = field(default_factory=dict)
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    batch_size: float | None = None
    volumes: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "tables", dict(self.tables))
        object.__setattr__(self, "volumes", dict(self.volumes))
        if not all(isinstance(table, TableOptions) for table in self.tables.values()):
            raise InputError("Each table's overrides must be a TableOptions.")
        _check_choice("decimal mark", self.decimal, DECIMAL_MARKS)
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n\0'):
            raise InputError(f"The separator must be one character, such as ';', not {self.separator!r}.")
        if self.encoding is not None:
            try:
                "a".encode(codecs.lookup(self.encoding).name)
            except (LookupError, ValueError):
                raise InputError(f"'{self.encoding}' is no encoding; try {', '.join(ENCODINGS)}.") from None
        if self.batch_size is not None and not (_is_amount(self.batch_size) and self.batch_size > 0):
            raise InputError(f"The batch size must be a number above zero, not {self.batch_size!r}.")
        if bad := [f"'{part}'" for part, volume in self.volumes.items() if not _is_amount(volume)]:
            raise InputError(f"A volume must be a number, zero or more; see {listing(bad)}.")

    def for_table(self, label: str) -> TableOptions:
        """One table's overrides, laid over those for every table."""
        common, own = (self.tables.get(key, TableOptions()) for key in (EVERY_TABLE, label))
        merged: dict[str, Any] = {
            item.name: getattr(common if getattr(own, item.name) is None else own, item.name)
            for item in fields(TableOptions)
        }
        merged["decimal"] = merged["decimal"] or self.decimal
        merged["roles"] = {**common.roles, **own.roles}
        return TableOptions(**merged)


def _is_amount(value: object) -> bool:
    return isinstance(value, Real) and 0 <= float(value) <= LARGEST


def _check_choice(what: str, value: str | None, choices: Collection[str]) -> None:
    if value is not None and value not in choices:
        offered = ", ".join(f"'{choice}'" for choice in choices)
        raise InputError(f"The {what} must be one of {offered}, not '{value}'.{suggestion(str(value), choices)}")
