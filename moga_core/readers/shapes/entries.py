"""The numbers and marks inside a matrix."""

import re

import numpy as np

from moga_core.model.plant import SECONDS_IN
from moga_core.readers.formats.grid import Codes
from moga_core.readers.shapes.facts import Steps
from moga_core.readers.tables.amounts import amounts, convert, time_unit
from moga_core.readers.tables.table import Table, key, quoted, some
from moga_core.readers.values import marks
from moga_core.readers.values.headings import UNIT_SUFFIX, meaning_of, says_total
from moga_core.readers.values.numbers import BLANKS, DASHES, is_amount


def entries(table: Table, rows: list[int], columns: list[int], corner: str) -> tuple[np.ndarray, str]:
    """The matrix's values, with 1 for a mark and 0 for no operation."""
    grid = table.grid
    codes: Codes = np.zeros((len(table.body), len(columns)), np.int32)
    codes[rows] = table.body[np.ix_(rows, columns)]
    texts = {grid.texts[code].casefold() for code in np.unique(codes).tolist()}
    yes = marks.YES
    if texts & marks.TICKS and texts & marks.CROSSES:
        # Where nothing else says no, the cross does: O and X are yes and no in Korea and Japan.
        only_marks = (codes[rows] != 0).all() and not texts & {"0", *marks.NO}
        yes = yes - marks.CROSSES if only_marks else yes
        meaning = "no operation" if only_marks else "an operation too"
        table.notes.append(f"The matrix has both ticks and crosses; a cross was taken for {meaning}.")
    if unknown := sorted(texts & (BLANKS - {"", *DASHES})):
        table.notes.append(f"Cells that say {some(unknown)} were taken for no operation.")
    marked = grid.where(codes, lambda text: text.casefold() in yes)
    codes[grid.where(codes, lambda text: marks.is_entry(text) and not is_amount(text))] = 0
    stated = [
        meaning_of(text).unit for text in (corner, *table.above, grid.sheet) if re.search(r"[(\[（]|\bin\b", text)
    ]
    own = [table.meanings[c].unit if UNIT_SUFFIX.search(table.headings[c]) else "" for c in columns]
    if all(own):
        stated += own[:1]
    unit = time_unit(table, "time", None, next((unit for unit in stated if unit and unit != "?"), ""))
    values, unit = amounts(table, columns, "time", unit, codes)
    values = np.nan_to_num(values, copy=False)
    if all(own) and not table.options.time_unit:
        for other in set(own) & set(SECONDS_IN) - {unit}:
            values[:, np.equal(own, other)] = convert(values[:, np.equal(own, other)], other, unit)
    if marked.any() and ((values != 0) & (values != 1)).any():
        table.fail_cells(marked, columns, "{} is a mark, among times. Give its time, or 0 for no operation.")
    table.units["time"] = unit
    return (values + marked)[rows], unit


def without_sums(
    table: Table, labels: list[str], rows: list[int], columns: list[int], times: np.ndarray
) -> tuple[list[int], list[int], np.ndarray]:
    """A last line that sums the others is a total, whatever it is called; one that dwarfs them is noted."""
    chosen = set(map(key, table.options.roles))
    for lines, names, what in ((rows, labels, "row"), (columns, table.headings, "column")):
        for at in range(len(lines) - 1, 0, -1):
            if _is_subtotal(names[lines[at]], times[:at], times[at]) and key(names[lines[at]]) not in chosen:
                table.notes.append(f"Skipped the {what} {quoted(names[lines.pop(at)])}, which is a total.")
                times = np.delete(times, at, axis=0)
        others, last = times[:-1], times[-1:]
        if len(lines) > 2 and last.size > 1 and key(names[lines[-1]]) not in chosen:
            name = quoted(names[lines[-1]])
            alike = re.sub(r"\d+", "", names[lines[-1]]) == re.sub(r"\d+", "", names[lines[-2]])
            if not alike and ((others > 0).sum(axis=0) > 1).sum() > 1 and np.allclose(others.sum(axis=0), last, 0.002):
                table.notes.append(f"Skipped the last {what} ({name}), which is the sum of the others.")
                lines.pop()
                times = others
            elif not alike and last.all() and np.median(last) > 3 * others.max():
                table.notes.append(
                    f"The last {what} ({name}) was read as times, but is far larger than the others. If it holds "
                    "volumes or available times, give it that role."
                )
        times = times.T
    return rows, columns, times


def _is_subtotal(name: str, before: np.ndarray, own: np.ndarray) -> bool:
    """Whether a line says so, and sums some lines before it. A part may be called 'Overall', and be like the last."""
    if not says_total(name):
        return False
    sums = np.cumsum(before[::-1], axis=0)
    if " " not in name:
        sums = sums[1:]
    return bool(np.isclose(sums, own, 0.002).all(axis=1).any())


def steps_of(table: Table, parts: list[str], machines: list[str], by_part: np.ndarray, unit: str) -> Steps:
    part, machine = np.nonzero(by_part)
    times = by_part[part, machine]
    if not unit and (times == 1).all():
        return Steps(table, parts, machines, part, machine, None, False)
    titled = any(meaning_of(text).role in ("step", "route") for text in (table.grid.sheet, *table.above))
    order = np.lexsort((times, part))
    counted = np.arange(len(part)) - np.searchsorted(part, part) + 1
    if not unit and (times[order] == counted).all() and (times == 2).sum() > 2 - 2 * titled:
        table.notes.append(
            "Each part's numbers run 1, 2, 3, so they were taken for the order of its steps. If they are times, "
            "set their unit."
        )
        return Steps(table, parts, machines, part[order], machine[order], None, True)
    return Steps(table, parts, machines, part, machine, times, False, unit)
