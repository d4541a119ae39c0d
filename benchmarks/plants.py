"""Synthetic plants for the benchmarks."""

import math
from dataclasses import replace
from typing import Literal, get_args

import numpy as np

from moga_core.arrays import starts_of
from moga_core.model.plant import Plant

Kind = Literal["families", "unstructured", "skewed"]
KINDS: tuple[Kind, ...] = get_args(Kind)
_FAMILY_SIZE = 8


def synthetic_plant(
    machines: int, parts: int, seed: int = 0, kind: Kind = "families", groups: int = 0, astray: float = 0.15
) -> Plant:
    """A plant with ordered routes of two to seven steps.

    With "families", a part's steps lie in one hidden group of machines, but for the share that goes `astray`.
    Unless their number is given, groups have about eight machines. "unstructured" has no groups. "skewed" has
    groups, and volumes and machine speeds that span orders of magnitude.
    """
    rng = np.random.default_rng(seed)
    groups = 1 if kind == "unstructured" else groups or max(min(machines, 3), round(machines / _FAMILY_SIZE))
    sizes = 1 + rng.multinomial(machines - groups, np.full(groups, 1 / groups))
    lengths = rng.integers(2, 8, parts)
    family = np.repeat(rng.integers(groups, size=parts), lengths)
    steps = starts_of(sizes)[family] + rng.integers(sizes[family])
    strays = rng.random(len(steps)) < astray
    steps[strays] = rng.integers(machines, size=strays.sum())
    times = rng.uniform(0.5, 10, len(steps)).round(1)
    volumes = rng.integers(10, 200, parts).astype(np.float64)
    if kind == "skewed":
        times *= rng.lognormal(0, 0.8, machines)[steps]
        volumes = np.ceil(rng.lognormal(3, 1.5, parts))
    return Plant(
        machines=tuple(f"M{i + 1}" for i in range(machines)),
        parts=tuple(f"P{j + 1}" for j in range(parts)),
        volumes=volumes,
        starts=starts_of(lengths),
        step_machines=rng.permutation(machines)[steps],
        step_times=times,
        ordered=True,
        name=f"synthetic {machines} x {parts:,}, {kind}",
    )


def job_shop(machines: int, parts: int, families: int, seed: int = 0, load: float = 0.75) -> Plant:
    """Work centres of about three identical machines, under even sharing loaded to about `load`.

    Each family has a route through four to six work centres. A part skips some of its steps, and now and then adds one.
    """
    rng = np.random.default_rng(seed)
    centres = max(machines // 3, 6)
    popularity = rng.dirichlet(np.full(centres, 3.0))
    routes = [np.sort(rng.choice(centres, rng.integers(4, 7), replace=False, p=popularity)) for _ in range(families)]
    steps = []
    for part in range(parts):
        route = routes[part % families]
        route = route[(rng.random(len(route)) < 0.85) | (np.arange(len(route)) < 2)]
        route = np.union1d(route, rng.integers(centres, size=int(rng.random() < 0.15)))
        steps += [(f"P{part + 1}", f"W{centre + 1}", round(rng.uniform(0.5, 7), 2)) for centre in route]
    plant = Plant.from_steps(steps, {f"P{part + 1}": math.ceil(rng.lognormal(3.8, 1)) for part in range(parts)})
    counts = np.ones(len(plant.machines), dtype=int)
    while counts.sum() < machines:
        counts[(plant.loads / counts).argmax()] += 1
    plant = plant.with_counts(dict(zip(plant.machines, counts.tolist(), strict=True)))
    available = np.maximum(plant.loads.mean() / load, plant.loads / 0.95).round()
    return replace(plant, available=available, name=f"job shop {machines} x {parts:,}")
