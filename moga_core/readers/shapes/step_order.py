"""The order of each part's operations: by their step numbers, or else by their rows."""

import re

import numpy as np

from moga_core.arrays import Bools, Ints
from moga_core.readers.tables.table import Table, quoted


def step_ranks(table: Table, column: int, wanted: Bools) -> Ints:
    """Numbers that sort as the steps do: 20 before 100, and OP20 before OP20A."""

    def position(text: str) -> tuple[float, str]:
        found = re.search(r"(\d{1,3}(?:[.,]\d{3})+)\b|(\d{1,15}(?:[.,]\d+)?)", text)
        if not found:
            return np.inf, ""
        digits = re.sub(r"\D", "", found[1]) if found[1] else found[2].replace(",", ".")
        return float(digits) * (-1 if re.match(r"-\d", text) else 1), text[found.end() :].casefold()

    codes, inverse = np.unique(table.body[:, column], return_inverse=True)
    positions = [position(text) for text in table.grid.cells(codes)]
    unnumbered = np.array([value == np.inf for value, _ in positions])[inverse]
    table.fail_cells(unnumbered & wanted, [column], "the step {} has no number, though others have.")
    ranks = {value: rank for rank, value in enumerate(sorted(set(positions)))}
    decimal = np.array([ranks[value] for value in positions], np.int64)[inverse]
    outline = _outline_ranks(table, column, wanted)
    return decimal if outline is None else outline


def _outline_ranks(table: Table, column: int, wanted: Bools) -> Ints | None:
    """Ranks for steps that count 1.9, 1.10, 1.11, if they do: 1.15 may as well have been put between 1.1 and 1.2."""
    codes, inverse = np.unique(table.body[:, column], return_inverse=True)
    texts = table.grid.cells(codes)
    if not any(re.search(r"\d[.-]\d", text) for text in texts):
        return None
    rows = np.flatnonzero(wanted)
    part = table.body[rows, table.all_of("part")[0]]
    same = (part[1:] == part[:-1]) | (part[1:] == 0)
    own = [texts[at] for at in inverse[rows].tolist()]
    levels = [[int(digits) for digits in re.findall(r"\d{1,15}", text)] for text in own]
    counts_on = False
    for at in np.flatnonzero(same).tolist():
        before, after = levels[at], levels[at + 1]
        if len(before) == len(after) > 1 and before[0] == after[0]:
            # A spreadsheet turns 1.10 into 1.1.
            after[-1] *= 10 if before[-1] % 10 == 9 and after[-1] * 10 == before[-1] + 1 else 1
            counts_on |= (
                before < after and len(str(before[-1])) < len(str(after[-1])) and str(before[-1]) > str(after[-1])
            )
    steps = set(own)
    # Out of order, 1.9 beside 1.10 shows it; a decimal would be written 1.1.
    if not (
        counts_on
        or any(re.search(r"\d[.-]\d+[.-]\d|\d-\d", t) or (t.endswith(".10") and t[:-2] + "9" in steps) for t in steps)
    ):
        return None
    order = {level: rank for rank, level in enumerate(sorted(set(map(tuple, levels))))}
    ranks = np.zeros(len(wanted), np.int64)
    ranks[rows] = [order[tuple(level)] for level in levels]
    return ranks


def route_order(table: Table, part: Ints, machine: Ints, is_step: Bools) -> tuple[Ints, bool, Ints | None]:
    """The rows that are steps, part by part in route order; whether that order is known; and any step numbers."""
    rows, column = np.flatnonzero(is_step), table.column("step")
    if column is None or not table.body[rows, column].any():
        if column is not None:
            table.notes.append("The step column is empty, so the order of each part's operations is not known.")
        _note_copies(table, rows)
        by_machine = column is None and _in_runs(machine[rows]) and not _in_runs(part[rows])
        if by_machine:
            table.notes.append("The rows are listed by machine, so the order of each part's operations is not known.")
        return rows[np.argsort(part[rows], kind="stable")], column is None and not by_machine, None
    ranks = step_ranks(table, column, is_step)
    ordered = rows[np.lexsort((ranks[rows], part[rows]))]
    _note_reordering(table, column, ordered, part)
    return ordered, True, ranks


def _note_reordering(table: Table, column: int, ordered: Ints, part: Ints) -> None:
    """Whole numbers sort in one way only. Other labels that go against the rows may have been misjudged."""
    swapped = np.flatnonzero((np.diff(ordered) < 0) & (np.diff(part[ordered]) == 0))
    steps = table.body[np.column_stack([ordered[swapped], ordered[swapped + 1]]), column]
    unclear = table.grid.where(steps, lambda text: not re.fullmatch(r"(op)?\W?\d+", text, re.I)).any(axis=1)
    if unclear.any():
        first, second = map(quoted, table.grid.cells(steps[np.argmax(unclear)]))
        table.notes.append(
            f"Steps follow their numbers, so {first} comes before {second}, though its row is later. "
            f"To follow the rows, do not use {quoted(table.columns[column])}."
        )


def _in_runs(owner: Ints) -> bool:
    return bool(np.count_nonzero(np.diff(owner)) < len(np.unique(owner)))


def _note_copies(table: Table, rows: Ints) -> None:
    copies = np.zeros(len(table.body), bool)
    copies[1:] = (table.body[1:] == table.body[:-1]).all(axis=1)
    if copies[rows].any():
        table.notes.append(f"A row that repeats the one above counts as a second visit: {table.rows_named(copies)}.")
