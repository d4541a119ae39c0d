"""What each report of a log says was done: its pieces, its duration, and how much of that was a set-up."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats, Ints
from moga_core.model.plant import SECONDS_IN
from moga_core.readers.options import UNITS
from moga_core.readers.shapes.log_times import ReportTimes, report_times
from moga_core.readers.shapes.times import column_of_times, times_from_rates
from moga_core.readers.tables.amounts import amounts, convert
from moga_core.readers.tables.table import Table, key, quoted
from moga_core.readers.values.headings import REPORTED
from moga_core.readers.values.languages import translated
from moga_core.readers.values.marks import says_yes

_SEARCHED = 60
_SET_UP = re.compile(
    r"(machine )?(set[ -]?up|change[ -]?over)( time)?|rüst(en|zeit|ung)|réglage|prepara(ción|ção)|ayar"
    r"|준비|셋업|段取り?|准备|换模"
)
_KIND_OF_REPORT = re.compile(r"((report|entry|record|time|labou?r|booking|activity|transaction).?)(type|kind)")


class Work(NamedTuple):
    """One a row. `durations` include the `setups`, and either is None if the log does not give it."""

    durations: Floats | None
    setups: Floats | None
    unit: str
    times: ReportTimes


def reported_work(table: Table, used: Bools, machine: Ints, pieces: Floats | None) -> Work:
    """`pieces` are those that each of the used rows stands for."""
    durations, unit = _stated_durations(table, used, pieces)
    is_spanned = any(table.all_of(role) for role in ("start", "start_clock"))
    is_spanned &= any(table.all_of(role) for role in ("end", "end_clock"))
    needed = used & is_spanned
    if durations is not None:
        needed &= np.isnan(durations)
    times = report_times(table, needed)
    if durations is not None and not unit and times.has_clocks:
        unit = _unit_by_the_clock(table, durations, times, machine)
    if durations is None and is_spanned and not times.has_clocks:
        table.notes.append("The starts and ends have no time of day, so they give no durations.")
    elif durations is None and is_spanned:
        durations, unit = times.durations, "min"
        table.notes.append("Each duration runs from the report's start to its end, breaks and nights included.")
        table.units["time"] = unit
    elif durations is not None and needed.any() and times.has_clocks:
        durations = _with_gaps_filled(table, durations, unit, needed, times.durations)
    if durations is None:
        return Work(None, None, "", times)
    if (blank := used & np.isnan(durations)).any():
        table.notes.append(f"Reports with no duration count as 0: {table.rows_named(blank)}.")
    durations = np.nan_to_num(durations)
    setups = durations * _are_setups(table)
    further, setup_unit = column_of_times(table, "setup")
    if further is not None:
        table.notes.append("Each report's set-up time counts on top of its duration.")
        further = np.nan_to_num(convert(further, setup_unit, unit))
        durations, setups = durations + further, setups + further
    return Work(durations, setups if setups.any() else None, unit, times)


def _stated_durations(table: Table, used: Bools, pieces: Floats | None) -> tuple[Floats | None, str]:
    """Each row's whole duration, as a column of times or of rates gives it."""
    times, unit = column_of_times(table, "time")
    if times is not None:
        column = table.all_of("time")[0]
        if not table.meanings[column].per_piece:
            table.notes.append("Read as a log: each duration is a report's total, not the time of one piece.")
            return times, unit
        table.notes.append(f"{quoted(table.columns[column])} was taken for the time of one piece.")
        times = times / table.meanings[column].pieces
    elif (rate := table.column("rate")) is not None:
        times, unit = times_from_rates(table, rate, used), "min"
    else:
        return None, ""
    if pieces is None:
        table.fail("times of one piece need a column of quantities. Choose it, or another shape.")
    else:
        times[used] *= pieces
    return times, unit


