"""`moga inspect`: how the files are read."""

import math
import sys
from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from moga_core.arrays import Floats
from moga_core.cli.console import print_json
from moga_core.cli.inputs import add_reading, print_notes, reading_of, understood
from moga_core.designs.plant_words import plant_summary, sample_routes
from moga_core.designs.units import load_text
from moga_core.model.orders import Orders
from moga_core.readers import ROLES, SHAPES


def add_flags(command: ArgumentParser) -> None:
    add_reading(command)


def run(arguments: Namespace) -> None:
    reading = reading_of(arguments)
    plant = reading.plant
    if arguments.json:
        print_json(
            {
                "machines": plant.machines,
                "work_centres": dict(plant.work_centres),
                "parts": plant.parts,
                "loads": plant.loads.tolist(),
                "volumes": plant.volumes.tolist(),
                "notes": plant.notes,
                "operations": len(plant.operations.parts),
                "ordered": plant.ordered,
                "time_unit": plant.time_unit,
                "available": None if plant.available is None else plant.available.tolist(),
                "current": plant.current,
                "alternatives": 0 if plant.alternatives is None else len(plant.alternatives.steps),
                "periods_a_year": plant.periods_a_year,
                "period": plant.period,
                "routes": len(plant.all_routes.parts),
                "batch_sizes": _known(plant.batch_sizes),
                "piece_values": _known(plant.piece_values),
                "orders": plant.orders and _orders_json(plant.orders),
                "summary": plant_summary(plant),
                "sample_routes": sample_routes(plant),
                "questions": [asdict(question) for table in reading.tables for question in table.questions],
                "tables": [{"label": t.label, "shape": t.shape, "roles": dict(t.roles)} for t in reading.tables],
            }
        )
        return
    print(understood(plant))
    for table in reading.tables:
        roles = "".join(f"; {ROLES[role].lower()}: {column}" for column, role in table.roles.items())
        shape = "skipped" if table.skipped else SHAPES.get(table.shape, "not read").lower()
        print(f"{table.label}: {shape}{roles}")
    print("\nLoads:")
    for machine, load in zip(plant.machines, plant.loads, strict=True):
        print(f"  {machine}: {load_text(plant, load)}")
    sys.stdout.flush()
    print_notes(reading)


def _known(values: Floats | None) -> list[float | None] | None:
    if values is None:
        return None
    return [None if math.isnan(value) else value for value in values.tolist()]


def _orders_json(orders: Orders) -> dict[str, float]:
    return {
        "count": len(orders.names),
        "cut_off": int(orders.cut_off.sum()),
        "span_hours": orders.span,
        "lead_time_hours": orders.mean_lead_time,
    }
