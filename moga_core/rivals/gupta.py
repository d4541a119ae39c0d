"""The Gupta-style method: one population for moves, and one for load variation part by part."""

import numpy as np

from moga_core.arrays import Floats, Labels
from moga_core.engines.job import Job
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.rivals.descent import Descent
from moga_core.rivals.genetic import evolve
from moga_core.rivals.similarity import squared_distances


def gupta(problem: Problem, job: Job) -> tuple[Labels, Labels]:
    """The best design found for moves between cells, and the best for `load_variation`."""
    plant = problem.cell_plant
    variation = Descent(problem, distances=squared_distances(plant, _operation_loads(plant)))
    moves = Descent(problem, moves=1.0)
    even = evolve(problem, job.part(0.0, 0.3), variation, variation.work, "Gupta-style: load variation")
    # Machines that share parts help both objectives, so each population is offered the other's best.
    close = evolve(problem, job.part(0.3, 1.0), moves, moves.work, "Gupta-style: moves", [even])
    both = (even, close)
    return (
        both[int(problem.evaluate(both)[:, 0].argmin())],
        min(both, key=lambda design: load_variation(plant, design)),
    )


def load_variation(plant: Plant, labels: Labels) -> float:
    """Over all machines and parts, the sum of (the part's load on the machine - its cell's mean) squared."""
    operations, loads = plant.operations, _operation_loads(plant)
    sizes = np.bincount(labels)
    keys = operations.parts * len(sizes) + labels[operations.machines]
    visits, visit, used = np.unique(keys, return_inverse=True, return_counts=True)
    machines = sizes[visits % len(sizes)]
    means = np.bincount(visit, loads, len(visits)) / machines
    return float(np.square(loads - means[visit]).sum() + ((machines - used) * np.square(means)).sum())


def _operation_loads(plant: Plant) -> Floats:
    parts, machines, times = plant.operations
    work = times * plant.volumes[parts]
    return work if plant.available is None else work / plant.available[machines]