def _unit_by_the_clock(table: Table, durations: Floats, times: ReportTimes, machine: Ints) -> str:
    """The one unit in which many durations fill the time from a report's start, or its machine's last, to its end."""
    stamps = np.where(np.isnan(times.ends), times.starts, times.ends)
    order = np.lexsort((stamps, machine))
    gaps = np.where(np.diff(machine[order]) == 0, np.diff(stamps[order]), np.nan)
    since, until = np.full((2, len(order)), np.nan)
    since[order[1:]], until[order[:-1]] = gaps, gaps
    minutes = np.where(np.isnan(times.durations), np.where(np.isnan(times.ends), until, since), times.durations)
    timed = minutes >= 5  # Stamps are often whole minutes, which anything shorter would match by chance.
    fits = {
        unit: int(np.isclose(convert(durations[timed], unit, "min"), minutes[timed], rtol=0.02, atol=1).sum())
        for unit in SECONDS_IN
    }
    second, best = sorted(fits, key=fits.__getitem__)[-2:]
    if fits[best] < max(10, timed.sum() / 10, 5 * fits[second]):
        return ""
    table.units["time"] = best
    table.notes.append(
        f"The durations state no unit. They were taken for {UNITS[best].lower()}, in which {fits[best]:,} of them "
        "match the timestamps. If that is wrong, set the unit."
    )
    return best


def _with_gaps_filled(table: Table, durations: Floats, unit: str, gaps: Bools, minutes: Floats) -> Floats:
    """Blank durations from the start and the end. Without a stated unit, the other rows show it."""
    known = (durations > 0) & (minutes > 0)
    if not unit and known.any():
        seconds = float(np.median(minutes[known] * 60 / durations[known]))
        unit = min(SECONDS_IN, key=lambda each: abs(np.log(SECONDS_IN[each] / seconds)))
    filled = gaps & (minutes >= 0)
    if filled.any():
        table.notes.append(f"A blank duration runs from the report's start to its end: {table.rows_named(filled)}.")
    return np.where(filled, convert(minutes, "min", unit), durations)


def _spare_columns(table: Table) -> list[int]:
    return [column for column in range(min(len(table.headings), _SEARCHED)) if column not in table.roles]


def _are_setups(table: Table) -> Bools:
    """The reports that a column marks as set-ups: by that word, by a yes under it, or by an S among kinds of report."""
    chosen = table.all_of("setup_mark")
    for column in chosen or (*_spare_columns(table), *table.all_of("activity")):
        heading, codes = translated(table.headings[column][:80]).casefold(), table.body[:, column]
        cells = set(table.grid.cells(np.unique(codes)[:100])) - {""}
        marks = {cell for cell in cells if _SET_UP.fullmatch(key(cell))}
        if not marks and (chosen or _KIND_OF_REPORT.fullmatch(heading)) and all(len(cell) == 1 for cell in cells):
            marks = cells & {"S", "s"}
        if not marks and (chosen or table.meanings[column].role == "setup"):
            marks = {cell for cell in cells if says_yes(cell)}
        marked = table.grid.where(codes, marks.__contains__)
        if marked.any() and not marked.all():
            table.roles.setdefault(column, "setup_mark")
            table.notes.append(
                f"Reports with {quoted(min(marks))} under {quoted(table.columns[column])} were taken for set-ups."
            )
            return marked
    return np.zeros(len(table.body), bool)


def completed_pieces(table: Table) -> Floats | None:
    """The pieces that each report completed, if a column gives them beside the order's quantity."""
    if (column := table.column("completed")) is not None:
        return np.nan_to_num(amounts(table, [column], "number of pieces completed").values[:, 0])
    for column in _spare_columns(table):
        if (table.meanings[column].role, table.meanings[column].rank) == ("volume", REPORTED):
            trial = replace(table, problems=[], notes=[], questions={})
            pieces = np.nan_to_num(amounts(trial, [column], "quantity").values[:, 0])
            if pieces.any() and not trial.problems:
                table.roles[column] = "completed"
                return pieces
    return None


class Quantities(NamedTuple):
    """The pieces that each report stands for, and each job's. `are_reported` if the reports count their own."""

    of_reports: Floats
    of_jobs: Floats
    are_reported: bool


def quantities(table: Table, used: Bools, job: Ints, machine: Ints) -> Quantities | None:
    """A job is one order of one part."""
    column = table.column("volume")
    if column is None or not used.any() or not table.body[:, column].any():
        return None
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
        return Quantities(np.nan_to_num(most[job] / np.bincount(visit)[visit]), np.nan_to_num(most), False)
    table.notes.append(
        f"{name} was taken for the pieces of each report. A volume is their sum at the machine that reported most."
    )
    of_job = np.zeros(len(most))
    np.maximum.at(of_job, visits // width, np.bincount(visit, np.nan_to_num(given)))
    return Quantities(np.nan_to_num(given), of_job, True)
