"""What a workbook's number stands for, by its cell's format: a date, a duration, or a code such as 007."""

import datetime
import re
from collections.abc import Callable
from functools import partial

from moga_core.readers.formats.grid import Padded

Meaning = Callable[[float], object]

# Of the formats that a workbook names only by number, those of dates and times; from 27 on, the East Asian ones.
BUILT_IN = {
    **dict.fromkeys((14, 15, 16, 17, *range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd"),
    **dict.fromkeys((18, 19, 20, 21, 32, 33, 34, 35, 45, 47), "h:mm:ss"),
    22: "yyyy-mm-dd h:mm",
    46: "[h]:mm:ss",
}
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|.', re.I | re.S)
_PERIOD = re.compile(r"(-?)P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+\.?\d*)S)?)?")
_DAY_ZERO, _DAY, _LAST_DAY = datetime.datetime(1899, 12, 30), datetime.timedelta(days=1), 2_900_000
# No shop has records from before 1927, so fewer days than this, with a time of day, are a duration.
_LONGEST_DAYS = 10_000


def meaning_of(number_format: str, from_1904: bool = False) -> Meaning:
    """What turns a number into the value that the format shows it as."""
    tokens = _TOKEN.findall(number_format[:255])
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
    symbols = {token.lower() for token in tokens}
    if any(re.fullmatch(r"\[(h+|m+|s+)\]", symbol) for symbol in symbols):
        return _duration
    if symbols & set("ymdhs") and not symbols & {"#", "general"}:
        return partial(_moment, bool(symbols & set("hs")), from_1904)
    if re.fullmatch("0[-0]*0", pattern := "".join(token.strip('"\\') for token in tokens)):
        return partial(_padded, pattern)
    return float


def from_iso(text: str, has_clock: bool = True) -> object:
    """A date or a duration in the form of ISO 8601, as the same would be read from a number. Else the text."""
    if period := _PERIOD.fullmatch(text):
        days = sum(
            float(part or 0) / size for part, size in zip(period.groups()[1:], (1, 24, 1440, 86_400), strict=True)
        )
        return _moment(True, False, -days if period[1] else days)
    try:
        return _moment(has_clock, False, (datetime.datetime.fromisoformat(text) - _DAY_ZERO) / _DAY)
    except (ValueError, TypeError):
        return text


def _duration(days: float) -> object:
    return _span(days) if abs(days) < _LAST_DAY else days


def _span(days: float) -> datetime.timedelta:
    return datetime.timedelta(seconds=round(days * 86_400, 3))


def _moment(has_clock: bool, from_1904: bool, days: float) -> object:
    if has_clock and abs(days) < _LONGEST_DAYS and _span(days).days:
        return _span(days)
    if not 0 <= days < _LAST_DAY:
        return days
    moment = (datetime.datetime(1904, 1, 1) if from_1904 else _DAY_ZERO) + _span(days)
    return moment.time() if days < 1 else moment if days % 1 else moment.date()


def _padded(pattern: str, number: float) -> object:
    if not 0 <= number < 1e15 or number % 1:
        return number
    places = pattern.count("0")
    digits = f"{number:.0f}".zfill(places)
    first = len(digits) - places + 1  # The first place takes any digits that the format has no room for.
    filling = iter([digits[:first], *digits[first:]])
    return Padded("".join(next(filling) if place == "0" else place for place in pattern), number)
