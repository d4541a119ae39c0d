"""Tables about a result: the ranked front, the TOPSIS arithmetic and the settings."""

import numpy as np
import pandas as pd

from moga_core.arrays import Ints
from moga_core.decide.result import UNKNOWN_GENERATION, Result
from moga_core.decide.weights import Weights
from moga_core.designs.conclusions import weights_text
from moga_core.designs.design_tables import cells_text, objective_columns, raw_columns
from moga_core.designs.units import plain_texts
from moga_core.model.design import Design
from moga_core.solving.solver import METHOD_NAMES
from moga_core.studies.study import Study
from moga_core.version import __version__
from moga_core.words import count


def ranked_front(result: Result, weights: Weights, rows: Ints | None = None) -> pd.DataFrame:
    """The front from best to worst, or some of its rows, which keep their ranks."""
    order = result.ranking(weights)
    rows = order if rows is None else rows
    values = result.values[rows]
    table = pd.DataFrame(
        {
            "Rank": np.argsort(order)[rows] + 1,
            "Closeness": result.closeness(weights)[rows],
            **objective_columns(result.problem.cell_plant, values, result.problem.cells),
            **raw_columns(values),
            "Cells": [cells_text(cells) for cells in (result.labels[rows] + 1).tolist()],
        }
    )
    if result.method == "paper":
        found = pd.Series(result.generations[rows], dtype="Int64")
        table["Generation found"] = found.mask(found == UNKNOWN_GENERATION)
    return table


def arithmetic(result: Result, design: Design, weights: Weights) -> pd.DataFrame:
    steps = result.arithmetic(design, weights)
    rows = {
        "The design, F": design.objectives,
        "Best possible, A*": result.ideal,
        "Worst possible, A⁻": result.anti_ideal,
        "Scale, s": result.yardstick.scale,
        "Weight, u": result.scaled(weights),
        "Gap to A*: u (F − A*) / s": steps.gaps_to_ideal,
        "Gap to A⁻: u (A⁻ − F) / s": steps.gaps_to_anti_ideal,
    }
    return pd.DataFrame({"Step": list(rows), **raw_columns(np.array(list(rows.values())))})


def settings(study: Study) -> pd.DataFrame:
    """Everything needed to get the same answer again."""
    result, problem, solver = study.result, study.result.problem, study.solver
    rules, plant, paper = problem.rules, problem.given_plant, solver.paper
    bounds = "" if result.proven else " (estimated)"
    rows = {
        "Title": study.title,
        "Note": study.note,
        "Plant": plant.name,
        "Size": f"{count(len(plant.machines), 'machine')}, {count(len(plant.parts), 'part')}",
        "Cells": str(rules.cells),
        "Machines in a cell": f"{problem.min_size} to {problem.max_size}",
        "Moves counted as": "route crossings" if rules.moves == "route" else "cells visited beyond the first",
        "Keep together": "; ".join(map(", ".join, rules.together)),
        "Keep apart": "; ".join(map(", ".join, rules.apart)),
        "Left out": ", ".join(problem.left_out),
        "Fixed in place": ", ".join(rules.fixed),
        "Most relocations": "" if problem.budget is None else str(problem.budget),
        "Interchangeable": "; ".join(map(", ".join, rules.interchangeable)),
        "Machines to buy": ", ".join(rules.add),
        "Kept whole": ", ".join(rules.keep_whole),
        "Load limit": f"{rules.max_load:.0%}" if problem.has_choices else "",
        "Weights (F1 / F2 / F3)": " / ".join(f"{weight:.6g}" for weight in study.weights),
        "Weights that steered the search": "" if result.proven else weights_text(result.weights),
        "Design": "the recommendation" if study.chosen is None else "chosen by hand",
        "Method": METHOD_NAMES[result.method],
        "Standing of the recommendation": result.standing,
        "Designs on the front": f"{len(result.values):,}",
        f"Best possible, A*{bounds}": " / ".join(plain_texts(problem.cell_plant, result.ideal, rules.cells)),
        f"Worst possible, A⁻{bounds}": " / ".join(plain_texts(problem.cell_plant, result.anti_ideal, rules.cells)),
        "Scaling": result.scaling,
        "Effort": "" if result.proven else f"{solver.seconds:g} seconds" if solver.seconds else f"{solver.effort:g}",
        "Genetic algorithm": (
            f"population {paper.population}, crossover {paper.crossover:g}, mutation {paper.mutation:g}, "
            f"front share {paper.front_share:g}, {count(result.trail.last_step, 'generation')}"
            if result.method == "paper" and result.trail
            else ""
        ),
        "Seed": str(result.seed),
        "Version": __version__,
        **{f"Note {place} on the data": note for place, note in enumerate(plant.notes, 1)},
    }
    return pd.DataFrame([row for row in rows.items() if row[1]], columns=["Setting", "Value"])
