"""Lead time by simulation: independent runs on all cores, until the margin is narrow or the work allowed is done.

Work is counted in steps and never in seconds, and run n always has the same random numbers. So a seed gives one answer
on any computer and any number of cores.
"""

import math
import os
import time
from dataclasses import replace
from functools import lru_cache, partial
from typing import TYPE_CHECKING

import numpy as np
import scipy  # Its parts load on first use.
from numpy.typing import ArrayLike

from moga_core.arrays import Floats, Ints
from moga_core.flow import kernel
from moga_core.flow.kernel import COUNT, WAIT, Schedule, State
from moga_core.flow.lead_time import LeadTime, Queue, Split
from moga_core.flow.network import Network, network_of
from moga_core.flow.queueing import Estimate, estimate
from moga_core.model.flow_settings import FlowSettings
from moga_core.model.plant import Plant
from moga_core.thread_pool import thread_pool

if TYPE_CHECKING:
    from moga_core.engines.job import Job

_AIM = 0.02  # The margin at which to stop, as a share of the lead time.
_FIRST_RUNS, _LEAST_RUN_STEPS = 8, 100_000
_STEPS_A_MACHINE, _LEAST_STEPS, _MOST_STEPS = 250_000, 10_000_000, 60_000_000  # The work allowed.
_SHORTEST_RUN, _LONGEST_RUN = 4, 15  # In warm-ups.
_NEGLIGIBLE = 0.002  # Of the lead time. A queue that adds less need not settle.
# A delay in which so many batches are released has parted a queue from the one before it. A longer one changes no
# wait, and would only fill the run with batches on the move.
_MOST_RELEASES_A_MOVE = 1_000


def simulate(
    plant: Plant,
    groups: ArrayLike,
    families: ArrayLike,
    settings: FlowSettings,
    job: "Job | None" = None,
    *,
    parts: Ints | None = None,
    seed: int = 0,
    work: float = 1.0,
) -> LeadTime:
    """The lead time of one layout.

    Args:
        plant: A routed plant with all the shop's machines: its rows are lots, and its work centres pools.
        groups: Each machine's cell or department, and -1 for a shared station.
        families: Each lot's family, and -1 for one that is a family of its own.
        settings: As `batches.completed` gives them for the user's plant.
        job: Gives the number of threads, takes progress, and may stop the work early, which widens the margin.
        parts: The part of each lot. Default: each lot is a part.
        seed: Of the random numbers. The solver's seed plays no part, so that a layout has one lead time.
        work: Times the work allowed.
    """
    families = np.asarray(families, dtype=np.int64)
    if parts is None:
        parts = np.arange(len(families))
    network = network_of(plant, groups, np.where(families < 0, -1 - parts, families), settings)
    formula = estimate(network)
    queues = _queues(plant, np.asarray(groups), formula)
    unmeasured = LeadTime(moves=float(formula.piece_shares @ formula.moves), queues=queues)
    if unmeasured.overloaded:
        return unmeasured
    allowed = work * min(max(_STEPS_A_MACHINE * len(plant.machines), _LEAST_STEPS), _MOST_STEPS)
    schedule = _schedule(network, formula, allowed)
    if schedule is None:
        return replace(unmeasured, unsettled=queues[_slowest_pool(network, formula)])
    runs = _Runs(network, formula, schedule, seed)
    runs.make(allowed, job)
    return _measured(unmeasured, runs, families, parts)


def prepare() -> None:
    """Simulate next to nothing, so that the kernel is compiled."""
    plant = replace(Plant.from_steps([("Part", "Machine", 1.0)]), time_unit="h")
    simulate(plant, [0], [0], FlowSettings(hours_a_period=10), work=0.001)


