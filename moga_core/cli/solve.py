"""`moga solve`: the best cells."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace

from moga_core.analyses.cell_counts import CELL_COUNTS, CellCountsAnalysis, best_count
from moga_core.analyses.protocol import answered
from moga_core.analyses.rule_series import MAX_STEPS
from moga_core.cli.console import console_job, output_folder, print_json, print_section, write_files
from moga_core.cli.json_output import solve_json
from moga_core.cli.settings import add_settings, problem_of, solved
from moga_core.designs import allocation_words, conclusions
from moga_core.designs.units import AIMS, plain_texts
from moga_core.studies.study import Study
from moga_core.words import listing


def add_flags(command: ArgumentParser) -> None:
    add_settings(command)
    text = "also solve for each number of cells in this range, such as 2-6, and name the best"
    command.add_argument("--cell-counts", type=_counts, metavar="FROM-TO", help=text)


def run(arguments: Namespace) -> None:
    problem, folder = problem_of(arguments), output_folder(arguments.out)
    with console_job(arguments.workers) as job:
        if arguments.cell_counts is None:
            study = solved(problem, arguments, job)
        else:
            study = solved(problem, arguments, job.part(0, 0.2))
            study = answered(study, CellCountsAnalysis(arguments.cell_counts), job.part(0.2, 1))
    write_files(study, folder)
    if arguments.json:
        print_json(solve_json(study) | _counts_json(study))
        return
    _print_design(study)
    if study.cell_counts is not None:
        print()
        print_section(CELL_COUNTS.section(study, study.cell_counts))


def _counts(text: str) -> range:
    ends = re.fullmatch(r"(\d{1,4})-(\d{1,4})", text)
    counts = range(0) if ends is None else range(int(ends[1]), int(ends[2]) + 1)
    if not 1 <= len(counts) <= MAX_STEPS or counts[0] == 0:
        raise ArgumentTypeError(f"'{text}' is not a range of 1 to {MAX_STEPS} numbers of cells, such as 2-6")
    return counts


def _counts_json(study: Study) -> dict[str, object]:
    series = study.cell_counts
    if series is None:
        return {}
    steps = [{"count": step.value, "cells": step.cells, "note": step.note} for step in series.steps]
    return {"cell_counts": steps, "best_cell_count": best_count(study, series)}


def _print_design(study: Study) -> None:
    result, grouping, problem = study.result, study.grouping, study.result.problem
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
