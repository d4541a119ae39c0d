"""The peer for the whole front: pymoo's NSGA-II, with the product's compiled objectives and repair."""

import time
from typing import Any

import moocore
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem as PymooProblem
from pymoo.core.repair import Repair as PymooRepair
from pymoo.operators.crossover.pntx import TwoPointCrossover

from moga_core.arrays import Bools, Floats, Labels
from moga_core.engines.repair import Repair
from moga_core.model.labels import canonical
from moga_core.model.problem import Problem

POPULATION = 200
_CROSSOVER = 0.2  # Cutting strings of cell numbers breaks cells up: the usual 0.9 did worse on every plant.


class _Cells(PymooProblem):
    """Keeps the objectives of every design that it is asked about."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(n_var=problem.size, n_obj=3, xl=0, xu=problem.cells - 1, vtype=int)
        self.problem = problem
        self.seen: list[tuple[float, Floats]] = []

    def _evaluate(self, designs: Labels, out: dict[str, Floats], *_: Any, **__: Any) -> None:
        out["F"] = self.problem.evaluate(designs)
        self.seen.append((time.perf_counter(), out["F"].copy()))


class _MoveOrSwap(Mutation):
    def _do(self, cells: _Cells, designs: Labels, *_: Any, random_state: Any, **__: Any) -> Labels:
        designs, rows = designs.copy(), np.arange(len(designs))
        first, second = random_state.integers(cells.n_var, size=(2, len(rows)))
        swaps = random_state.random(len(rows)) < 0.5
        origins = designs[rows, first]
        targets = random_state.integers(cells.problem.cells, size=len(rows))
        designs[rows, first] = np.where(swaps, designs[rows, second], targets)
        designs[rows[swaps], second[swaps]] = origins[swaps]
        return designs


class _Mend(PymooRepair):
    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        super().__init__()
        self.mend, self.rng = Repair(problem), rng

    def _do(self, _: _Cells, designs: Labels, **__: Any) -> Labels:
        labels, mended = self.mend(designs.astype(np.int16), self.rng)
        assert mended.all(), "The peer is for size limits only, which can always be mended."
        return canonical(labels)


class _Repeats(DuplicateElimination):
    """By hashing, which is quicker than pymoo's table of distances."""

    def _do(self, population: Any, others: Any, repeated: Bools) -> Bools:
        seen = set() if others is None else {member.X.tobytes() for member in others}
        for row, member in enumerate(population):
            repeated[row] |= member.X.tobytes() in seen
            seen.add(member.X.tobytes())
        return repeated


def nsga2(problem: Problem, checkpoints: list[float], seed: int) -> list[Floats]:
    """The front of all that one run had seen by each checkpoint, in seconds. Sorting it is not timed."""
    rng, cells = np.random.default_rng(seed), _Cells(problem)
    first = Repair(problem).random(POPULATION, rng)
    problem.evaluate(first)  # Compiling is not timed either.
    algorithm = NSGA2(
        pop_size=POPULATION,
        sampling=first,
        crossover=TwoPointCrossover(prob=_CROSSOVER),
        mutation=_MoveOrSwap(),
        repair=_Mend(problem, rng),
        eliminate_duplicates=_Repeats(),
    ).setup(cells, termination=("n_gen", 10**9), seed=seed)
    started = time.perf_counter()
    while time.perf_counter() - started < checkpoints[-1]:
        algorithm.next()
    fronts = []
    for seconds in checkpoints:
        values = np.vstack([cells.seen[0][1], *(new for when, new in cells.seen if when - started <= seconds)])
        fronts.append(values[moocore.is_nondominated(values)])
    return fronts
