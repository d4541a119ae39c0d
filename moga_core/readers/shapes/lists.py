"""Lists of parts and of machines, which give volumes, batch sizes, available times and today's cells."""

import re

import numpy as np

from moga_core.arrays import Ints
from moga_core.readers.options import EVERY_ROW, plain_roles
from moga_core.readers.recognition.candidates import share_matching
from moga_core.readers.recognition.naming import is_distinct
from moga_core.readers.shapes.facts import Fact, Facts, volumes_in
from moga_core.readers.shapes.machines import gather_machine_facts
from moga_core.readers.shapes.selection import drop_inactive_machines
from moga_core.readers.tables.amounts import amounts
from moga_core.readers.tables.filters import is_chosen, period_columns, which_rows
from moga_core.readers.tables.table import Table, key, some
from moga_core.readers.tables.tidying import drop_totals
from moga_core.readers.values.headings import meaning_of, period_named, period_of_label

_PERIODS = ("week", "month", "quarter", "year")
_TELL_APART = r"customer|region|market|country|kunde|고객|거래처|客户|(due|delivery) date|납기"
_DATE = r"\d{1,4}([-./])\d\d?\1\d{1,4}\b.*|20\d\d[01]\d[0-3]\d$"
_SHIFT = r"(shift|schicht)(.?(id|no|nr|name))?"


def read_list(table: Table, facts: Facts) -> None:
    kind = table.shape.removesuffix("s")
    column = table.all_of(kind)[0]
    if (centre := table.column("centre")) is not None:
        _fill_centres(table, centre, column)
    drop_totals(table, column)
    drop_inactive_machines(table)
    table.drop(table.body[:, column] == 0, f"rows with no {kind}")
    names, owners = table.names(column, kind)
    repeated = [names[at] for at in np.flatnonzero(np.bincount(owners, minlength=1) > 1)[:1]]
    by_row = bool(repeated and table.all_of("volume"))
    periods = period_columns(table, column) if by_row else []
    orders = by_row and _has_a_row_per_order(table, column, owners, periods)
    if _must_choose(table, periods, orders):
        return
    if periods or orders or len(table.all_of("volume")) > 1:
        _add_up_volumes(table, facts, names, owners, periods, orders)
    else:
        facts.gather(table, "volume", names, owners)
        if by_row:
            table.notes.append(f"Some {kind}s, such as {some(repeated)}, have several rows; these are not added up.")
    for role in ("batch", "periods", *plain_roles("part")):
        facts.gather(table, role, names, owners)
    if kind == "machine":
        gather_machine_facts(table, facts, names, owners)
        facts.listed.append((table, names))
        if repeated:
            _combine_hours(table, facts, owners, len(names))


def _combine_hours(table: Table, facts: Facts, owners: Ints, machines: int) -> None:
    """A machine's rows for shifts add up, and of those for months or weeks the mean is taken."""
    own, machine = [fact for fact in facts.values["available"] if fact.table is table], table.all_of("machine")[0]
    shifts = [column for column, heading in enumerate(table.headings[:60]) if re.fullmatch(_SHIFT, key(heading))]
    periods = period_columns(table, machine)
    if not own or len(np.unique(table.body[:, [machine, *shifts, *periods]], axis=0)) < len(owners):
        return
    if len(own) > machines and _must_choose(table, periods, False):
        return
    hours = np.nan_to_num(amounts(table, [own[0].column], "available time", own[0].unit).values[:, 0])
    spans = np.bincount(np.unique(np.column_stack([owners, table.body[:, periods]]), axis=0)[:, 0])
    means = np.bincount(owners, hours) / spans
    named = {period_named(table.headings[column]) for column in periods}
    period = "day" if shifts and own[0].period == "shift" else own[0].period
    period = period or next((each for each in _PERIODS if each in named), "")
    if not period and shifts and means.max() <= 24:
        period = "day"
    combined = {fact.name: fact._replace(value=float(means[owners[fact.row]]), period=period) for fact in own}
    facts.values["available"] = [f for f in facts.values["available"] if f.table is not table] + [*combined.values()]
    table.consulted.update(shifts, periods)
    how = []
    if shifts:
        how.append("the sum over its shifts")
    if periods:
        how.append("the mean over its periods")
    table.notes.append(f"A machine's available time is {' and '.join(how)}.")


