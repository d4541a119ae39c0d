"""The flags for rules, weights and the solver, and the problem and solve that they ask for."""

import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import fields
from fractions import Fraction
from pathlib import Path
from typing import get_args

from moga_core.cli import flow_flags
from moga_core.cli.console import note
from moga_core.cli.inputs import add_reading, noted_plant, with_layout
from moga_core.decide.topsis import Scaling
from moga_core.decide.weights import PAPER_SETS, Weights
from moga_core.designs import conclusions
from moga_core.designs.design_input import machine_names, typed_design, uploaded_design
from moga_core.designs.entry import Entry
from moga_core.engines.job import Job
from moga_core.engines.paper import PaperSettings
from moga_core.errors import InputError
from moga_core.model.choices import with_bought
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules, usual_cells
from moga_core.solving import Method
from moga_core.solving.solver import Solver
from moga_core.studies.study import Study


def add_settings(
    command: ArgumentParser, weights: str = " (default: I, which is 0.6,0.3,0.1)", needs_cells: bool = True
) -> None:
    """Every flag of a command that solves. `weights` ends the help of --weights."""
    add_reading(command)
    _add_rules(command, needs_cells)
    flow_flags.add_flags(command)
    _add_solver(command)
    text = f"for F1, F2 and F3, or one of the paper's sets I to IV{weights}"
    command.add_argument("--weights", type=_weights, action="append", metavar="A,B,C", help=text)
    command.add_argument(
        "--out", metavar="DIR", help="write the CSVs and their zip, the workbook, report and study here"
    )


def problem_of(arguments: Namespace) -> Problem:
    plant = with_layout(noted_plant(arguments), arguments)
    problem = Problem(plant, rules_of(arguments, plant), flow=flow_flags.settings_of(arguments))
    if problem.today is None and arguments.current is not None:
        raise InputError(f"{arguments.current}: today's layout must be whole. {problem.why_no_today}")
    note(conclusions.unused_today(problem))
    return problem


def solved(problem: Problem, arguments: Namespace, job: Job, weights: Weights | None = None) -> Study:
    """Without `weights`, the last that --weights gives are used."""
    if weights is None and arguments.weights:
        weights = arguments.weights[-1]
    solver = solver_of(arguments)
    if solver.paper != PaperSettings() and solver.method != "paper" and arguments.command != "compare":
        note("The settings of the paper's algorithm have no effect without --method paper.")
    result = solver.solve(problem.given_plant, problem.rules, weights, job, problem.flow)
    return Study(result=result, weights=result.weights, solver=solver, flow=problem.flow)


def given_design(problem: Problem, text: str, place: int) -> Entry:
    try:
        # Unlike Path.is_file, this is false for text too long to be a file's name.
        is_file = os.path.isfile(text)  # noqa: PTH113
        return Entry(
            f"Design {place}",
            uploaded_design(problem, Path(text)) if is_file else typed_design(problem, text),
        )
    except InputError as error:
        raise InputError(f"Design {place}: {error}") from None


def rules_of(arguments: Namespace, plant: Plant) -> Rules:
    shop = with_bought(plant, arguments.add)[0]  # Other rules may name a machine that is bought.

    def groups(texts: list[str]) -> list[list[str]]:
        return [machine_names(text, shop) for text in texts]

    def names(texts: list[str]) -> list[str]:
        return [name for group in groups(texts) for name in group]

    return Rules(
        cells=usual_cells(len(plant.machines), len(plant.parts)) if arguments.cells is None else arguments.cells,
        min_size=arguments.min_size,
        max_size=arguments.max_size,
        together=groups(arguments.together),
        apart=groups(arguments.apart),
        leave_out=names(arguments.leave_out),
        fixed=names(arguments.fixed),
        max_relocations=arguments.max_relocations,
        moves=arguments.moves,
        interchangeable=groups(arguments.interchangeable),
        add=arguments.add,
        keep_whole=names(arguments.keep_whole),
        max_load=arguments.max_load,
        max_lead_time=arguments.max_lead_time,
    )


def solver_of(arguments: Namespace) -> Solver:
    given = {field.name: getattr(arguments, field.name) for field in fields(PaperSettings)}
    paper = PaperSettings(**{name: value for name, value in given.items() if value is not None})
    return Solver(arguments.method, arguments.seed, arguments.effort, arguments.seconds, arguments.scaling, paper)


def _add_rules(command: ArgumentParser, needs_cells: bool) -> None:
    group = command.add_argument_group("rules")
    group.add_argument("--cells", type=int, required=needs_cells, metavar="K", help="the number of cells")
    group.add_argument("--min-size", type=int, metavar="N", help="least machines in a cell (default: 2 if possible)")
    group.add_argument("--max-size", type=int, metavar="N", help="most (default: 1.5 times the average)")
    for flag, text in (
        ("--together", "machines that must share a cell"),
        ("--apart", "machines that must not"),
        ("--leave-out", "shared stations, in no cell"),
        ("--fixed", "machines that stay in today's cell"),
        ("--interchangeable", "machines that can do each other's steps"),
        ("--keep-whole", "work centres that stay in one cell"),
    ):
        group.add_argument(flag, action="append", default=[], metavar="A,B", help=f"{text}; repeatable")
    group.add_argument("--add", action="append", default=[], metavar="NAME", help="buy one more of these; repeatable")
    text = f"the most of its available time that work may take on a machine (default: {Rules.max_load})"
    group.add_argument("--max-load", type=float, default=Rules.max_load, metavar="SHARE", help=text)
    text = "the longest lead time allowed, as a share of today's, such as 0.85"
    group.add_argument("--max-lead-time", type=float, metavar="SHARE", help=text)
    group.add_argument("--current", metavar="FILE", help="today's layout, as machine,cell")
    group.add_argument("--max-relocations", type=int, metavar="N", help="move at most N machines")
    group.add_argument("--moves", choices=("cells", "route"), default="cells", help="how F1 is counted")


def _add_solver(command: ArgumentParser) -> None:
    group = command.add_argument_group("solver")
    group.add_argument("--method", choices=get_args(Method), default="auto")
    group.add_argument("--seed", type=int, default=0)
    group.add_argument("--seconds", type=float, help="search this long; the answer then depends on the computer")
    group.add_argument("--effort", type=float, default=1.0, help="times the default work of a search")
    group.add_argument("--workers", type=int, metavar="N", help="threads (default: all cores)")
    group.add_argument("--scaling", choices=get_args(Scaling), default="range")
    group = command.add_argument_group("the paper's algorithm")
    group.add_argument("--population", type=int, metavar="N", help="default: 30")
    group.add_argument("--generations", type=int, metavar="N", help="default: 2000 up to 7 machines, else 5000")
    group.add_argument("--crossover", type=float, metavar="CHANCE", help="default: 0.7")
    group.add_argument("--mutation", type=float, metavar="CHANCE", help="default: 0.01")
    group.add_argument("--front-share", type=float, metavar="SHARE", help="default: 0.6")


def _weights(text: str) -> tuple[float, ...]:
    if text.upper() in PAPER_SETS:
        return PAPER_SETS[text.upper()]
    try:
        return tuple(float(Fraction(part)) if "/" in part else float(part) for part in text.split(","))
    except (ValueError, ArithmeticError):
        raise ArgumentTypeError(f"'{text}' is not three numbers, such as 0.6,0.3,0.1") from None
