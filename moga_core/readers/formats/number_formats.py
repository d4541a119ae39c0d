"""What a workbook's number stands for, by its cell's format: a date, a duration, or a code such as SAW-07."""

import datetime
import re
from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

from moga_core.readers.formats.grid import Shown
from moga_core.readers.values.details import bare
from moga_core.readers.values.headings import is_period, tokens_of, unit_of
from moga_core.readers.values.vocabulary import PIECE


class Format(NamedTuple):
    """`of_number` turns a number into the value that it is shown as. A text is shown between `before` and `after`."""

    of_number: Callable[[float], object] = float
    before: str = ""
    after: str = ""

    def of_text(self, text: str) -> str:
        return f"{self.before}{text}{self.after}" if text else ""


PLAIN = Format()
DAY_ZERO, DAY_ZERO_1904 = datetime.datetime(1899, 12, 30), datetime.datetime(1904, 1, 1)

# Of the formats that a workbook names only by number, those of dates and times; from 27 on, the East Asian ones.
BUILT_IN = {
    **dict.fromkeys((14, 15, 16, 17, *range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd"),
    **dict.fromkeys((18, 19, 20, 21, 32, 33, 34, 35, 45, 47), "h:mm:ss"),
    22: "yyyy-mm-dd h:mm",
    46: "[h]:mm:ss",
}
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|.', re.I | re.S)
_PERIOD = re.compile(r"(-?)P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+\.?\d*)S)?)?")
_PLACES = {"0", "#", "?", "general", "@"}
_SIGNS = {"kg", "g", "t", "kw", "kwh", "x", "k", "r", "kr", "zł", "kč", "tl", "fr", "rs", "ca"}
_DAY, _LAST_DAY = datetime.timedelta(days=1), 2_900_000
# No shop has records from before 1927, so fewer days than this, with a time of day, are a duration.
_LONGEST_DAYS = 10_000


def format_of(code: str, day_zero: datetime.datetime = DAY_ZERO) -> Format:
    """What a format's code, such as `"SAW-"00`, does to a cell's value."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:255]):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    of_number = _of_number(sections[0], day_zero)
    if "@" not in sections[-1]:
        return Format(of_number)
    at = sections[-1].index("@")
    before, after = _literal(sections[-1][:at]), _literal(sections[-1][at + 1 :])
    if not re.search(r"\w", before + after):
        return Format(of_number)
    return Format(of_number, before, after)


def _of_number(tokens: list[str], day_zero: datetime.datetime) -> Callable[[float], object]:
    symbols = [token.lower() for token in tokens]
    if any(re.fullmatch(r"\[(h+|m+|s+)\]", symbol) for symbol in symbols):
        return _duration
    if set(symbols) & set("ymdhs") and not set(symbols) & {"#", "general"}:
        return partial(_moment, bool(set(symbols) & set("hs")), day_zero)
    places = [at for at, symbol in enumerate(symbols) if symbol in _PLACES]
    if not places:
        return float
    first, end = places[0], places[-1] + 1
    before, digits, after = _literal(tokens[:first]), _literal(tokens[first:end]), _literal(tokens[end:])
    if not re.fullmatch("0[-0]*0", digits) and not re.search(r"\w", before + after):
        return float
    return partial(_in_pattern, before, digits, after)


def _literal(tokens: list[str]) -> str:
    """What some tokens show, without colours, currencies in brackets and padding."""
    return "".join(token.strip('"').removeprefix("\\") for token in tokens if token[0] not in "[_*")


def with_text(before: str, digits: str, after: str, number: float) -> object:
    """A number that is shown as `digits` between two texts, which may be its unit or make it a name."""
    kind, unit = _kind_of_text(before, after)
    if kind == "unit":
        return Shown(f"{number:.12g} {unit}", number)
    is_code = re.fullmatch(r"\d[-\d]*", digits) and float(digits.replace("-", "")) == number
    if is_code and kind == "name":
        return Shown(f"{before}{digits}{after}".strip(), number)
    if is_code and re.match(r"0\d|.*-", digits):
        return Shown(digits, number)
    return number


@lru_cache(maxsize=256)
def _kind_of_text(before: str, after: str) -> tuple[str, str]:
    """A "unit" of time or length, and which; a "name"; or nothing, as a currency or 'pcs' changes no amount."""
    first_word = re.split(r"[/ ]", after.strip())[0]
    is_capital = re.fullmatch("[A-Z]", first_word)  # As in the name 1M.
    if not before.strip() and not is_capital and (unit_of(first_word) or bare(f"1 {first_word}")[1]):
        return "unit", first_word
    words = tokens_of(bare(before.strip())[0] + " " + bare(after.strip())[0])
    if all(word in PIECE or word in _SIGNS or is_period(word) for word in words) or "/" in after:
        is_prefix = re.fullmatch(r"[^\W\d]+-?", before) and not after and words
        return ("name" if is_prefix else ""), ""
    return "name", ""


def from_iso(text: str, has_clock: bool = True, day_zero: datetime.datetime = DAY_ZERO) -> object:
    """A date or a duration in the form of ISO 8601, as the same would be read from a number. Else the text."""
    if period := _PERIOD.fullmatch(text):
        days = sum(
            float(part or 0) / size for part, size in zip(period.groups()[1:], (1, 24, 1440, 86_400), strict=True)
        )
        return _moment(True, day_zero, -days if period[1] else days)
    try:
        return _moment(has_clock, day_zero, (datetime.datetime.fromisoformat(text) - day_zero) / _DAY)
    except (ValueError, TypeError):
        return text


def _duration(days: float) -> object:
    return _span(days) if abs(days) < _LAST_DAY else days


def _span(days: float) -> datetime.timedelta:
    return datetime.timedelta(seconds=round(days * 86_400, 3))


def _moment(has_clock: bool, day_zero: datetime.datetime, days: float) -> object:
    if has_clock and abs(days) < _LONGEST_DAYS and _span(days).days:
        return _span(days)
    if not 0 <= days < _LAST_DAY:
        return days
    moment = day_zero + _span(days)
    if days < 1:
        return moment.time()
    return moment if days % 1 else moment.date()


def _in_pattern(before: str, pattern: str, after: str, number: float) -> object:
    digits = f"{number:.15g}"
    if re.fullmatch("0[-0]*", pattern) and digits.isdecimal():
        places = pattern.count("0")
        digits = digits.zfill(places)
        first = len(digits) - places + 1  # The first place takes any digits that the format has no room for.
        filling = iter([digits[:first], *digits[first:]])
        digits = "".join(next(filling) if place == "0" else place for place in pattern)
    elif re.search("[.,]", pattern):
        digits = ""  # A number with decimals or thousands is an amount, whatever stands beside it.
    return with_text(before, digits, after, number)
