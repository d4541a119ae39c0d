"""Tables laid out for reading on paper, brought to one row for each operation or machine."""

import re

import numpy as np

from moga_core.readers import limits
from moga_core.readers.formats.grid import Codes, used_columns
from moga_core.readers.recognition.candidates import candidates
from moga_core.readers.recognition.routings_by_cell import list_pools
from moga_core.readers.tables.header_rows import set_headings
from moga_core.readers.tables.table import Table, quoted
from moga_core.readers.values.headings import is_total, meaning_of
from moga_core.readers.values.numbers import is_amount


def reshape(table: Table) -> None:
    if table.header is None or not len(table.body) or table.options.shape == "matrix":
        return
    if table.is_routings_by_cell:
        list_pools(table)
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
        names[0] = next(filter(None, above), "")
        if not names[0] and one_route:
            names[0] = table.grid.sheet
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
