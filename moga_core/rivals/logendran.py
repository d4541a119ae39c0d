"""The Logendran-style method: rank order clustering, cut into cells, then improved move by move."""

from itertools import pairwise

import numpy as np

from moga_core.arrays import Ints, Labels
from moga_core.engines.feasible import first_design
from moga_core.engines.job import Job
from moga_core.engines.repair import Repair
from moga_core.model.labels import canonical
from moga_core.model.problem import Problem
from moga_core.rivals.descent import Descent
from moga_core.rivals.families import Incidence, Side

_WORK = 4e8  # In the steps of `Descent.work`.
_FEWEST, _MOST = 2, 30  # Starts.
_MOST_SORTS = 20
_STAGE = "Logendran-style"


def logendran(problem: Problem, job: Job) -> Labels:
    """The fewest moves from several starts, since the clustering depends on the parts' first order."""
    best, repair, rng = first_design(problem), Repair(problem), np.random.default_rng(job.seed)
    descent, incidence = Descent(problem, moves=1.0), Incidence.of(problem.cell_plant)
    work = descent.work + 400 * len(problem.cell_plant.operations.parts) + problem.cells * problem.size**2
    starts = max(1, round(job.effort * max(min(_WORK / work, _MOST), _FEWEST)))
    least = np.inf
    for start in range(starts):
        if job.stopped():
            break
        job.report(start / starts, _STAGE)
        volumes = problem.cell_plant.volumes
        parts = rng.permutation(len(volumes)) if start else np.argsort(-volumes, kind="stable")
        repaired, mended = repair(cut(problem, rank_order(incidence, parts))[None], rng)
        design, cost = descent(repaired[0] if mended[0] else best, rng)
        if cost < least:
            best, least = design, cost
    job.report(1.0, _STAGE)
    return canonical(best)


def rank_order(incidence: Incidence, parts: Ints) -> Ints:
    """King's order of machines: rows and columns, read as binary words, are sorted in turn until at rest."""
    machines = _sorted_by_word(incidence.machines, np.arange(len(incidence.machines.starts) - 1), parts)
    for _ in range(_MOST_SORTS):
        parts = _sorted_by_word(incidence.parts, parts, machines)
        before, machines = machines, _sorted_by_word(incidence.machines, machines, parts)
        if (before == machines).all():
            break
    return machines


def cut(problem: Problem, order: Ints) -> Labels:
    """Of all cuts of an order of machines into cells of allowed sizes, the one with the fewest moves."""
    m, (starts, machines, weights) = problem.size, problem.nets
    nets = np.repeat(np.arange(len(weights)), np.diff(starts))
    places = np.sort(nets * m + np.argsort(order)[machines]) % m
    # F1 is least when cells keep most weight of the links between a net's machines that follow each other.
    linked = nets[1:] == nets[:-1]
    links = np.bincount((places[:-1] * m + places[1:])[linked], weights[nets[1:][linked]], m * m)
    kept = links.reshape(m, m)[::-1].cumsum(axis=0)[::-1].cumsum(axis=1)  # By first and last place of a cell.

    longest = min(problem.max_size, m - (problem.cells - 1) * problem.min_size)
    lasts = np.arange(m)
    firsts = lasts[:, None] + 1 - np.arange(problem.min_size, longest + 1)
    worth = np.where(firsts >= 0, kept[firsts.clip(0), lasts[:, None]], -np.inf)
    firsts = firsts.clip(0)
    most = np.concatenate(([0.0], np.full(m, -np.inf)))  # By the number of machines placed so far.
    choices = []
    for _ in range(problem.cells):
        options = most[firsts] + worth
        chosen = options.argmax(axis=1)
        most = np.concatenate(([-np.inf], options[lasts, chosen]))
        choices.append(firsts[lasts, chosen])
    labels, end = np.empty(m, dtype=np.int16), m
    for cell, first in enumerate(reversed(choices)):
        labels[order[first[end - 1] : end]] = cell
        end = first[end - 1]
    return labels


def _sorted_by_word(side: Side, order: Ints, across: Ints) -> Ints:
    """`order` by falling binary word. A word is written as the places of its ones, so zeros cost nothing."""
    width = len(across)
    owners = np.repeat(np.arange(len(order)), np.diff(side.starts))
    places = np.sort(owners * width + np.argsort(across)[side.visits]) % width
    digits = (width - places).astype(">u4").tobytes()
    words = [digits[start:end] for start, end in pairwise((4 * side.starts).tolist())]
    return np.array(sorted(order.tolist(), key=words.__getitem__, reverse=True))
