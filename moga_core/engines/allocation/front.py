"""The stages of the search for the front. Each starts its runs from random designs, or from the best so far."""

from collections.abc import Sequence
from functools import partial
from itertools import compress

import numpy as np

from moga_core.allocation.runs import AllocatedDesign, Run
from moga_core.arrays import Bools, Floats
from moga_core.decide.given_cells import run_towards
from moga_core.decide.topsis import Yardstick
from moga_core.decide.weights import PAPER_SETS
from moga_core.engines.allocation.runner import MOVES, Runner
from moga_core.engines.feasible import today_if_allowed
from moga_core.model.front import front_rows

_CHAINS, _LINKS, _FINISHED_DRAFTS = 3, 12, 6
_MOSTLY_MOVES, _FEW_LINKS = 0.8, 4  # With less weight on moves, the very last of them hardly changes closeness.
_BOOST, _FADE = 6.0, 0.7  # Mean volumes added to a part that moves, and the share of them that outlasts a link.
_FIELD, _RUNS_A_ROUND, _ROUNDS = 36, 10, 13
_FILLING_RUNS, _FILLING_ROUNDS, _FILLING_LENGTH, _FILLING_HEAT = 40, 3, 0.1, 0.3
_TINY_PLANT, _TINY_STARTS = 500, 8  # With so few steps, runs are brief and closeness depends on A- too.
_BUILDABLE_WORTH = 0.05  # The closeness that is given up so that every cell has parts, and lies in one zone.
_SMALL_LOTS_COST = 1.0  # In closeness, while designs are ranked.
# Beside the paper's sets, these spread designs along the front.
_SPREAD = (
    (0.97, 0.03, 0),
    (0.85, 0.13, 0.02),
    (0.85, 0.02, 0.13),
    (0.45, 0.1, 0.45),
    (0.1, 0.85, 0.05),
    (0.1, 0.05, 0.85),
)


def merit(yardstick: Yardstick, weights: Sequence[float], design: AllocatedDesign) -> float:
    """Closeness, less a cost for a cell without a family, for one that mixes zones, and for a lot that is too small."""
    closeness = float(yardstick.closeness(design.values, weights))
    if not design.has_families:
        closeness -= _BUILDABLE_WORTH
    if not design.keeps_zones:
        closeness -= _BUILDABLE_WORTH
    if design.has_small_lots:
        closeness -= _SMALL_LOTS_COST
    return closeness


def buildable(designs: list[AllocatedDesign], yardstick: Yardstick, weights: Sequence[float]) -> list[AllocatedDesign]:
    """Those whose cells all have a family, and mix no zones, unless that costs much.

    The design with the fewest moves is kept too, unless it mixes zones and would win although moves are not all.
    """
    closeness = yardstick.closeness([design.values for design in designs], weights)
    is_kept = np.ones(len(designs), dtype=bool)
    for is_wanted in np.array([(design.has_families, design.keeps_zones) for design in designs]).T:
        if closeness[is_kept & is_wanted].max(initial=-1.0) >= closeness.max() - _BUILDABLE_WORTH:
            is_kept &= is_wanted
    kept, fewest = list(compress(designs, is_kept)), _best(designs, MOVES)
    is_closest = yardstick.closeness(fewest.values, weights) > closeness[is_kept].max()
    undoes_zones = is_closest and not fewest.keeps_zones and weights[0] < _MOSTLY_MOVES
    if all(design.values[0] > fewest.values[0] for design in kept) and not undoes_zones:
        kept.append(fewest)
    return kept


