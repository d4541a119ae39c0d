"""From a file's records, each of the right type, to a study whose parts agree with each other."""

import numpy as np

from moga_core.analysis.comparison import Entry, RivalRuns
from moga_core.analysis.series import Series, Step
from moga_core.analysis.solver import Solver
from moga_core.analysis.sweep import Run, Sweep
from moga_core.arrays import Floats, Labels, starts_of
from moga_core.decide.result import UNKNOWN_GENERATION, Result, Trail
from moga_core.decide.topsis import Yardstick
from moga_core.decide.weights import scaled
from moga_core.engines.paper import PaperSettings
from moga_core.model.labels import labels_of
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from moga_core.studies.file import checks, schema
from moga_core.studies.file.faults import at, fault, require
from moga_core.studies.study import Study
from moga_core.words import count


def unpack(stored: schema.Study) -> Study:
    problem = _problem(_plant(stored.plant), stored.rules)
    names = [entry.name for entry in stored.named]
    require(len(set(names)) == len(names), "named", "Two designs have the same name.")
    require(
        stored.budget_curve is None or problem.today is not None,
        "budget_curve",
        "Relocations are counted from today's layout, which the plant lacks.",
    )
    return Study(
        title=stored.title,
        note=stored.note,
        weights=_weights(stored.weights, "weights"),
        solver=_solver(stored.solver),
        chosen=None if stored.chosen is None else _cells(problem, stored.chosen, "chosen"),
        named=_entries(problem, stored.named, "named"),
        result=_result(problem, stored.result, len(stored.sweep.runs) if stored.sweep else 0),
        sweep=_sweep(problem, stored.sweep) if stored.sweep else None,
        rivals=_rivals(problem, stored.rivals) if stored.rivals else None,
        cell_counts=_series(problem, stored.cell_counts, "cell_counts", "cells"),
        budget_curve=_series(problem, stored.budget_curve, "budget_curve", "max_relocations"),
    )


def _plant(stored: schema.Plant) -> Plant:
    with at("plant"):
        return Plant(
            machines=tuple(stored.machines),
            parts=tuple(stored.parts),
            volumes=np.array(stored.volumes),
            starts=starts_of(np.array(stored.step_counts, dtype=np.int64)),
            step_machines=np.array(stored.step_machines, dtype=np.int64) - 1,
            step_times=np.array(stored.step_times),
            ordered=stored.ordered,
            available=None if stored.available is None else np.array(stored.available),
            current=None if stored.current is None else tuple(stored.current),
            time_unit=stored.time_unit,
            name=stored.name,
            notes=tuple(stored.notes),
        )


def _problem(plant: Plant, stored: schema.Rules) -> Problem:
    with at("rules"):
        rules = Rules(**dict(stored))
        checks.check_rules(plant, rules)
        return Problem(plant, rules)


def _solver(stored: schema.Solver) -> Solver:
    with at("solver"):
        paper = PaperSettings(**dict(stored.paper))
    return Solver(stored.method, stored.seed, stored.effort, stored.seconds, stored.scaling, paper)


def _weights(stored: list[float], place: str) -> tuple[float, ...]:
    require(abs(sum(stored) - 1) <= 1e-9, place, f"The weights add up to {sum(stored):.12g}, not to 1.")
    return scaled(stored)


def _result(problem: Problem, stored: schema.Result, runs: int) -> Result:
    front, ends = stored.front, stored.yardstick
    size = len(front.cells)
    checks.check_work(problem, size + runs)
    _same_length(front.generations, size, "result.front.generations")
    result = Result(
        problem=problem,
        labels=_labels(problem, front.cells),
        values=_values(front.objectives, size, "result.front.objectives"),
        generations=np.array([UNKNOWN_GENERATION if g is None else g for g in front.generations], np.int64),
        yardstick=Yardstick(np.array(ends.ideal), np.array(ends.anti_ideal), np.array(ends.scale)),
        weights=_weights(stored.weights, "result.weights"),
        method=stored.method,
        seed=stored.seed,
        seconds=stored.seconds,
        scaling=stored.scaling,
        proven=stored.proven,
        designs=None if stored.designs is None else int(stored.designs),
        stopped=stored.stopped,
        trail=_trail(stored.trail) if stored.trail else None,
    )
    checks.check_result(result)
    return result


