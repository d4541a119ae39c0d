"""What a table says of its machines: working time, number, cell, and place on the floor."""

import re
from dataclasses import replace

import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.readers.options import ANSWERS, plain_roles
from moga_core.readers.shapes.facts import Fact, Facts, plain_numbers
from moga_core.readers.tables.table import Table, quoted, some
from moga_core.readers.values.details import METRES_IN, detail_of
from moga_core.readers.values.marks import says_yes

# No machine is wider and no hall longer than this in metres, so larger numbers are in some other unit.
_MOST_METRES = {"x": 1000, "y": 1000, "width": 100, "depth": 100}
_STATION = re.compile(r"\b(machine|maschine|station|mc) ?#?\d+\b", re.I)
_MOST = {"shifts": {"day": 4, "week": 28}, "days": {"week": 7, "month": 31, "year": 366}, "weeks": {"year": 53}}


def gather_machine_facts(table: Table, facts: Facts, names: list[str], owners: Ints) -> None:
    """`owners` says which of the machines each row is about."""

    def add(role: str, values: Floats, column: int, period: str = "") -> None:
        facts.add(table, role, column, values, names, owners, period=period)

    for role in ("available", "cell", "centre", "count", *plain_roles("machine")):
        facts.gather(table, role, names, owners)
    for column in table.all_of("activity"):
        facts.values["activity"] += _activities(table, column, names, owners)
    for column in table.all_of("fixed"):
        add("fixed", _fixed(table, column), column)
    for role, (column, metres) in _lengths(table).items():
        add(role, metres, column)
    for role in _MOST:
        for column in table.all_of(role):
            values = plain_numbers(table, column, role)[0]
            add(role, values, column, _period_of(table, column, role, values))
    if columns := table.all_of("efficiency"):
        shares = np.array([_shares(table, column) for column in columns])
        add("efficiency", np.where(np.isnan(shares).all(axis=0), np.nan, np.nanprod(shares, axis=0)), columns[0])


def _activities(table: Table, column: int, names: list[str], owners: Ints) -> list[Fact]:
    """Each machine's commonest activity, less any number of a station, as in 'Turning - Machine 4'."""
    rows = np.flatnonzero((owners >= 0) & (table.body[:, column] != 0))
    pairs = owners[rows] * len(table.grid.texts) + table.body[rows, column]
    _, first, uses = np.unique(pairs, return_index=True, return_counts=True)
    commonest = {int(owners[row]): row for row in rows[first[np.argsort(uses, kind="stable")]].tolist()}
    texts = {row: table.text(row, column) for row in commonest.values()}
    if not table.verbatim:
        texts = {row: _STATION.sub("", text).strip(" -–:") or text for row, text in texts.items()}
    return [Fact(names[owner], texts[row], table, row, column) for owner, row in commonest.items()]


def _fixed(table: Table, column: int) -> Floats:
    said = [says_yes(text) for text in table.grid.cells(table.body[:, column])]
    unclear = np.array([answer is None for answer in said]) & (table.body[:, column] != 0)
    table.fail_cells(unclear, [column], "{} is neither yes nor no.")
    fixed = np.array(said, float)
    return 1 - fixed if detail_of(table.headings[column]).role == "movable" else fixed


def _lengths(table: Table) -> dict[str, tuple[int, Floats]]:
    """The column of each of x, y, width and depth, and its values in metres."""
    read = {role: (c, *plain_numbers(table, c, role)) for role in _MOST_METRES for c in table.all_of(role)}
    if ("x" in read) != ("y" in read):
        table.fail("a position needs both a column for x and one for y.")
    elif "x" in read:
        half = np.isnan(np.column_stack([read["x"][1], read["y"][1]]))
        half &= ~half[:, ::-1] & (not table.problems)
        table.fail_cells(half, [read["x"][0], read["y"][0]], "a position needs both x and y.")
    if (column := table.column("size")) is not None and not {"width", "depth"} & set(read):
        is_area = ~table.grid.where(table.body[:, column], lambda text: re.search("[xX×*]", text))
        for side, role in enumerate(("width", "depth")):
            values, units = plain_numbers(replace(table, problems=[]) if side else table, column, "size", side)
            read[role] = column, np.where(is_area, np.sqrt(values), values), units
        if (is_area & ~np.isnan(values)).any():
            table.notes.append(f"A single number under {quoted(table.columns[column])} is the area of a square.")
    stated = {role: detail_of(table.headings[column]).unit for role, (column, _, _) in read.items()}
    lacking = [
        role
        for role, (_, values, units) in read.items()
        if not stated[role] and any(value == value and not unit for value, unit in zip(values, units, strict=True))
    ]
    if lacking:
        stated |= _unstated_units(table, {role: read[role][:2] for role in lacking}, set(stated.values()) - {""})
    in_metres = {}
    for role, (column, values, units) in read.items():
        in_metres[role] = (column, values)
        if {*units, stated[role]} - {"", "m"}:
            in_metres[role] = (
                column,
                np.round(values * [METRES_IN[unit or stated[role] or "m"] for unit in units], 12),
            )
    return in_metres


def _unstated_units(table: Table, read: dict[str, tuple[int, Floats]], others: set[str]) -> dict[str, str]:
    """The unit of the other lengths or metres, if the numbers suit it; millimetres for thousands; or the user's."""
    pairs = [pair for pair in (("x", "y"), ("width", "depth")) if read.keys() & pair]
    largest = {pair: max(np.nanmax(np.abs(read[role][1])) for role in read.keys() & pair) for pair in pairs}

    def suits(pair: tuple[str, str], unit: str) -> bool:
        most, metres = _MOST_METRES[pair[0]], largest[pair] * METRES_IN[unit]
        return most / 1000 <= metres <= most or not metres

    likely = others.pop() if len(others) == 1 else "m"
    odd = [pair for pair in pairs if not suits(pair, likely)]
    if not odd:
        assumed = likely
    elif all(largest[pair] >= 1000 and suits(pair, "mm") for pair in odd):
        assumed = "mm"
    else:
        assumed = ""
    columns = some(list(dict.fromkeys(table.columns[column] for column, _ in read.values())))
    unit = table.ask("length_unit", f"Which unit of length is that of {columns}?", assumed)
    # Positions in metres may stand beside sizes in millimetres.
    kept = [pair for pair in pairs if unit and odd and pair not in odd and not suits(pair, unit)]
    units = {role: likely if any(role in pair for pair in kept) else unit for role in read}
    if unit and "length_unit" not in table.options.answers:
        taken = " and ".join(ANSWERS["length_unit"][each].lower() for each in dict.fromkeys(units.values()))
        table.notes.append(f"No unit is stated for {columns}, so {taken} were taken.")
    return units


def _period_of(table: Table, column: int, role: str, values: Floats) -> str:
    """What so many shifts, days or weeks fill: as the heading says, or else the shortest period that holds them."""
    most, stated = _MOST[role], table.meanings[column].period
    longer = {"shifts": ("day", "week", "month", "quarter", "year"), "days": ("week", "month", "quarter", "year")}
    fitting = (period for period, limit in most.items() if not (values > limit).any())
    period = stated if stated in longer.get(role, ("year",)) else next(fitting, list(most)[-1])
    table.fail_cells(values > most.get(period, np.inf), [column], f"a {period} does not have {{}} {role}.")
    return period


def _shares(table: Table, column: int) -> Floats:
    """85, 85% and 0.85 are the same."""
    values = plain_numbers(table, column, "efficiency")[0]
    return np.where((values > 2) | table.grid.where(table.body[:, column], lambda t: "%" in t), values / 100, values)
