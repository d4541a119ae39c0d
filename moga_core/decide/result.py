"""What a solve gives: a front and its frozen yardstick, to be ranked under any weights."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Bools, Floats, Ints, Labels
from moga_core.decide.given_cells import Allocator
from moga_core.decide.lead_time_limit import LeadTimeShares
from moga_core.decide.topsis import TIE_DECIMALS, Arithmetic, Scaling, Yardstick
from moga_core.decide.weights import Weights, scaled
from moga_core.errors import InputError
from moga_core.model.allocation import Allocation, Lot
from moga_core.model.design import Design
from moga_core.model.front import front_rows, settled
from moga_core.model.labelled import by_name, name_of
from moga_core.model.labels import labels_of
from moga_core.model.problem import Problem
from moga_core.words import count

UNKNOWN_GENERATION = -1


class Trail(NamedTuple):
    """The objectives of designs that were improvements when found, and the step at which each was."""

    steps: Ints
    values: Floats
    unit: str  # What a step is: "generation" or "evaluation".
    last_step: int


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """The front is one design a row of `labels`, `values` and `generations`, sorted by objectives.

    `proven` says that the front, A* and A- are exact; `designs` is then how many designs obey the rules.
    `claimed` says that only a study file vouches for that.
    `weights` are those that steered the search, and the default for ranking.
    Where there are choices of machine, `allocations` has one for each row.
    """

    problem: Problem
    labels: Labels
    values: Floats
    generations: Ints
    yardstick: Yardstick
    weights: tuple[float, ...]
    method: str
    seed: int
    seconds: float
    scaling: Scaling = "range"
    proven: bool = False
    designs: int | None = None
    stopped: bool = False
    trail: Trail | None = None
    allocations: tuple[Allocation, ...] | None = None
    claimed: bool = False

    @property
    def machines(self) -> tuple[str, ...]:
        return self.problem.cell_plant.machines

    @property
    def ideal(self) -> tuple[float, ...]:
        return tuple(self.yardstick.ideal.tolist())

    @property
    def anti_ideal(self) -> tuple[float, ...]:
        return tuple(self.yardstick.anti_ideal.tolist())

    @property
    def standing(self) -> str:
        """How sure the answer is, in a few words."""
        if not self.proven:
            return "best found before the search was stopped" if self.stopped else "best found"
        if self.claimed:
            return f"best{f' of {self.designs:,} possible designs' if self.designs else ''}, as its file claims"
        if self.designs == 1:
            return "only possible design"
        return "proven best" + (f" of {count(self.designs, 'possible design')}" if self.designs else "")

    def best(self, weights: Weights | None = None) -> Design:
        """The design of highest closeness. New weights re-rank the same front; they do not search."""
        return self.design(self.best_row(weights), weights)

    def best_row(self, weights: Weights | None = None) -> int:
        closeness = np.round(self.closeness(weights), TIE_DECIMALS)
        tied = np.flatnonzero(closeness == closeness.max())
        return int(tied[is_today(self.problem, self.labels[tied]).argmax()])

    def front(self, weights: Weights | None = None) -> list[Design]:
        """Every design of the front, best first."""
        closeness = self.closeness(weights)
        return [self._design(row, closeness[row]) for row in self.ranking(weights)]

    def closeness(self, weights: Weights | None = None) -> Floats:
        """The closeness of each row."""
        return self.yardstick.closeness(self.values, self.scaled(weights))

    def ranking(self, weights: Weights | None = None) -> Ints:
        """Rows from best to worst. Ties go to today's layout, and then by objectives, as the rows are sorted."""
        return np.lexsort((~is_today(self.problem, self.labels), -np.round(self.closeness(weights), TIE_DECIMALS)))

    def design(self, row: int, weights: Weights | None = None) -> Design:
        return self._design(row, float(self.yardstick.closeness(self.values[row], self.scaled(weights))))

    def row_of(self, labels: Labels, allocation: Allocation | None = None) -> int | None:
        """Where a design stands on the front, if it does. With choices of machine, it takes its allocation to say."""
        rows = np.flatnonzero((self.labels == labels).all(axis=1)).tolist()
        return next((row for row in rows if self.allocations is None or self.allocations[row] == allocation), None)

    def score(
        self,
        cells: Design | Mapping[str, Hashable] | Iterable[Hashable],
        weights: Weights | None = None,
        allocation: Allocation | None = None,
    ) -> Design:
        """Measure any design against this yardstick. Under a limit on lead time, it may be simulated.

        Args:
            cells: A design; or each machine's cell under any names, in order or by the name of the machine or its
                work centre, as a mapping or a pandas Series.
            weights: Default: the result's own.
            allocation: Where there are choices of machine. Default: a design's own, or else the best that is found
                for the cells at these weights.
        """
        if isinstance(cells, Design):
            allocation = allocation or (cells.allocation if self._can_allocate_as(cells) else None)
            cells = dict(zip(cells.machines, cells.cells, strict=True))
        labels = self._labels(cells)
        if allocation is None and self.problem.needs_allocation(labels):
            allocation = self._allocator(labels, self.scaled(weights))
        if (row := self.row_of(labels, allocation)) is not None:
            return self.design(row, weights)
        values = self.problem.evaluate_allocated(labels, allocation)
        broken = self.problem.broken_rules(labels) + self._lead_times.broken(labels, allocation)
        return Design(
            self.machines,
            tuple((labels + 1).tolist()),
            tuple(values.tolist()),
            None if broken else float(self.yardstick.closeness(values, self.scaled(weights))),
            broken=broken,
            clipped=not broken and self.yardstick.is_beyond(values),
            allocation=allocation,
        )

    def loads(self, design: Design) -> dict[str, float]:
        """Each machine's load under one of this result's designs."""
        return dict(
            zip(self.machines, self.problem.allocated_loads(design.labels, design.allocation).tolist(), strict=True)
        )

    def lots(self, design: Design) -> list[Lot]:
        """The lots in which one of this result's designs makes each part, and the machines that do each step."""
        return self.problem.routed(design.labels, design.allocation).lots(self.problem.given_plant.parts)

    def arithmetic(self, design: Design, weights: Weights | None = None) -> Arithmetic:
        """The intermediate values of a design's closeness."""
        return self.yardstick.arithmetic(design.objectives, self.scaled(weights))

    def convergence(self, weights: Weights | None = None) -> tuple[Ints, Floats]:
        """The steps at which the best closeness so far rose, and its value; empty after enumeration."""
        if self.trail is None or not len(self.trail.steps):
            return np.empty(0, dtype=np.int64), np.empty(0)
        best = np.maximum.accumulate(self.yardstick.closeness(self.trail.values, self.scaled(weights)))
        rose = np.diff(best, prepend=-1.0) > 0
        return np.append(self.trail.steps[rose], self.trail.last_step), np.append(best[rose], best[-1])

    def rescaled(self, scaling: Scaling) -> "Result":
        """The same front under range scaling, or under vector scaling over the front."""
        yardstick = Yardstick.of(self.yardstick.ideal, self.yardstick.anti_ideal, scaling, self.values)
        return replace(self, yardstick=yardstick, scaling=scaling)

    def taking_in(self, designs: Iterable[Design]) -> "Result":
        """A new result whose front, A* and A- allow for these designs too. Rule-breakers are passed over."""
        new = [design for design in map(self.score, designs) if not design.broken]
        if not new:
            return self
        return self._widened(np.array([d.labels for d in new]), [d.allocation for d in new], self.yardstick)

    def joined(self, other: "Result") -> "Result":
        """With all that another solve of the same problem found."""
        return self._widened(other.labels, other.allocations or (), other.yardstick)

    def _widened(self, added: Labels, allocations: Sequence[Allocation | None], other: Yardstick) -> "Result":
        if self.proven:
            return self
        ends = np.array([self.yardstick.ideal, self.yardstick.anti_ideal, other.ideal, other.anti_ideal])
        given = None if self.allocations is None else [allocation for allocation in allocations if allocation]
        values = np.vstack([self.values, values_of(self.problem, added, given)])
        labels = np.vstack([self.labels, added])
        order = np.argsort(~is_today(self.problem, labels), kind="stable")
        kept, values, yardstick = frozen_front(self.problem, values[order], ends, self.scaling)
        rows = order[kept]
        every = (*(self.allocations or ()), *(given or ()))
        return replace(
            self,
            labels=labels[rows],
            values=values,
            generations=np.append(self.generations, [UNKNOWN_GENERATION] * len(added))[rows],
            yardstick=yardstick,
            allocations=tuple(every[row] for row in rows) if every else None,
        )

    def is_solved_at(self, weights: Weights) -> bool:
        """Whether these are the weights that the solve was given."""
        return bool(np.allclose(self.weights, self.scaled(weights), atol=1e-9))

    def scaled(self, weights: Weights | None) -> tuple[float, ...]:
        """The given weights, or else the result's own, checked and summing to 1."""
        return self.weights if weights is None else scaled(weights, self.values.shape[1])

    def __repr__(self) -> str:
        return f"Result(front of {count(len(self.values), 'design')}, {self.standing})"

    def _labels(self, cells: Mapping[str, Hashable] | Iterable[Hashable]) -> Labels:
        if (named := by_name(cells)) is not None:
            return self.problem.placed(named)
        given = list(cells)
        if len(given) != self.problem.size:
            raise InputError(f"The design places {count(len(given), 'machine')}, not {self.problem.size}.")
        if not all(names := list(map(name_of, given))):
            raise InputError(f"The design gives no cell for {self.machines[names.index('')]}.")
        return labels_of(given)

    def _can_allocate_as(self, design: Design) -> bool:
        """A design from a solve of another plant, or under other rules, brings only its cells."""
        allocation = design.allocation
        return (
            allocation is not None
            and design.machines == self.machines
            and self.problem.allows(design.labels, allocation)
        )

    @cached_property
    def _allocator(self) -> Allocator:
        return Allocator(self._lead_times, self.yardstick, self.labels, self.values, self.allocations or ())

    @cached_property
    def _lead_times(self) -> LeadTimeShares:
        return LeadTimeShares(self.problem)

    def _design(self, row: int, closeness: float) -> Design:
        generation = int(self.generations[row])
        return Design(
            self.machines,
            tuple((self.labels[row] + 1).tolist()),
            tuple(self.values[row].tolist()),
            float(closeness),
            None if generation == UNKNOWN_GENERATION else generation,
            allocation=None if self.allocations is None else self.allocations[row],
        )


def is_today(problem: Problem, labels: Labels) -> Bools:
    """Which rows are today's layout."""
    if problem.today is None:
        return np.zeros(len(labels), dtype=bool)
    return np.asarray((labels == problem.today).all(axis=1))


def values_of(problem: Problem, labels: Labels, allocations: Sequence[Allocation] | None) -> Floats:
    """The objectives of each row, under its allocation if there are any."""
    if allocations is None:
        return problem.evaluate(labels)
    return np.array([problem.evaluate_allocated(*design) for design in zip(labels, allocations, strict=True)])


def frozen_front(
    problem: Problem, candidates: Floats, others: Floats, scaling: Scaling
) -> tuple[Ints, Floats, Yardstick]:
    """The candidates' non-dominated rows, their values, and a yardstick that spans `others` as well."""
    seen = settled(problem, np.vstack([candidates, others]))
    rows = front_rows(seen[: len(candidates)])
    return rows, seen[rows], Yardstick.of(seen.min(axis=0), seen.max(axis=0), scaling, seen[rows])
