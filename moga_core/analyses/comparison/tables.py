"""The tables of a comparison."""

import numpy as np
import pandas as pd

from moga_core.analyses.comparison.scores import Comparison
from moga_core.decide.weights import PAPER_SETS
from moga_core.designs.conclusions import weights_text
from moga_core.designs.design_tables import cells_text, objective_columns, raw_columns
from moga_core.designs.differences import is_today, placed_differently
from moga_core.designs.grouping import Grouping
from moga_core.designs.units import IN_ONE_CELL
from moga_core.model.labels import labels_of


def ranking(comparison: Comparison) -> pd.DataFrame:
    table = _designs(comparison, slice(comparison.ranked))
    table.insert(0, "Rank", comparison.ranks())
    table.insert(2, "Closeness", [design.closeness for design in comparison.designs[: comparison.ranked]])
    return table


def rule_breakers(comparison: Comparison) -> pd.DataFrame:
    table = _designs(comparison, slice(comparison.ranked, None))
    table.insert(1, "Rule broken", [" ".join(design.broken) for design in comparison.designs[comparison.ranked :]])
    return table


def every_design(comparison: Comparison) -> pd.DataFrame:
    """The ranking, followed by the designs that break a rule."""
    return pd.concat([ranking(comparison), rule_breakers(comparison)])


def dominance(comparison: Comparison) -> pd.DataFrame:
    names = np.array(comparison.names[: comparison.ranked], dtype=object)
    beats = comparison.dominates[: comparison.ranked, : comparison.ranked]
    return pd.DataFrame(
        {
            "Design": names,
            "Dominates": ["; ".join(names[row]) for row in beats],
            "Is dominated by": ["; ".join(names[column]) for column in beats.T],
        }
    )


def ranks_by_set(comparison: Comparison) -> pd.DataFrame:
    ranks = {f"Set {name} ({weights_text(weights)})": comparison.ranks(weights) for name, weights in PAPER_SETS.items()}
    return pd.DataFrame({"Design": comparison.names[: comparison.ranked], **ranks})


def own_objectives(comparison: Comparison) -> pd.DataFrame:
    names = comparison.names[: comparison.ranked]
    winners = {objective.split(" (")[0].lower(): comparison.winners(objective) for objective in comparison.own_scores}
    best_on = [", ".join(objective for objective, won in winners.items() if name in won) for name in names]
    return pd.DataFrame({"Design": names, **comparison.own_scores, "Best on": best_on})


def printed(comparison: Comparison) -> pd.DataFrame:
    """The paper's own figures beside the formulas' on the reconstructed plant."""
    rows = []
    for design in comparison.printed:
        values = comparison.result.problem.evaluate(labels_of(design.cells))[0]
        row: dict[str, object] = {"Design": design.name}
        for place, (theirs, ours) in enumerate(zip(design.objectives, values, strict=True), 1):
            row |= {f"F{place} printed": theirs, f"F{place} here": ours}
        rows.append(row | {"Generation": design.generation, "Marked as beating": design.wins})
    return pd.DataFrame(rows).astype({"Generation": "Int64"})


def difference(first: Grouping, second: Grouping, names: tuple[str, str]) -> pd.DataFrame:
    """Machine by machine, those that are placed differently first. Each design's cells have their own names."""
    problem = first.problem
    differs = np.isin(np.arange(problem.size), placed_differently(first, second))
    sides = [
        np.where(problem.bought & is_today(side), "", [side.name(label) for label in side.labels])
        for side in (first, second)
    ]
    table = pd.DataFrame(
        {
            "Machine": problem.cell_plant.machines,
            f"First: {names[0]}": sides[0],
            f"Second: {names[1]}": sides[1],
            "Differs": np.where(differs, "yes", ""),
        }
    )
    return table.iloc[np.argsort(~differs, kind="stable")]


def _designs(comparison: Comparison, rows: slice) -> pd.DataFrame:
    designs, values, groupings = comparison.designs[rows], comparison.values[rows], comparison.groupings[rows]
    problem = comparison.result.problem
    moved = {} if problem.today is None else {"Machines changing cell": [len(each.relocations) for each in groupings]}
    return pd.DataFrame(
        {
            "Design": comparison.names[rows],
            IN_ONE_CELL: [100 * each.in_one_cell for each in groupings],
            **objective_columns(problem.cell_plant, values, np.array([max(design.cells) for design in designs])),
            **moved,
            **raw_columns(values),
            "Cells": [cells_text(design.cells) for design in designs],
        }
    )
