"""The columns that only the plant that we write has: its period, the routes of its parts, and a log's orders."""

import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.errors import InputError
from moga_core.model.orders import Orders, Routes
from moga_core.readers.options import PERIODS
from moga_core.readers.tables.amounts import amounts
from moga_core.readers.tables.table import Table

PERIOD = "volumes per"
ROUTE, ROUTE_SHARE, BATCH_SCALE = "route", "route share", "route batch scale"
ORDER, CUT_OFF = "order", "order cut off"
ORDER_AMOUNTS = {
    "pieces": "order pieces",
    "starts": "order start (h)",
    "ends": "order end (h)",
    "work": "order work (h)",
}
_HEADINGS = (PERIOD, ROUTE, ROUTE_SHARE, BATCH_SCALE, ORDER, CUT_OFF, *ORDER_AMOUNTS.values())


def own_columns(table: Table) -> dict[str, int]:
    """Their positions by their headings. Any other table has none."""
    if not table.verbatim:
        return {}
    return {heading: column for column, heading in enumerate(table.headings) if heading in _HEADINGS}


def period_in(table: Table) -> str:
    if (column := own_columns(table).get(PERIOD)) is None:
        return ""
    unknown = table.grid.where(table.body[:, column], lambda text: text not in PERIODS)
    table.fail_cells(unknown, [column], f"the period {{}} is none of {', '.join(PERIODS)}.")
    return next(iter(table.sample(column)), "")


def routes_in(table: Table, parts: list[str], part: Ints, machine: Ints) -> tuple[Routes | None, Ints]:
    """The routes, and each row's. Without such columns, each part has one route, whose number is the part's."""
    columns = own_columns(table)
    if not {ROUTE, ROUTE_SHARE, BATCH_SCALE} <= columns.keys():
        return None, part
    number, share, scale = (_numbers(table, columns[heading]) for heading in (ROUTE, ROUTE_SHARE, BATCH_SCALE))
    table.fail_cells(np.isnan(number) & (part >= 0) & (machine >= 0), [columns[ROUTE]], "the route is missing.")
    rows = np.flatnonzero((part >= 0) & ~np.isnan(number))
    _, first, of_rows = np.unique(np.column_stack([part, number])[rows], axis=0, return_index=True, return_inverse=True)
    route = np.full(len(part), -1)
    route[rows] = of_rows
    try:
        return Routes(part[rows[first]], share[rows[first]], scale[rows[first]]).checked(parts), route
    except InputError as error:
        table.fail(str(error), None, columns[ROUTE_SHARE])
        return None, part


def orders_in(table: Table, part: Ints) -> Orders | None:
    columns = own_columns(table)
    if not {ORDER, CUT_OFF, *ORDER_AMOUNTS.values()} <= columns.keys():
        return None
    rows = np.flatnonzero((table.body[:, columns[ORDER]] != 0) & (part >= 0))
    if not len(rows):
        return None
    try:
        return Orders(
            names=tuple(table.grid.cells(table.body[rows, columns[ORDER]])),
            parts=part[rows],
            cut_off=table.body[rows, columns[CUT_OFF]] != 0,
            **{field: _numbers(table, columns[heading])[rows] for field, heading in ORDER_AMOUNTS.items()},
        )
    except InputError as error:
        table.fail(str(error), None, columns[ORDER])
        return None


def _numbers(table: Table, column: int) -> Floats:
    return amounts(table, [column], table.headings[column]).values[:, 0]
