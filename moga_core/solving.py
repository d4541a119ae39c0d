"""`solve`: from a plant and rules to a result, through one of the engines."""

import time
from collections.abc import Sequence
from numbers import Real
from typing import Literal, get_args

import numpy as np

from moga_core.decide.result import UNKNOWN_GENERATION, Result, frozen_front
from moga_core.decide.topsis import Scaling
from moga_core.decide.weights import Weights, scaled
from moga_core.engines import exact, paper, search
from moga_core.engines.feasible import refuse_contradictions
from moga_core.engines.job import Job, OnProgress, Outcome, ShouldStop, all_cores
from moga_core.engines.paper import PaperSettings
from moga_core.errors import InputError
from moga_core.model.labels import canonical
from moga_core.model.objectives import Objective
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules, whole

Method = Literal["auto", "exact", "search", "paper"]
MAX_SEED = 2**53 - 1  # The greatest whole number that JSON and a browser hold exactly.
PREPARING = "Preparing the solver (the first start on a computer compiles it, which takes some seconds)"


def solve(
    plant: Plant,
    rules: Rules,
    weights: Weights | None = None,
    *,
    method: Method = "auto",
    seed: int = 0,
    seconds: float | None = None,
    effort: float = 1.0,
    scaling: Scaling = "range",
    paper_settings: PaperSettings | None = None,
    extra_objectives: Sequence[Objective] = (),
    workers: int | None = None,
    progress: OnProgress | None = None,
    stop: ShouldStop | None = None,
) -> Result:
    """Find the front of designs that obey the rules.

    "auto" proves the front where that is quick and searches otherwise. A search does `effort` times its
    default work, or runs for `seconds`; only the first gives one answer for a seed. When `stop()` returns
    true, the result holds what was found so far.
    """
    problem = Problem(plant, rules, extra_objectives)
    job = Job(
        weights=scaled(weights, len(problem.objective_names)),
        seed=whole(seed, "The seed", 0, MAX_SEED),
        effort=_positive(effort, "The effort", 1_000),
        seconds=None if seconds is None else _positive(seconds, "The time to search", 1_000_000),
        workers=all_cores() if workers is None else whole(workers, "The number of workers", 1, 1_024),
        progress=progress,
        stop=stop,
    )
    _check_choice(scaling, get_args(Scaling), "scaling")
    _check_choice(method, get_args(Method), "method")
    refuse_contradictions(problem)
    chosen = _engine_for(problem, method)

    job.report(0.0, PREPARING)
    {"exact": exact, "search": search, "paper": paper}[chosen].prepare(problem)
    started = time.perf_counter()
    if chosen == "paper":
        outcome = paper.run(problem, job, paper_settings or PaperSettings())
    else:
        outcome = (exact if chosen == "exact" else search).run(problem, job)
    result = _result(problem, outcome, job, chosen, scaling, started)
    job.report(1.0, "Done")
    return result


def _engine_for(problem: Problem, method: Method) -> str:
    if problem.extra:
        if method not in ("auto", "paper"):
            raise InputError(f"Only the paper's algorithm takes further objectives, not '{method}'.")
        return "paper"
    if method == "auto":
        return "exact" if exact.is_quick(problem) else "search"
    if method == "exact":
        exact.refuse_if_too_large(problem)
    return method


def _result(problem: Problem, outcome: Outcome, job: Job, method: str, scaling: Scaling, started: float) -> Result:
    labels = canonical(outcome.labels)
    found = np.full(len(labels), UNKNOWN_GENERATION) if outcome.generations is None else outcome.generations
    # Of designs with equal objectives the first is kept, so fix an order that no thread timing can change.
    order = np.lexsort((*labels.T[::-1], found))
    rows, values, yardstick = frozen_front(
        problem, problem.evaluate(labels[order]), problem.evaluate(outcome.extremes), scaling
    )
    return Result(
        problem=problem,
        labels=labels[order[rows]],
        values=values,
        generations=found[order[rows]],
        yardstick=yardstick,
        weights=job.weights,
        method=method,
        seed=job.seed,
        seconds=time.perf_counter() - started,
        scaling=scaling,
        proven=outcome.proven,
        designs=outcome.designs,
        stopped=outcome.stopped,
        trail=outcome.trail,
    )


def _positive(value: float, what: str, most: int) -> float:
    if not isinstance(value, Real) or not 0 < value <= most:
        raise InputError(f"{what} must be a number above zero and at most {most:,}, not {value!r}.")
    return float(value)


def _check_choice(value: str, choices: Sequence[str], what: str) -> None:
    if value not in choices:
        raise InputError(f"The {what} must be one of {', '.join(choices)}; not '{value}'.")
