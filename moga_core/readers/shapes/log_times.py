"""When each report of a log began and ended."""

from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats
from moga_core.readers.options import ANSWERS
from moga_core.readers.tables.table import Table, quoted
from moga_core.readers.values.numbers import is_blank
from moga_core.readers.values.timestamps import MINUTES_A_DAY, Stamps, stamps_in

_NO_STAMP = "{} is not a date and time such as 2024-03-31 14:05."


class ReportTimes(NamedTuple):
    """Minutes, one a row, and NaN where not known. `starts` and `ends` are known only where there is a date."""

    starts: Floats
    ends: Floats
    durations: Floats
    has_clocks: bool


def report_times(table: Table, needed: Bools) -> ReportTimes:
    """`needed` marks the rows whose duration must come from here. A fault in any other row only leaves it unknown."""
    columns = {role: table.column(role) for role in ("start", "start_clock", "end", "end_clock")}
    stamps = {role: _stamps(table, column) for role, column in columns.items()}
    readings = {order: _reading(stamps, order) for order in ANSWERS["date_order"]}
    order = _date_order(table, stamps, readings, needed)
    for role, column in columns.items():
        if column is not None:
            own = stamps[role]
            unread = ~own.is_read | (own.is_dated & np.isnan(getattr(own, order)) & (role in ("start", "end")))
            unread[unread] = table.grid.where(table.body[unread, column], lambda text: not is_blank(text))
            table.fail_cells(unread & needed, [column], _NO_STAMP)
            if (unread & ~needed).any():
                table.notes.append(
                    f"Some cells of {quoted(table.columns[column])} are no date or time, and are not used: "
                    f"{table.rows_named(unread & ~needed)}."
                )
    times, overnight, half_dated = readings[order]
    last = [column for role, column in columns.items() if column is not None and role.startswith("end")][-1:]
    table.fail_cells(half_dated & needed, last, "give both start and end a date, or neither.")
    table.fail_cells((times.durations < 0) & needed, last, "the end {} is before the start.")
    if (overnight & needed).any():
        rows = table.rows_named(overnight & needed)
        table.notes.append(f"An end before its start was taken to be on the next day: {rows}.")
    return times


def _stamps(table: Table, column: int | None) -> Stamps:
    """Those of a column's rows; all empty if there is no such column."""
    if column is None:
        return stamps_in([""]).at(np.zeros(len(table.body), np.int64))
    codes, inverse = np.unique(table.body[:, column], return_inverse=True)
    month_first = table.options.answers.get("date_order") == "month_first"
    return stamps_in(table.grid.cells(codes), month_first).at(inverse)


def _reading(stamps: dict[str, Stamps], order: str) -> tuple[ReportTimes, Bools, Bools]:
    """The times under one order of day and month; the rows that run overnight; and those with one date of two."""
    offsets = np.concatenate([own.offset[~np.isnan(own.offset)] for own in stamps.values()])
    usual_offset = float(np.median(offsets)) if len(offsets) else 0.0
    start_day, start_clock = _day_and_clock(stamps["start"], stamps["start_clock"], order, usual_offset)
    end_day, end_clock = _day_and_clock(stamps["end"], stamps["end_clock"], order, usual_offset)
    has_clocks = bool((np.nan_to_num(start_clock) != 0).any() or (np.nan_to_num(end_clock) != 0).any())
    start_is_dated, end_is_dated = ~np.isnan(start_day), ~np.isnan(end_day)
    # An end that has only a time of day is the first such moment after the start.
    only_clock = ~end_is_dated & ~np.isnan(end_clock) & ~np.isnan(start_clock)
    only_clock &= ~start_is_dated | stamps["end_clock"].is_read
    overnight = only_clock & (end_clock < start_clock)
    starts = start_day * MINUTES_A_DAY + np.nan_to_num(start_clock)
    ends = end_day * MINUTES_A_DAY + np.nan_to_num(end_clock)
    durations = np.where(only_clock, (end_clock - start_clock) % MINUTES_A_DAY, ends - starts).round(6)
    ends = np.where(only_clock, starts + durations, ends)
    half_dated = (start_is_dated != end_is_dated) & ~only_clock
    half_dated &= (start_is_dated | ~np.isnan(start_clock)) & (end_is_dated | ~np.isnan(end_clock))
    return ReportTimes(starts, ends, durations, has_clocks), overnight, half_dated


def _day_and_clock(stamp: Stamps, clock: Stamps, order: str, usual_offset: float) -> tuple[Floats, Floats]:
    """The day, and the minutes into it at the log's usual offset from UTC. A column of clock times goes first."""
    minutes = np.where(clock.is_read, clock.clock, np.where(stamp.is_read, stamp.clock, np.nan))
    offset = np.where(clock.is_read, clock.offset, stamp.offset)
    return np.where(stamp.is_read, getattr(stamp, order), np.nan), minutes - np.nan_to_num(offset - usual_offset)


def _date_order(
    table: Table, stamps: dict[str, Stamps], readings: dict[str, tuple[ReportTimes, Bools, Bools]], needed: Bools
) -> str:
    """The order that makes more of the dates real ones. If both do, it is asked for where a duration depends on it."""
    days = {order: np.concatenate([getattr(stamps[side], order) for side in ("start", "end")]) for order in readings}
    if np.array_equal(days["day_first"], days["month_first"], equal_nan=True):
        return "day_first"
    unread = {order: int(np.isnan(own).sum()) for order, own in days.items()}
    if unread["day_first"] != unread["month_first"] and "date_order" not in table.options.answers:
        return min(unread, key=unread.__getitem__)
    differs = np.nan_to_num(days["day_first"]) != np.nan_to_num(days["month_first"])
    side, row = divmod(int(np.argmax(differs)), len(table.body))
    example = quoted(table.text(row, table.all_of(("start", "end")[side])[0]))
    question = f"In {example} the day and the month could be either way round. Which comes first?"
    gaps = np.abs(readings["day_first"][0].durations - readings["month_first"][0].durations)
    if (gaps[needed] > 1e-6).any() or "date_order" in table.options.answers:
        return table.ask("date_order", question) or "day_first"
    likelier = min(days, key=lambda order: np.nanmax(days[order]) - np.nanmin(days[order]))
    table.notes.append(
        f"In dates such as {example}, {ANSWERS['date_order'][likelier].lower()}, as that makes the log shorter. "
        "If that is wrong, say so: the routes and lead times depend on it."
    )
    return table.ask("date_order", question, likelier)
