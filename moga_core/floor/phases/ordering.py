"""Which cells to build, and in what order: a beam search over the sets of cells that are built.

Of two orders of the same cells, the better has the greater sum of net present values over its phases. That puts first
the phase that adds most, and yet looks past one that pays only with the next.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial

from moga_core.engines.threads import Halted, Workers
from moga_core.floor.phases.building import Builder, Stage

_PHASES_TRIED = 100  # In one search, unless there are many cells. It covers every set of up to five cells.
_FREE_WIDTH = 2  # Stages that are built on where there is no goal, as each phase is then a search of its own.
_PATIENCE = 2  # Phases without a gain after which that search ends.
_CLEAR_GAIN = 1.05  # What a roll-out must be worth, beside another, to be taken although later cells are not compact.


class Ordering:
    """It remembers every phase that it has built, so that another capital takes little further work."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self._phases: dict[tuple[Stage, int, float], Stage | None] = {}
        self._goals: dict[Stage, Stage | None] = {}

    def best(self, capital: float, workers: Workers, show: Callable[[Stage], object]) -> Stage:
        """The last stage of the roll-out whose best stage within the capital is best. Raises `Halted` if stopped.

        One roll-out builds towards the plan of the whole design. The other builds the cells that pay where each is
        best on its own, and plans the rest around them. `show` is given the best stage so far, now and then.
        """
        workers.fraction = 0.0
        towards_whole = self._completed(self._best_within(self.builder.towards_whole, capital, workers, show), workers)
        if self.builder.cells == 1 and towards_whole.spent <= capital:
            return towards_whole
        workers.fraction = 0.3
        free = self._best_within(self.builder.today, capital, workers)
        workers.fraction = 0.7
        worth = _worth(towards_whole, capital)
        if free.value <= 0 or (free.value <= worth and len(free.order) == self.builder.cells):
            return towards_whole
        if free not in self._goals:
            with_goal = self.builder.with_goal(free, workers)
            workers.check()
            self._goals[free] = with_goal
        start = self._goals[free]
        if start is None or (start.faults and free.value <= _CLEAR_GAIN * worth):
            return towards_whole
        other = self._completed(self._best_within(start, capital, workers), workers)
        return max(towards_whole, other, key=lambda last: (round(_worth(last, capital), 2), last.total))

    def _best_within(
        self, start: Stage, capital: float, workers: Workers, show: Callable[[Stage], object] | None = None
    ) -> Stage:
        best, misses = start, 0
        for level in self._levels(start, capital, workers):
            top = max(level, key=lambda stage: stage.value)
            misses += 1
            if top.value > best.value:
                best, misses = top, 0
                if show is not None:
                    show(best)
            if start.goal is None and misses == _PATIENCE:
                break
        return best

    def _completed(self, start: Stage, workers: Workers) -> Stage:
        last = start
        for level in self._levels(start, math.inf, workers):
            last = level[0]
        return last

    def _levels(self, start: Stage, capital: float, workers: Workers) -> Iterator[list[Stage]]:
        """For each further number of phases, the best order that is found of each set of cells, the best first."""
        cells = self.builder.cells
        width = _FREE_WIDTH if start.goal is None else max(2 * _PHASES_TRIED // cells**2, 2)
        if cells <= 5 and start.goal is not None:
            width = math.comb(cells, cells // 2)
        breadth = max(2 * _PHASES_TRIED // cells, 2)
        last_seen: dict[int, tuple[float, float]] = {}  # Each cell's cost and gain.
        beam = [start]
        while True:
            wanted = [(stage, cell) for stage in beam for cell in _promising(stage, cells, capital, last_seen, breadth)]
            by_set: dict[frozenset[int], Stage] = {}
            for (before, cell), stage in zip(wanted, self._built(wanted, capital, workers), strict=True):
                last_seen[cell] = (math.inf, -math.inf)
                if stage is not None and not stage.faults:
                    last_seen[cell] = (stage.spent - before.spent, stage.value - before.value)
                    rival = by_set.get(frozenset(stage.order))
                    if stage.spent <= capital and (rival is None or stage.total > rival.total):
                        by_set[frozenset(stage.order)] = stage
            if not by_set:
                return
            level = sorted(by_set.values(), key=lambda stage: -stage.total)
            yield level
            beam = level[:width]
            if capital < math.inf:  # Several cheap phases may be worth more than one that takes all the capital.
                thrifty = sorted(level[width:], key=lambda stage: -stage.value / max(stage.spent, 1e-9))
                beam += thrifty[: (width + 1) // 2]

    def _built(self, wanted: list[tuple[Stage, int]], capital: float, workers: Workers) -> list[Stage | None]:
        """A phase without a goal that passes the capital is planned again within it."""
        stages = self._remembered([(stage, cell, math.inf) for stage, cell in wanted], workers)
        too_dear = [k for k, stage in enumerate(stages) if stage and stage.goal is None and stage.spent > capital]
        for k, stage in zip(
            too_dear, self._remembered([(*wanted[k], capital) for k in too_dear], workers), strict=True
        ):
            stages[k] = stage
        return stages

    def _remembered(self, keys: list[tuple[Stage, int, float]], workers: Workers) -> list[Stage | None]:
        new = [key for key in keys if key not in self._phases]
        stages = workers.run([partial(self.builder.built, *key, workers) for key in new])
        if workers.stopped:
            raise Halted
        for key, stage in zip(new, stages, strict=True):
            self._phases.setdefault(key, stage)
        return [self._phases[key] for key in keys]


def _promising(
    stage: Stage, cells: int, capital: float, last_seen: dict[int, tuple[float, float]], breadth: int
) -> list[int]:
    """The cells to try next: all at first, and then so many of those that gained most when they were last tried."""
    left = [cell for cell in range(cells) if cell not in stage.order]
    if not last_seen:
        return left
    return sorted(left, key=lambda cell: (stage.spent + last_seen[cell][0] > capital, -last_seen[cell][1]))[:breadth]


def _worth(last: Stage, capital: float) -> float:
    return max([0.0, *(stage.value for stage in last.path if stage.spent <= capital)])
