"""Tables laid out for reading on paper, brought to one row for each operation or machine."""

import re

import numpy as np

from moga_core.readers import limits
from moga_core.readers.formats.grid import Codes, used_columns
from moga_core.readers.recognition.candidates import candidates
from moga_core.readers.tables.header_rows import set_headings
from moga_core.readers.tables.table import ROUTINGS_BY_CELL, Table, quoted
from moga_core.readers.values.headings import is_total, meaning_of
from moga_core.readers.values.numbers import is_amount


def reshape(table: Table) -> None:
    if table.header is None or not len(table.body) or table.options.shape == "matrix":
        return
    if tuple(table.headings[: len(ROUTINGS_BY_CELL)]) == ROUTINGS_BY_CELL:
        _list_pools(table)
        return
    roles = {found.role for found in table.meanings if found.sure}
    if "machine" in roles and not roles & {"part", "order", "route"}:
        _add_parts_from_captions(table)
    if roles <= {"machine", "text", "available", "cell"} and sum(m.role == "machine" for m in table.meanings) == 2:
        _unfold(table, "machine")
    for owner, listed in (("machine", "part"), ("cell", "machine")):
        if roles - {"text"} == {owner, listed}:
            _unfold(table, listed)


def _unfold(table: Table, kind: str) -> None:
    """A column of 'Parts' for each machine, or of 'Machines' for each cell or work centre."""
    column = min((found.rank, c) for c, found in enumerate(table.meanings) if found.role == kind)[1]
    plural = re.search(r"(s|teile|maschinen)$|[^ -ɏ]", table.headings[column].casefold())
    cells = table.grid.cells(table.body[:, column])
    if not plural or sum(bool(re.search("[,;、]", cell)) for cell in cells) * 2 < len(cells):
        return
    limits.check_extent(
        table.grid.place, sum(len(re.findall("[,;、]", cell)) + 1 for cell in cells), len(table.headings)
    )
    lists = [[name.strip() for name in re.split("[,;、]", cell) if name.strip()] or [""] for cell in cells]
    rows = np.repeat(np.arange(len(lists)), [len(names) for names in lists])
    table.repeat(rows)
    table.body[:, column] = table.grid.add([name for names in lists for name in names])
    table.notes.append(f"Each cell of {quoted(table.columns[column])} was read as a list of {kind}s.")


def _list_pools(table: Table) -> None:
    """Our routings by cell, brought to the form of a downloaded plant: a row for each machine, then the steps."""
    part, lot, _, _, centre, machines, cell = range(len(ROUTINGS_BY_CELL))
    grid, body = table.grid, table.body
    hours = [column for column, meaning in enumerate(table.meanings) if meaning.role == "available"]
    lots = np.unique(body[:, [part, lot]], axis=0)[:, 0]
    for_lots = np.isin(body[:, part], lots[1:][lots[1:] == lots[:-1]])
    body[for_lots, part] = grid.add(["{} (lot {})".format(*grid.cells(row[:2])) for row in body[for_lots]])
    first = np.sort(np.unique(body[:, [centre, machines, cell, *hours]], axis=0, return_index=True)[1])
    first = first[body[first, machines] != 0]
    rows, cells = [], []
    for row in first.tolist():
        text = table.text(row, machines)
        names = [text] if text == table.text(row, centre) else text.split(" + ")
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
    table.body, table.rows = np.vstack([listed, body]), np.concatenate([table.rows[rows], table.rows])


def _add_parts_from_captions(table: Table) -> None:
    """Route sheets: a line such as 'Part: Shaft' over each part's operations, or a sheet for each part."""
    found = candidates(table)
    measures = [found[role][0][1] for role in ("step", "time") if role in found]
    if not measures or "part" in found or "available" in found:
        return
    names = [""] * len(table.body)
    bare = ~table.grid.where(table.body[:, measures], is_amount).any(axis=1)
    for row in np.flatnonzero(bare).tolist():
        names[row] = _caption(table, table.body[row], "step" in found or len(table.body) > 3)
    captions = np.array([bool(name) for name in names])
    if not names[0]:
        above = (_caption(table, row, False) for row in table.grid.codes[: table.header][::-1])
        steps = table.body[:, measures[0]]
        one_route = "step" in found and not captions.any() and len(np.unique(steps)) == len(steps)
        names[0] = next(filter(None, above), table.grid.sheet * one_route)
    if not names[0] or not used_columns(table.body[~captions])[found.get("machine", [(0, 0)])[0][1]]:
        return
    last = np.maximum.accumulate(np.where([bool(name) for name in names], np.arange(len(names)), 0))
    table.body = np.column_stack([table.body, table.grid.add(names)[last]])
    set_headings(table, [*table.headings, "Part"])
    table.drop(captions)
    table.notes.append(f"No column names the part, so a caption or the sheet's name does, as in {quoted(names[0])}.")


def _caption(table: Table, row: Codes, unlabelled: bool) -> str:
    cells = table.grid.cells(row[row != 0][:20])
    for at, cell in enumerate(cells):
        label, _, name = cell.replace("：", ":").partition(":")
        if (found := meaning_of(label.strip())).role == "part" and found.sure:
            return name.strip() or "".join(cells[at + 1 : at + 2])
    return cells[0] if unlabelled and len(cells) == 1 and row[0] and not is_total(cells[0]) else ""
