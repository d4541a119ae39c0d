"""How much work a search does, and how it is dealt out in rounds, by count or by the clock."""

import math
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from moga_core.engines.search.anneal import scan_work
from moga_core.engines.search.archive import MOST_DESIGNS
from moga_core.engines.search.space import Space

# Default work, counted as in `state`, at these numbers of units; between them it follows a power law.
_UNITS, _WORK = (2, 8, 15, 40, 200, 1000), (3e6, 7e7, 8e8, 2.8e9, 3.6e9, 1.5e10)
_USUAL_PINS = 100  # For each unit. A large plant with more has dearer steps, and gets more work.
_THOROUGH_UNITS = 24
_FIRST_RATE = 7e8  # Work a second on one core, until a round has been timed.
_FEWEST_DESIGNS = 40
_REPORTING_SHARE = 0.2  # Of the time, at most, for `solve` to evaluate and sort the front.
_SWEEPS_A_DESIGN = 5  # With fewer, a larger front would only be a rougher one.
_MOST_LONG_RUNS = 1_500  # A round's work, at most: its plan is held in memory, and cannot be stopped midway.


class Round(NamedTuple):
    work: float
    begins: float  # The progress shown as it begins.
    ends: float
    late: float  # The share of its stage that is over when it ends.
    left: float  # How many more rounds of this length the stage has.

    def part(self, start: float, end: float, work: float) -> "Round":
        """A stretch of this round's progress, with a share of its work."""
        length = self.ends - self.begins
        return self._replace(
            work=work * self.work, begins=self.begins + start * length, ends=self.begins + end * length
        )


def thorough_share(units: int) -> float:
    """The share of scans that price every swap: all on a small plant, where single swaps decide the front."""
    return min(1.0, (_THOROUGH_UNITS / units) ** 2)


def _default_work(space: Space) -> float:
    density = np.clip(len(space.problem.nets.machines) / (_USUAL_PINS * space.units), 0.15, 2.0)
    by_size = math.exp(np.interp(math.log(space.units), np.log(_UNITS), np.log(_WORK)))
    return float(by_size * density ** np.interp(space.units, (40, 200), (0.0, 0.55)))


class Allowance:
    """Either `effort` times the default work, or the time until a deadline at the pace measured so far."""

    def __init__(self, space: Space, effort: float, seconds: float | None, started: float, threads: int) -> None:
        self.timed = seconds is not None
        self._space, self._started, self._seconds = space, started, seconds or math.inf
        # The work of scanning each unit once, and of the steps that follow.
        self.sweep = space.units * scan_work(space.units, space.cells, thorough_share(space.units)) + 1.5 * space.pins
        # Below one sweep no step could be taken, and the lengths of runs would vanish.
        self._work = max(effort * _default_work(space), self.sweep)
        self._rate = _FIRST_RATE * threads
        nets = space.problem.nets
        self._seconds_a_design = 1e-9 * (1000 + 25 * space.problem.size + len(nets.machines) + 1.5 * len(nets.weights))
        self.to_report = 0  # The designs that `solve` must still evaluate when the search ends.

    @property
    def deadline(self) -> float:
        return self._started + self._seconds - self.to_report * self._seconds_a_design

    @property
    def capacity(self) -> int:
        """The most designs to keep. Without a clock it must not depend on the machine, so two cores are assumed."""
        seconds = self._seconds if self.timed else self._work / (2 * _FIRST_RATE)
        affordable = min(_REPORTING_SHARE * seconds / self._seconds_a_design, self.sweeps / _SWEEPS_A_DESIGN)
        return int(min(max(affordable, _FEWEST_DESIGNS), MOST_DESIGNS))

    @property
    def sweeps(self) -> float:
        return (self._seconds * self._rate if self.timed else self._work) / self.sweep

    @property
    def long_run(self) -> float:
        """The work of one. More effort buys both more runs and longer ones."""
        return self.sweep * min(max(0.75 * math.sqrt(self.sweeps), 8.0), 8.0 * self._space.units)

    @property
    def short_run(self) -> float:
        return self.sweep * max(0.25 * self.sweeps**0.33, 4.0)

    def rounds(self, start: float, end: float, count: int) -> Iterator[Round]:
        """At least about `count` rounds that fill the whole from one share to another."""
        whole = self.sweeps * self.sweep
        count = max(count, math.ceil((end - start) * whole / (_MOST_LONG_RUNS * self.long_run)))
        step = (end - start) / count
        for begins, ends, work in (
            self._by_clock(start, end, step) if self.timed else self._by_count(start, count, step)
        ):
            yield Round(work, begins, ends, min((ends - start) / (end - start), 1.0), (end - ends) / step)

    def _by_count(self, start: float, count: int, step: float) -> Iterator[tuple[float, float, float]]:
        for number in range(count):
            yield start + number * step, start + (number + 1) * step, step * self._work

    def _by_clock(self, start: float, end: float, step: float) -> Iterator[tuple[float, float, float]]:
        while True:
            now, length = time.perf_counter(), self.deadline - self._started
            done = max(start, (now - self._started) / length) if length > 0 else end
            if done > end - 0.15 * step:
                return
            share = end - done if done + 1.4 * step > end else step
            work = share * length * self._rate
            yield done, done + share, work
            self._rate = math.sqrt(self._rate * work / (time.perf_counter() - now))
