"""Which shape a table has: by its own look, and then in the light of the other tables."""

import re
from typing import NamedTuple

import numpy as np

from moga_core.readers.tables.details import describes_machines, details
from moga_core.readers.tables.naming import choose_in_list, is_distinct, name_columns
from moga_core.readers.tables.roles import ARROW, STAND_IN, Candidates, candidates, has_arrows, one_row_each
from moga_core.readers.tables.table import Table, key, quoted
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.details import is_measure
from moga_core.readers.values.headings import LOOSE, period_of_label
from moga_core.readers.values.marks import is_entry
from moga_core.readers.values.numbers import is_amount, is_blank, mostly_amounts

_TIMES_NAME = r"time|zeit|dauer|min|hour|sec|시간"
# How our own downloads begin. Their further columns of figures would pass for a matrix.
_OUR_RESULTS = {
    ("machine", "cell", "load"): "machines",
    ("part", "family", "volume", "cells_visited"): "parts",
    **dict.fromkeys([("Rank", "Closeness"), ("Rank", "Design", "Closeness"), ("Set", "Weights")], ""),
}
_NEEDS = {
    "operations": ("part", "machine"),
    "log": ("part", "machine"),
    "routes": ("part", "route"),
    "step_times": ("part", "time"),
    "parts": ("part",),
    "machines": ("machine",),
}


class Known(NamedTuple):
    """The keys of the names that other tables give, and whether any of those tables has operations."""

    parts: set[str]
    machines: set[str]
    routed: bool = False


def share_known(names: list[str], known: set[str]) -> float:
    return sum(key(name) in known for name in names) / max(len(names), 1)


def own_shape(table: Table) -> Candidates:
    """Set the shape that the table shows by itself, if any, and return the columns for its roles."""
    found = candidates(table)
    _find_unnamed(table, found)
    _free_matrix_columns(table, found)
    _find_total_time(table, found)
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
        timed = [c for _, c in found.get("total", []) if re.search(_TIMES_NAME, table.headings[c].casefold())]
        found |= {"time": [(LOOSE, column) for column in timed]} if timed else {}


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
    stamped = bool({"start", "end"} & set(found))
    if "order" not in found and not stamped:
        return False

    def distinct(*roles: str) -> int:
        columns = [found[role][0][1] for role in roles]
        rows = table.body[:20_000, columns]
        return len(np.unique(rows[rows.all(axis=1)], axis=0))

    heading = table.headings[found["time"][0][1]].casefold() if "time" in found else ""
    if {"start", "end"} <= set(found) and not heading:
        return True
    measured = bool(re.search(words.MEASURED, heading))
    if "order" in found:
        return stamped or measured or distinct("part", "order") > distinct("part")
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


def settle_routes(tables: dict[Table, Candidates]) -> None:
    """Step columns of whole numbers are times if another table gives the routes, and else name machines."""

    def numeric(table: Table) -> bool:
        columns = tables[table].get("route", [])
        return bool(columns) and all(is_entry(cell) for _, column in columns for cell in table.sample(column))

    routes = [table for table in tables if table.shape == "routes"]
    unsure = [table for table in routes if numeric(table) and not table.options.shape]
    for table in unsure:
        name = " ".join([table.grid.sheet or table.grid.file, *table.above]).casefold()
        if len(routes) > 1 and (len(unsure) < len(routes) or re.search(_TIMES_NAME, name)):
            table.shape = "step_times"
        else:
            table.notes.append("The numbers in the step columns were taken for machines, not for times.")
    for table, found in tables.items():
        if table.shape == "matrix" and not table.options.shape and not table.options.orientation:
            _match_step_columns(table, found, {other: tables[other] for other in routes if not numeric(other)})
        if table.shape == "step_times" and not routes and not table.options.shape and _skips_steps(table, found):
            table.shape = "matrix"
        elif table.shape == "step_times":
            steps = found.pop("step_time", []) + found.pop("route", [])
            found["time"] = steps or found.get("time", [])
        elif table.shape == "routes" and "step_time" in found:
            found["time"] = found.pop("step_time")
        elif table.shape == "machines" and "available" not in found:
            # A machine's plain 'Hours' are those it has; its 'Cycle time' is not.
            plain = [c for rank, c in found.get("time", []) if rank > 0 and not table.meanings[c].per_piece]
            found |= {"available": [(LOOSE, column) for column in plain]} if plain else {}


