"""Moving machines by hand, in cells that stay where they are on the floor."""

from dataclasses import replace

import numpy as np

from moga_core.decide.result import Result
from moga_core.decide.weights import Weights
from moga_core.designs.grouping import Grouping
from moga_core.model.design import Design
from moga_core.model.labels import labels_of


def moved(grouping: Grouping, machine: int, slot: int) -> Grouping:
    """The layout with one machine in another cell. Every cell keeps its name."""
    slots = np.array(grouping.slots)[grouping.labels]
    slots[machine] = slot
    labels, kept = labels_of(slots.tolist()), list(dict.fromkeys(slots.tolist()))
    return Grouping(grouping.problem, labels, slots=kept, allocate=grouping.allocate)


def scored(result: Result, grouping: Grouping, weights: Weights) -> Design:
    """Unlike `Result.score`, this does not move all the other machines to spare a fixed one."""
    design, problem = result.score(grouping.labels, weights), result.problem
    if design.broken or problem.today is None:
        return design
    stuck = np.flatnonzero(problem.fixed & (np.array(grouping.slots)[grouping.labels] != problem.today)).tolist()
    if not stuck:
        return design
    return replace(design, closeness=None, broken=(f"{problem.named(stuck)} must stay in today's cell.",))
