"""A sheet or a text file as a rectangle of cells, with each distinct text stored once."""

import datetime
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from moga_core.arrays import Bools, Ints
from moga_core.readers import limits

Codes = NDArray[np.int32]

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))
_PADDING = re.compile(r"\s{40,}|[-=]{40,}")
_GUARDED = re.compile(r"""'(?='*[=+\-@\t\r])|="(.*)"$""")


class Shown(NamedTuple):
    """A number that its workbook shows as more than that, such as 007, SAW-07 or 7 s: the text is its name."""

    text: str
    number: float


def truth(value: bool) -> Shown:
    """TRUE or FALSE. Python would take them for the numbers 1 and 0, and a flag for a time."""
    return Shown(str(value).upper(), float(value))


@dataclass(frozen=True, eq=False)
class Grid:
    """`texts[codes[r, c]]` is a cell, trimmed; code 0 is the empty one.

    Work on a cell is done once for each distinct text, which is what keeps long files quick. `exact` holds
    the numbers that a workbook stored as numbers, and `lengths` the cells that each line of a text file had.
    `top` and `left` are the file's rows and columns before the first of `codes`. `merged` holds the first
    row, last row and column, in the file and from 0, of each cell that spans rows.
    """

    file: str
    sheet: str
    codes: Codes
    texts: list[str]
    exact: dict[int, float]
    lengths: Ints | None
    top: int = 0
    left: int = 0
    encoding: str = ""
    separator: str = ""
    hidden: bool = False
    merged: tuple[tuple[int, int, int], ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def place(self) -> str:
        return place_of(self.file, self.sheet)

    def cells(self, codes: Codes) -> list[str]:
        return [self.texts[code] for code in codes.tolist()]

    def where(self, codes: Codes, test: Callable[[str], object]) -> Bools:
        """Which of some cells are not empty and pass a test."""
        passed = [code for code in np.unique(codes).tolist() if code and test(self.texts[code])]
        return np.isin(codes, passed)

    def add(self, texts: list[str]) -> Codes:
        """Codes for texts that are in no cell of their own."""
        codes = {text: len(self.texts) + n for n, text in enumerate(dict.fromkeys(filter(None, texts)))}
        self.texts.extend(codes)
        return np.array([codes.get(text, 0) for text in texts], np.int32)

    def cut(self, rows: slice, columns: slice) -> "Grid":
        whole_rows = self.lengths is not None and columns == slice(None)
        return replace(
            self,
            codes=self.codes[rows, columns],
            lengths=self.lengths[rows] if whole_rows and self.lengths is not None else None,
            top=self.top + (rows.start or 0),
            left=self.left + (columns.start or 0),
        )


def used_rows(cells: np.ndarray) -> Bools:
    return np.asarray(cells.any(axis=1))


def used_columns(cells: np.ndarray) -> Bools:
    return np.asarray(cells.any(axis=0))


def place_of(file: str, sheet: str) -> str:
    return f"{file}, sheet '{sheet}'" if sheet else file


def letters(column: int) -> str:
    """A spreadsheet's name for a column counted from 0."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def grid_of(rows: Iterable[Sequence[object]], file: str, sheet: str = "") -> Grid:
    seen: dict[object, int] = defaultdict(count(1).__next__, {"": 0})
    lengths: list[int] = []
    chunks, width, stream = [np.zeros(0, np.int32)], 0, iter(rows)
    while batch := list(islice(stream, 256)):
        lengths += map(len, batch)
        width = max(width, *map(len, batch))
        limits.check_extent(place_of(file, sheet), len(lengths), width)
        chunks.append(np.fromiter(map(seen.__getitem__, chain.from_iterable(batch)), np.int32))
    texts, recode, exact = coded(seen, from_text_file=not sheet)
    sizes = np.array(lengths, np.int64)
    codes = np.zeros((len(sizes), width), np.int32)
    codes[np.arange(width) < sizes[:, None]] = recode[np.concatenate(chunks)]
    return Grid(file, sheet, codes, texts, exact, None if sheet else sizes)


def coded(values: Iterable[object], from_text_file: bool) -> tuple[list[str], Codes, dict[int, float]]:
    """A grid's `texts`, the code of each value, and its `exact`. The first value must be the empty one."""
    texts: dict[str, int] = {}
    codes, exact = [], {}
    for value in values:
        if isinstance(value, bool):
            value = truth(value)
        if isinstance(value, str):
            code = texts.setdefault(_trimmed(value, from_text_file), len(texts))
        elif isinstance(value, (float, int)):
            code = texts.setdefault(repr(float(value)).removesuffix(".0"), len(texts))
            exact[code] = float(value)
        elif isinstance(value, Shown):
            code = texts.setdefault(value.text, len(texts))
            exact[code] = value.number
        else:
            code = texts.setdefault(_clock(value) if isinstance(value, datetime.timedelta) else str(value), len(texts))
        codes.append(code)
    return list(texts), np.array(codes, np.int32), exact


def _trimmed(text: str, from_text_file: bool) -> str:
    # Two ways of keeping Excel's hands off a CSV's text: '=1+1 and ="007".
    if from_text_file and text[:1] in "'=" and (guard := _GUARDED.match(text)):
        text = text[1:] if guard[1] is None else guard[1]
    if len(text) > 200:
        # Long runs of padding would make the search for a route's arrows quadratic.
        text = _PADDING.sub(lambda run: run[0][0], text)
    return (text if text.isascii() and "\x1a" not in text else text.translate(_INVISIBLE)).strip()


def _clock(span: datetime.timedelta) -> str:
    minutes, seconds = divmod(abs(span).total_seconds(), 60)
    sign = "-" if span.days < 0 else ""
    return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