def _fill_centres(table: Table, centre: int, machine: int) -> None:
    """A work centre may be named once, before its machines; and one of a single machine may leave that unnamed."""
    centres = table.body[:, centre]
    if centre < machine and is_distinct(table, centre):
        centres[:] = centres[np.maximum.accumulate(np.where(centres != 0, np.arange(len(centres)), 0))]
    alone = ~np.isin(centres, centres[table.body[:, machine] != 0])
    table.body[alone, machine] = centres[alone]


def _has_a_row_per_order(table: Table, part: int, owners: Ints, periods: list[int]) -> bool:
    """Whether an order, a date or a customer tells apart the rows of one part and period."""
    apart = [
        column
        for column, (heading, meaning) in enumerate(zip(table.headings[:60], table.meanings, strict=False))
        if meaning.role in ("order", "order_or_step", "start", "end")
        or re.fullmatch(_TELL_APART, key(heading))
        or ((meaning.role, meaning.rank) == ("text", 2) and re.search("order|auftr[aä]g", table.name))
        or (column not in (part, *periods) and share_matching(f"^(?:{_DATE})", table.sample(column)) > 0.9)
    ]
    if not apart or meaning_of(table.headings[table.all_of("volume")[0]]).period:
        return False
    rows = np.column_stack([owners, table.body[:, periods]])
    return len(np.unique(np.hstack([rows, table.body[:, apart]]), axis=0)) > len(np.unique(rows, axis=0))


def _must_choose(table: Table, periods: list[int], orders: bool) -> bool:
    """Months and weeks add up to one period's demand. Years do not, nor does demand that is per some period."""
    stated = any(meaning_of(table.headings[column]).period for column in table.all_of("volume"))
    for column in periods:
        if not is_chosen(table, column):
            adds_up = not stated and (orders or period_named(table.headings[column]) in ("month", "week"))
            if not adds_up:
                table.fail_with(which_rows(table, column, ""))
                return True
            question = which_rows(table, column, EVERY_ROW)
            table.questions[question.text] = question
    return False


def _add_up_volumes(
    table: Table, facts: Facts, names: list[str], owners: Ints, periods: list[int], orders: bool
) -> None:
    columns = table.all_of("volume")
    values = np.hstack([volumes_in(table, column) for column in columns])
    rows = np.flatnonzero(~np.isnan(values).all(axis=1))
    sums, how = np.nansum(values, axis=1), "sum"
    kinds = {period_of_label(table.headings[column]) for column in columns} - {"other"}
    period, span = kinds.pop() if len(kinds) == 1 and not periods else "", len(columns)
    if periods or orders:
        sums = np.bincount(owners, sums, len(names))[owners]
        rows = rows[np.unique(owners[rows], return_index=True)[1]]
    if periods:
        table.consulted.update(periods)
        span = len(np.unique(table.body[:, periods], axis=0))
        named = {period_named(table.headings[column]) for column in periods}
        period = next((each for each in _PERIODS if each in named), "")
        if stated := meaning_of(table.headings[columns[0]]).period:
            sums, how, period, span = sums / span, "mean", stated, 1
    elif len(columns) == 1:
        period = table.meanings[columns[0]].period
    what = some([table.columns[column] for column in columns])
    if periods or orders:
        what += " over its rows"
    table.notes.append(f"Each part's volume is the {how} of {what}.")
    facts.values["volume"] += [
        Fact(names[owners[row]], float(sums[row]), table, row, columns[0], "", period, span) for row in rows.tolist()
    ]
