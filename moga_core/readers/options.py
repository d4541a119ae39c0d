"""What a user may say about their files, where the reader's own choice is wrong or it has to ask."""

import codecs
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields, replace
from numbers import Real
from typing import Any

from moga_core.errors import InputError
from moga_core.model.checks import LARGEST
from moga_core.model.facts import FACTS, Owner
from moga_core.model.plant_checks import PERIOD_NAMES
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
    **{fact.role: fact.label for fact in FACTS},
    "time_unit": "Unit of the time",
    "rate": "Pieces an hour",
    "per": "Pieces that the time is for",
    "setup_unit": "Unit of the set-up time",
    "order": "Work order",
    "start": "Start of the report",
    "end": "End of the report",
    "start_clock": "Clock time of the start",
    "end_clock": "Clock time of the end",
    "setup_mark": "Mark of a set-up report",
    "completed": "Pieces completed in the report",
    "shifts": "Number of shifts",
    "days": "Number of days",
    "weeks": "Number of weeks",
    "efficiency": "Efficiency",
    "centre": "Work centre of the machine",
    "count": "Number of machines",
    "size": "Size, as 3 x 2 or an area",
    "periods": "Periods a year",
    "alternative": "Alternative: a mark, a priority or another machine",
    "alternative_time": "Time on the other machine",
    "preferred": "Mark of the primary machine",
    "version": "Version of the routing",
    "active": "Mark of an active version or machine",
    "subcontracted": "Mark of a subcontracted step",
    "ignore": "Not used",
}
# The facts that are read as a plain column of numbers, by their roles.
PLAIN_FACTS = {fact.role: fact for fact in FACTS if fact.headings}


def plain_roles(owner: Owner) -> tuple[str, ...]:
    return tuple(role for role, fact in PLAIN_FACTS.items() if fact.owner == owner)


SITE_ROLES = ("x", "y", "width", "depth", "size", "fixed", *plain_roles("machine"))
PART_ROLES = ("volume", "batch", *plain_roles("part"))
_OF_MACHINES = ("available", "shifts", "days", "weeks", "efficiency", "cell", "count", "activity")
_OF_STEPS = ("part", "machine", "step", "time", "time_unit")
SHAPE_ROLES = {
    "operations": (
        *(*_OF_STEPS, "rate", "per", "setup", "setup_unit", *PART_ROLES, "periods"),
        *("alternative", "alternative_time", "preferred", "version", "active", "subcontracted"),
        *(*_OF_MACHINES, "centre", *SITE_ROLES, "ignore"),
    ),
    "log": (
        *(*_OF_STEPS, "rate", "setup", "setup_mark", "order", "volume", "completed", *plain_roles("part")),
        *("start", "end", "start_clock", "end_clock", "subcontracted", *_OF_MACHINES, "ignore"),
    ),
    "routes": ("part", "route", "time", *PART_ROLES, "version", "active", "ignore"),
    "step_times": ("part", "step", "time", "volume", "ignore"),
    "matrix": ("part", "machine", *PART_ROLES, "available", "cell", "count", "ignore"),
    "parts": ("part", *PART_ROLES, "periods", "ignore"),
    "machines": ("machine", "centre", "active", *_OF_MACHINES, *SITE_ROLES, "ignore"),
    "blocks": (),
}
ORIENTATIONS = {"machine_rows": "A row for each machine", "part_rows": "A row for each part"}
UNITS = {"s": "Seconds", "min": "Minutes", "h": "Hours"}
PERIODS = {period: f"Per {period}" for period in PERIOD_NAMES}
ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp949": "Korean (CP949)",
    "cp932": "Japanese (Shift-JIS)",
    "gbk": "Chinese (GBK)",
    "cp950": "Traditional Chinese (Big5)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1253": "Greek (Windows-1253)",
    "cp1257": "Baltic (Windows-1257)",
    "cp874": "Thai (Windows-874)",
    "cp850": "Western DOS (850)",
    "cp866": "Cyrillic DOS (866)",
}
SEPARATORS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Vertical bar", " ": "Spaces"}
DECIMAL_MARKS = {".": "Point: 1,250.5", ",": "Comma: 1.250,5"}
EVERY_TABLE = "*"
EVERY_ROW = "*"
# What the reader may ask or assume, and the answers that it takes.
ANSWERS = {
    "available": {"machine": "That of each machine", "total": "The total of its machines"},
    "shared_steps": {"together": "All are done, in row order", "alternatives": "They are alternatives"},
    "subcontracted": {"keep": "Keep them", "leave_out": "Leave them out"},
    "repeated_rows": {"once": "No, the operation counts once", "each": "Yes, each row is work of its own"},
    "version": {"first": "The lowest version", "last": "The highest version", "all": "All rows, as one routing"},
    "length_unit": {"m": "Metres", "cm": "Centimetres", "mm": "Millimetres", "ft": "Feet", "in": "Inches"},
    "date_order": {"day_first": "The day comes first", "month_first": "The month comes first"},
    "shifts_a_day": {str(n): str(n) for n in range(1, 5)},
    "days_a_week": {str(n): str(n) for n in range(4, 8)},
}


