"""Which shape a table has, by its own headings and cells."""

import re

import numpy as np

from moga_core.readers.recognition.candidates import STAND_IN, Candidates, candidates
from moga_core.readers.recognition.details import describes_machines, details
from moga_core.readers.recognition.fit import ARROW, has_arrows, one_row_each
from moga_core.readers.recognition.from_to import why_from_to
from moga_core.readers.recognition.naming import is_distinct, name_columns
from moga_core.readers.recognition.stamps import separate_clocks
from moga_core.readers.tables.table import Table, key
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.dates import has_clock
from moga_core.readers.values.headings import LOOSE
from moga_core.readers.values.languages import translated
from moga_core.readers.values.marks import is_entry
from moga_core.readers.values.numbers import is_amount, is_blank

# How our own downloads begin. Their further columns of figures would pass for a matrix.
_OUR_RESULTS = {
    ("machine", "cell", "load"): "machines",
    ("part", "family", "volume", "cells_visited"): "parts",
    **dict.fromkeys([("Rank", "Closeness"), ("Rank", "Design", "Closeness"), ("Set", "Weights")], ""),
}


def own_shape(table: Table) -> Candidates:
    """Set the shape that the table shows by itself, if any, and return the columns for its roles."""
    found = candidates(table)
    table.refusal = why_from_to(table, found)
    if table.refusal:
        return {}
    separate_clocks(table, found)
    _find_unnamed(table, found)
    _free_matrix_columns(table, found)
    _find_total_time(table, found)
    _find_other_machines(table, found)
    table.shape = table.options.shape or ("" if is_bill_of_materials(table, found) else _shape(table, found))
    return found


def _find_unnamed(table: Table, found: Candidates) -> None:
    """A route shows itself by its arrows, and the part is then the first column, whatever they are called."""
    taken = {column for role, columns in found.items() if role != "text" for _, column in columns}
    free = [c for c in range(min(len(table.headings), 40)) if c not in taken and table.body[:, c].any()]
    if "route" not in found and "machine" not in found:
        for column in free[1:] if "part" not in found else free:
            if has_arrows(table.sample(column)):
                found["route"] = [(LOOSE, column)]
                break
    if "part" in found and not {"route", "machine"} & set(found):
        steps = [c for c in free if re.fullmatch(r"\D{0,3}\d+|\d+(st|nd|rd|th)", table.headings[c])]
        cells = [cell for column in steps for cell in table.sample(column)]
        if len(steps) > 1 and all(re.search(r"[^\W\d]", cell) for cell in cells) and not any(map(is_entry, cells)):
            found["route"] = [(LOOSE, column) for column in steps]
    if "part" not in found and "route" in found and free and free[0] < found["route"][0][1]:
        found["part"] = [(LOOSE, free[0])]
    if "part" not in found and "order" in found and {"machine", "route"} & set(found):
        found["part"] = [(LOOSE, found.pop("order")[0][1])]


def _free_matrix_columns(table: Table, found: Candidates) -> None:
    """A matrix may have a machine called MC or Process, which is then no column of machines or steps."""
    if "part" not in found or {"time", "route"} & set(found) or table.options.shape not in (None, "matrix"):
        return
    taken = {column for columns in found.values() for _, column in columns}
    free = [c for c in range(min(len(table.headings), 40)) if c not in taken and table.body[:, c].any()]
    entries = [c for c in free if all(map(is_entry, table.sample(c)))]
    if len(entries) < 2 or not one_row_each(table):
        return
    if table.grid.where(table.body[:200, entries], lambda text: text != "0" and not is_blank(text)).all():
        return
    for role in ("machine", "step"):
        if role in found and all(rank >= 0 and all(map(is_entry, table.sample(c))) for rank, c in found[role]):
            del found[role]