def _labels(problem: Problem, texts: list[str]) -> Labels:
    width = schema.digits_per_cell(problem.cells)
    for row, text in enumerate(texts):
        if len(text) != width * problem.size or text.strip(schema.DIGITS):
            raise fault(
                f"result.front.cells[{row}]",
                f"The design should give a cell for each of {count(problem.size, 'machine')}, "
                f"in {count(width * problem.size, 'digit')} from 0 to 9 and a to z.",
            )
    worth = np.zeros(128, dtype=np.int16)
    worth[list(schema.DIGITS.encode())] = np.arange(len(schema.DIGITS))
    places = worth[np.frombuffer("".join(texts).encode(), dtype=np.uint8)].reshape(len(texts), -1, width)
    cells = places[..., 0] if width == 1 else places[..., 0] * len(schema.DIGITS) + places[..., 1]
    return (cells - 1).astype(np.int16)


def _values(stored: schema.Objectives, size: int, place: str) -> Floats:
    for name, column in stored:
        _same_length(column, size, f"{place}.{name}")
    return np.column_stack((stored.moves, stored.within, stored.between))


def _same_length(column: list, size: int, place: str) -> None:
    given = count(len(column), "entry", "entries")
    require(len(column) == size, place, f"It has {given} for {count(size, 'design')}.")


def _trail(stored: schema.Trail) -> Trail:
    values = _values(stored.objectives, len(stored.steps), "result.trail.objectives")
    return Trail(np.array(stored.steps, dtype=np.int64), values, stored.unit, stored.last_step)


def _cells(problem: Problem, cells: list[int], place: str) -> tuple[int, ...]:
    """A design of the problem's machines. It may break rules, as one typed in for comparison often does."""
    placed = count(len(cells), "machine")
    require(len(cells) == problem.size, place, f"The design places {placed}, not {problem.size}.")
    require(len(set(cells)) == max(cells), place, "The design's cell numbers have a gap.")
    return tuple(cells)


def _answer(problem: Problem, cells: list[int], place: str) -> tuple[int, ...]:
    """A design that a solve gave, and which pages take to obey the rules."""
    design = _cells(problem, cells, place)
    checks.check_obeys(problem, labels_of(design), place)
    return design


def _entries(problem: Problem, stored: list[schema.Entry], place: str) -> tuple[Entry, ...]:
    return tuple(
        Entry(entry.name, _cells(problem, entry.cells, f"{place}[{i}].cells")) for i, entry in enumerate(stored)
    )


def _sweep(problem: Problem, stored: schema.Sweep) -> Sweep:
    runs = tuple(
        Run(
            name=run.name,
            weights=_weights(run.weights, f"sweep.runs[{i}].weights"),
            seed=run.seed,
            cells=_answer(problem, run.cells, f"sweep.runs[{i}].cells"),
            generation=run.generation,
        )
        for i, run in enumerate(stored.runs)
    )
    return Sweep(runs, stored.method, stored.reranked, stored.stopped)


def _rivals(problem: Problem, stored: schema.Rivals) -> RivalRuns:
    entries = _entries(problem, stored.entries, "rivals.entries")
    return RivalRuns(entries, _weights(stored.weights, "rivals.weights"), stored.stopped)


def _series(problem: Problem, stored: schema.Series | None, place: str, rule: str) -> Series | None:
    """Each step answers the study's rules with one `rule` set to the step's value."""
    if stored is None:
        return None
    steps = []
    for i, step in enumerate(stored.steps):
        cells = None
        if step.cells is not None:
            with at(f"{place}.steps[{i}].value"):
                varied = Problem(problem.source, Rules(**{**vars(problem.rules), rule: step.value}))
            cells = _answer(varied, step.cells, f"{place}.steps[{i}].cells")
        steps.append(Step(step.value, cells, step.note))
    return Series(tuple(steps), _weights(stored.weights, f"{place}.weights"), stored.stopped)
