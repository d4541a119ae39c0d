"""A table while it is being read: its cells, what has been decided about it, and what went wrong."""

import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Ints
from moga_core.readers import limits
from moga_core.readers.formats.cells import SHEET_ERROR, UNCALCULATED
from moga_core.readers.formats.grid import Codes, Grid, letters
from moga_core.readers.options import ANSWERS, ROLES, SHAPES, Question, TableOptions
from moga_core.readers.report import TableReport
from moga_core.readers.values.headings import Meaning
from moga_core.words import count, listing

MOST_SHOWN = 8
ROUTINGS_BY_CELL = ("part", "lot", "share", "step", "work centre", "machines", "cell")
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 12, 40
_FIRST_ROWS, _FIRST_COLUMNS = 5, 60
_NO_VALUE = (
    f"the formula was saved without its value ({UNCALCULATED}). Open the workbook in a spreadsheet, and save it again."
)
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d\d")


def key(name: str) -> str:
    """What two spellings of one name share: they may differ in spaces, letter case and character width."""
    return " ".join((name if name.isascii() else unicodedata.normalize("NFKC", name)).casefold().split())


def quoted(text: str) -> str:
    text = " ".join(text.split())
    if len(text) > 60:
        text = text[:57] + "..."
    return f"'{text}'"


def some(names: list[str]) -> str:
    return listing(map(quoted, names))


class Joined(NamedTuple):
    """Some `columns` of another table, which stand from column `start` on; `rows` has its row for each of ours."""

    table: "Table"
    start: int
    columns: list[int]
    rows: Ints


