"""What every engine is given, and what it gives back."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol

from moga_core.arrays import Ints, Labels
from moga_core.decide.result import Trail
from moga_core.decide.weights import PAPER_SETS
from moga_core.model.allocation import Allocation
from moga_core.model.problem import Problem


class Progress(NamedTuple):
    fraction: float  # From 0 to 1.
    stage: str  # Plain words, fit to show.


OnProgress = Callable[[Progress], object]
ShouldStop = Callable[[], bool]


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True, kw_only=True)
class Job:
    """`effort` multiplies the default number of evaluations; `seconds` replaces it with the clock.

    `provisional` is given the answer so far, by work that improves it as it goes: an engine's is an `Outcome`.
    It, `progress` and `stop` are called only from the thread that called the engine.
    """

    weights: tuple[float, ...] = PAPER_SETS["I"]
    seed: int = 0
    effort: float = 1.0
    seconds: float | None = None
    workers: int = field(default_factory=all_cores)
    progress: OnProgress | None = None
    stop: ShouldStop | None = None
    provisional: Callable[[Any], object] | None = None

    def report(self, fraction: float, stage: str) -> None:
        if self.progress is not None:
            self.progress(Progress(min(max(fraction, 0.0), 1.0), stage))

    def offer(self, answer: object) -> None:
        """Hand over the answer so far."""
        if self.provisional is not None:
            self.provisional(answer)

    def stopped(self) -> bool:
        return self.stop is not None and self.stop()

    def part(self, start: float, end: float, stage: str | None = None) -> "Job":
        """The job for one part of the work, whose progress fills `start` to `end` of the whole.

        A part's answers are not the whole's, so they are not handed on.
        """
        return replace(
            self,
            progress=lambda now: self.report(start + (end - start) * now.fraction, stage or now.stage),
            provisional=None,
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome:
    """Designs only: `solve` evaluates them itself, so that no figure depends on the engine that found it.

    `labels` holds at least one design, each obeying all rules; dominated ones and repeats do no harm.
    `extremes` holds the designs with the least and greatest value of each objective, under the rules
    without a relocation budget. An engine that chooses among machines gives an allocation for each row of both.
    """

    labels: Labels
    extremes: Labels
    allocations: tuple[Allocation, ...] | None = None
    extreme_allocations: tuple[Allocation, ...] | None = None
    generations: Ints | None = None
    proven: bool = False
    designs: int | None = None
    stopped: bool = False
    trail: Trail | None = None


class Engine(Protocol):
    """A way to find the front. A module with these two functions is one."""

    def prepare(self, problem: Problem) -> None:
        """Run the kernels that the problem needs on next to nothing, so that they are compiled or loaded."""

    def run(self, problem: Problem, job: Job) -> Outcome:
        """Draw all chance from `job.seed` and count work, not time: a seed gives one answer on any number of cores.

        A stop, or the end of `job.seconds`, returns what was found so far.
        """
