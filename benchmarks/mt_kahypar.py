"""The peer for F1: Mt-KaHyPar, whose connectivity objective (km1) is F1 with parts as nets."""

import time
from functools import cache
from typing import Any

import mtkahypar
import numpy as np

from moga_core.arrays import Labels
from moga_core.model.problem import Problem

_RUNS = 3


def fewest_moves(problem: Problem, threads: int) -> tuple[float, float]:
    """The least F1 of three runs at its highest quality, and their seconds. Volumes must be whole numbers."""
    library, (starts, machines, weights) = _library(threads), problem.nets
    nets = [net.tolist() for net in np.split(machines, starts[1:-1])]
    designs, seconds = [], 0.0
    for seed in range(_RUNS):
        mtkahypar.set_seed(seed)
        context = library.context_from_preset(mtkahypar.PresetType.HIGHEST_QUALITY)
        context.set_partitioning_parameters(problem.cells, 0.0, mtkahypar.Objective.KM1)
        context.set_individual_target_block_weights([problem.max_size] * problem.cells)
        context.logging = False
        sizes, volumes = [1] * problem.size, weights.astype(np.int64).tolist()
        hypergraph = library.create_hypergraph(context, problem.size, len(nets), nets, sizes, volumes)
        started = time.perf_counter()
        cells = hypergraph.partition(context).get_partition()
        seconds += time.perf_counter() - started
        designs.append(_filled(problem, np.array(cells, np.int16)))
    return float(problem.evaluate(designs)[:, 0].min()), seconds


@cache
def _library(threads: int) -> Any:
    return mtkahypar.initialize(threads, False)


def _filled(problem: Problem, labels: Labels) -> Labels:
    """It knows no least size, so each undersized cell takes, one by one, the machines that cost it least."""
    starts, machines, weights = problem.nets
    nets = np.repeat(np.arange(len(weights)), np.diff(starts))
    while (sizes := np.bincount(labels, minlength=problem.cells)).min() < problem.min_size:
        short, held = sizes.argmin(), np.zeros((len(weights), problem.cells), np.int16)
        np.add.at(held, (nets, labels[machines]), 1)
        change = weights[nets] * ((held[nets, short] == 0) * 1 - (held[nets, labels[machines]] == 1))
        costs = np.bincount(machines, change, problem.size)
        labels[np.where(sizes[labels] > problem.min_size, costs, np.inf).argmin()] = short
    assert sizes.max() <= problem.max_size
    return labels
