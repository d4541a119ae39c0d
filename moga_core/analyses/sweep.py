"""Reruns across weights and seeds, all scored on one yardstick."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

from moga_core.decide.result import Result
from moga_core.decide.sensitivity import weight_grid
from moga_core.decide.weights import Weights
from moga_core.engines.job import Job
from moga_core.errors import InputError, TooLarge
from moga_core.model.allocation import Allocation
from moga_core.model.design import Design
from moga_core.solving.solver import Solver
from moga_core.words import count

MAX_RUNS = 500


@dataclass(frozen=True)
class Run:
    name: str
    weights: tuple[float, ...]
    seed: int
    cells: tuple[int, ...]
    generation: int | None
    allocation: Allocation | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Sweep:
    """`reranked` says that the front was proven, so that re-ranking it was the rerun."""

    runs: tuple[Run, ...]
    method: str
    reranked: bool
    stopped: bool

    def designs(self, result: Result) -> list[Design]:
        """Each run's answer under its own weights, on the result's yardstick."""
        return [
            replace(result.score(run.cells, run.weights, run.allocation), generation=run.generation)
            for run in self.runs
        ]

    def conclusion(self) -> str:
        found = len({run.cells for run in self.runs})
        different = "one and the same design" if found == 1 else count(found, "different design")
        text = f"{count(len(self.runs), 'run')} gave {different}, all scored on one yardstick."
        if self.reranked:
            text += " The front is proven, so re-ranking it is the rerun: no search could find better."
        return text + " The work was stopped before its end." * self.stopped


def grid_sets(steps: int) -> dict[str, Weights]:
    if not 1 <= steps <= 30:
        raise InputError(f"A grid of weights has 1 to 30 steps, not {steps}.")
    return {f"Grid {place}": weights for place, weights in enumerate(weight_grid(steps)[::-1], 1)}


def sweep(base: Result, sets: Mapping[str, Weights], seeds: Sequence[int], solver: Solver, job: Job) -> Sweep:
    """Solve once for each weight set and seed, and choose from each run's front by the base's yardstick."""
    refuse_too_many(len(sets), len(seeds))
    plan = list(product(_checked(base, sets).items(), seeds))
    proven = base if base.proven and solver.method in ("auto", "exact") else None
    runs, method = [], base.method
    for place, ((name, weights), seed) in enumerate(plan):
        if proven and seed != seeds[0]:
            continue
        step = job.part(place / len(plan), (place + 1) / len(plan), f"Run {place + 1} of {len(plan)}")
        found = proven or replace(solver, seed=seed).solve(base.problem.given_plant, base.problem.rules, weights, step)
        if found.stopped or job.stopped():
            break
        proven, method = found if found.proven else None, found.method
        best = replace(found, yardstick=base.yardstick).best(weights)
        runs.append(Run(name, weights, seed, best.cells, best.generation, best.allocation))
    return Sweep(tuple(runs), method, reranked=proven is not None, stopped=job.stopped())


def refuse_too_many(sets: int, seeds: int) -> None:
    if sets * seeds > MAX_RUNS:
        raise TooLarge(f"That makes {sets * seeds:,} runs; the limit is {MAX_RUNS}.")


def _checked(base: Result, sets: Mapping[str, Weights]) -> dict[str, tuple[float, ...]]:
    if not sets:
        raise InputError("Give at least one set of weights.")
    checked = {}
    for name, weights in sets.items():
        try:
            checked[name] = base.scaled(weights)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return checked
