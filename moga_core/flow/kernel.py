"""One run of the discrete-event simulation.

A pool serves first come, first served, so a batch's start is known the moment that it joins the queue: it is when the
first machine falls free. A step therefore needs one event, its arrival, and no queue is ever held as a list.

Each random number is a hash of the seed, the batch and the step. Two layouts that are run with one seed thus see the
same batches with the same luck, and what differs between them is the layout.
"""

import math
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.compiled import Struct, allocation_free, inlined, signed
from moga_core.flow.network import Network

FACTOR_BITS = 13  # Times on a machine are drawn from a table of 2 ** 13 equally likely factors.
BINS_AN_OCTAVE, OCTAVES = 128, 40  # Of the histogram of lead times.
COUNT, WAIT, SETUP, RUN = range(4)  # The columns of the tallies.
OUT_OF_ROOM = -1

BATCH = np.dtype(
    [
        ("luck", "u8"),
        ("lot", "i8"),
        ("step", "i8"),
        ("is_measured", "i8"),
        ("wait", "f8"),
        ("setup", "f8"),
        ("run", "f8"),
    ]
)
_ONE, _TWO, _THREE = np.uint64(1), np.uint64(2), np.uint64(3)
_GOLDEN, _MIX_1, _MIX_2 = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


class Schedule(NamedTuple):
    """What all runs of a simulation share. Batches that are released from `warm_up` to `horizon` are measured."""

    warm_up: float
    horizon: float
    last_release: float  # Later than the horizon, so that the last measured batches meet a busy shop.
    move_delay: float  # How long a move takes in the run. Lead times count the network's whole move wait.
    least_hours: float  # Where the histogram begins.
    cumulative_rates: Floats
    factors: Floats
    top_speeds: Floats  # Of each pool.


class State(NamedTuple):
    """What a run writes to. Events are a heap, and so are the machines of each pool."""

    batches: Struct
    event_times: Floats
    event_batches: Ints  # Beyond the heap's end stand the places in `batches` that are free.
    free_times: Floats
    free_machines: Ints
    last_families: Ints
    lot_tallies: Floats
    pool_tallies: Floats
    histogram: Floats  # Pieces, by their lead time.


def new_state(network: Network, room: int) -> State:
    """An empty shop, with room for so many batches at once."""
    machines = len(network.speeds)
    return State(
        batches=np.zeros(room, BATCH),
        event_times=np.zeros(room),
        event_batches=np.arange(room),
        free_times=np.zeros(machines),
        free_machines=np.arange(machines),
        last_families=np.full(machines, np.iinfo(np.int64).min),
        lot_tallies=np.zeros((len(network.rates), 4)),
        pool_tallies=np.zeros((len(network.pool_starts) - 1, 2)),
        histogram=np.zeros(BINS_AN_OCTAVE * OCTAVES),
    )


@allocation_free
def run(network: Network, schedule: Schedule, moves: Floats, state: State, seed: int) -> int:
    """Simulate until the shop is empty again. Returns the number of steps, or OUT_OF_ROOM."""
    times, order = state.event_times, state.event_batches
    total_rate = schedule.cumulative_rates[-1]
    stream = _hash(np.uint64(seed), 0)
    next_release, released, in_shop, steps = 0.0, 0, 0, 0
    while in_shop > 0 or next_release <= schedule.last_release:
        if next_release <= schedule.last_release and (in_shop == 0 or next_release < times[0]):
            if in_shop == len(order):
                return OUT_OF_ROOM
            luck = _hash(stream, released)
            _release(network, schedule, state.batches[order[in_shop]], luck, next_release)
            _rise(times, order, in_shop, next_release)
            in_shop += 1
            released += 1
            next_release -= math.log(_uniform(_hash(luck, 0))) / total_rate
        place = order[0]
        batch = state.batches[place]
        ready = _serve(network, schedule, state, batch, times[0])
        steps += 1
        if batch.step < network.starts[batch.lot + 1]:
            _sink(times, order, 0, in_shop, ready, place)
        else:
            _tally(network, schedule, state, batch, moves[batch.lot])
            in_shop -= 1
            _sink(times, order, 0, in_shop, times[in_shop], order[in_shop])
            order[in_shop] = place
    return steps


@inlined
def _release(network: Network, schedule: Schedule, batch: Struct, luck: np.uint64, now: float) -> None:
    rates = schedule.cumulative_rates
    target = _uniform(_hash(luck, 1)) * rates[-1]
    lot, left = 0, len(rates)
    while left > 1:
        half = left // 2
        if rates[lot + half - 1] < target:
            lot += half
        left -= half
    batch.luck, batch.lot, batch.step = luck, lot, network.starts[lot]
    batch.is_measured = schedule.warm_up <= now < schedule.horizon
    batch.wait, batch.setup, batch.run = 0.0, 0.0, 0.0