def _find_total_time(table: Table, found: Candidates) -> None:
    """In a log, 'Total hours' is a report's duration; elsewhere it sums other columns."""
    logged = table.options.shape == "log" or (not table.options.shape and {"order", "start", "end"} & set(found))
    if logged and "time" not in found and {"part", "machine"} <= set(found):
        timed = [c for _, c in found.get("total", []) if re.search(words.TIMES_TABLE, table.headings[c].casefold())]
        if timed:
            found["time"] = [(LOOSE, column) for column in timed]


def _find_other_machines(table: Table, found: Candidates) -> None:
    """In a row for each step, 'Machine 1' and 'Machine 2' are no route but the machines that can do it."""
    if not {"step", "route"} <= set(found) or not {"part", "order"} & set(found) or "machine" in found:
        return
    is_numbered = all(table.meanings[column].step is not None for _, column in found["route"])
    if is_numbered and table.options.shape in (None, "operations") and not one_row_each(table):
        machines, times = found.pop("route"), found.pop("step_time", [])
        own = {"machine": machines[:1], "alternative": machines[1:], "time": times[:1], "alternative_time": times[1:]}
        found |= {role: columns for role, columns in own.items() if columns and role not in found}


def _shape(table: Table, found: Candidates) -> str:
    if not len(table.body):
        return ""
    if table.verbatim:
        return "operations"
    for opening, shape in _OUR_RESULTS.items():
        if tuple(table.headings[: len(opening)]) == opening:
            return shape
    if "part" in found and "route" in found:
        cells = [cell for _, column in found["route"] for cell in table.sample(column)]
        headings = " ".join(table.headings[column] for _, column in found["route"]).casefold()
        numbered = table.meanings[found["route"][0][1]].step is not None
        whole = all(cell.isdecimal() for cell in cells if is_amount(cell))
        if numbered and len(found["route"]) == 1 and all(map(is_entry, cells)) and _is_matrix(table, found):
            return "matrix"
        if numbered and sum(map(is_entry, cells)) * 2 > len(cells) and (all(map(is_entry, cells)) or not whole):
            if (
                re.search(r"step|seq|schritt|process|\d(st|nd)\b|단계|공정|\bop|ag", headings)
                and "step_time" not in found
            ):
                return "routes" if whole else "step_times"
            return "routes" if "step_time" in found else "matrix"
        if numbered or "machine" not in found or found["machine"][0][0] >= STAND_IN:
            return "routes"
    if "part" in found and "machine" in found:
        return operations_or_log(table, found)
    if "part" in found and (
        "step_time" in found or ("time" in found and ("step" in found or _lists_times(table, found)))
    ):
        return "step_times"
    if "machine" in found and "step" not in found and describes_machines(table):
        return "machines"
    if not {"part", "machine", "route"} & set(found) and _locates_machines(table, found):
        return "machines"
    if "part" in found and _lists_batches(table):
        return "parts"
    if _is_matrix(table, found):
        return "matrix"
    if "part" in found and {"volume", "batch"} & set(found):
        return "parts"
    if "machine" in found and found["machine"][0][0] < STAND_IN and "step" not in found:
        machines = table.body[:, found["machine"][0][1]]
        if {"available", "cell"} & set(found) or len(np.unique(machines)) == len(machines):
            return "machines"
    return ""


def is_bill_of_materials(table: Table, found: Candidates) -> bool:
    """Whether its quantities are per assembly, or in stock, and it has no operations."""
    rank, column = (found.get("volume") or [(0, 0)])[0]
    if rank < 2 or "route" in found or "time" in found or found.get("machine", [(STAND_IN, 0)])[0][0] < STAND_IN:
        return False
    if re.search(words.STOCK_TABLE, table.name):
        return True
    consumed = any(cell.startswith("-") and is_amount(cell) for cell in table.sample(column)) and "machine" in found
    headed = any(re.search(words.COMPONENT, key(heading)) for heading in table.headings[:60])
    return len(name_columns(table, "part")) > 1 and bool(consumed or headed or re.search(words.BILL_TABLE, table.name))