class _Runs:
    """The sums over the runs so far, and each run's own lead time."""

    def __init__(self, network: Network, formula: Estimate, schedule: Schedule, seed: int) -> None:
        self.network, self.formula, self.schedule, self.seed = network, formula, schedule, seed
        self.sums = kernel.new_state(network, 0)
        self.hours: list[float] = []
        self.steps, self.seconds = 0, 0.0

    @property
    def margin(self) -> float:
        count = len(self.hours)
        return float(scipy.special.stdtrit(count - 1, 0.975) * np.std(self.hours, ddof=1) / math.sqrt(count))

    def make(self, allowed: float, job: "Job | None") -> None:
        """Add runs, in rounds, until the margin is narrow or so many steps are done."""
        workers = os.cpu_count()
        if job is not None:
            workers = job.workers
        self._run(self.schedule._replace(last_release=-1.0), 0)  # Compiles, before the clock starts.
        began, wanted = time.perf_counter(), _FIRST_RUNS
        with thread_pool(workers, "moga-flow") as threads:
            while wanted > len(self.hours):
                for steps, state in threads.map(partial(self._run, self.schedule), range(len(self.hours), wanted)):
                    self._add(steps, state)
                    if job is not None:
                        job.report(self.steps / allowed, "Simulating the shop")
                if job is not None and job.stopped():
                    break
                wanted = self._runs_wanted(allowed)
        self.seconds = time.perf_counter() - began

    def splits(self, state: State) -> Floats:
        """Each lot's mean waiting, set-up, run and move wait. One too rare to be seen takes those of its pools."""
        network, formula = self.network, self.formula
        by_step = (self.waits(state)[network.pools], formula.setups, formula.runs)
        splits = np.column_stack([np.bincount(network.lots, hours, len(network.rates)) for hours in by_step])
        is_seen = state.lot_tallies[:, COUNT] > 0
        seen = state.lot_tallies[is_seen]
        splits[is_seen] = seen[:, WAIT:] / seen[:, [COUNT]]
        return np.column_stack([splits, formula.moves * network.move_wait])

    def waits(self, state: State) -> Floats:
        counts = state.pool_tallies[:, COUNT]
        return np.divide(state.pool_tallies[:, WAIT], counts, out=self.formula.waits.copy(), where=counts > 0)

    def _run(self, schedule: Schedule, number: int) -> tuple[int, State]:
        room = 4_096
        while True:
            state = kernel.new_state(self.network, room)
            steps = kernel.run(self.network, schedule, self.formula.moves, state, self.seed % 2**32 * 2**20 + number)
            if steps != kernel.OUT_OF_ROOM:
                return steps, state
            room *= 8

    def _add(self, steps: int, state: State) -> None:
        self.steps += steps
        self.hours.append(float(self.formula.piece_shares @ self.splits(state).sum(axis=1)))
        self.sums.lot_tallies[:] += state.lot_tallies
        self.sums.pool_tallies[:] += state.pool_tallies
        self.sums.histogram[:] += state.histogram

    def _runs_wanted(self, allowed: float) -> int:
        """The margin falls with the root of the number of runs. A round at most trebles them, and is even."""
        done, excess = len(self.hours), self.margin / (_AIM * float(np.mean(self.hours)))
        if excess <= 1:
            return done
        needed = 2 * math.ceil(done * min(excess**2, 3) / 2)
        return min(needed, 2 * int(done * allowed / self.steps / 2))


