"""A shop-floor log: a row for each report of work done."""

import datetime
import re
from contextlib import suppress

import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.readers.shapes.facts import Facts, Steps
from moga_core.readers.shapes.machines import gather_machine_facts
from moga_core.readers.shapes.operations import drop_other_rows, filled_down, parts_and_machines
from moga_core.readers.shapes.selection import leave_out_subcontracted
from moga_core.readers.shapes.times import column_of_times
from moga_core.readers.tables.amounts import amounts, convert
from moga_core.readers.tables.table import Table, quoted
from moga_core.readers.values.headings import REPORTED

_ISO = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d)?", re.ASCII)
# A spreadsheet's count of days, where a column has lost its format.
_SERIAL = re.compile(r"[3-6]\d{4}([.,]\d+)?", re.ASCII)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAMED_MONTH = re.compile(rf"(\d\d?[ -])?({'|'.join(_MONTHS)})[a-z]*\.?[ -](\d\d?,? )?(\d{{4}})", re.I | re.ASCII)
_STAMP = re.compile(
    r"(?:(?P<year_or_day>\d{1,4})([-./]) ?(\d\d?)[-./] ?(\d{1,4})\.?)?[ T,]*(오전|오후)? ?"
    r"(?:(\d\d?):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?([ap]m)?(?:Z|[-+]\d\d:?\d\d)?)?",
    re.I,
)


