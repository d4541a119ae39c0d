"""Tables about a result: the ranked front, and the TOPSIS arithmetic."""

import numpy as np
import pandas as pd

from moga_core.arrays import Ints
from moga_core.decide.result import UNKNOWN_GENERATION, Result
from moga_core.decide.weights import Weights
from moga_core.designs.design_tables import cells_text, objective_columns, raw_columns
from moga_core.model.design import Design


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
