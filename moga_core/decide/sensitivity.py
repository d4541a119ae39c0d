"""How the choice from a front depends on the weights."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.decide.result import Result
from moga_core.decide.weights import Weights

GRID_STEPS = 50  # Weights in steps of 2%: 1,326 weightings.
SHORTLIST_SIZE = 7
CLOSE_ENOUGH = 0.01  # A loss of closeness that a manager would not notice.
_BLOCK = 200_000  # Designs x weightings worked on at once, to stay in the processor's cache.


def weight_grid(steps: int) -> Floats:
    """Every weighting of three objectives in multiples of 1 / steps."""
    return np.array([(a, b, steps - a - b) for a in range(steps + 1) for b in range(steps + 1 - a)]) / steps


@dataclass(frozen=True, eq=False)
class Survey:
    """The front under every weighting of a grid. Designs are rows of the result; a loss is of closeness."""

    grid: Floats
    winners: Ints  # One for each weighting.
    shortlist: Ints
    shortlist_loss: float  # The most that the best of the shortlist loses, at any weighting of the grid.
    safest: int
    safest_loss: float


def survey(result: Result) -> Survey:
    grid = weight_grid(GRID_STEPS)
    winners, best = np.zeros(len(grid), dtype=np.int64), np.zeros(len(grid))
    worst_loss = np.zeros(len(result.values))
    step = max(1, _BLOCK // len(result.values))
    closeness_under = result.yardstick.for_many_weights(result.values)
    for start in range(0, len(grid), step):
        block = slice(start, start + step)
        table = closeness_under(grid[block])
        best[block] = table.max(axis=1)
        losses = best[block, None] - table
        winners[block] = (losses < 1e-12).argmax(axis=1)
        np.maximum(worst_loss, losses.max(axis=0), out=worst_loss)
    safest = int(worst_loss.argmin())
    # Near-winners join the candidates, since a compromise can serve a region without winning anywhere.
    candidates = np.union1d(winners, np.argsort(worst_loss, kind="stable")[:50])
    losses = best - result.yardstick.for_many_weights(result.values[candidates])(grid).T
    picked = _cover(np.ascontiguousarray(losses))
    loss = max(0.0, float(losses[picked].min(axis=0).max()))
    return Survey(grid, winners, np.sort(candidates[picked]), loss, safest, float(worst_loss[safest]))


def _cover(losses: Floats) -> list[int]:
    """Few rows whose least loss is small in every column: add the best row, then exchange while that helps."""
    picked: list[int] = []
    while len(picked) < SHORTLIST_SIZE:
        picked.append(_best_addition(losses, picked))
        for _ in range(4):
            before = list(picked)
            for place in range(len(picked)):
                picked[place] = _best_addition(losses, picked[:place] + picked[place + 1 :])
            if picked == before:
                break
        if losses[picked].min(axis=0).max() <= CLOSE_ENOUGH / 10:
            break
    return sorted(set(picked))


def _best_addition(losses: Floats, picked: list[int]) -> int:
    left = np.minimum(losses, losses[picked].min(axis=0)) if picked else losses
    # The worst loss alone is flat in most exchanges; the mean gives them a direction.
    return int((left.max(axis=1) + left.mean(axis=1)).argmin())


class Turn(NamedTuple):
    """The value of one weight at which another design takes over, and that design's row."""

    weight: float
    row: int


class WeightRange(NamedTuple):
    """How far one weight can move, the others keeping their proportion. A missing turn never comes."""

    down: Turn | None
    up: Turn | None
    close: tuple[float, float]  # Between these the design stays within CLOSE_ENOUGH of the best.


def weight_range(result: Result, weights: Weights | None, objective: int) -> WeightRange:
    start = np.array(result.scaled(weights))
    row = result.best_row(start)
    others = np.where(np.arange(len(start)) == objective, 0.0, start)
    others = others if others.any() else 1.0 - start
    closeness_under = result.yardstick.for_many_weights(result.values)
    step = max(1, min(10, _BLOCK // len(result.values)))

    def table(shares: Floats) -> Floats:
        mixes = np.outer(1 - shares, others / others.sum())
        mixes[:, objective] = shares
        return closeness_under(mixes)

    def first_loss(end: float, above: float) -> Turn | None:
        """Scan towards `end` in fiftieths of the way, then halve the step in which the loss appears."""
        shares = np.linspace(start[objective], end, 51)
        for first in range(1, len(shares), step):
            closeness = table(shares[first : first + step])
            if len(lost := np.flatnonzero(closeness.max(axis=1) - closeness[:, row] > above)):
                break
        else:
            return None
        near, turn = shares[first + lost[0] - 1], Turn(shares[first + lost[0]], int(closeness[lost[0]].argmax()))
        for _ in range(8):
            middle = (near + turn.weight) / 2
            closeness = table(np.array([middle]))[0]
            if closeness.max() - closeness[row] > above:
                turn = Turn(middle, int(closeness.argmax()))
            else:
                near = middle
        return turn

    low, high = first_loss(0.0, CLOSE_ENOUGH), first_loss(1.0, CLOSE_ENOUGH)
    close = (low.weight if low else 0.0, high.weight if high else 1.0)
    return WeightRange(first_loss(0.0, 1e-11), first_loss(1.0, 1e-11), close)


def lasting_groups(result: Result, rows: Ints) -> list[Ints]:
    """Sets of two or more machines that share a cell in every one of these designs, largest first."""
    group = np.unique(result.labels[np.unique(rows)].T, axis=0, return_inverse=True)[1].ravel()
    groups = [np.flatnonzero(group == number) for number in np.flatnonzero(np.bincount(group) > 1)]
    return sorted(groups, key=lambda machines: (-len(machines), machines[0]))


def together_shares(result: Result, rows: Ints) -> Floats:
    """For each pair of machines, the share of these designs in which the two share a cell."""
    together = np.zeros((result.problem.size, result.problem.size), dtype=np.int32)
    for row, times in zip(*np.unique(rows, return_counts=True), strict=True):
        together += np.int32(times) * (result.labels[row][:, None] == result.labels[row])
    return together / len(rows)
