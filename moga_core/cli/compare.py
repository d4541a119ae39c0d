"""`moga compare`: other methods and the user's designs under the same fitness."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from moga_core.allocation.routed_problem import HOW_ALLOCATED
from moga_core.analyses.comparison import REBUILT, RIVALS, comparison_of, comparison_section, is_news
from moga_core.analyses.protocol import answered
from moga_core.cli.console import console_job, note, output_folder, print_json, print_section, write_files
from moga_core.cli.json_output import design_json, result_json
from moga_core.cli.settings import add_settings, given_design, problem_of, solved
from moga_core.words import listing


def add_flags(command: ArgumentParser) -> None:
    add_settings(command)
    text = '"1 1 2", "112", "M1,M2 | M3" or a machine,cell file; repeatable'
    command.add_argument("--design", action="append", default=[], help=text)
    command.add_argument("--take-in", action="store_true", help="add what our front lacks, and score again")
    command.add_argument("--details", action="store_true", help="also ranks under other weights, and dominance")


def run(arguments: Namespace) -> None:
    problem, folder = problem_of(arguments), output_folder(arguments.out)
    given = tuple(given_design(problem, text, place) for place, text in enumerate(arguments.design, 1))
    with console_job(arguments.workers) as job:
        study = solved(problem, arguments, job.part(0, 0.4))
        study = answered(study, RIVALS, job.part(0.4, 1))
    for entry in given:
        study = study.keeping(entry.name, entry.cells)
    if arguments.take_in:
        study = replace(study, result=study.result.taking_in(comparison_of(study).designs))
    comparison = comparison_of(study)
    if comparison.discoveries:
        note(f"Our front lacks what {listing(comparison.discoveries)} found. --take-in adds it and scores again.")
    write_files(study, folder)
    if arguments.json:
        note(REBUILT)
        if problem.has_choices:
            note(HOW_ALLOCATED)
        designs = [
            {"name": name, "clipped": design.clipped, "new": is_news(study.result, design)} | design_json(design)
            for name, design in zip(comparison.names, comparison.designs, strict=True)
        ]
        print_json(result_json(study.result) | {"weights": study.weights, "designs": designs})
        return
    print_section(comparison_section(study), arguments.details)