@dataclass(frozen=True)
class Question:
    """A choice about the table with the label `table`, which `ReadOptions.answered` makes.

    `choices` maps each answer to its words, and `taken` is the one in force; while it is "", the files are refused.
    The answer goes to the field `option` of `TableOptions`, under `key` where that field is a mapping.
    """

    table: str
    text: str
    option: str
    key: str
    choices: Mapping[str, str]
    taken: str = ""


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """Overrides for one table. None leaves the choice to the reader.

    `header_row` counts from 1, as a spreadsheet does; 0 says there is no header. `roles` maps a column's
    name (in a matrix, also a row's) to a key of ROLES; the reader still finds the roles not given.
    `answers` maps a key of ANSWERS to one of its answers. `only` keeps the rows that have a value in a column,
    as in `{"Year": "2025"}`. `period`, a key of PERIODS, is what its volumes and available times are for.
    """

    skip: bool = False
    shape: str | None = None
    orientation: str | None = None
    header_row: int | None = None
    roles: Mapping[str, str] = field(default_factory=dict)
    time_unit: str | None = None
    setup_unit: str | None = None
    available_unit: str | None = None
    period: str | None = None
    decimal: str | None = None
    answers: Mapping[str, str] = field(default_factory=dict)
    only: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "roles", dict(self.roles))
        for name in ("answers", "only"):
            object.__setattr__(self, name, {str(key): str(value) for key, value in getattr(self, name).items()})
        for question, answer in self.answers.items():
            _check_choice("question", question, ANSWERS)
            _check_choice(f"answer to '{question}'", answer, ANSWERS[question])
        _check_choice("shape", self.shape, SHAPES)
        _check_choice("period", self.period, PERIODS)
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
        for name in ("roles", "answers", "only"):
            merged[name] = {**getattr(common, name), **getattr(own, name)}
        return TableOptions(**merged)

    def answered(self, question: Question, answer: str) -> "ReadOptions":
        """These options, with `answer`, one of its choices, given to a `question` of a table's report."""
        own = self.tables.get(question.table, TableOptions())
        value: Any = answer
        if question.option == "roles":
            value = {column: role for column, role in own.roles.items() if role != question.key} | {
                answer: question.key
            }
        elif question.key:
            value = {**getattr(own, question.option), question.key: answer}
        return replace(self, tables={**self.tables, question.table: replace(own, **{question.option: value})})


def _is_amount(value: object) -> bool:
    return isinstance(value, Real) and 0 <= float(value) <= LARGEST


def _check_choice(what: str, value: str | None, choices: Collection[str]) -> None:
    if value is not None and value not in choices:
        offered = ", ".join(f"'{choice}'" for choice in choices)
        raise InputError(f"The {what} must be one of {offered}, not '{value}'.{suggestion(str(value), choices)}")
