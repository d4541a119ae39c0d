"""Lead time by formula. It steers the search and sizes the simulation; no user sees its figures but the loads."""

import math
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats
from moga_core.compiled import inlined
from moga_core.flow.network import Network

FULL = 1 - 1e-9  # A load from here on is 100%, but for rounding.


@inlined
def pool_wait(work: float, squares: float, capacity: float, machines: int) -> float:
    """The mean hours in a pool's queue, by Sakasegawa's formula for Poisson arrivals. Infinite at a load of 100%.

        wait = squares / (2 work capacity) x load ^ (sqrt(2 (machines + 1)) - 1) / (1 - load)

    With one machine this is the Pollaczek-Khinchine formula, and exact.

    Args:
        work: The sum, over the pool's steps, of batches an hour x hours a batch.
        squares: The same sum of batches an hour x hours a batch squared x (1 + variation squared).
        capacity: The sum of the machines' speeds.
        machines: Their number.
    """
    if work <= 0.0:
        return 0.0
    if work >= FULL * capacity:
        return math.inf
    load = work / capacity
    return squares / (2.0 * work * capacity) * load ** (math.sqrt(2.0 * (machines + 1)) - 1.0) / (1.0 - load)


class Estimate(NamedTuple):
    """`hours` is the mean lead time of a piece, infinite if a pool is full. Overlap is left out."""

    hours: float
    # For each pool:
    loads: Floats
    waits: Floats
    visits: Floats  # By the average piece.
    relaxations: Floats  # Hours in which its queue forgets its past.
    # For each step, in hours on its pool's average machine:
    setups: Floats
    runs: Floats
    # For each lot:
    piece_shares: Floats
    moves: Floats


def estimate(network: Network) -> Estimate:
    machines = np.diff(network.pool_starts)
    capacities = np.add.reduceat(network.speeds, network.pool_starts[:-1])
    pools, rates = network.pools, network.rates[network.lots]

    def by_pool(values: Floats) -> Floats:
        return np.bincount(pools, values, len(machines)).astype(np.float64)

    follows_own = _family_shares(network)
    saved = network.setups * network.setup_saving
    full = network.setups + network.runs
    work = by_pool(rates * (full - follows_own * saved))
    mean_square = follows_own * (full - saved) ** 2 + (1 - follows_own) * full**2
    squares = by_pool(rates * mean_square) * (1 + network.variation**2)
    waits = np.array(list(map(pool_wait, work.tolist(), squares.tolist(), capacities.tolist(), machines.tolist())))
    # That of reflected Brownian motion, which a busy queue resembles: twice its variance over its drift squared.
    relaxations = 2 * squares / np.maximum(capacities - work, 1e-9) ** 2

    pieces = network.rates * network.sizes
    piece_shares = pieces / pieces.sum()
    visits = by_pool(piece_shares[network.lots])
    slowness = (machines / capacities)[pools]
    setups, runs = (network.setups - follows_own * saved) * slowness, network.runs * slowness
    moves = np.bincount(network.lots, network.moves_after, len(pieces)).astype(np.float64)
    hours = visits @ waits + piece_shares[network.lots] @ (setups + runs) + piece_shares @ moves * network.move_wait
    return Estimate(float(hours), work / capacities, waits, visits, relaxations, setups, runs, piece_shares, moves)


def _family_shares(network: Network) -> Floats:
    """For each step, its family's share of the batches at its pool: the chance that it follows one of its own."""
    rates = network.rates[network.lots]
    if network.setup_saving == 0:
        return np.zeros(len(rates))
    families = np.unique(network.families, return_inverse=True)[1]
    pairs = np.unique(network.pools * len(families) + families[network.lots], return_inverse=True)[1]
    at_pool = np.bincount(network.pools, rates)[network.pools]
    return np.divide(np.bincount(pairs, rates)[pairs], at_pool, out=np.zeros(len(rates)), where=at_pool > 0)
