"""The peer for plants with work centres: CP-SAT, on the fewest moves with no part split."""

import math

import numpy as np
from ortools.sat.python import cp_model

from moga_core.model.problem import Problem

_PARTS_OF_A_MACHINE = 10**6  # Work is counted in whole millionths of a machine's limit, and rounded down.


def fewest_moves(problem: Problem, threads: int, seconds: float) -> tuple[float, bool]:
    """The least F1 found, and whether that is proven. The machines of a work centre must be identical."""
    plant, cells, model = problem.cell_plant, range(problem.cells), cp_model.CpModel()
    firsts, sizes = np.unique(plant.work_centres.first, return_counts=True)
    held = {
        i: [model.new_int_var(0, n, "") for _ in cells] for i, n in zip(firsts.tolist(), sizes.tolist(), strict=True)
    }
    work: dict[int, list[list[cp_model.LinearExpr]]] = {i: [[] for _ in cells] for i in held}
    moves = []
    for part, volume in enumerate(plant.volumes.tolist()):
        visits = [model.new_bool_var("") for _ in cells]
        for step in range(plant.starts[part], plant.starts[part + 1]):
            i, places = int(plant.step_machines[step]), [model.new_bool_var("") for _ in cells]
            share = plant.piece_times[step] * volume / (problem.load_limits[i] * plant.capacities[i])
            model.add_exactly_one(places)
            for cell in cells:
                model.add_implication(places[cell], visits[cell])
                model.add(held[i][cell] >= places[cell])
                work[i][cell].append(math.floor(share * _PARTS_OF_A_MACHINE) * places[cell])
        model.add_bool_or(visits)
        moves.append(round(volume) * (sum(visits) - 1))
    for i, size in zip(held, sizes.tolist(), strict=True):
        model.add(sum(held[i]) == size)
        for cell in cells:
            model.add(sum(work[i][cell]) <= _PARTS_OF_A_MACHINE * held[i][cell])
    for cell in cells:
        model.add_linear_constraint(sum(each[cell] for each in held.values()), problem.min_size, problem.max_size)
    model.minimize(sum(moves))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    status = solver.solve(model)
    return solver.objective_value if status in (
        cp_model.OPTIMAL,
        cp_model.FEASIBLE,
    ) else math.nan, status == cp_model.OPTIMAL
