"""Columns that say when work began and ended, under headings that only hint at it, such as 'Op. start time'."""

import re
from dataclasses import replace

from moga_core.readers.recognition.fit import share
from moga_core.readers.tables.table import Table
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.headings import tokens_of
from moga_core.readers.values.languages import translated

_SEARCHED = 60
_CLOCK = re.compile(r"\d:\d\d")
_DATE = re.compile(r"\d+([-./])\d+\1\d+")


def find_start_and_end(table: Table) -> None:
    """Give them that meaning if both are there, and have times of day. 'Finishing time' alone is a duration."""
    has_duration = any(meaning.role == "time" and meaning.sure for meaning in table.meanings)
    found: dict[int, tuple[str, int]] = {}
    clocked = set()
    for column, meaning in enumerate(table.meanings[:_SEARCHED]):
        heading = " ".join(tokens_of(translated(table.headings[column][:80])))
        sides = [side for side, pattern in words.SIDES.items() if re.search(pattern, heading)]
        if len(sides) != 1 or re.search(words.NO_REPORT, heading):
            continue
        is_planned = bool(re.search(words.PLANNED, heading))
        if is_planned and has_duration and meaning.role != "time":
            continue
        cells = table.sample(column)
        if share(cells, _CLOCK.search) > 0.5:
            clocked.add(sides[0])
        elif share(cells, _DATE.match) <= 0.5:
            continue
        if meaning.role != sides[0]:
            found[column] = (sides[0], 1 + is_planned)
    if clocked == set(words.SIDES):
        for column, (role, rank) in found.items():
            table.meanings[column] = replace(table.meanings[column], role=role, rank=rank, unit="", step=None)