def _schedule(network: Network, formula: Estimate, allowed: float) -> Schedule | None:
    """How long each run lasts. None if the work allowed cannot bring the queues near their steady state."""
    move_delay = min(network.move_wait, _MOST_RELEASES_A_MOVE / network.rates.sum())
    passage = _hours_without_moves(network, formula) + formula.piece_shares @ formula.moves * move_delay
    relaxation = formula.relaxations[_slowest_pool(network, formula)]
    steps_an_hour = network.rates[network.lots].sum()
    warm_up = 2 * relaxation + 3 * passage
    # Over T hours, a busy queue's mean wait has a relative variance of about its relaxation time over T.
    shares = formula.visits * formula.waits / formula.hours
    hours_needed = (shares**2 @ formula.relaxations) * (2.4 / _AIM) ** 2
    length = np.clip(warm_up + hours_needed / _FIRST_RUNS, _SHORTEST_RUN * warm_up, _LONGEST_RUN * warm_up)
    length = max(length, _LEAST_RUN_STEPS / steps_an_hour)
    length = min(length, allowed / _FIRST_RUNS / steps_an_hour)
    warm_up = min(warm_up, length / 3)
    if warm_up < relaxation / 2 + passage:
        return None
    return Schedule(
        warm_up=float(warm_up),
        horizon=float(length - min(3 * passage, warm_up)),
        last_release=float(length),
        move_delay=float(move_delay),
        least_hours=formula.hours * 2.0 ** (-kernel.OCTAVES / 2),
        cumulative_rates=np.cumsum(network.rates),
        factors=_gamma_factors(network.variation),
        top_speeds=np.maximum.reduceat(network.speeds, network.pool_starts[:-1]),
    )


def _hours_without_moves(network: Network, formula: Estimate) -> float:
    on_machines = formula.piece_shares[network.lots] @ (formula.setups + formula.runs)
    return float(formula.visits @ formula.waits + on_machines)


def _slowest_pool(network: Network, formula: Estimate) -> int:
    """Of the pools whose waits matter, the one whose queue takes longest to settle."""
    added = formula.visits * formula.waits
    matters = added >= min(_NEGLIGIBLE * _hours_without_moves(network, formula), added.max())
    return int(np.argmax(np.where(matters, formula.relaxations, -1.0)))


@lru_cache(8)
def _gamma_factors(variation: float) -> Floats:
    """Equally likely values of a gamma distribution with mean 1: the mean of each slice between two quantiles."""
    count = 2**kernel.FACTOR_BITS
    if variation < 1e-3:
        return np.ones(count)
    shape = variation**-2
    quantiles = scipy.special.gammaincinv(shape, np.linspace(0, 1, count + 1))
    return np.diff(scipy.special.gammainc(shape + 1, quantiles)) * count


def _queues(plant: Plant, groups: Ints, formula: Estimate) -> tuple[Queue, ...]:
    queues = []
    for name, load in zip(plant.work_centres, formula.loads.tolist(), strict=True):
        machines = plant.work_centres.positions(name)
        queues.append(Queue(name, int(groups[machines[0]]), len(machines), load))
    return tuple(queues)


def _measured(unmeasured: LeadTime, runs: _Runs, families: Ints, parts: Ints) -> LeadTime:
    """Lots are weighed by their volumes, not by the batches that chance released. Little's law gives the pieces."""
    network, shares = runs.network, runs.formula.piece_shares
    splits = runs.splits(runs.sums)
    pieces = network.rates * network.sizes * splits.sum(axis=1)
    split = Split(*(shares @ splits).tolist())
    family_splits = {}
    for family in np.unique(families[shares > 0]).tolist():
        own = families == family
        family_splits[family] = Split(*np.average(splits[own], axis=0, weights=shares[own]).tolist())
    below = np.cumsum(runs.sums.histogram)
    p90_bin = int(np.searchsorted(below, 0.9 * below[-1]))
    waits = zip(unmeasured.queues, runs.waits(runs.sums).tolist(), runs.formula.visits.tolist(), strict=True)
    return replace(
        unmeasured,
        hours=sum(split),
        margin=runs.margin,
        p90_hours=runs.schedule.least_hours * 2 ** ((p90_bin + 0.5) / kernel.BINS_AN_OCTAVE),
        pieces_in_progress=float(pieces.sum()),
        pieces_by_part=tuple(np.bincount(parts, pieces).tolist()),
        split=split,
        family_splits=family_splits,
        queues=tuple(replace(queue, wait=wait, added_hours=wait * visits) for queue, wait, visits in waits),
        steps=runs.steps,
        seconds=runs.seconds,
    )
