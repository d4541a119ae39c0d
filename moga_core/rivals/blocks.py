"""Best blocks: the greatest grouping efficacy, with the number of cells free or within the rules."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from moga_core.arrays import Floats, Ints, Labels
from moga_core.engines.job import Job, OnProgress, ShouldStop
from moga_core.model.labels import canonical
from moga_core.model.measures import efficacy
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import whole
from moga_core.rivals.descent import Descent
from moga_core.rivals.families import Incidence, best_families, fit_families
from moga_core.rivals.genetic import evolve
from moga_core.rivals.regrouping import regroup

_STAGE = "Best blocks"
_WORK = 1.2e8  # Trials x the size of the plant: a few seconds.
_FEWEST, _MOST, _PER_MACHINE = 100, 60_000, 2_000  # Trials.
_STEPS = 100  # Between which progress is reported and a stop is noticed.


@dataclass(frozen=True)
class Blocks:
    """Each machine's cell and each part's family, counted from 1 in the order of first machines."""

    efficacy: float
    cells: tuple[int, ...]
    families: tuple[int, ...]


def best_blocks(
    plant: Plant, *, seed: int = 0, progress: OnProgress | None = None, stop: ShouldStop | None = None
) -> Blocks:
    """The greatest efficacy found over any number of cells, each with a machine and a part."""
    job, rng = Job(progress=progress, stop=stop), np.random.default_rng(whole(seed, "The seed", 0))
    incidence = Incidence.of(plant)
    best = _best_cut(plant, incidence, job)
    if len(plant.operations.parts):
        size = len(plant.operations.parts) + len(plant.parts) + len(plant.machines)
        trials = max(min(_WORK / size, _MOST, _PER_MACHINE * len(plant.machines)), _FEWEST)
        current = best.copy()
        for step in range(_STEPS):
            if job.stopped():
                break
            job.report(step / _STEPS, _STAGE)
            heat = 1.0 * (1 - step % 20 / 20)
            regroup(*incidence, current, best, round(trials / _STEPS), heat, int(rng.integers(2**32)))
    job.report(1.0, _STAGE)
    labels = canonical(best)
    families = best_families(plant, labels)
    return Blocks(
        efficacy(plant, labels, families), tuple((labels + 1).tolist()), tuple((families + 1).tolist())
    )


def blocks_within_rules(problem: Problem, job: Job) -> Labels:
    """The design of greatest `best_efficacy` found among those that obey the rules."""
    plant, count = problem.plant, problem.cells
    incidence, descent, sizes = Incidence.of(plant), Descent(problem), np.bincount(problem.units)
    parts, units = plant.operations.parts, problem.units[plant.operations.machines]

    def improve(labels: Labels, rng: np.random.Generator) -> tuple[Labels, float]:
        """Fit families to the cells and cells to the families, in turn, while efficacy rises."""
        inside, total = 0, 1
        while True:
            last = inside / total
            families, (inside, total) = fit_families(
                incidence, labels.astype(np.int64), count, (inside, total)
            )
            if inside / total <= last:
                return labels, -inside / total
            visits = np.bincount(families[parts] * len(sizes) + units, minlength=count * len(sizes))
            areas = np.outer(np.bincount(families, minlength=count), sizes)
            before = labels
            labels = descent(labels, rng, (inside + total) * visits.reshape(count, -1) - inside * areas)[0]
            if (labels == before).all():
                return labels, -inside / total

    founder = _cut(_tree(plant), count).astype(np.int16)
    work = descent.work + 40 * (len(parts) + len(plant.parts))
    return evolve(problem, job, improve, work, _STAGE, [founder])


def _best_cut(plant: Plant, incidence: Incidence, job: Job) -> Ints:
    """The best of the tree's cuts, tried at counts about a tenth apart while efficacy is near its best."""
    tree, limit = _tree(plant), min(len(plant.machines), len(plant.parts))
    best, most, count = _cut(tree, 1), 0.0, 1
    while count <= limit and not job.stopped():
        cells = _cut(tree, count)
        inside, total = fit_families(incidence, cells, count)[1]
        if inside / total > most:
            best, most = cells, inside / total
        elif inside / total < most / 2:
            break
        count += 1 + count // 10
    return best


def _tree(plant: Plant) -> Floats:
    """Machines joined by average linkage on the share of their parts that they have in common."""
    if len(plant.machines) == 1:
        return np.empty((0, 4))
    parts, machines, _ = plant.operations
    table = sparse.csr_array(
        (np.ones(len(parts)), (machines, parts)), (len(plant.machines), len(plant.parts))
    )
    both = (table @ table.T).toarray()
    either = both.diagonal()[:, None] + both.diagonal() - both
    return hierarchy.linkage(squareform(1 - both / np.maximum(either, 1), checks=False), "average")


def _cut(tree: Floats, count: int) -> Ints:
    """Exactly `count` cells, even where joins tie: the joins are ranked in place of their heights."""
    if count == 1 or count > len(tree):
        return np.arange(len(tree) + 1, dtype=np.int64) % count
    ranked = tree.copy()
    ranked[:, 2] = np.arange(len(tree))
    return hierarchy.fcluster(ranked, len(tree) - count + 0.5, "distance").astype(np.int64) - 1
