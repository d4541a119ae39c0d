"""How one design differs from another."""

import numpy as np

from moga_core.arrays import Ints
from moga_core.designs.conclusions import trade_off
from moga_core.designs.grouping import Grouping
from moga_core.model.labels import match_cells
from moga_core.words import count, listing


def placed_differently(first: Grouping, second: Grouping) -> Ints:
    """The machines that two designs place differently. From today's layout, those are the move list's.

    Other designs' cells may differ in name alone, so they are paired up if that leaves fewer machines over.
    """
    by_name = np.flatnonzero(np.array(first.slots)[first.labels] != np.array(second.slots)[second.labels])
    if is_today(first) or is_today(second):
        return by_name[~first.problem.bought[by_name]]
    return min(
        by_name, np.flatnonzero(match_cells(second.labels, first.labels)[second.labels] != first.labels), key=len
    )


def is_today(grouping: Grouping) -> bool:
    today = grouping.problem.today
    return today is not None and np.array_equal(grouping.labels, today)


def change_text(before: Grouping, after: Grouping) -> str:
    """'places Saw and Mill differently, which cuts moves between cells by 40%'; empty for the very same design."""
    machines = [before.problem.cell_plant.machines[i] for i in placed_differently(before, after)]
    if not machines and np.allclose(before.values, after.values, rtol=1e-9, atol=0):
        return ""
    if not machines:
        change = "has the same cells but shares out the work differently"
    elif len(machines) <= 4:
        change = f"places {listing(machines)} differently"
    else:
        change = f"places {count(len(machines), 'machine')} differently"
    return f"{change}, which {trade_off(before, after)}"
