"""`moga blocks`: the cells of highest grouping efficacy."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from moga_core import rivals
from moga_core.cli.console import console_job, print_json
from moga_core.cli.inputs import add_reading, noted_plant
from moga_core.designs.design_tables import groups_text
from moga_core.model.rules import whole
from moga_core.words import count


def add_flags(command: ArgumentParser) -> None:
    add_reading(command)
    command.add_argument("--seed", type=int, default=0)


def run(arguments: Namespace) -> None:
    plant = noted_plant(arguments)
    with console_job() as job:
        found = rivals.best_blocks(
            plant, seed=whole(arguments.seed, "The seed", 0), progress=job.progress, stop=job.stop
        )
    if arguments.json:
        print_json({"machines": plant.machines, "parts": plant.parts} | asdict(found))
        return
    cells = max(found.cells)
    print(f"The best grouping efficacy found is {found.efficacy:.4f}, with {count(cells, 'cell')}.")
    print("Machines:", groups_text(plant.machines, [cell - 1 for cell in found.cells], cells))
    print("Parts:", groups_text(plant.parts, [family - 1 for family in found.families], cells))
