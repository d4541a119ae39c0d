"""A problem without choices, for the methods that know none."""

from dataclasses import replace

import numpy as np

from moga_core.arrays import Labels
from moga_core.model.allocation import Allocation
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules

HOW_ALLOCATED = (
    "The other methods and the paper's MOGA cannot deal out work centres or choose among machines. They group the "
    "plant as our recommendation routes it, with each cell's share of a work centre kept together. Their cells, like "
    "today's and your own, then get the best allocation that our search finds for them at the same weights."
)


def routed_problem(problem: Problem, labels: Labels, allocation: Allocation | None) -> Problem:
    """The plant as a design routes it, with its pools kept whole, under the same rules and over the same machines.

    Any design of it is one of `problem` too, under the same allocation.
    """
    if allocation is None:
        return problem
    plant = problem.routed(labels, allocation).plant
    if problem.today is not None and problem.bought.any():
        # Where the design puts a bought machine is no relocation.
        homes, names = problem.homes(labels)[labels], problem.today_names
        cells = [names[home] if home < len(names) else f"{max(names, key=len)} {home}" for home in homes]
        plant = replace(plant, current=tuple(np.where(problem.bought, cells, plant.current or ()).tolist()))
    rules = Rules(
        cells=problem.cells,
        min_size=problem.min_size,
        max_size=problem.max_size,
        together=[[plant.machines[i] for i in group] for group in problem.together],
        apart=[[plant.machines[i] for i in group] for group in problem.apart],
        fixed=[plant.machines[i] for i in np.flatnonzero(problem.fixed)],
        max_relocations=problem.budget,
        moves=problem.rules.moves,
        keep_whole=list(plant.work_centres),
    )
    return Problem(plant, rules, problem.extra)