def read_log(table: Table, facts: Facts) -> None:
    drop_other_rows(table)
    leave_out_subcontracted(table, facts)
    parts, part, machines, machine = parts_and_machines(table)
    used = (part >= 0) & (machine >= 0)
    if not used.all():
        table.notes.append(f"Skipped reports with no part or no machine: {table.rows_named(~used)}.")
    order = np.zeros(len(part), np.int64)
    if (column := table.column("order")) is not None:
        order = filled_down(table, table.names(column, "work order")[1], used, column, "work order")
        table.fail_cells(used & (order < 0), [column], "the work order is missing.")
    times, unit = _durations(table, used)
    jobs, job = np.unique((order[used] + 1) * max(len(parts), 1) + part[used], return_inverse=True)
    pieces, of_job = _quantities(table, used, job, machine[used])
    volumes = None if of_job is None else _sums(jobs % max(len(parts), 1), of_job, len(parts))
    column = table.column("time")
    if times is not None and column is not None and table.meanings[column].per_piece:
        table.notes.append(f"{quoted(table.columns[column])} was taken for the time of one piece.")
        if pieces is None:
            table.fail("times of one piece need a column of quantities. Choose it, or another shape.")
        times = times * (1 if pieces is None else pieces)
    elif times is not None:
        table.notes.append("Read as a log: each duration is a report's total, not the time of one piece.")
    if (setups := column_of_times(table, "setup"))[0] is not None and times is not None:
        table.notes.append("Each report's set-up time was added to its duration.")
        times = times + np.nan_to_num(convert(setups[0], setups[1], unit))[used]
    width = max(len(machines), 1)
    pairs, pair = np.unique(part[used] * width + machine[used], return_inverse=True)
    totals = None if times is None else _sums(pair, times, len(pairs))
    facts.steps.append(Steps(table, parts, machines, pairs // width, pairs % width, totals, False, unit, True, volumes))
    gather_machine_facts(table, facts, machines, machine)


def _sums(owner: Ints, values: Floats, size: int) -> Floats:
    return np.bincount(owner, values, size).astype(np.float64)


def _durations(table: Table, used: np.ndarray) -> tuple[Floats | None, str]:
    times, unit = column_of_times(table, "time")
    start, end = table.column("start"), table.column("end")
    if times is None and start is not None and end is not None:
        times, unit = _minutes_between(table, start, end), "min"
        table.fail_cells(times < 0, [end], "the end {} is before the start.")
        table.notes.append("Each duration runs from the report's start to its end, breaks and nights included.")
        table.units["time"] = unit
    if times is None:
        return None, ""
    if (blank := used & np.isnan(times)).any():
        table.notes.append(f"Reports with no duration count as 0: {table.rows_named(blank)}.")
    return np.nan_to_num(times)[used], unit


def _minutes_between(table: Table, start: int, end: int) -> Floats:
    """01/02/2024 is two different days, so both readings are tried, and they must agree."""
    codes, inverse = np.unique(table.body[:, [start, end]], return_inverse=True)
    texts, inverse = table.grid.cells(codes), inverse.reshape(-1, 2)
    if all(_ISO.fullmatch(text) for text in texts if text):
        with suppress(ValueError):
            moments = np.array(texts, "datetime64[s]")
            return (moments[inverse[:, 1]] - moments[inverse[:, 0]]) / np.timedelta64(1, "m")
    if all(_SERIAL.fullmatch(text) for text in texts if text):
        days = np.array([text.replace(",", ".") or "nan" for text in texts], float)
        return np.round((days[inverse[:, 1]] - days[inverse[:, 0]]) * 86_400) / 60
    stamps = [_STAMP.fullmatch(_with_numbered_month(text)) for text in texts]
    day_first, month_first = (np.array([_minutes(stamp, first) for stamp in stamps]) for first in (True, False))
    readings = sorted((day_first, month_first), key=lambda minutes: np.isnan(minutes).sum())
    unread = (np.isnan(readings[0]) & (codes != 0))[inverse]
    table.fail_cells(unread, [start, end], "{} is not a date and time such as 2024-03-31 14:05.")
    one, other = (minutes[inverse[:, 1]] - minutes[inverse[:, 0]] for minutes in readings)
    if np.isnan(day_first).sum() == np.isnan(month_first).sum():
        unclear = np.abs(one - other) > 1e-6
        table.fail_cells(unclear, [end], "in {} the day and the month could be either way round. Write the year first.")
    dated = np.array([bool(stamp and stamp["year_or_day"]) for stamp in stamps])[inverse]
    table.fail_cells(
        (dated[:, 0] != dated[:, 1]) & ~np.isnan(one), [end], "give both start and end a date, or neither."
    )
    if (overnight := (one < 0) & ~dated.any(axis=1)).any():
        table.notes.append(f"An end before its start was taken to be on the next day: {table.rows_named(overnight)}.")
    return one + overnight * 1440.0


def _with_numbered_month(text: str) -> str:
    """'13 Jan 2025' and 'Jan 13, 2025' as 2025-1-13."""
    if not (found := _NAMED_MONTH.match(text)):
        return text
    day = (found[1] or found[3] or "").strip(" -,")
    return f"{found[4]}-{_MONTHS.index(found[2].lower()) + 1}-{day}{text[found.end() :]}"


def _minutes(stamp: re.Match[str] | None, day_first: bool) -> float:
    """Since a fixed moment; NaN if there is no such day or hour."""
    if stamp is None or not stamp[0]:
        return np.nan
    first, mark, second, third, before, hour, minute, seconds, after = (text or "" for text in stamp.groups())
    hours, half = int(hour or 0), (before + after).lower()
    if hours > 24:
        return np.nan
    if half:
        hours = hours % 12 + 12 * (half in ("pm", "오후"))
    days = 0
    if first:
        day, month, year = (third, second, first) if len(first) == 4 else (first, second, third)
        if len(first) < 4 and mark != "." and not day_first:
            day, month = month, day
        try:
            days = datetime.date(int(year) + 2000 * (len(year) < 3), int(month), int(day)).toordinal() - 730_000
        except ValueError:
            return np.nan
    return days * 1440 + hours * 60 + int(minute or 0) + float(seconds or 0) / 60


def _quantities(table: Table, used: np.ndarray, job: Ints, machine: Ints) -> tuple[Floats | None, Floats | None]:
    """The pieces that each report stands for, and each job's quantity. A job is one order of one part."""
    column = table.column("volume")
    if column is None or not used.any() or not table.body[:, column].any():
        return None, None
    given = amounts(table, [column], "quantity").values[used, 0]
    least, most = np.full(job.max() + 1, np.nan), np.full(job.max() + 1, np.nan)
    np.fmin.at(least, job, given)
    np.fmax.at(most, job, given)
    rank, name = table.meanings[column].rank, quoted(table.columns[column])
    by_order = table.column("order") is not None

    def fail(reports: np.ndarray, message: str) -> None:
        rows = np.zeros(len(used), bool)
        rows[used] = reports
        table.fail_cells(rows, [column], message)

    fail(np.isnan(most)[job], "the quantity is missing.")
    width = machine.max() + 1
    visits, visit = np.unique(job * width + machine, return_inverse=True)
    if (by_order and rank < 2) or rank == 0 or (by_order and rank != REPORTED and not (least < most).any()):
        fail((least < most)[job] & (given == most[job]), "the quantity {} differs from that in its order's other rows.")
        table.notes.append(f"A part's volume is the sum of {name} over its orders, each counted once.")
        return np.nan_to_num(most[job] / np.bincount(visit)[visit]), np.nan_to_num(most)
    table.notes.append(
        f"{name} was taken for the pieces of each report. A volume is their sum at the machine that reported most."
    )
    of_job = np.zeros(len(most))
    np.maximum.at(of_job, visits // width, np.bincount(visit, np.nan_to_num(given)))
    return np.nan_to_num(given), of_job
