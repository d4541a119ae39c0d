"""The rivals' objectives straight from their definitions, and plants with known cells."""

from dataclasses import replace
from itertools import product

import numpy as np

from moga_core.model.plant import Plant


def load_table(plant):
    """w_ij, a row for each machine."""
    table = np.zeros((len(plant.machines), len(plant.parts)))
    for j, volume in enumerate(plant.volumes):
        for step in range(plant.starts[j], plant.starts[j + 1]):
            table[plant.step_machines[step], j] += plant.piece_times[step] * volume
    return table if plant.available is None else table / plant.available[:, None]


def plain_variation(table, design):
    design = np.asarray(design)
    return sum(((table[design == c] - table[design == c].mean(axis=0)) ** 2).sum() for c in set(design))


def plain_efficacy(ones, design, families):
    inside = np.asarray(design)[:, None] == np.asarray(families)
    return (ones & inside).sum() / max((ones | inside).sum(), 1)


def plain_best_efficacy(ones, design):
    """Over every choice of families that gives a part to as many cells as can have one."""
    design, parts = np.asarray(design), ones.shape[1]
    cells = design.max() + 1
    choices = np.array(list(product(range(cells), repeat=parts)))
    covered = sum((choices == cell).any(axis=1).astype(int) for cell in range(cells))
    inside = design[:, None] == choices[covered == min(cells, parts)][:, None, :]
    return ((ones & inside).sum(axis=(1, 2)) / np.maximum((ones | inside).sum(axis=(1, 2)), 1)).max()


def numbered_lines(path):
    return [line for line in path.read_text(encoding="utf-8").splitlines() if line.strip() and line[0] != "#"]


def standard_table(path):
    """A standard 0/1 instance, read without the product's reader."""
    shape, *rows = ([int(word) for word in line.split()] for line in numbered_lines(path))
    ones = np.zeros(shape, dtype=bool)
    for machine, *parts in rows:
        ones[machine - 1, [part - 1 for part in parts]] = True
    return ones


def planted(seed, sizes, parts, strays):
    """A plant whose parts keep to one cell but for a share of stray steps, and those cells."""
    rng = np.random.default_rng(seed)
    cells = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    times = np.zeros((len(cells), parts))
    for j in range(parts):
        own = rng.permutation(np.flatnonzero(cells == j % len(sizes)))[: rng.integers(3, 7)]
        route = np.where(rng.random(len(own)) < strays, rng.integers(len(cells), size=len(own)), own)
        times[route, j] = rng.uniform(1, 9, len(route))
    return replace(Plant.from_matrix(times, rng.integers(20, 200, parts)), ordered=True), cells
