"""Columns that say when work began and ended. Their values show which hold a day, and which a time of day."""

import re
from dataclasses import replace

from moga_core.readers.recognition.candidates import Candidates, chosen_roles
from moga_core.readers.recognition.fit import share
from moga_core.readers.tables.table import Table
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.dates import has_clock, has_date
from moga_core.readers.values.headings import tokens_of
from moga_core.readers.values.languages import translated

_SEARCHED = 60
_BARE_CLOCK = re.compile(r"[0-2]?\d[.h]?[0-5]\d([0-5]\d)?|0[.,]\d+")  # As 1305, 13.05, or a share of the day.
_BY_DAY = re.compile(r"(0?[6-9]|1\d|2[0-3]):\d\d(:\d\d)?|.* [ap]m", re.I)


def find_start_and_end(table: Table) -> None:
    """Give that meaning to headings that only hint at it, such as 'Op. start time'.

    Both must be there, with times of day: 'Time to finish' alone is a duration.
    """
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
        if share(cells, has_clock) > 0.5:
            clocked.add(sides[0])
        elif share(cells, has_date) <= 0.5:
            continue
        if meaning.role != sides[0]:
            found[column] = (sides[0], 1 + is_planned)
    if clocked == set(words.SIDES):
        for column, (role, rank) in found.items():
            table.meanings[column] = replace(table.meanings[column], role=role, rank=rank, unit="", step=None)


def separate_clocks(table: Table, found: Candidates) -> None:
    """Where the day and the time of day have a column each, the latter gets the role of a clock."""
    days = {side: [each for each in found.get(side, []) if _holds(table, each[1]) == "day"] for side in words.SIDES}
    clocks = {side: _clocks(table, side) for side in words.SIDES}
    plain = {side: _plain_time(table, found, days[side][0][1] + 1) for side in words.SIDES if days[side]}
    # After a date, a plain 'Time' such as 14:05 is the time of day. One such as 0:45 may be a duration.
    cells = [cell for own in plain.values() for _, column in own for cell in table.sample(column)]
    if share(cells, _BY_DAY.fullmatch) > 0.6 or sum(map(len, plain.values())) == 2:
        for side, own in plain.items():
            if own and not clocks[side]:
                clocks[side] = own
                found["time"].remove(own[0])
    if clocks["start"] and not days["start"] and days["end"] and days["end"][-1][0] > 0:
        # A plain 'Date' is the day on which the work began.
        days["start"] = [days["end"].pop()]
        found["end"].remove(days["start"][0])
    for side in words.SIDES:
        if clocks[side] and (days[side] or days["start"]) and f"{side}_clock" not in found:
            found[f"{side}_clock"] = clocks[side][:1]
            if found.get(side, [(0, 0)])[0][0] >= 0:
                found[side] = days[side]
    for role in [role for role, columns in found.items() if not columns]:
        del found[role]


def _clocks(table: Table, side: str) -> list[tuple[int, int]]:
    chosen = chosen_roles(table)
    headed = [(meaning.rank, c) for c, meaning in enumerate(table.meanings) if meaning.role == side and c not in chosen]
    return sorted(each for each in headed if _holds(table, each[1]) == "clock")


def _holds(table: Table, column: int) -> str:
    """Whether a column has only the "day" or only the "clock"; nothing if it has both or neither."""
    cells = table.sample(column)
    if share(cells, has_date) <= 0.5:
        is_clock = share(cells, lambda cell: has_clock(cell) or _BARE_CLOCK.fullmatch(cell)) > 0.5
        return "clock" if is_clock else ""
    if any(re.search(r"\d:\d\d|^\d{5}[.,]\d+$", cell.removesuffix(" 00:00:00")) for cell in cells):
        return ""
    return "day"


def _plain_time(table: Table, found: Candidates, column: int) -> list[tuple[int, int]]:
    """The column, if it is headed just 'Time' or 'Hour' and is written as a clock is."""
    own = [(rank, at) for rank, at in found.get("time", []) if at == column and rank > 0]
    if not own or not re.fullmatch(words.PLAIN_TIME, " ".join(tokens_of(translated(table.headings[column])))):
        return []
    return own if share(table.sample(column), has_clock) > 0.5 else []
