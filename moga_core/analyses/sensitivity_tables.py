"""Tables about how the answer changes with the weights, the number of cells and the relocation budget."""

import numpy as np
import pandas as pd

from moga_core import rivals
from moga_core.analyses.comparison import placed_differently
from moga_core.analyses.robustness import Robustness
from moga_core.analyses.series import Series
from moga_core.analyses.sweep import Sweep
from moga_core.decide.result import Result
from moga_core.decide.sensitivity import CLOSE_ENOUGH, together_shares
from moga_core.designs.conclusions import moves_text, trade_off, weights_text
from moga_core.designs.design_tables import cells_text, groups_text, objective_columns, raw_columns
from moga_core.designs.grouping import Grouping
from moga_core.designs.units import AIMS, IN_ONE_CELL, measure_headings

EFFICACY = "Grouping efficacy"


def shortlist(robustness: Robustness) -> pd.DataFrame:
    result, rows = robustness.result, robustness.survey.shortlist
    winners = result.yardstick.for_many_weights(result.values[rows])(robustness.survey.grid).argmax(axis=1)
    return pd.DataFrame(
        {
            "Design": list(robustness.letters),
            "Share of the map (%)": 100 * np.bincount(winners, minlength=len(rows)) / len(winners),
            "Closeness at your weights": result.closeness(robustness.weights)[rows],
            **objective_columns(result.problem.cell_plant, result.values[rows], result.problem.cells),
            "Machines placed differently": [
                len(placed_differently(robustness.grouping, robustness.other(row))) for row in rows
            ],
            "Cells": [cells_text(cells) for cells in (result.labels[rows] + 1).tolist()],
        }
    )


def weight_ranges(robustness: Robustness) -> pd.DataFrame:
    def span(low: float, high: float) -> str:
        return f"{low:.1%} to {high:.1%}"

    return pd.DataFrame(
        {
            "Aim": aim,
            "Your weight": f"{weight:.1%}",
            "Stays the best from": span(found.down.weight if found.down else 0, found.up.weight if found.up else 1),
            f"Stays within {CLOSE_ENOUGH} of the best from": span(*found.close),
        }
        for aim, weight, found in zip(AIMS, robustness.weights, robustness.ranges, strict=True)
    )


def turns(robustness: Robustness) -> pd.DataFrame:
    """What changes at each end of each weight's range."""
    rows = []
    for aim, found in zip(AIMS, robustness.ranges, strict=True):
        for side, turn in (("below", found.down), ("above", found.up)):
            if turn is not None:
                other = robustness.other(turn.row)
                moved = ", ".join(
                    other.problem.cell_plant.machines[i] for i in placed_differently(robustness.grouping, other)
                )
                rows.append((f"{aim}: {side} {turn.weight:.1%}", moved, trade_off(robustness.grouping, other)))
    return pd.DataFrame(rows, columns=["When the weight is", "Placed differently", "The change"])


def close_pairs(robustness: Robustness, most: int = 500) -> pd.DataFrame:
    """The pairs of machines that share a cell under at least half of all weightings."""
    shares = np.triu(together_shares(robustness.result, robustness.survey.winners), 1)
    order = np.argsort(-shares, axis=None, kind="stable")[: min(most, np.count_nonzero(shares >= 0.5))]
    first, second = np.unravel_index(order, shares.shape)
    names = np.array(robustness.result.machines, dtype=object)
    return pd.DataFrame(
        {
            "Machine": names[first],
            "With": names[second],
            "Share of weightings (%)": 100 * shares[first, second],
        }
    )


def sweep_runs(result: Result, sweep: Sweep) -> pd.DataFrame:
    """One row a run, in the manner of the paper's Tables 4 to 6."""
    problem, plant, designs = result.problem, result.problem.cell_plant, sweep.designs(result)
    values = np.reshape([design.objectives for design in designs], (-1, 3))
    groupings = {(design.cells, design.allocation): Grouping.of(result, design) for design in designs}
    families = {key: groups_text(plant.parts, each.part_families, problem.cells) for key, each in groupings.items()}
    table = pd.DataFrame(
        {
            "Set": [run.name for run in sweep.runs],
            "Weights": [weights_text(run.weights) for run in sweep.runs],
            "Seed": [run.seed for run in sweep.runs],
            "Closeness": [design.closeness for design in designs],
            **objective_columns(plant, values, problem.cells),
            "Generation found": pd.array([run.generation for run in sweep.runs], "Int64"),
            "Machine cells": [groups_text(plant.machines, design.labels, problem.cells) for design in designs],
            "Part families": [families[design.cells, design.allocation] for design in designs],
            **raw_columns(values),
        }
    )
    unused = ["Seed"] * sweep.reranked + ["Generation found"] * (sweep.method != "paper")
    return table.drop(columns=unused)


def cell_counts(result: Result, series: Series) -> pd.DataFrame:
    plant, rows = result.problem.cell_plant, []
    for step in series.steps:
        row: dict[str, object] = {"Number of cells": step.value, "Note": step.note}
        if step.cells is not None:
            grouping = Grouping.of(result, step.cells, series.weights, step.allocation)
            row |= _measured(grouping) | {
                EFFICACY: rivals.best_efficacy(grouping.plant, grouping.labels),
                IN_ONE_CELL: 100 * grouping.in_one_cell,
            }
        rows.append(row)
    columns = ["Number of cells", *measure_headings(plant), EFFICACY, IN_ONE_CELL, "Note", "Cells"]
    return pd.DataFrame(rows, columns=columns)


def budget_curve(result: Result, series: Series) -> pd.DataFrame:
    rows = []
    for step in series.steps:
        row: dict[str, object] = {"Most relocations": step.value, "Note": step.note}
        if step.cells is not None:
            grouping = Grouping.of(result, step.cells, series.weights, step.allocation)
            # Not `score`: a design past the result's own budget would count as breaking a rule.
            closeness, moves = result.yardstick.closeness(grouping.values, series.weights), grouping.relocations
            row |= _measured(grouping) | {
                "Machines moved": len(moves),
                "Move list": moves_text(moves, most=len(moves)),
                "Closeness": float(closeness),
            }
        rows.append(row)
    figures = ["Closeness", *measure_headings(result.problem.cell_plant)]
    return pd.DataFrame(rows, columns=["Most relocations", "Machines moved", *figures, "Note", "Move list", "Cells"])


def _measured(grouping: Grouping) -> dict[str, object]:
    columns = objective_columns(grouping.plant, grouping.values, len(grouping.cells))
    return {name: float(column[0]) for name, column in columns.items()} | {"Cells": cells_text(grouping.labels + 1)}
