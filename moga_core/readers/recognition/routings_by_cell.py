"""A design's routings by cell, brought to the form of a downloaded plant: a row for each machine, then the steps."""

import re

import numpy as np

from moga_core.readers.tables.table import ROUTINGS_BY_CELL, Table


def list_pools(table: Table) -> None:
    """Each lot becomes a part, and each pool a work centre."""
    part, lot, share, _, centre, machines, cell = map([h.casefold() for h in table.headings].index, ROUTINGS_BY_CELL)
    grid, body = table.grid, table.body
    table.consulted.add(share)
    times_of_steps = [column for column, meaning in enumerate(table.meanings) if meaning.role == "time"]
    hours = [column for column, meaning in enumerate(table.meanings) if meaning.role == "available"]
    lots = np.unique(body[:, [part, lot]], axis=0)[:, 0]
    for_lots = np.isin(body[:, part], lots[1:][lots[1:] == lots[:-1]])
    body[for_lots, part] = grid.add(["{} (lot {})".format(*grid.cells(row[[part, lot]])) for row in body[for_lots]])
    first = np.sort(np.unique(body[:, [centre, machines, cell, *hours]], axis=0, return_index=True)[1])
    first = first[body[first, machines] != 0]
    rows, cells = [], []
    for row in first.tolist():
        names = _members(table.text(row, machines), table.text(row, centre))
        times = [table.text(row, column).split(" + ") for column in hours]
        rows += [row] * len(names)
        for at, name in enumerate(names):
            own = [time[at] if len(time) == len(names) else " + ".join(time) for time in times]
            cells.append([table.text(row, centre), name, table.text(row, cell), *own])
    listed = np.zeros((len(rows), body.shape[1]), np.int32)
    listed[:, [centre, machines, cell, *hours]] = grid.add([t for row in cells for t in row]).reshape(
        len(rows), 3 + len(hours)
    )
    heads = dict(zip(body[rows, machines].tolist()[::-1], listed[::-1, machines].tolist(), strict=True))
    body[:, machines] = [heads.get(code, 0) for code in body[:, machines].tolist()]
    body[:, [lot, centre, cell, *hours]] = 0
    # A row with no part only lists a pool that has no work.
    steps = np.flatnonzero(body[:, [part, *times_of_steps]].any(axis=1))
    table.body, table.rows = np.vstack([listed, body[steps]]), table.rows[[*rows, *steps]]


def _members(pool: str, centre: str) -> list[str]:
    """Of a work centre called 'Wash + dry', the machines are 'Wash + dry #1 + Wash + dry #2'."""
    if pool == centre:
        return [pool]
    return re.split(r"(?<=\d) \+ " if " + " in centre and "#" in pool else r" \+ ", pool)


def skip_other_results(tables: list[Table]) -> None:
    """In a workbook of results, the routings by cell and the positions are the whole plant.

    Without the routings it holds no plant, though its machines' cells can be today's layout for other files.
    """
    routed = {table.grid.file for table in tables if table.is_routings_by_cell and not table.skipped}
    sheets = {(table.grid.file, table.grid.sheet) for table in tables}
    for table in tables:
        file, sheet = table.grid.file, table.grid.sheet
        if not sheet or table.is_routings_by_cell or table.is_floor_plan or table.options.shape:
            continue
        if file in routed:
            table.skip("as the routings by cell give the plant.")
        elif {(file, "Machine cells"), (file, "Ranked front")} <= sheets and sheet != "Machine cells":
            table.skip("as the workbook holds results, and not a plant's routings.")
