"""Names that fit inside machines: wrapped, turned, or else shortened to a tag that the key explains."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, combinations, count, product
from string import ascii_lowercase
from typing import NamedTuple

LINE_HEIGHT = 1.12
_NUMBERED = re.compile(r"(.*?[^\W\d_].*?)[\s#_.-]*(\d{1,4})")
_BREAK = re.compile(r"(?<=[ _/])(?=\S)|(?<=\w\w-)(?=\w\w\w)")
_MOST_WORDS, _MOST_LINES = 8, 3
# The widths of Arial's letters, in ems, rounded up.
_WIDTHS = {
    letter: width
    for letters, width in (
        (" .,:;'|!ijlIft/", 0.29),
        ("r-()", 0.34),
        ("cksvxyzJ", 0.51),
        ("mwMW%@…", 0.92),
        ("ABCDEFGHKNOPQRSTUVXYZ&", 0.73),
    )
    for letter in letters
}


class Label(NamedTuple):
    lines: tuple[str, ...]
    size: float
    turned: bool = False


def printable(text: str) -> str:
    """On one line, and without the control characters that XML and DXF cannot hold."""
    return "".join(" " if unicodedata.category(c) in ("Cc", "Cs") or c in "\ufffe\uffff" else c for c in text)


@lru_cache(maxsize=4096)
def text_width(text: str) -> float:
    """In ems. It is an estimate, since the font is the viewer's."""
    return sum(map(_character_width, text))


def _character_width(character: str) -> float:
    if character in _WIDTHS:
        return _WIDTHS[character]
    if unicodedata.east_asian_width(character) in "WF":
        return 1.0
    return 0.72 if character.isupper() else 0.57


def shortened(text: str, ems: float) -> str:
    if text_width(text) <= ems:
        return text
    text = text[: int(ems * 4)]
    while text and text_width(text + "…") > ems:
        text = text[:-1]
    return text + "…"


def fitted(words: Sequence[str], width: float, height: float, largest: float) -> Label:
    """The breaks between words, and the direction, that give the largest letters in a box."""
    words = [*words[: _MOST_WORDS - 1], "".join(words[_MOST_WORDS - 1 :])] if len(words) > _MOST_WORDS else words
    options = []
    for cuts in chain.from_iterable(combinations(range(1, len(words)), n) for n in range(_MOST_LINES)):
        lines = tuple("".join(words[a:b]).strip() for a, b in zip((0, *cuts), (*cuts, None), strict=True))
        across, down = max(*map(text_width, lines), 0.1), len(lines) * LINE_HEIGHT
        options += [
            Label(lines, min(largest, width / across, height / down)),
            Label(lines, min(largest, height / across, width / down), turned=True),
        ]
    # Text is turned, or given a further line, only for a clear gain.
    return max(options, key=lambda label: label.size * 0.8**label.turned * 0.95 ** len(label.lines))


def words_of(name: str) -> list[str]:
    return _BREAK.split(printable(name))


def tags(names: Iterable[str]) -> tuple[dict[str, list[str]], dict[str, str]]:
    """Each name's tag, as letters and a number, and what the letters stand for: 'Gear hobber 2' is 'GH' and '2'."""
    tagged: dict[str, list[str]] = {}
    letters: dict[str, str] = {}
    seen: set[tuple[str, str]] = set()
    for name in names:
        match = _NUMBERED.fullmatch(name)
        kind, number = match.groups() if match and match.groups() not in seen else (name, "")
        seen.add((kind, number))
        if kind not in letters:
            letters[kind] = next(tag for tag in _abbreviations(printable(kind)) if tag not in letters.values())
        tagged[name] = [letters[kind], *filter(None, [number])]
    return tagged, {tag: kind for kind, tag in letters.items() if tag != kind}


def _abbreviations(kind: str) -> Iterator[str]:
    """Ever longer ones. None adds a digit, which would run into the machine's number."""
    if len(kind) <= 3:
        yield kind
    words = re.findall(r"[^\W\d_]+", kind) or ["M"]
    stem = words[0][0].upper()
    if len(words) > 1:
        yield (stem := stem + words[-1][0].upper())
    yield from (stem + letter for letter in words[-1][1:].lower())
    for length in count(1):
        yield from (stem + "".join(letters) for letters in product(ascii_lowercase, repeat=length))
