"""Tables with a column for each machine or part that are no matrix, brought to columns with roles."""

import re

import numpy as np

from moga_core.readers import limits
from moga_core.readers.recognition.candidates import Candidates, candidates, share_matching
from moga_core.readers.recognition.fit import one_row_each
from moga_core.readers.recognition.naming import names_used
from moga_core.readers.tables.header_rows import set_headings
from moga_core.readers.tables.table import Table, key, some
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.headings import is_total, period_named, period_of_label, without_units
from moga_core.readers.values.numbers import is_amount, is_blank, mostly_amounts, written

_MOST_MACHINES = 200


def list_eligible_machines(table: Table) -> None:
    """A flexible job shop: a row for each step, with its time under each machine that can do it."""
    if table.options.shape not in (None, "operations") or len(table.headings) > _MOST_MACHINES:
        return
    roles = {meaning.role for meaning in table.meanings if meaning.sure}
    if not {"step", "operation"} & roles or not {"part", "order"} & roles or {"machine", "time"} & roles:
        return
    columns = [c for c, meaning in enumerate(table.meanings) if not meaning.sure and mostly_amounts(table.sample(c))]
    names = without_units([table.headings[column] for column in columns])
    if len(columns) < 2 or share_matching(words.MACHINE_NAMES, names) < 0.5 or not all(names):
        return
    if "step" not in candidates(table) or one_row_each(table):
        return
    if len(units := {table.meanings[column].unit for column in columns}) > 1:
        return
    table.drop(table.grid.where(table.body[:, 0], is_total), "totals")
    cells = table.body[:, columns]
    others = table.grid.where(cells, lambda text: not (is_amount(text) or is_blank(text)))
    table.fail_cells(others, columns, "the time {} is not a number.")
    timed = table.grid.where(cells, lambda text: is_amount(text) and 0 not in written(text)[:2])
    machines = ["|".join(names[at] for at in np.flatnonzero(row)) for row in timed]
    times = ["|".join(table.grid.cells(codes[row])) for codes, row in zip(cells, timed, strict=True)]
    time = f"Time ({unit})" if (unit := units.pop()) else "Time"
    _replace(table, columns, {"Machine": table.grid.add(machines), time: table.grid.add(times)})
    table.notes.append(f"The numbers under {some(names)} were taken for a step's times on those machines.")


def list_demand(tables: dict[Table, Candidates]) -> None:
    """Demand with a row for each period, and a column for each of the routings' parts."""
    routings = {table: found for table, found in tables.items() if table.shape in ("operations", "routes")}
    for table in tables:
        if table.header is None or table.shape not in ("", "matrix", "parts") or table.options.shape == "matrix":
            continue
        kinds = [period_of_label(cell) for cell in table.sample(0) if not is_total(cell)]
        is_dated = kinds and (all(kinds) or period_named(table.headings[0]))
        if not is_dated or "part" in tables[table] or re.search(words.STOCK_TABLE, table.name):
            continue
        parts = names_used(routings, "part")
        columns = [column for column, heading in enumerate(table.headings) if column and key(heading) in parts]
        if len(columns) * 2 < len(table.headings):
            continue
        limits.check_extent(table.grid.place, len(table.body) * len(columns), len(table.headings))
        table.drop(table.grid.where(table.body[:, 0], is_total), "totals")
        cells, names = table.body[:, columns], table.grid.add([table.headings[column] for column in columns])
        table.repeat(np.repeat(np.arange(len(cells)), len(columns)))
        table.headings[0] = table.headings[0] or kinds[0].replace("other", "date")
        _replace(table, columns, {"Part": np.tile(names, len(cells)), "Quantity": cells.ravel()})
        table.shape, tables[table] = "parts", candidates(table)
        table.notes.append("Each column was taken for the demand of the part that heads it.")


def _replace(table: Table, columns: list[int], added: dict[str, np.ndarray]) -> None:
    table.body[:, columns] = 0
    table.body = np.column_stack([table.body, *added.values()])
    set_headings(table, [*table.headings, *added])