class FrontSearch:
    """Under a relocation budget, `free` is the search without it, which gives the yardstick."""

    def __init__(self, runner: Runner, weights: Sequence[float], free: "FrontSearch | None" = None) -> None:
        self.runner, self.weights, self.free = runner, weights, free or self

    def seek_fewest_moves(self) -> None:
        """Chains of short runs, each a breakout search: parts that still move count for more in the next link.

        A small part would otherwise count only once it is too cold for machines to move. One more run in each round
        starts from the best design of all, with true volumes.
        """
        runner, volumes, links = self.runner, self.runner.problem.cell_plant.volumes, self.runner.times(_LINKS)
        is_one_aim_of_several = self.weights[0] < _MOSTLY_MOVES
        if is_one_aim_of_several:
            links = runner.times(_FEW_LINKS)

        def run_from(design: AllocatedDesign, volumes: Floats) -> Run:
            run = Run(MOVES, design.labels, design.lots, runner.length, splits=True, volumes=volumes, is_draft=True)
            return run._replace(keeps_zones=is_one_aim_of_several)

        first = run_from(runner.found[0], volumes)._replace(length=4 * runner.length)
        drafts = runner.do(runner.afresh(first, _CHAINS + 1), 4 / (4 + links))
        chains = drafts[:_CHAINS]
        boosts = np.zeros((len(chains), len(volumes)))
        for left in range(links, 0, -1):
            best = _best([*runner.found, *drafts], MOVES)
            if not best.values[0] or runner.workers.halt[0]:
                break
            boosts = _FADE * boosts + _BOOST * volumes.mean() * np.array(list(map(self._moving, chains)))
            runs = [run_from(last, volumes + boost) for last, boost in zip(chains, boosts, strict=True)]
            ends = runner.do([*runs, run_from(best, volumes)], 1 / left)
            drafts, chains = drafts + ends, ends[:_CHAINS]
        runner.found += [draft for draft in drafts if not draft.has_small_lots]
        fewest = self.best(MOVES).values[0]
        unfinished = {draft.values[0]: draft for draft in drafts if draft.has_small_lots and draft.values[0] < fewest}
        hopeful = [unfinished[moves] for moves in sorted(unfinished)[:_FINISHED_DRAFTS]]
        if runner.workers.halt[0]:
            hopeful = hopeful[:1]
        runner.found += runner.workers.run(partial(runner.annealer.finished, draft) for draft in hopeful)

    def seek_ends(self) -> None:
        """Where capacity is tight, a run from a random design can hardly get within it. Others start from the best."""
        runner = self.runner
        aims = list(np.eye(3)[1:] / runner.annealer.rough_ranges)
        if self.free is self:
            aims += list(-np.eye(3) / runner.annealer.rough_ranges)
        if runner.annealer.size <= _TINY_PLANT:
            for aim in aims:
                self._seek_end(aim, runner.times(_TINY_STARTS))
            return
        fewest = self.best(MOVES)
        runs = [Run(aim, fewest.labels, fewest.lots, runner.length) for aim in aims]
        runner.do([*runs, *(runner.afresh(run, 1)[0] for run in runs)], 0.5)
        # Closeness depends most on A*, and the least F2 is the hardest of its values to find.
        self._seek_end(aims[0], runner.times(4))

    def _seek_end(self, aim: Floats, starts: int) -> None:
        runner = self.runner

        def run_from(design: AllocatedDesign) -> Run:
            return Run(aim, design.labels, design.lots, runner.length)

        run = run_from(self.best(aim))
        field = [self.best(aim), *runner.do([run, *runner.afresh(run, starts)], 0.5)]
        runner.race(field, run_from, lambda design: -float(aim @ design.values), runs_a_round=3, rounds=runner.times(2))

    def spread(self) -> None:
        """For each of several sets of weights, from the best design for it so far and from a random one."""
        runner, runs = self.runner, []
        for weights in (self.weights, *PAPER_SETS.values(), *_SPREAD):
            runs.append(self._towards(weights))
        if runner.times(2) > 1:
            runs += [runner.afresh(run, 1)[0] for run in runs]
        runner.do(runs)

    def seek_closest(self) -> None:
        """A race of many designs at the user's weights. Today's layout is one of them, if it obeys the rules."""
        runner, yardstick = self.runner, self.free.yardstick()
        own, field = self._towards(self.weights), [self._closest(self.weights)]
        runs = runner.afresh(own, runner.times(_FIELD))
        if (today := today_if_allowed(runner.problem)) is not None:
            runs.append(own._replace(labels=today, lots=None, moves_machines=False))
        field += runner.do(runs, 0.4)
        runner.race(
            field,
            partial(run_towards, yardstick, self.weights, length=runner.length),
            partial(merit, yardstick, self.weights),
            2 * runner.times(_RUNS_A_ROUND // 2),
            _ROUNDS,
        )

    def fill(self) -> None:
        """Once more at the paper's weights; then brief, cool runs at random weights, for the designs in between."""
        runner = self.runner
        for left in range(runner.times(_FILLING_ROUNDS), 0, -1):
            runs = [self._towards(weights) for weights in PAPER_SETS.values()]
            front, yardstick = self.front(), self.free.yardstick()
            values = np.array([design.values for design in front])
            for weights in runner.rng.dirichlet(np.ones(3), runner.times(_FILLING_RUNS)):
                best = np.argsort(-yardstick.closeness(values, weights), kind="stable")[:5]
                start = front[runner.rng.choice(best)]
                run = run_towards(yardstick, weights, start, _FILLING_LENGTH * runner.length)
                runs.append(run._replace(heat=_FILLING_HEAT))
            runner.do(runs, 1 / left)

    def best(self, factors: Floats) -> AllocatedDesign:
        return _best(self.runner.usable(), factors)

    def extremes(self) -> list[AllocatedDesign]:
        return [self.best(aim) for aim in (*np.eye(3), *-np.eye(3))]

    def yardstick(self) -> Yardstick:
        values = np.array([design.values for design in self.runner.usable()])
        return Yardstick.of(values.min(axis=0), values.max(axis=0))

    def front(self) -> list[AllocatedDesign]:
        designs = buildable(self.runner.usable(), self.free.yardstick(), self.weights)
        return [designs[row] for row in front_rows(np.array([design.values for design in designs]))]

    def _closest(self, weights: Sequence[float]) -> AllocatedDesign:
        front = self.front()
        return front[int(self.free.yardstick().closeness([design.values for design in front], weights).argmax())]

    def _towards(self, weights: Sequence[float]) -> Run:
        return run_towards(self.free.yardstick(), weights, self._closest(weights), self.runner.length)

    def _moving(self, design: AllocatedDesign) -> Bools:
        """The parts of which some pieces move."""
        return np.bincount(design.lots.parts, self.runner.annealer.options.moves(design.lots)) > 0


def _best(designs: list[AllocatedDesign], factors: Floats) -> AllocatedDesign:
    return min(designs, key=lambda design: (factors @ design.values, *design.values))
