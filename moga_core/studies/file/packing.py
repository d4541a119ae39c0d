"""From a study to the plain values that its file holds."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from moga_core.analysis.comparison import Entry, RivalRuns
from moga_core.analysis.series import Series
from moga_core.analysis.solver import Solver
from moga_core.analysis.sweep import Sweep
from moga_core.arrays import Floats, Labels
from moga_core.decide.result import UNKNOWN_GENERATION, Result, Trail
from moga_core.decide.weights import scaled
from moga_core.model.plant import Plant
from moga_core.model.rules import Rules
from moga_core.studies.file.schema import DIGITS, FORMAT, VERSION, digits_per_cell
from moga_core.studies.study import Study
from moga_core.version import __version__

Fields = dict[str, Any]


def pack(study: Study) -> Fields:
    """What a person would look for comes first, and the long lists last."""
    problem = study.result.problem
    return {
        "format": FORMAT,
        "version": VERSION,
        "written_by": __version__,
        **_take(study, "title", "note"),
        "weights": scaled(study.weights),
        "rules": _rules(problem.rules),
        "solver": _solver(study.solver),
        "chosen": study.chosen,
        "named": _entries(study.named),
        "sweep": study.sweep and _sweep(study.sweep),
        "rivals": study.rivals and _rivals(study.rivals),
        "cell_counts": study.cell_counts and _series(study.cell_counts),
        "budget_curve": study.budget_curve and _series(study.budget_curve),
        "plant": _plant(problem.source),
        "result": _result(study.result),
    }


def _take(source: object, *fields: str) -> Fields:
    return {field: getattr(source, field) for field in fields}


def _plant(plant: Plant) -> Fields:
    return {
        **_take(plant, "name", "notes", "time_unit", "ordered", "machines", "available", "current"),
        **_take(plant, "parts", "volumes"),
        "step_counts": np.diff(plant.starts),
        "step_machines": plant.step_machines + 1,
        "step_times": plant.step_times,
    }


def _rules(rules: Rules) -> Fields:
    return {
        **_take(rules, "cells", "min_size", "max_size", "together", "apart"),
        **_take(rules, "leave_out", "fixed", "max_relocations", "moves"),
    }


def _solver(solver: Solver) -> Fields:
    return {
        **_take(solver, "method", "seed", "effort", "seconds", "scaling"),
        "paper": _take(solver.paper, "population", "crossover", "mutation", "front_share", "generations"),
    }


def _result(result: Result) -> Fields:
    return {
        **_take(result, "method", "seed", "seconds", "weights", "scaling", "proven", "stopped"),
        "designs": None if result.designs is None else str(result.designs),
        "yardstick": _take(result.yardstick, "ideal", "anti_ideal", "scale"),
        "front": {
            "cells": _texts(result.labels, result.problem.cells),
            "objectives": _objectives(result.values),
            "generations": [None if g == UNKNOWN_GENERATION else g for g in result.generations.tolist()],
        },
        "trail": result.trail and _trail(result.trail),
    }


def _texts(labels: Labels, cells: int) -> list[str]:
    places = np.stack(np.divmod(labels + 1, len(DIGITS))[-digits_per_cell(cells) :], axis=-1)
    letters = np.frombuffer(DIGITS.encode(), dtype=np.uint8)[places]
    return [design.tobytes().decode() for design in letters]


def _objectives(values: Floats) -> Fields:
    return dict(zip(("moves", "within", "between"), values.reshape(-1, 3).T, strict=True))


def _trail(trail: Trail) -> Fields:
    return {**_take(trail, "unit", "last_step", "steps"), "objectives": _objectives(trail.values)}


def _entries(entries: Iterable[Entry]) -> list[Fields]:
    return [_take(entry, "name", "cells") for entry in entries]


def _sweep(sweep: Sweep) -> Fields:
    runs = [_take(run, "name", "weights", "seed", "cells", "generation") for run in sweep.runs]
    return {**_take(sweep, "method", "reranked", "stopped"), "runs": runs}


def _rivals(rivals: RivalRuns) -> Fields:
    return {**_take(rivals, "weights", "stopped"), "entries": _entries(rivals.entries)}


def _series(series: Series) -> Fields:
    steps = [_take(step, "value", "cells", "note") for step in series.steps]
    return {**_take(series, "weights", "stopped"), "steps": steps}
