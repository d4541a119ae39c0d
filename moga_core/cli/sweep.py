"""`moga sweep`: solves under several sets of weights."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from moga_core.analyses import sweep as sweeps
from moga_core.analyses.sensitivity import sensitivity_section
from moga_core.cli.console import console_job, output_folder, print_json, print_section, write_files
from moga_core.cli.json_output import design_json, result_json
from moga_core.cli.settings import add_settings, problem_of, solved
from moga_core.decide.weights import PAPER_SETS, Weights, scaled
from moga_core.model.rules import whole


def add_flags(command: ArgumentParser) -> None:
    add_settings(command, weights="; repeatable (default: all four sets)")
    command.add_argument("--grid", type=int, metavar="STEPS", help="every weighting in multiples of 1/STEPS")
    command.add_argument("--seeds", type=int, default=1, metavar="N", help="run each set with N seeds, from --seed")


def run(arguments: Namespace) -> None:
    problem, folder = problem_of(arguments), output_folder(arguments.out)
    sets: dict[str, Weights] = {f"Set {n}": scaled(weights) for n, weights in enumerate(arguments.weights or [], 1)}
    if arguments.grid is not None:
        sets |= sweeps.grid_sets(arguments.grid)
    sets = sets or dict(PAPER_SETS)
    seeds = range(arguments.seed, arguments.seed + whole(arguments.seeds, "The number of seeds", 1))
    sweeps.refuse_too_many(len(sets), len(seeds))
    with console_job(arguments.workers) as job:
        study = solved(problem, arguments, job.part(0, 0.2), next(iter(sets.values())))
        done = sweeps.sweep(study.result, sets, seeds, study.solver, job.part(0.2, 1))
    result = study.result.taking_in(done.designs(study.result))
    study = replace(study, result=result, sweep=done)
    write_files(study, folder)
    if arguments.json:
        runs = [
            {"name": run.name, "weights": run.weights, "seed": run.seed} | design_json(design)
            for run, design in zip(done.runs, done.designs(result), strict=True)
        ]
        print_json(result_json(result) | {"runs": runs})
        return
    print_section(sweeps.SWEEP.section(study, done))
    print_section(sensitivity_section(study))
