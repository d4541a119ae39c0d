"""How much work a search does, and how it is dealt out in rounds, by count or by the clock."""

import math
import time
from collections.abc import Iterator

import numpy as np

from moga_core.engines.search.archive import MOST_DESIGNS
from moga_core.engines.search.tables import Space

# Default work, in evaluations, at these numbers of units; between them it follows a power law.
_UNITS, _WORK = (2, 8, 15, 40, 200, 1000), (1e6, 2e7, 4e8, 1.4e9, 1.1e10, 4e10)
_FIRST_RATE = 3e8  # Evaluations a second on one core, until a round has been timed.
_FEWEST_DESIGNS = 40
_REPORTING_SHARE = 0.12  # Of the time, for `solve` to evaluate and sort the front.


def default_work(space: Space) -> float:
    return math.exp(np.interp(math.log(space.units), np.log(_UNITS), np.log(_WORK)))


def sweep_work(space: Space) -> float:
    """Roughly the work of pricing every step once."""
    return space.units * (space.width + 40.0) + space.pins


def seconds_to_report(space: Space) -> float:
    """Roughly what `solve` spends on each design that it is given."""
    nets = space.problem.nets
    return 1e-9 * (1500 + 25 * space.problem.size + len(nets.machines) + 1.5 * len(nets.weights))


def capacity(space: Space, seconds: float) -> int:
    affordable = _REPORTING_SHARE * seconds / seconds_to_report(space)
    return int(min(max(affordable, _FEWEST_DESIGNS), MOST_DESIGNS))


class Allowance:
    """Either an amount of work, or the time until a deadline at the pace measured so far."""

    def __init__(self, work: float, seconds: float | None, started: float, threads: int) -> None:
        self.timed = seconds is not None
        self._started, self._seconds, self._work = started, seconds or math.inf, work
        self._rate = _FIRST_RATE * threads
        self.reserve = 0.0  # Seconds to leave for what follows the search.

    @property
    def seconds(self) -> float:
        """The time allowed, or that which two cores would need; the count must not depend on the machine."""
        return self._seconds if self.timed else self._work / (2 * _FIRST_RATE)

    @property
    def work(self) -> float:
        return self._seconds * self._rate if self.timed else self._work

    @property
    def deadline(self) -> float:
        return self._started + self._seconds - self.reserve

    def rounds(self, start: float, end: float, count: int) -> Iterator[tuple[float, float, float]]:
        """The shares of the whole at which each round begins and ends, and its work."""
        step = (end - start) / count
        if not self.timed:
            yield from ((start + n * step, start + (n + 1) * step, step * self._work) for n in range(count))
            return
        while True:
            now, length = time.perf_counter(), self.deadline - self._started
            done = max(start, (now - self._started) / length) if length > 0 else end
            if done > end - 0.15 * step:
                return
            share = end - done if done + 1.4 * step > end else step
            work = share * length * self._rate
            yield done, done + share, work
            self._rate = math.sqrt(self._rate * work / (time.perf_counter() - now))
