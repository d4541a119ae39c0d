"""Tables of a comparison."""

import numpy as np
import pandas as pd

from moga_core.analysis.comparison import OURS, Comparison
from moga_core.analysis.conclusions import weights_text
from moga_core.decide.weights import PAPER_SETS
from moga_core.model.labels import labels_of
from moga_core.reports.design_tables import matched_cells_text, objective_columns, raw_columns


def ranking(comparison: Comparison) -> pd.DataFrame:
    table = _designs(comparison, slice(comparison.ranked))
    table.insert(0, "Rank", comparison.ranks())
    table.insert(2, "Closeness", [design.closeness for design in comparison.designs[: comparison.ranked]])
    return table


def rule_breakers(comparison: Comparison) -> pd.DataFrame:
    table = _designs(comparison, slice(comparison.ranked, None))
    table.insert(4, "Rule broken", [" ".join(design.broken) for design in comparison.designs[comparison.ranked :]])
    return table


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


def _designs(comparison: Comparison, rows: slice) -> pd.DataFrame:
    designs, values = comparison.designs[rows], comparison.values[rows]
    cells, ours = np.array([max(design.cells) for design in designs]), comparison.design(OURS).labels
    return pd.DataFrame(
        {
            "Design": comparison.names[rows],
            **objective_columns(comparison.result.problem.plant, values, cells),
            **raw_columns(values),
            "Cells": [matched_cells_text(design.labels, ours) for design in designs],
        }
    )
