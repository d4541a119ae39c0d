"""Random numbers for the planners' kernels. Each run owns its state, so threads cannot change a plan."""

import math

import numpy as np
from numpy.typing import NDArray

from moga_core.arrays import Ints
from moga_core.compiled import inlined, signed

Stream = NDArray[np.uint64]


def streams(generator: np.random.Generator, count: int) -> list[Stream]:
    """The states of so many runs, each on a cache line of its own."""
    return [generator.integers(1, 2**63, 16, dtype=np.uint64) for _ in range(count)]


@inlined
def below(stream: Stream, limit: int) -> int:
    """A whole number from 0 to `limit` - 1, from the high bits of Knuth's linear congruential generator."""
    stream[8] = stream[8] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return signed(((stream[8] >> np.uint64(32)) * np.uint64(limit)) >> np.uint64(32))


@inlined
def allowance(stream: Stream, temperature: float) -> float:
    """The greatest rise in cost that the Metropolis rule accepts this time."""
    return -temperature * math.log((below(stream, 1 << 30) + 1) / (1 << 30))


@inlined
def perturb(order: Ints, stream: Stream) -> None:
    """Swap two entries, reverse the stretch between them, or take the one to the other's place."""
    one, other, kind = below(stream, len(order)), below(stream, len(order)), below(stream, 4)
    step = 1 if one < other else -1
    if kind == 0:
        for k in range(one, other, step):
            order[k], order[k + step] = order[k + step], order[k]
        return
    for k in range((abs(other - one) + 1) // 2 if kind == 1 else 1):
        order[one + k * step], order[other - k * step] = order[other - k * step], order[one + k * step]