@inlined
def _serve(network: Network, schedule: Schedule, state: State, batch: Struct, now: float) -> float:
    """Give the batch to the machine that falls free first. Returns when the batch joins its next queue."""
    step, pool, family = batch.step, network.pools[batch.step], network.families[batch.lot]
    first = network.pool_starts[pool]
    machine, start = state.free_machines[first], max(now, state.free_times[first])
    slowness = _factor(network, schedule, batch, step) / network.speeds[machine]
    setup, running = network.setups[step] * slowness, network.runs[step] * slowness
    if state.last_families[machine] == family:
        setup *= 1.0 - network.setup_saving
    state.last_families[machine] = family
    end = start + setup + running
    _sink(state.free_times, state.free_machines, first, network.pool_starts[pool + 1] - first, end, machine)

    if network.overlaps_next[step]:
        running = max(running * network.transfer_shares[batch.lot], running - _head_start(network, schedule, batch))
    batch.wait += start - now
    batch.setup += setup
    batch.run += running
    batch.step += 1
    state.pool_tallies[pool, COUNT] += batch.is_measured
    state.pool_tallies[pool, WAIT] += batch.is_measured * (start - now)
    return start + setup + running + network.moves_after[step] * schedule.move_delay


@inlined
def _head_start(network: Network, schedule: Schedule, batch: Struct) -> float:
    """How long before this step's end the next may start, and never stand waiting for the last transfer batch."""
    step = batch.step + 1
    before_last = network.runs[step] * (1.0 - network.transfer_shares[batch.lot])
    hours = network.setups[step] * (1.0 - network.setup_saving) + before_last
    return hours * _factor(network, schedule, batch, step) / schedule.top_speeds[network.pools[step]]


@inlined
def _tally(network: Network, schedule: Schedule, state: State, batch: Struct, moves: float) -> None:
    if batch.is_measured:
        tallies = state.lot_tallies
        tallies[batch.lot, COUNT] += 1.0
        tallies[batch.lot, WAIT] += batch.wait
        tallies[batch.lot, SETUP] += batch.setup
        tallies[batch.lot, RUN] += batch.run
        hours = batch.wait + batch.setup + batch.run + moves * network.move_wait
        place = signed(math.log2(max(hours / schedule.least_hours, 1.0)) * BINS_AN_OCTAVE)
        state.histogram[min(place, len(state.histogram) - 1)] += network.sizes[batch.lot]


@inlined
def _factor(network: Network, schedule: Schedule, batch: Struct, step: int) -> float:
    """The batch's time at a step, over its mean."""
    draw = _hash(batch.luck, 2 + step - network.starts[batch.lot])
    return schedule.factors[draw >> np.uint64(64 - FACTOR_BITS)]


@inlined
def _hash(key: np.uint64, position: int) -> np.uint64:
    """The number at a position of the SplitMix64 sequence that begins at `key`."""
    value = key + np.uint64(position + 1) * _GOLDEN
    value = (value ^ (value >> np.uint64(30))) * _MIX_1
    value = (value ^ (value >> np.uint64(27))) * _MIX_2
    return value ^ (value >> np.uint64(31))


@inlined
def _uniform(draw: np.uint64) -> float:
    """Above 0 and below 1."""
    return (signed(draw >> np.uint64(12)) + 0.5) * 2.0**-52


@inlined
def _rise(times: Floats, items: Ints, place: int, time: float) -> None:
    """Put the item at the heap's end, `place`, on top. Its time is the earliest."""
    item = items[place]
    while place > 0:
        parent = (place - 1) >> 2
        times[place], items[place] = times[parent], items[parent]
        place = parent
    times[0], items[0] = time, item


@inlined
def _sink(times: Floats, items: Ints, first: int, size: int, time: float, item: int) -> None:
    """Replace the top of the heap that fills `first` to `first + size`.

    Most of a run is spent here. Each place has four children, whose earliest is found without a branch, since one
    would be guessed wrong half the time. Unsigned places spare numba its check for negative ones.
    """
    top, end = np.uint64(first), np.uint64(first + size)
    place, child, last = top, top + _ONE, end - _ONE
    while child < end:
        second, third, fourth = min(child + _ONE, last), min(child + _TWO, last), min(child + _THREE, last)
        left = child + np.uint64(times[second] < times[child])
        right = third + np.uint64(times[fourth] < times[third])
        child = left + (right - left) * np.uint64(min(times[third], times[fourth]) < min(times[child], times[second]))
        if times[child] >= time:
            break
        times[place], items[place] = times[child], items[child]
        place, child = child, top + ((child - top) << _TWO) + _ONE
    times[place], items[place] = time, item
