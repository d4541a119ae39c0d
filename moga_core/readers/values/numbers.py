"""Numbers and durations as people write them."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from moga_core.readers.values.headings import unit_of
from moga_core.readers.values.vocabulary import PIECE

DASHES = ("-", "–", "—", "--")
BLANKS = {"", *DASHES, "nan", "null", "n/a", "n.a."}
_NAN = float("nan")
# The commonest spelling that only a decimal point explains.
_PLAIN = re.compile(r"\d+\.(?:\d\d?|\d{4,})")
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?", re.ASCII)
_SPELLED = re.compile(
    r"(?:([0-9]+) ?(?:h|hrs?|hours?|std|시간|時間|小时))? ?"
    r"(?:([0-9]+) ?(?:m|mins?|minutes?|분|分[钟鐘]?))? ?(?:([0-9]+) ?(?:s|se[ck]s?|seconds?|초|秒钟?))?"
)
_WITH_WORD = re.compile(r"(.*?\d) ?([^\W\d]+)\.?")
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}})(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+)(?:[eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}
_TO_PLAIN = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}


class Written(NamedTuple):
    """A cell's value if the decimal mark is a point, and if it is a comma; NaN where it cannot be read so.

    `unit` is one written in the cell: of time, "pieces", or ":" for the 1:30 that may be hours or minutes.
    """

    point: float = _NAN
    comma: float = _NAN
    unit: str = ""


@lru_cache(maxsize=4096)
def written(text: str) -> Written:
    if len(text) > 40:
        return Written()
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-")
    elif text.isdigit():
        return Written(float(text), float(text))
    elif _PLAIN.fullmatch(text):
        return Written(point=float(text))
    point, comma = _number(text, "."), _number(text, ",")
    if point == point or comma == comma:
        return Written(point, comma)
    if clock := _CLOCK.fullmatch(text):
        whole = int(clock[1] or 0) * 24 + int(clock[2])
        if clock[4] is None:
            return Written(whole + int(clock[3]) / 60, whole + int(clock[3]) / 60, ":")
        seconds = whole * 3600 + int(clock[3]) * 60 + float(clock[4].replace(",", "."))
        return Written(seconds, seconds, "s")
    if worded := _WITH_WORD.fullmatch(text):
        unit = unit_of(worded[2]) or ("pieces" if worded[2].casefold() in PIECE else "")
        if unit and (bare := written(worded[1])) is not None and not bare.unit and is_amount(worded[1]):
            return Written(bare.point, bare.comma, unit)
    if text and (spelled := _SPELLED.fullmatch(text.lower())):
        seconds = sum(int(part or 0) * size for part, size in zip(spelled.groups(), (3600, 60, 1), strict=True))
        return Written(seconds, seconds, "s")
    return Written()


def _number(text: str, mark: str) -> float:
    if not _NUMBER[mark].fullmatch(text) or text.count(mark) > 1:
        return _NAN
    return float(text.translate(_TO_PLAIN[mark]))


def is_amount(text: str) -> bool:
    point, comma, _ = written(text)
    return point == point or comma == comma


def is_blank(text: str) -> bool:
    """Whether a cell says that there is no number."""
    return text.lower() in BLANKS


def mostly_amounts(texts: list[str]) -> bool:
    return sum(is_amount(text) or is_blank(text) for text in texts) * 2 > len(texts)
