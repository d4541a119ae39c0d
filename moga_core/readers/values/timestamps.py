"""Dates and times of day, as logs write them.

A million stamps have only a few layouts, such as `00/00/0000 00:00`. Each layout is parsed once, and the digits of
all its stamps are then read as arrays.
"""

import re
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats, Ints, starts_of

MINUTES_A_DAY = 1440
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAME = rf"(?P<name>{'|'.join(_MONTHS)})[a-z]*\.?"
_DATES = (
    r"(?P<year>0000)[-./년年] ?(?P<month>00?)[-./월月] ?(?P<day>00?)[.일日]?",
    r"(?P<day>00?)(?P<mark>[-./]) ?(?P<month>00?)[-./] ?(?P<year>0000|00)\.?",
    rf"(?P<day>00?)\.?[ -]{_NAME}[ -](?P<year>0000|00)",
    rf"{_NAME}[ -](?P<day>00?),? (?P<year>0000)",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)",
    "",
)
_CLOCK = (
    r"(?P<before>오전|오후)? ?(?P<hour>00?):(?P<minute>00)(:(?P<second>00)([.,](?P<fraction>0{1,9}))?)?"
    r" ?(?P<after>[ap]m)? ?(?P<zone>z|utc|gmt)?((?P<sign>[-+])(?P<zone_hour>00):?(?P<zone_minute>00)?)?"
)
_LAYOUTS = [re.compile(rf"{date}[ t,]*({_CLOCK})?") for date in _DATES]
_LAYOUTS.append(re.compile("(?P<hour>00)(?P<minute>00)(?P<second>00)"))  # As SAP writes a time of day.
# A spreadsheet's count of days, where a column has lost its format.
_SERIAL = re.compile(r"(?P<days>0{5}|0(?=[.,]))([.,](?P<fraction>0{1,15})0*)?")
_DAYS_TO_1970 = 25_569
_LONGEST = 60
_DIGITS_AS_ZERO = str.maketrans("123456789", "000000000")


class Stamps(NamedTuple):
    """What each text says, and NaN for what it does not.

    `day_first` and `month_first` are days since 1970 in the two readings of 01/02/2024, NaN if there is no such day.
    `clock` is minutes since midnight, and `offset` the minutes that it is ahead of UTC.
    """

    day_first: Floats
    month_first: Floats
    clock: Floats
    offset: Floats
    is_dated: Bools
    is_read: Bools

    def at(self, rows: Ints) -> "Stamps":
        return Stamps._make(np.take(values, rows) for values in self)


def stamps_in(texts: list[str], month_first: bool = False) -> Stamps:
    """01.02.2024 is taken for the first of February in both readings, unless the `month_first` is certain."""
    texts = [text if len(text) <= _LONGEST and "\0" not in text else "" for text in texts]
    joined = "\0".join(texts)
    digits = np.frombuffer(joined.encode("ascii", "replace"), np.uint8)
    offsets = starts_of(np.fromiter(map(len, texts), np.int64, len(texts)) + 1)
    layouts = joined.translate(_DIGITS_AS_ZERO).split("\0")[: len(texts)]
    numbers = {layout: number for number, layout in enumerate(dict.fromkeys(layouts))}
    layout_of = np.fromiter(map(numbers.__getitem__, layouts), np.int64, len(layouts))
    order, starts = np.argsort(layout_of, kind="stable"), starts_of(np.bincount(layout_of))
    stamps = Stamps(*np.full((4, len(texts)), np.nan), *np.zeros((2, len(texts)), bool))
    for layout, number in numbers.items():
        found = next(filter(None, (pattern.fullmatch(layout.lower()) for pattern in (_SERIAL, *_LAYOUTS))), None)
        if found is not None and layout.strip(" tT,"):
            rows = order[starts[number] : starts[number + 1]]
            fields = _Fields(found, digits, offsets[rows])
            own = fields.as_serial() if found.re is _SERIAL else fields.as_stamps(month_first)
            for column, values in zip(stamps, own, strict=True):
                column[rows] = values
    return stamps


class _Fields:
    """The numbers in all the stamps of one layout, which begin at `offsets` of `digits`."""

    def __init__(self, layout: re.Match[str], digits: np.ndarray, offsets: Ints) -> None:
        self._layout, self._digits, self._offsets = layout, digits, offsets
        self._texts = {name: text for name, text in layout.groupdict().items() if text}
        self._none = np.full(len(offsets), np.nan)

    def as_serial(self) -> Stamps:
        days = self._number("days")
        is_dated = (days >= 30_000) & (days < 70_000)
        clock = self._none
        if "fraction" in self._texts:
            clock = np.round(self._fraction() * 86_400) / 60
        day = np.where(is_dated, days - _DAYS_TO_1970, np.nan)
        return Stamps(day, day, clock, self._none, is_dated, is_dated | (days == 0))

    def as_stamps(self, month_first: bool) -> Stamps:
        texts, is_read = self._texts, np.ones(len(self._offsets), bool)
        one = other = clock = offset = self._none
        if "year" in texts:
            year, day, month = self._number("year"), self._number("day"), self._number("month")
            if len(texts["year"]) == 2:
                year += 2000
            if "name" in texts:
                month += _MONTHS.index(texts["name"]) + 1
            one = other = _days(year, month, day)
            if "mark" in texts and (texts["mark"] != "." or month_first):
                other = _days(year, day, month)
        if "hour" in texts:
            hour, minute, second = self._number("hour"), self._number("minute"), self._number("second")
            is_read = (hour <= 24) & (minute < 60) & (second < 60)
            if half := texts.get("before") or texts.get("after"):
                hour %= 12
                if half in ("pm", "오후"):
                    hour += 12
            clock = hour * 60 + minute + (second + self._fraction()) / 60
        if "zone" in texts or "sign" in texts:
            offset = self._number("zone_hour") * 60.0 + self._number("zone_minute")
            if texts.get("sign") == "-":
                offset = -offset
        return Stamps(one, other, clock, offset, np.full(len(is_read), "year" in texts), is_read)

    def _number(self, name: str) -> Ints:
        """Zero for a field that the layout lacks."""
        number = np.zeros(len(self._offsets), np.int64)
        if name in self._texts:
            for place in range(*self._layout.span(name)):
                number = number * 10 + self._digits[self._offsets + place] - ord("0")
        return number

    def _fraction(self) -> Floats:
        return self._number("fraction") / 10.0 ** len(self._texts.get("fraction", ""))


def _days(year: Ints, month: Ints, day: Ints) -> Floats:
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    first, following = (each.astype("datetime64[D]").astype(np.int64) for each in (months, months + 1))
    exists = (year > 1900) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= following - first)
    return np.where(exists, first + day - 1, np.nan)
