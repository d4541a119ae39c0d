"""Synthetic plants for the benchmarks."""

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
