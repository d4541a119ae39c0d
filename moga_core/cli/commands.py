"""One function for each command."""

import os
from argparse import Namespace
from dataclasses import asdict, replace
from pathlib import Path

from moga_core import rivals
from moga_core.analysis import conclusions
from moga_core.analysis import sweep as sweeps
from moga_core.analysis.comparison import REBUILT, Entry, is_news, run_rivals
from moga_core.analysis.design_input import typed_design, uploaded_design
from moga_core.analysis.units import MEASURES, load_text, plain_texts
from moga_core.cli.console import note, output_folder, print_json, print_table, watched, write_files
from moga_core.cli.inputs import reading_of, rules_of, solver_of, with_layout
from moga_core.decide.result import Result
from moga_core.decide.weights import PAPER_SETS, Weights, scaled
from moga_core.engines.job import Job
from moga_core.engines.paper import PaperSettings
from moga_core.errors import InputError
from moga_core.model.design import Design
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import whole
from moga_core.readers import ROLES, SHAPES
from moga_core.reports import comparison_tables, sensitivity_tables
from moga_core.reports.design_tables import groups_text
from moga_core.studies.study import Study
from moga_core.words import count, listing, number


def solve(arguments: Namespace) -> None:
    problem, folder = _problem(arguments), output_folder(arguments.out)
    with watched(arguments.workers) as job:
        study = _solved(problem, arguments, (arguments.weights or [None])[-1], job)
    result, grouping = study.result, study.grouping
    write_files(study, folder)
    if arguments.json:
        best = _design_json(study.design) | {"families": [int(f) + 1 if f >= 0 else None for f in grouping.families]}
        moves = [{"machine": move.machine, "from": move.origin, "to": move.target} for move in grouping.relocations]
        today = (
            {} if problem.today is None else {"today": _design_json(result.score(problem.today)), "move_list": moves}
        )
        front = [_design_json(design) for design in result.front()]
        print_json(_result_json(result) | {"weights": result.weights, "best": best, "front": front} | today)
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


def sweep(arguments: Namespace) -> None:
    problem, folder = _problem(arguments), output_folder(arguments.out)
    sets: dict[str, Weights] = {f"Set {n}": scaled(weights) for n, weights in enumerate(arguments.weights or [], 1)}
    sets = (sets | ({} if arguments.grid is None else sweeps.grid_sets(arguments.grid))) or dict(PAPER_SETS)
    seeds = range(arguments.seed, arguments.seed + whole(arguments.seeds, "The number of seeds", 1))
    sweeps.refuse_too_many(len(sets), len(seeds))
    with watched(arguments.workers) as job:
        study = _solved(problem, arguments, next(iter(sets.values())), job.part(0, 0.2))
        done = sweeps.sweep(study.result, sets, seeds, study.solver, job.part(0.2, 1))
    result = study.result.taking_in(done.designs(study.result))
    write_files(replace(study, result=result, sweep=done), folder)
    if arguments.json:
        runs = [
            {"name": run.name, "weights": run.weights, "seed": run.seed} | _design_json(design)
            for run, design in zip(done.runs, done.designs(result), strict=True)
        ]
        print_json(_result_json(result) | {"runs": runs})
        return
    print(done.conclusion(), end="\n\n")
    print_table(sensitivity_tables.sweep_runs(result, done).drop(columns="Part families"))


def compare(arguments: Namespace) -> None:
    problem, folder = _problem(arguments), output_folder(arguments.out)
    given = tuple(_given(problem, text, place) for place, text in enumerate(arguments.design, 1))
    with watched(arguments.workers) as job:
        study = _solved(problem, arguments, (arguments.weights or [None])[-1], job.part(0, 0.4))
        study = replace(study, rivals=run_rivals(study.result, study.weights, study.solver, job.part(0.4, 1)))
    for entry in given:
        study = study.keeping(entry.name, entry.cells)
    if arguments.take_in:
        study = replace(study, result=study.result.taking_in(study.comparison().designs))
    comparison = study.comparison()
    note(REBUILT)
    if comparison.discoveries:
        note(f"Our front lacks what {listing(comparison.discoveries)} found. --take-in adds it and scores again.")
    write_files(study, folder)
    if arguments.json:
        designs = [
            {"name": name, "clipped": design.clipped, "new": is_news(study.result, design)} | _design_json(design)
            for name, design in zip(comparison.names, comparison.designs, strict=True)
        ]
        print_json(_result_json(study.result) | {"weights": study.weights, "designs": designs})
        return
    print(comparison.conclusion(), comparison.fairness(), "", sep="\n")
    print_table(comparison_tables.ranking(comparison))
    if len(breakers := comparison_tables.rule_breakers(comparison)):
        print("\nThese break a rule, and so have no rank:")
        print_table(breakers)


def blocks(arguments: Namespace) -> None:
    plant = _plant(arguments)
    with watched() as job:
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


def inspect(arguments: Namespace) -> None:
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


def _plant(arguments: Namespace) -> Plant:
    plant = reading_of(arguments).plant
    for text in (*plant.notes, conclusions.overload_warning(plant)):
        note(text)
    return plant


def _problem(arguments: Namespace) -> Problem:
    plant = with_layout(_plant(arguments), arguments)
    problem = Problem(plant, rules_of(arguments, plant))
    if problem.today is None and arguments.current is not None:
        raise InputError(f"{arguments.current}: today's layout must be whole. {problem.why_no_today}")
    note(conclusions.unused_today(problem))
    return problem


def _solved(problem: Problem, arguments: Namespace, weights: Weights | None, job: Job) -> Study:
    solver = solver_of(arguments)
    if solver.paper != PaperSettings() and solver.method != "paper" and arguments.command != "compare":
        note("The settings of the paper's algorithm have no effect without --method paper.")
    result = solver.solve(problem.source, problem.rules, weights, job)
    return Study(result=result, weights=result.weights, solver=solver)


def _given(problem: Problem, text: str, place: int) -> Entry:
    try:
        # Unlike Path.is_file, this is false for text too long to be a file's name.
        is_file = os.path.isfile(text)  # noqa: PTH113
        return Entry(
            f"Design {place}",
            uploaded_design(problem, Path(text)) if is_file else typed_design(problem, text),
        )
    except InputError as error:
        raise InputError(f"Design {place}: {error}") from None


def _result_json(result: Result) -> dict[str, object]:
    return {
        "machines": result.machines,
        "parts": result.problem.plant.parts,
        "left_out": result.problem.left_out,
        "proven": result.proven,
        "possible_designs": result.designs,
        "stopped": result.stopped,
        "method": result.method,
        "seed": result.seed,
        "seconds": result.seconds,
        "ideal": result.ideal,
        "anti_ideal": result.anti_ideal,
    }


def _design_json(design: Design) -> dict[str, object]:
    shown: dict[str, object] = {
        "cells": design.cells,
        "objectives": design.objectives,
        "closeness": design.closeness,
    }
    if design.generation is not None:
        shown["generation"] = design.generation
    return shown | ({"broken": design.broken} if design.broken else {})
