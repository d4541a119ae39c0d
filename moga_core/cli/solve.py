"""`moga solve`: the best cells."""

from argparse import ArgumentParser, Namespace

from moga_core.analysis import conclusions
from moga_core.analysis.units import MEASURES, plain_texts
from moga_core.cli.console import output_folder, print_json, watched, write_files
from moga_core.cli.json_output import design_json, result_json
from moga_core.cli.settings import add_settings, problem_of, solved
from moga_core.words import listing, number


def add_flags(command: ArgumentParser) -> None:
    add_settings(command)


def run(arguments: Namespace) -> None:
    problem, folder = problem_of(arguments), output_folder(arguments.out)
    with watched(arguments.workers) as job:
        study = solved(problem, arguments, (arguments.weights or [None])[-1], job)
    result, grouping = study.result, study.grouping
    write_files(study, folder)
    if arguments.json:
        best = design_json(study.design) | {"families": [int(f) + 1 if f >= 0 else None for f in grouping.families]}
        moves = [{"machine": move.machine, "from": move.origin, "to": move.target} for move in grouping.relocations]
        today = {} if problem.today is None else {"today": design_json(result.score(problem.today)), "move_list": moves}
        front = [design_json(design) for design in result.front()]
        print_json(result_json(result) | {"weights": result.weights, "best": best, "front": front} | today)
        return
    print(conclusions.headline(grouping), conclusions.standing(result, study.design, study.weights), "", sep="\n")
    for cell in grouping.cells:
        family = [grouping.plant.parts[j] for j in (grouping.families == cell.label).nonzero()[0]]
        print(f"{cell.name}: {', '.join(result.machines[i] for i in cell.machines)}")
        print(f"  Part family: {listing(family, 12) or 'none'}")
    print()
    shown = (
        plain_texts(grouping.plant, values, problem.cells)
        for values in (grouping.values, result.ideal, result.anti_ideal)
    )
    for place, (name, value, least, most) in enumerate(zip(MEASURES, *shown, strict=True)):
        print(f"{name}: {value} (best {least}, worst {most}); F{place + 1} = {number(grouping.values[place])}")
    for move in grouping.relocations:
        print(f"Move {move.machine} from {move.origin} to {move.target}")
