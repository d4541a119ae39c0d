"""Lists of parts and of machines, which give volumes, batch sizes, available times and today's cells."""

import numpy as np

from moga_core.arrays import Ints
from moga_core.readers.shapes.facts import Fact, Facts, volumes_in
from moga_core.readers.tables.roles import Candidates
from moga_core.readers.tables.table import Table, key, quoted, some
from moga_core.readers.tables.tidying import drop_totals
from moga_core.readers.values.headings import LOOSE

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
    for role in ("batch", "available", "cell"):
        facts.gather(table, role, names, owners)
    if kind == "machine":
        facts.listed.append((table, names))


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


def choose_by_names(tables: dict[Table, Candidates]) -> None:
    """Of a code and a name, take the column that the other tables use. Lists give way first."""
    for kind in ("part", "machine"):
        with_kind = [table for table, found in tables.items() if found.get(kind) and table.shape != "matrix"]
        matrices = [table for table in tables if table.shape == "matrix"]
        if len(with_kind) + len(matrices) < 2:
            continue
        for table in sorted(with_kind, key=lambda table: table.shape != f"{kind}s"):
            own = tables[table][kind]
            columns = [column for _, column in (*own, *tables[table].get("text", ()))]
            if len(columns) < 2 or own[0][0] < 0:
                continue
            known = {key(name) for other in matrices for name in (*other.headings, *_names_in(other, 0))}
            for other in with_kind:
                if other is not table:
                    known.update(map(key, _names_in(other, tables[other][kind][0][1])))
            shared = {column: len(known.intersection(map(key, _names_in(table, column)))) for column in columns}
            best = max(columns, key=shared.__getitem__)
            rivals = [column for rank, column in own if rank == own[0][0] and column != best]
            if shared[best] and rivals and not any(shared[column] for column in rivals):
                tables[table][kind] = [(min(own[0][0], LOOSE - 2), best)]
                table.notes.append(f"{quoted(table.columns[best])} names the {kind}s as the other tables do.")


def _names_in(table: Table, column: int) -> list[str]:
    return table.grid.cells(np.unique(table.body[:, column][table.body[:, column] != 0]))
