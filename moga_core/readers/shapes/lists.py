"""Lists of parts and of machines, which give volumes, batch sizes, available times and today's cells."""

import numpy as np

from moga_core.arrays import Ints
from moga_core.readers.shapes.facts import Fact, Facts, volumes_in
from moga_core.readers.shapes.machines import gather_machine_facts
from moga_core.readers.tables.naming import is_distinct
from moga_core.readers.tables.table import Table, key, some
from moga_core.readers.tables.tidying import drop_totals

_TELL_APART = {
    "customer",
    "kunde",
    "고객",
    "거래처",
    "month",
    "monat",
    "월",
    "week",
    "due date",
    "delivery date",
    "납기",
}


def read_list(table: Table, facts: Facts) -> None:
    kind = table.shape.removesuffix("s")
    column = table.all_of(kind)[0]
    if (centre := table.column("centre")) is not None:
        _fill_centres(table, centre, column)
    drop_totals(table, column)
    table.drop(table.body[:, column] == 0, f"rows with no {kind}")
    names, owners = table.names(column, kind)
    repeated = [names[at] for at in np.flatnonzero(np.bincount(owners, minlength=1) > 1)[:1]]
    orders = bool(repeated) and bool(table.all_of("volume")) and _has_a_row_per_order(table, column)
    if orders or len(table.all_of("volume")) > 1:
        _add_up_volumes(table, facts, names, owners, orders)
    else:
        facts.gather(table, "volume", names, owners)
        if repeated:
            table.notes.append(f"Some {kind}s, such as {some(repeated)}, have several rows; these are not added up.")
    for role in ("batch", "transfer_batch", "periods"):
        facts.gather(table, role, names, owners)
    if kind == "machine":
        gather_machine_facts(table, facts, names, owners)
        facts.listed.append((table, names))


def _fill_centres(table: Table, centre: int, machine: int) -> None:
    """A work centre may be named once, before its machines; and one of a single machine may leave that unnamed."""
    centres = table.body[:, centre]
    if centre < machine and is_distinct(table, centre):
        centres[:] = centres[np.maximum.accumulate(np.where(centres != 0, np.arange(len(centres)), 0))]
    alone = ~np.isin(centres, centres[table.body[:, machine] != 0])
    table.body[alone, machine] = centres[alone]


def _has_a_row_per_order(table: Table, part: int) -> bool:
    """Whether an order, a date, a month or a customer tells one part's rows apart."""
    apart = [
        column
        for column, (heading, found) in enumerate(zip(table.headings, table.meanings, strict=True))
        if found.role in ("order", "order_or_step", "start", "end") or key(heading) in _TELL_APART
    ]
    if not apart or table.meanings[table.all_of("volume")[0]].period:
        return False
    return len(np.unique(table.body[:, [part, *apart]], axis=0)) > len(np.unique(table.body[:, part]))


def _add_up_volumes(table: Table, facts: Facts, names: list[str], owners: Ints, orders: bool) -> None:
    columns = table.all_of("volume")
    values = np.hstack([volumes_in(table, column) for column in columns])
    rows = np.flatnonzero(~np.isnan(values).all(axis=1))
    sums = np.nansum(values, axis=1)
    if orders:
        sums = np.bincount(owners, sums, len(names))[owners]
        rows = rows[np.unique(owners[rows], return_index=True)[1]]
    what = some([table.columns[column] for column in columns])
    table.notes.append(f"Each part's volume is the sum of {what}{' over its rows' * orders}.")
    facts.values["volume"] += [
        Fact(names[owners[row]], float(sums[row]), table, row, columns[0]) for row in rows.tolist()
    ]