def _locates_machines(table: Table, found: Candidates) -> bool:
    """Positions or sizes show a list of machines, whose names are then the first column, whatever its heading."""
    if not (
        describes_machines(table) and is_distinct(table, 0) and {"x", "count", "moving_cost"} & set(details(table))
    ):
        return False
    for role in [role for role, columns in found.items() if columns[0][1] == 0]:
        del found[role]
    found["machine"] = [(LOOSE, 0)]
    return True


def _lists_batches(table: Table) -> bool:
    known = {column for _, column in details(table).get("transfer_batch", [])}
    others = (c for c, meaning in enumerate(table.meanings[:60]) if c not in known and not meaning.role)
    return bool(known) and not any(is_entry(cell) for column in others for cell in table.sample(column))


def _lists_times(table: Table, found: Candidates) -> bool:
    return any(re.search(rf"\d({ARROW}|[,;] |;)\d", cell) for cell in table.sample(found["time"][0][1]))


def operations_or_log(table: Table, found: Candidates) -> str:
    return "log" if _is_log(table, found) else "operations"


def _is_log(table: Table, found: Candidates) -> bool:
    """A log has parts that come back to a machine, order after order or day after day."""
    if any(rank < 0 for role in ("order", "start", "end") for rank, _ in found.get(role, ())):
        return True
    stamped = bool({"start", "end"} & set(found))
    if "order" not in found and not stamped:
        return False

    def distinct(*roles: str) -> int:
        columns = [found[role][0][1] for role in roles]
        rows = table.body[:20_000, columns]
        return len(np.unique(rows[rows.all(axis=1)], axis=0))

    heading = translated(table.headings[found["time"][0][1]]).casefold() if "time" in found else ""
    if "start" in found and {"end", "end_clock"} & set(found) and not heading:
        return True
    measured = bool(re.search(words.MEASURED, heading))
    if "order" in found:
        return stamped or measured or distinct("part", "order") > distinct("part")
    if measured and "start" in found and {"end", "end_clock"} & set(found):
        starts = found.get("start_clock") or found["start"]
        if any(has_clock(cell.removesuffix(" 00:00:00")) for cell in table.sample(starts[0][1])):
            return True
    if heading and table.meanings[found["time"][0][1]].role == "total":
        return True
    # A routing may carry a demand and the day of its export; a log counts pieces over several days.
    counted = "volume" in found and found["volume"][0][0] >= 2
    if measured and counted and "step" not in found and distinct("end" if "end" in found else "start") > 1:
        return True
    return "step" not in found and distinct("part", "machine") < 0.8 * min(len(table.body), 20_000)


def _is_matrix(table: Table, found: Candidates) -> bool:
    named = {column for columns in found.values() for rank, column in columns if rank < LOOSE}
    named -= {column for role in ("route", "step_time") for rank, column in found.get(role, ()) if rank >= 0}
    used = np.flatnonzero(table.body.any(axis=0)).tolist()
    samples = {c: table.sample(c) for c in used[:60]}
    entries = [c for c, cells in samples.items() if c not in named and sum(map(is_entry, cells)) * 2 > len(cells)]
    texts = [c for c in samples if c not in named and c not in entries]
    if len(entries) < 2:
        lone = len(entries) == 1 and len(used) - len(texts[:1]) - len(named) == 1 and entries[0] != used[0]
        return (
            lone
            and len(named) < 2
            and table.header is not None
            and not {"volume", "available", "cell", "time"} & set(found)
        )
    # The names down the side of a matrix do not repeat, as the parts of a list of operations do.
    side = table.body[:, used[0]]
    repeats = used[0] not in entries and len(np.unique(side)) < 0.7 * len(side) and len(texts) > 1
    repeats &= bool(np.count_nonzero(side) > 1)
    # Unknown headings over names and over numbers with no gaps are more likely operations in another language.
    foreign = not named and len(texts) > 1 and bool(table.body[:, entries].all())
    foreign = foreign and not any("0" in samples[column] or "-" in samples[column] for column in entries)
    return not repeats and not foreign and len(texts) <= max(len(entries), 2) and "step" not in found
