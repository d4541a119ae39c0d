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
# Without a goal each phase is a search of its own. So few stages are built on, with few cells each, and not for long.
_FREE_WIDTH, _FREE_BREADTH, _FREE_DEPTH = 2, 4, 6
_PATIENCE = 2  # Phases without a gain after which that ends sooner.
_STARTS = 3  # Stages without a goal around which the other cells are planned, until those are compact.
_CLEAR_GAIN = 1.25  # What a roll-out must be worth, beside another, to be taken although later cells are not compact.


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
        best = self._onward(self.builder.towards_whole, capital, workers, show)
        if self.builder.cells == 1 and best.spent <= capital:
            return best
        workers.fraction = 0.3
        paying = [stage for stage in self._stages(self.builder.today, capital, workers) if stage.value > 0]
        paying.sort(key=lambda stage: -stage.value)
        workers.fraction = 0.7
        dead_ends = []
        for stage in paying[:_STARTS]:
            if stage.value <= _worth(best, capital) and stage is not paying[0]:
                break
            start = self._with_goal(stage, workers)
            if start is not None and not start.faults:
                other = self._onward(start, capital, workers)
                best = max(best, other, key=lambda last: (round(_worth(last, capital), 2), last.total))
                break
            if start is not None:
                dead_ends.append(start)
        if dead_ends and dead_ends[0].value > _CLEAR_GAIN * _worth(best, capital):
            return self._onward(dead_ends[0], capital, workers)
        return best

    def _with_goal(self, stage: Stage, workers: Workers) -> Stage | None:
        if stage not in self._goals:
            with_goal = self.builder.with_goal(stage, workers)
            workers.check()
            self._goals[stage] = with_goal
        return self._goals[stage]

    def _onward(
        self, start: Stage, capital: float, workers: Workers, show: Callable[[Stage], object] | None = None
    ) -> Stage:
        """Towards the start's goal: first to the best stage within the capital, and from that to the end."""
        best = start
        for stage in self._stages(start, capital, workers):
            if stage.value > best.value:
                best = stage
                if show is not None:
                    show(best)
        last = best
        for level in self._levels(best, math.inf, workers):
            last = level[0]
        return last

    def _stages(self, start: Stage, capital: float, workers: Workers) -> Iterator[Stage]:
        """All that are found within the capital. Without a goal, the search ends once phases have ceased to pay."""
        record, misses = start.value, 0
        for level in self._levels(start, capital, workers):
            yield from sorted(level, key=lambda stage: -stage.value)
            top = max(stage.value for stage in level)
            misses = 0 if top > record else misses + 1
            record = max(record, top)
            if start.goal is None and (misses == _PATIENCE or len(level[0].order) == _FREE_DEPTH):
                return

    def _levels(self, start: Stage, capital: float, workers: Workers) -> Iterator[list[Stage]]:
        """For each further number of phases, the best order that is found of each set of cells, the best first."""
        cells = self.builder.cells
        width, breadth = max(2 * _PHASES_TRIED // cells**2, 2), max(2 * _PHASES_TRIED // cells, 2)
        if start.goal is None:
            width, breadth = _FREE_WIDTH, _FREE_BREADTH
        elif cells <= 5:
            width = math.comb(cells, cells // 2)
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
