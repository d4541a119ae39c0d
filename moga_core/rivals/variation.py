"""The Gupta-style method: one population for moves, and one for load variation part by part."""

import numpy as np
from scipy import sparse

from moga_core.arrays import Floats, Labels
from moga_core.engines.job import Job
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.rivals.descent import Descent
from moga_core.rivals.genetic import evolve


def gupta(problem: Problem, job: Job) -> tuple[Labels, Labels]:
    """The best design found for moves between cells, and the best for `load_variation`."""
    moves = Descent(problem, moves=1.0)
    for_moves = evolve(problem, job.part(0.0, 0.5), moves, moves.work, "Gupta-style: moves")
    variation = Descent(problem, distances=_distances(problem.plant))
    stage = "Gupta-style: load variation"
    return for_moves, evolve(problem, job.part(0.5, 1.0), variation, variation.work, stage, [for_moves])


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


def _distances(plant: Plant) -> Floats:
    """The squared distance between each two machines' loads, part by part."""
    parts, machines, _ = plant.operations
    loads = sparse.csr_array(
        (_operation_loads(plant), (machines, parts)), (len(plant.machines), len(plant.parts))
    )
    products = (loads @ loads.T).toarray()
    squares = products.diagonal()
    return np.maximum(squares[:, None] + squares - 2 * products, 0.0)
