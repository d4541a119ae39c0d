"""The main loop of Lee and Jeong's multi-objective genetic algorithm."""

from collections.abc import Callable, Iterator

import numpy as np

from moga_core.arrays import Floats, Labels
from moga_core.decide.topsis import Yardstick
from moga_core.engines.feasible import first_design
from moga_core.engines.paper.archive import Archive
from moga_core.engines.paper.operators import crossed, mutate, selected
from moga_core.engines.paper.settings import PaperSettings
from moga_core.engines.repair import Repair
from moga_core.model.labels import canonical, first_of_each
from moga_core.model.problem import Problem


def generations(
    problem: Problem,
    evaluate: Callable[[Labels], Floats],
    weights: Floats,
    settings: PaperSettings,
    archive: Archive,
    rng: np.random.Generator,
) -> Iterator[int]:
    """Breed for as long as the caller asks, giving the number of each finished generation, from 0."""
    repair = Repair(problem)
    start = rng.integers(problem.cells, size=(settings.population, problem.size), dtype=np.int16)
    parents, mended = repair(start, rng)
    parents = parents[mended] if mended.any() else first_design(problem)[None]
    parents = parents[first_of_each(canonical(parents))]
    values = evaluate(parents)
    archive.see(parents, values, 0)
    generation = 0
    while True:
        yield generation
        generation += 1
        offspring = crossed(parents, settings.crossover, rng)
        mutate(offspring, settings.mutation, rng)
        offspring, mended = repair(offspring, rng)

        pool = np.concatenate((parents, offspring[mended]))
        pool = pool[first_of_each(canonical(pool))]
        newcomers = pool[len(parents) :]
        values = np.concatenate((values, evaluate(newcomers)))
        archive.see(newcomers, values[len(parents) :], generation)

        yardstick = Yardstick.of(archive.ideal, archive.anti_ideal, "vector", over=values)
        survivors = selected(values, yardstick, weights, settings.population, settings.front_share, rng)
        parents, values = pool[survivors], values[survivors]
