"""The plant as read, as one clean table that reads back the same."""

import io
from zipfile import ZipFile

import numpy as np
import pandas as pd

from moga_core.arrays import Ints
from moga_core.model.facts import FACT_NAMED, Owner, PlantFact, facts_of
from moga_core.model.plant import Plant
from moga_core.readers import limits
from moga_core.readers.tables import own_columns
from moga_core.render.sheets import csv_bytes, workbook_bytes

_FIRST = ("part", "step", "machine")  # With the time and the volume, the reader knows the table by these.
_PLACE = "The plant as one table could not be read again, and is not written"


def plant_csv(plant: Plant) -> bytes:
    """Raises `TooLarge` if the file would be past the reader's limits."""
    data = csv_bytes(_frame(plant))
    limits.check_size(_PLACE, len(data))
    return data


def plant_workbook(plant: Plant) -> bytes:
    """Unlike a CSV, this keeps a name such as 007 when Excel saves it again."""
    data = workbook_bytes({"Plant": _frame(plant)})
    limits.check_size(_PLACE, len(data))
    with ZipFile(io.BytesIO(data)) as archive:
        limits.check_unpacked(_PLACE, sum(member.file_size for member in archive.infolist()))
    return data


def _frame(plant: Plant) -> pd.DataFrame:
    """A row for each machine, which keeps their order and the idle ones; then the steps; then a log's orders."""
    steps, machines, orders = _steps(plant), _machines(plant), _orders(plant)
    columns = list(dict.fromkeys([*_FIRST, _heading(plant, FACT_NAMED["step_times"]), "volume", *steps, *machines]))
    columns += [heading for heading in orders if heading not in columns]
    limits.check_extent(_PLACE, 1 + len(machines) + len(steps) + len(orders), len(columns))
    return pd.concat([machines, steps, orders], ignore_index=True)[columns]


def _machines(plant: Plant) -> pd.DataFrame:
    table = pd.DataFrame({"machine": plant.machines})
    if plant.centres is not None:
        table["work centre"] = plant.centres
    return table.assign(**_facts(plant, "machine", np.arange(len(plant.machines))))


def _steps(plant: Plant) -> pd.DataFrame:
    """A row for each step, followed by one for each of its alternatives. A route with no steps has a row to itself.

    Steps are numbered only if their order is known.
    """
    rows = _rows_of(plant, np.arange(len(plant.step_machines)), plant.step_machines)
    if (others := plant.alternatives) is not None:
        further = _rows_of(plant, others.steps, others.machines).assign(alternative="yes")
        for field, values in (("step_times", others.times), ("setup_times", others.setups)):
            if getattr(plant, field) is not None:
                further[_heading(plant, FACT_NAMED[field])] = values
        rows = pd.concat([rows, further])
    empty = pd.DataFrame({own_columns.ROUTE: np.flatnonzero(np.diff(plant.starts) == 0)})
    rows = pd.concat([rows, empty]).sort_values([own_columns.ROUTE, "step"], kind="stable", ignore_index=True)
    route = rows.pop(own_columns.ROUTE).to_numpy()
    part = plant.all_routes.parts[route]
    rows = rows.assign(part=np.array(plant.parts, dtype=object)[part], **_facts(plant, "part", part))
    if not plant.ordered:
        rows["step"] = np.nan
    for heading, value in (("periods a year", plant.periods_a_year), (own_columns.PERIOD, plant.period)):
        if value:
            rows[heading] = pd.Series([value])
    if (routes := plant.routes) is not None:
        rows[own_columns.ROUTE] = routes.numbers[route]
        rows[own_columns.ROUTE_SHARE] = routes.shares[route]
        rows[own_columns.BATCH_SCALE] = routes.batch_scales[route]
    return rows


def _rows_of(plant: Plant, steps: Ints, machines: Ints) -> pd.DataFrame:
    routes = plant.step_routes[steps]
    places = {own_columns.ROUTE: routes, "step": steps - plant.starts[routes] + 1.0}
    names = np.array(plant.machines, dtype=object)[machines]
    return pd.DataFrame({**places, "machine": names, **_facts(plant, "step", steps)})


def _orders(plant: Plant) -> pd.DataFrame:
    if (orders := plant.orders) is None:
        return pd.DataFrame()
    names = {"part": np.array(plant.parts, dtype=object)[orders.parts], own_columns.ORDER: orders.names}
    amounts = {heading: getattr(orders, field) for field, heading in own_columns.ORDER_AMOUNTS.items()}
    return pd.DataFrame({**names, **amounts, own_columns.CUT_OFF: np.where(orders.cut_off, "yes", "")})


def _facts(plant: Plant, owner: Owner, rows: Ints) -> dict[str, np.ndarray]:
    """A column for each fact of which anything is known."""
    columns = {}
    for fact in facts_of(owner):
        values = plant.values_of(fact)
        if fact.known(values).any() or fact.field == "step_times":
            if fact.unit == "yes or no":
                values = np.where(values, "yes", "")
            columns[_heading(plant, fact)] = values[rows]
    return columns


def _heading(plant: Plant, fact: PlantFact) -> str:
    unit = {"time": plant.time_unit, "metres": "m"}.get(fact.unit)
    return f"{fact.column} ({unit})" if unit else fact.column
