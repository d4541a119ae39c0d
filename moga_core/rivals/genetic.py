"""The genetic algorithm that the rivals share: one population, bred for one objective."""

from collections.abc import Callable, Iterable
from itertools import chain

import numpy as np

from moga_core.arrays import Labels
from moga_core.engines.feasible import first_design
from moga_core.engines.job import Job
from moga_core.engines.repair import Repair
from moga_core.model.labels import canonical, match_cells
from moga_core.model.problem import Problem
from moga_core.rivals.similarity import Tree

# Takes a design that obeys the rules; gives an improved one that also does, and its cost.
Improve = Callable[[Labels, np.random.Generator], tuple[Labels, float]]

_WORK = 1.6e9  # In the steps of `Descent.work`: a few seconds.
_FEWEST, _MOST, _PER_MACHINE = 12, 2_000, 50  # Evaluations.
_CROSSOVER = 0.7
_FAILED_REPAIR = 4  # Evaluations charged for one: it has tried for far longer than one that works.


def evolve(
    problem: Problem, job: Job, improve: Improve, work: float, stage: str, founders: Iterable[Labels] = ()
) -> Labels:
    """The best design bred. Each child is repaired and improved, and replaces the worst if it is better.

    `work` is what one call of `improve` takes. `founders` join the random first generation.
    """
    first, repair, rng = first_design(problem), Repair(problem), np.random.default_rng(job.seed)
    affordable = max(min(_WORK / work, _MOST, _PER_MACHINE * problem.size), _FEWEST)
    evaluations = max(1, round(job.effort * affordable))
    size = max(2, round(0.7 * evaluations**0.5))
    # On large plants few children can be afforded, and random starts alone fall well short of a clustering.
    given = chain([Tree(problem.cell_plant).cut(problem.cells).astype(np.int16), first], founders)
    population: list[Labels] = []
    costs: list[float] = []
    spent = born = 0
    while spent < evaluations and not job.stopped():
        job.report(spent / evaluations, stage)
        child = next(given, None)
        if child is None and (born < size or not population):
            child = rng.integers(problem.cells, size=problem.size, dtype=np.int16)
        elif child is None:
            child = _offspring(problem, population, costs, rng)
        repaired, mended = repair(child[None], rng)
        born += 1
        spent += 1 if mended[0] else _FAILED_REPAIR
        if not mended[0]:
            continue
        child, cost = improve(repaired[0], rng)
        child = canonical(child)
        if population and (np.array(population) == child).all(axis=1).any():
            continue
        if len(population) < size:
            population.append(child)
            costs.append(cost)
        elif cost <= costs[worst := int(np.argmax(costs))]:
            population[worst], costs[worst] = child, cost
    job.report(1.0, stage)
    return population[int(np.argmin(costs))] if population else first


def _offspring(problem: Problem, population: list[Labels], costs: list[float], rng: np.random.Generator) -> Labels:
    """Parents are the winners of tournaments of two. A child that is not crossed is always mutated."""
    mother, father = (
        population[min(pair, key=costs.__getitem__)] for pair in rng.integers(len(population), size=(2, 2)).tolist()
    )
    child = mother.copy()
    if rng.random() < _CROSSOVER:
        # Cell numbers mean nothing, so the child inherits whole cells, in the place of the most alike.
        inherited = (rng.random(problem.cells) < rng.random())[father]
        child[inherited] = match_cells(father, mother)[father[inherited]]
    if (child == mother).all() or (canonical(child) == father).all():
        _mutate(child, problem.cells, rng)
    return child


def _mutate(child: Labels, cells: int, rng: np.random.Generator) -> None:
    """Send a few machines anywhere, or deal out anew the machines of two or three cells."""
    if rng.random() < 0.5:
        strays = rng.integers(len(child), size=rng.integers(1, 7))
        child[strays] = rng.integers(cells, size=len(strays))
    else:
        chosen = rng.permutation(cells)[: rng.integers(2, 4)]
        dealt = (child[:, None] == chosen).any(axis=1)
        child[dealt] = rng.choice(chosen, dealt.sum(), p=rng.dirichlet(np.ones(len(chosen))))
