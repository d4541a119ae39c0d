"""Plain listing, for plants with few designs but too many units for tables: one cell, or nearly one each."""

from functools import partial

import numpy as np

from moga_core.arrays import Bools, Labels
from moga_core.engines.exact.archive import extreme_rows
from moga_core.engines.exact.rounds import STAGE
from moga_core.engines.feasible import first_design
from moga_core.engines.job import Job, Outcome
from moga_core.engines.threads import Halted, Workers
from moga_core.model.problem import Problem


def list_all(problem: Problem, job: Job) -> Outcome:
    try:
        with Workers(job, STAGE) as workers:
            labels = workers.call(partial(_designs, problem, workers.halt))
            if not len(labels):
                first_design(problem)  # Raises, naming the rules that clash.
            extremes = labels[extreme_rows(workers.call(partial(problem.evaluate, labels)))]
            if problem.budget is not None:
                allowed = np.zeros(len(labels), dtype=bool)
                for row, design in enumerate(labels):
                    workers.fraction = row / len(labels)
                    workers.check()
                    allowed[row] = problem.relocated(design).sum() <= problem.budget
                labels = labels[allowed] if allowed.any() else first_design(problem)[None]
    except Halted:
        only = first_design(problem)[None]
        return Outcome(labels=only, extremes=only, stopped=True)
    return Outcome(labels=labels, extremes=extremes, proven=True, designs=len(labels))


def _designs(problem: Problem, halt: Bools) -> Labels:
    """Every design under the rules without the budget, grown a unit at a time."""
    sizes = np.bincount(problem.units).tolist()
    labels = np.zeros((1, len(sizes)), dtype=np.int16)
    held = np.zeros((1, problem.cells), dtype=np.int16)
    unplaced = problem.size
    for unit, size in enumerate(sizes):
        unplaced -= size
        lack = np.maximum(problem.min_size - held, 0)
        empty = held == 0
        fits = (held + size <= problem.max_size) & (not halt[0])
        fits[:, 1:] &= ~empty[:, :-1]
        fits &= np.minimum(lack, size) >= lack.sum(axis=1, keepdims=True) - unplaced
        fits &= empty >= empty.sum(axis=1, keepdims=True) - (len(sizes) - unit - 1)
        for other in problem.conflicts[problem.conflicts[:, 1] == unit, 0]:
            fits[np.arange(len(labels)), labels[:, other]] = False
            fits &= other != unit
        rows, cells = np.nonzero(fits)
        labels, held = labels[rows], held[rows]
        labels[:, unit] = cells
        held[np.arange(len(rows)), cells] += size
    return labels[:, problem.units]
