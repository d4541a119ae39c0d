"""Tables about how the recommendation changes with the weights."""

import numpy as np
import pandas as pd

from moga_core.analyses.sensitivity.robustness import Robustness
from moga_core.decide.sensitivity import CLOSE_ENOUGH, together_shares
from moga_core.designs.conclusions import trade_off
from moga_core.designs.design_tables import cells_text, objective_columns
from moga_core.designs.differences import placed_differently
from moga_core.designs.units import AIMS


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

    rows = []
    for aim, weight, found in zip(AIMS, robustness.weights, robustness.ranges, strict=True):
        low = found.down.weight if found.down else 0
        high = found.up.weight if found.up else 1
        rows.append((aim, f"{weight:.1%}", span(low, high), span(*found.close)))
    headings = ["Aim", "Your weight", "Stays the best from", f"Stays within {CLOSE_ENOUGH} of the best from"]
    return pd.DataFrame(rows, columns=headings)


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