@dataclass(eq=False)
class Table:
    """`body` is the cells under the header, and `rows` the row of the grid that each of its rows came from.

    `headings` are the header's cells as written; `columns` are the same made distinct, for people to choose from.
    `consulted` are the columns that count without having a role, such as keys. `doubt` says why it is no matrix,
    and `refusal` why it is known to be no part of a plant.
    """

    label: str
    grid: Grid
    options: TableOptions
    header: int | None = None
    headings: list[str] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    meanings: list[Meaning] = field(default_factory=list)
    body: Codes = field(default_factory=lambda: np.zeros((0, 0), np.int32))
    rows: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    above: list[str] = field(default_factory=list)
    shape: str = ""
    orientation: str = ""
    skipped: bool = False
    roles: dict[int, str] = field(default_factory=dict)
    row_roles: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    decimal: str = ""
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    joined: list[Joined] = field(default_factory=list)
    consulted: set[int] = field(default_factory=set)
    doubt: str = ""
    refusal: str = ""

    @property
    def name(self) -> str:
        """What the sheet or the file is called, in small letters."""
        return (self.grid.sheet or PurePath(self.grid.file).stem).casefold()

    @property
    def verbatim(self) -> bool:
        """Whether this is a plant as downloaded, in which every name is meant, even 'Total' and '-'."""
        own = self.headings[:3] == ["part", "step", "machine"] and self.headings[4:5] == ["volume"]
        return len(self.body) > 0 and (self.is_routings_by_cell or (own and not self.body[0, :2].any()))

    @property
    def is_routings_by_cell(self) -> bool:
        return set(ROUTINGS_BY_CELL) <= set(map(str.casefold, self.headings[:20]))

    @property
    def is_floor_plan(self) -> bool:
        """Whether these are a floor plan's positions, as downloaded."""
        return self.headings[:2] == ["machine", "cell"] and {"x (m)", "moved"} <= set(self.headings[:10])

    def column(self, role: str) -> int | None:
        return next(iter(self.all_of(role)), None)

    def all_of(self, role: str) -> list[int]:
        return sorted(column for column, held in self.roles.items() if held == role)

    def text(self, row: int, column: int) -> str:
        return self.grid.texts[self.body[row, column]]

    def sample(self, column: int) -> list[str]:
        """Up to some hundreds of a column's cells that are not empty, from all along it."""
        codes = self.body[:, column]
        codes = codes[codes != 0]
        return self.grid.cells(codes[:: len(codes) // 200 + 1])

    def row_number(self, row: int) -> int:
        return self.grid.top + int(self.rows[row]) + 1

    def place(self, row: int | None = None, column: int | None = None) -> str:
        for other, start, columns, rows in self.joined:
            if column is not None and 0 <= column - start < len(columns) and (row is None or rows[row] >= 0):
                return other.place(None if row is None else int(rows[row]), columns[column - start])
        if self.joined and column is not None and column >= self.joined[0].start:
            return self.place(row)
        where = [self.grid.place]
        if row is not None:
            where.append(f"row {self.row_number(row)}")
        if column is not None:
            heading = f" ({quoted(self.headings[column])})" if self.headings[column] else ""
            where.append(f"column {letters(self.grid.left + column)}{heading}")
        return ", ".join(where)

    def fail(self, message: str, row: int | None = None, column: int | None = None) -> None:
        self.problems.append(f"{self.place(row, column)}: {message}")

    def ask(self, name: str, text: str, assumed: str = "") -> str:
        """The user's answer to one of ANSWERS, or else the one assumed. With neither, the question is a problem."""
        taken = self.options.answers.get(name, assumed)
        if text not in self.questions:
            self.questions[text] = Question(self.label, text, "answers", name, ANSWERS[name], taken)
            if not taken:
                self.fail(text)
        return taken

    def fail_with(self, question: Question, row: int | None = None, column: int | None = None) -> None:
        self.questions[question.text] = question
        self.fail(question.text, row, column)

    def fail_unread(self, why: str) -> None:
        if self.doubt:
            self.fail_with(Question(self.label, why, "shape", "", {"matrix": SHAPES["matrix"]}))
        else:
            self.fail(why)

    def fail_cells(self, bad: Bools, columns: list[int], message: str) -> None:
        """A problem for each of the first few bad cells of some columns; {} stands for the cell's text."""
        cells = np.flatnonzero(bad)
        for cell in cells[:MOST_SHOWN].tolist():
            row, column = cell // len(columns), columns[cell % len(columns)]
            text = self.text(row, column)
            self.fail(_NO_VALUE if text == UNCALCULATED else message.replace("{}", quoted(text)), row, column)
        if len(cells) > MOST_SHOWN:
            self.fail(f"the same goes for {count(len(cells) - MOST_SHOWN, 'more cell')}.")

    def drop(self, rows: Bools, why: str = "") -> None:
        if rows.any():
            if why:
                self.notes.append(f"Skipped {why}: {self.rows_named(rows)}.")
            self.repeat(np.flatnonzero(~rows))

    def repeat(self, rows: Ints) -> None:
        """Keep these rows, each as often as it is listed."""
        self.body, self.rows = self.body[rows], self.rows[rows]
        self.joined = [each._replace(rows=each.rows[rows]) for each in self.joined]

    def skip(self, why: str) -> None:
        self.skipped, self.notes, self.problems, self.questions = True, [f"Skipped, {why}"], [], {}

    def rows_named(self, rows: Bools) -> str:
        found = np.flatnonzero(rows).tolist()
        shown = [
            f"row {self.row_number(row)} ({quoted(self.text(row, int(np.argmax(self.body[row] != 0))))})"
            for row in found[:3]
        ]
        if len(found) > 3:
            shown.append(f"{len(found) - 3:,} more")
        return listing(shown)

    def names(self, column: int, kind: str) -> tuple[list[str], Ints]:
        """A column's distinct names in order of appearance, and each row's place among them (-1 if empty)."""
        codes, first, inverse = np.unique(self.body[:, column], return_index=True, return_inverse=True)
        order = np.argsort(first)
        names, places = self.distinct(self.grid.cells(codes[order]), kind)
        if errors := [i for i, name in enumerate(names) if SHEET_ERROR.fullmatch(name)]:
            bad = np.isin(places[np.argsort(order)][inverse], errors)
            self.fail_cells(bad, [column], f"{{}} is a spreadsheet error, not a {kind}.")
        return names, places[np.argsort(order)][inverse]

    def distinct(self, texts: list[str], kind: str) -> tuple[list[str], Ints]:
        known: dict[str, int] = {}
        names: list[str] = []
        places, respelled = [], {}
        for text in texts:
            place = known.setdefault(key(text), len(known)) if text else -1
            if place == len(names):
                names.append(text)
            elif text and names[place] != text:
                respelled[text] = f"'{text}' as '{names[place]}'"
            places.append(place)
        if kind in ("machine", "part"):
            limits.check_names(self.grid.place, kind, len(names))
        if rounded := [name for name in names[:1000] if _ROUNDED.fullmatch(name)]:
            self.notes.append(
                f"Names such as {quoted(rounded[0])} are long numbers that a spreadsheet rounded, so different "
                f"{kind}s may have become one. Export them as text."
            )
        if respelled:
            self.notes.append(f"Names that differ only in case or spaces are one: {listing(respelled.values())}.")
        return names, np.array(places, np.int64)

    def report(self) -> TableReport:
        grid = self.grid
        width = self.joined[0].start if self.joined else len(self.columns)
        first = (self.header or 0) + _PREVIEW_ROWS
        return TableReport(
            label=self.label,
            file=grid.file,
            sheet=grid.sheet,
            skipped=self.skipped,
            shape=self.shape,
            orientation=self.orientation,
            header_row=0 if self.header is None else grid.top + self.header + 1,
            columns=tuple(self.columns[:width]),
            roles={self.columns[c]: role for c, role in sorted(self.roles.items()) if role in ROLES and c < width},
            row_roles=dict(self.row_roles),
            time_unit=self.units.get("time", ""),
            setup_unit=self.units.get("setup", ""),
            available_unit=self.units.get("available", ""),
            period=self.units.get("period", ""),
            encoding=grid.encoding,
            separator=grid.separator,
            decimal=self.decimal,
            rows=len(self.body),
            notes=tuple(dict.fromkeys(self.notes)),
            preview=tuple(tuple(grid.cells(row)) for row in grid.codes[:first, :_PREVIEW_COLUMNS]),
            first_rows=tuple(tuple(grid.cells(row)) for row in self.body[:_FIRST_ROWS, : min(width, _FIRST_COLUMNS)]),
            preview_row=grid.top + 1,
            questions=tuple(self.questions.values()),
        )
