"""`moga solve`: the best cells."""

from argparse import ArgumentParser, Namespace

from moga_core.cli.console import console_job, output_folder, print_json, write_files
from moga_core.cli.json_output import solve_json
from moga_core.cli.settings import add_settings, problem_of, solved
from moga_core.designs import allocation_words, conclusions
from moga_core.designs.units import AIMS, plain_texts
from moga_core.words import listing


def add_flags(command: ArgumentParser) -> None:
    add_settings(command)


def run(arguments: Namespace) -> None:
    problem, folder = problem_of(arguments), output_folder(arguments.out)
    with console_job(arguments.workers) as job:
        study = solved(problem, arguments, (arguments.weights or [None])[-1], job)
    result, grouping = study.result, study.grouping
    write_files(study, folder)
    if arguments.json:
        print_json(solve_json(study))
        return
    print(conclusions.headline(grouping), *allocation_words.warnings(grouping), sep="\n")
    if grouping.is_weak:
        print("`moga advise`, with the same files and flags, finds the changes that would help.")
    print(conclusions.standing(result, study.design, study.weights), end="\n\n")
    separator = "; " if problem.cell_plant.has_choices else ", "  # A pool's text may hold commas.
    for cell in grouping.cells:
        family = [problem.given_plant.parts[j] for j in (grouping.part_families == cell.label).nonzero()[0]]
        machines = [allocation_words.pool_text(grouping, pool) for pool in grouping.pools(cell)]
        print(f"{cell.name}: {separator.join(machines)}")
        print(f"  Part family: {listing(family, 12) or 'none'}")
    if notes := allocation_words.allocation_notes(grouping):
        print(notes)
    print()
    shown = (
        plain_texts(grouping.plant, values, problem.cells)
        for values in (grouping.values, result.ideal, result.anti_ideal)
    )
    for name, value, least, most in zip(AIMS, *shown, strict=True):
        print(f"{name}: {value} (best {least}, worst {most})")
    if grouping.relocations:
        print("\nChanges of cell (`moga floor` lists the machines that riggers move):")
    for move in grouping.titled_relocations:
        print(f"  {move.machine}: from {move.origin} to {move.target}")
