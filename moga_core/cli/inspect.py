"""`moga inspect`: how the files are read."""

from argparse import ArgumentParser, Namespace

from moga_core.analysis import conclusions
from moga_core.analysis.units import load_text
from moga_core.cli.console import note, print_json
from moga_core.cli.inputs import add_reading, reading_of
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
                "parts": plant.parts,
                "loads": plant.loads.tolist(),
                "volumes": plant.volumes.tolist(),
                "notes": plant.notes,
                "operations": len(plant.operations.parts),
                "ordered": plant.ordered,
                "time_unit": plant.time_unit,
                "available": None if plant.available is None else plant.available.tolist(),
                "current": plant.current,
                "tables": [{"label": t.label, "shape": t.shape, "roles": dict(t.roles)} for t in reading.tables],
            }
        )
        return
    print(conclusions.plant_summary(plant))
    for table in reading.tables:
        roles = "".join(f"; {ROLES[role].lower()}: {column}" for column, role in table.roles.items())
        print(f"{table.label}: {'skipped' if table.skipped else SHAPES.get(table.shape, 'not read').lower()}{roles}")
    print("\nLoads:")
    for machine, load in zip(plant.machines, plant.loads, strict=True):
        print(f"  {machine}: {load_text(plant, load)}")
    for text in (*plant.notes, conclusions.overload_warning(plant)):
        note(text)
