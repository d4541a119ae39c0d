"""Best blocks: the greatest grouping efficacy, with the number of cells free or within the rules."""

from dataclasses import dataclass

import numpy as np

from moga_core.arrays import Ints, Labels
from moga_core.engines.job import Job, OnProgress, ShouldStop
from moga_core.model.labels import canonical
from moga_core.model.measures import efficacy
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import whole
from moga_core.rivals.descent import Descent
from moga_core.rivals.families import Incidence, best_families, fit_families
from moga_core.rivals.genetic import evolve
from moga_core.rivals.regrouping import Held, regroup
from moga_core.rivals.similarity import Tree, squared_distances

_STAGE = "Best blocks"
_WORK = 1.2e8  # Trials x the size of the plant: a few seconds.
_MOST, _PER_MACHINE = 80_000, 3_000  # Trials.
# The annealing is reheated several times. It reports, and can be stopped, between steps.
_TEMPERATURES = np.tile(np.linspace(1.0, 0.05, 20), 5).tolist()
_GATHER_CHANCE = 0.4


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
    job.report(0.0, _STAGE)
    incidence = Incidence.of(plant)
    cells, score = _best_cut(plant, incidence, job)
    current, best = (Held(cells.copy(), np.array(score, dtype=np.int64)) for _ in range(2))
    size = len(plant.operations.parts) + len(plant.parts) + len(plant.machines)
    trials = min(_WORK / size, _MOST, _PER_MACHINE * len(plant.machines))
    for step, temperature in enumerate(_TEMPERATURES):
        if job.stopped():
            break
        job.report(step / len(_TEMPERATURES), _STAGE)
        regroup(
            *incidence, current, best, max(1, round(trials / len(_TEMPERATURES))), temperature, int(rng.integers(2**32))
        )
    job.report(1.0, _STAGE)
    labels = canonical(best.cells)
    families = best_families(plant, labels)
    return Blocks(efficacy(plant, labels, families), tuple((labels + 1).tolist()), tuple((families + 1).tolist()))


def blocks_within_rules(problem: Problem, job: Job) -> Labels:
    """The design of greatest `best_efficacy` found among those that obey the rules."""
    plant, count, sizes = problem.cell_plant, problem.cells, np.bincount(problem.units)
    parts, units = plant.operations.parts, problem.units[plant.operations.machines]
    incidence, fit_cells = Incidence.of(plant), Descent(problem)
    gather = Descent(problem, distances=squared_distances(plant))

    def improve(labels: Labels, rng: np.random.Generator) -> tuple[Labels, float]:
        """Fit families to the cells and cells to the families, in turn, while efficacy rises."""
        # A machine's own parts hold it where it is; gathering machines that are alike can shake it loose.
        if rng.random() < _GATHER_CHANCE:
            labels = gather(labels, rng)[0]
        inside, total = 0, 1
        while True:
            last, before = inside / total, labels
            families, (inside, total) = fit_families(incidence, labels.astype(np.int64), count, (inside, total))
            if inside / total > last:
                visits = np.bincount(families[parts] * len(sizes) + units, minlength=count * len(sizes))
                areas = np.outer(np.bincount(families, minlength=count), sizes)
                earnings = (inside + total) * visits.reshape(count, -1) - inside * areas
                labels = fit_cells(labels, rng, earnings)[0]
            if (labels == before).all():
                return labels, -inside / total

    # Finding a part for every cell is most of the work where cells are many and parts few.
    work = gather.work + 30 * len(parts) + (30 + count) * len(plant.parts) + count**3 / len(plant.parts)
    return evolve(problem, job, improve, work, _STAGE)


def _best_cut(plant: Plant, incidence: Incidence, job: Job) -> tuple[Ints, tuple[int, int]]:
    """The tree's best cut and its efficacy, from counts a tenth apart, until efficacy has fallen far."""
    tree, count, limit = Tree(plant), 1, min(len(plant.machines), len(plant.parts))
    best, most = tree.cut(1), fit_families(incidence, tree.cut(1), 1)[1]
    while (count := count + 1 + count // 10) <= limit and not job.stopped():
        cells = tree.cut(count)
        inside, total = fit_families(incidence, cells, count, most)[1]
        if inside * most[1] > most[0] * total:
            best, most = cells, (inside, total)
        elif 2 * inside * most[1] < most[0] * total:
            break
    return best, most