def _skips_steps(table: Table, found: Candidates) -> bool:
    """Under 'Op 1' and 'Op 2' a gap before a time shows that they are machines: a route has none."""
    columns = [column for _, column in found.get("route", [])]
    timed = table.grid.where(table.body[:, columns], lambda text: text != "0" and not is_blank(text))
    ordinal = any(re.search(r"step|seq|schritt|\d(st|nd)\b|단계", table.headings[c], re.I) for c in columns)
    return not ordinal and bool((timed[:, 1:] & ~timed[:, :-1]).any())


def _match_step_columns(table: Table, found: Candidates, routes: dict[Table, Candidates]) -> None:
    """Numbers under the headings of another table's steps, such as 'Machine 1' or '1', are those steps' times."""
    own = {key(heading): column for column, heading in enumerate(table.headings[:200])}
    for other, columns in routes.items():
        headings = [key(other.headings[column]) for _, column in columns.get("route", [])]
        machines = {key(cell) for _, column in columns.get("route", []) for cell in other.sample(column)}
        if len(headings) > 1 and own.keys() >= set(headings) and not machines & set(headings):
            table.shape, found["route"] = "step_times", [(0, own[heading]) for heading in headings]


def settle_list(table: Table, found: Candidates, known: Known) -> None:
    """A table that is about known parts alone, or known machines alone, is a list, whatever its headings."""
    used = np.flatnonzero(table.body.any(axis=0)).tolist()
    if table.options.shape or table.options.orientation or table.shape not in ("", "matrix") or len(used) < 2:
        return
    if is_bill_of_materials(table, found):
        return
    if any(share_known(table.headings[used[1] :], names) > 0.3 for names in known[:2]):
        return
    share, _, kind, side = max(
        (share_known(table.sample(column), names), -column, kind, column)
        for kind, names in (("part", known.parts), ("machine", known.machines))
        for column in {used[0], *name_columns(table, kind)}
    )
    if share < 0.5 or share == share_known(table.sample(side), known.machines if kind == "part" else known.parts):
        return
    others = [column for column in used if column != side]
    table.shape = f"{kind}s"
    found.setdefault(kind, [(0, side)])
    if kind == "machine":
        choose_in_list(table, found, kind, known.machines)
    if {"volume"} & set(found) if kind == "part" else {"available", "cell", "centre"} & set(found):
        return
    numeric = mostly_amounts(table.sample(others[0]))
    unnamed = not table.meanings[others[0]].role and not re.search(words.NO_AMOUNT, key(table.headings[others[0]]))
    unnamed &= len(others) == 1 and side < others[0] and not is_measure(table.headings[others[0]])
    periods = [
        column
        for column in others
        if period_of_label(table.headings[column]) or re.fullmatch(r"w ?\d+", key(table.headings[column]))
    ]
    if kind == "part" and len(periods) > 1:
        # Months add up to one period's demand, but of several years one must be chosen.
        years = period_of_label(table.headings[periods[0]]) == "year"
        found["volume"] = [(0 if years else -1, column) for column in periods]
    elif unnamed and kind == "part" and numeric:
        found["volume"] = [(LOOSE, others[0])]
    elif unnamed and kind == "machine" and not numeric:
        found["cell"] = [(LOOSE, others[0])]
    elif kind == "part" or not is_distinct(table, found[kind][0][1]):
        table.shape = ""


def check_needs(table: Table, found: Candidates) -> bool:
    taken = {column for columns in found.values() for _, column in columns}
    if table.shape in ("routes", "step_times", "parts") and not found.get("part") and 0 not in taken:
        found["part"] = [(LOOSE, 0)]
    missing = [role for role in _NEEDS.get(table.shape, ()) if not found.get(role)]
    for role in missing:
        table.fail(f"no column was found for the {role}. Choose which one it is.")
    return not missing


def why_unread(table: Table, found: Candidates) -> str:
    if not len(table.body):
        return "there are no rows of data" + (" under the header." if table.header is not None else ".")
    if table.doubt:
        return (
            f"it is not clear what this table holds: {table.doubt}. If it is a matrix of machines and parts, "
            "choose that shape; or else choose its columns, or skip it."
        )
    if is_bill_of_materials(table, found):
        return (
            "it seems to hold quantities per assembly or in stock, which are no volumes. If they are, choose its shape."
        )
    columns = ", ".join(map(quoted, table.columns[:8])) + (", ..." if len(table.columns) > 8 else "")
    if len(table.columns) == 1:
        return f"there is only one column, {columns}. Check the separator."
    lacking = "the part and the machine"
    if "part" in found:
        lacking = "the machine or the volume"
    elif "machine" in found:
        lacking = "the part, the available time or the cell"
    return (
        f"it is not clear what this table holds. Of its columns ({columns}), choose {lacking}; "
        "or choose its shape, or skip it."
    )
