"""`solve`: from a plant and rules to a result, through one of the engines."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Any, Literal, get_args

import numpy as np

from moga_core.allocation.identical import fewest_relocated
from moga_core.allocation.routed_problem import routed_problem
from moga_core.arrays import Floats, Ints
from moga_core.decide.result import UNKNOWN_GENERATION, Result, frozen_front, values_of
from moga_core.decide.topsis import Scaling
from moga_core.decide.weights import Weights, scaled
from moga_core.engines import allocation, exact, paper, search
from moga_core.engines.feasible import refuse_contradictions
from moga_core.engines.job import Job, OnProgress, Outcome, ShouldStop, all_cores
from moga_core.engines.paper import PaperSettings
from moga_core.engines.startup import get_ready
from moga_core.errors import InputError
from moga_core.model.allocation import Allocation
from moga_core.model.flow_settings import FlowSettings
from moga_core.model.labels import canonical
from moga_core.model.objectives import Objective
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules, whole

Method = Literal["auto", "exact", "search", "paper"]
MAX_SEED = 2**53 - 1  # The greatest whole number that JSON and a browser hold exactly.
_ENGINES = {"exact": exact, "search": search, "paper": paper}
_MOST_ALLOCATED = 100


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
    provisional: Callable[[Result], object] | None = None,
    flow: FlowSettings | None = None,
) -> Result:
    """Find the front of designs that obey the rules.

    Args:
        plant: As from `read_plant`.
        rules: The number of cells, and whatever else a design must obey.
        weights: One for each objective, on any scale, or one of the paper's sets "I" to "IV". Default: "I".
        method: "auto" proves the front where that is quick, and searches otherwise.
        seed: With the same input and settings, it gives the same answer on any number of cores.
        seconds: Search for so long, in place of a fixed amount of work. The answer then depends on the computer.
        effort: Times the default work of a search.
        scaling: Of the objectives, in closeness.
        paper_settings: For the method "paper".
        extra_objectives: Further aims to minimise, which only the paper's algorithm takes.
        workers: Threads. Default: all cores.
        progress: Is given a `Progress` now and then.
        stop: Once it returns true, the result holds what was found so far.
        provisional: Is given the result so far, now and then, by a search.
        flow: How batches flow through the shop, for the rule `max_lead_time`.
    """
    problem = Problem(plant, rules, extra_objectives, flow)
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
    solving = _Solve(problem, job, scaling, paper_settings or PaperSettings(), provisional)
    result = solving.with_choices(method) if problem.has_choices else solving.without_choices(method)
    job.report(1.0, "Done")
    return result


class _Solve:
    def __init__(
        self,
        problem: Problem,
        job: Job,
        scaling: Scaling,
        settings: PaperSettings,
        provisional: Callable[[Result], object] | None,
    ) -> None:
        self.problem, self.job, self.scaling, self.settings = problem, job, scaling, settings
        self.provisional, self.started = provisional, 0.0

    def without_choices(self, method: Method) -> Result:
        get_ready(self.job, partial(refuse_contradictions, self.problem))
        chosen = _engine_for(self.problem, method)
        get_ready(self.job, partial(_ENGINES[chosen].prepare, self.problem))
        self.started = time.perf_counter()

        def result(outcome: Outcome) -> Result:
            return self._result(chosen, outcome, self.problem.evaluate(outcome.extremes))

        return result(self._run(chosen, self.problem, self._offering(self.job, result)))

    def with_choices(self, method: Method) -> Result:
        """The search chooses cells and allocation together. Another engine then groups the plant as that routes it."""
        problem, job = self.problem, self.job
        if problem.extra:
            method = _engine_for(problem, method)
        get_ready(job, partial(refuse_contradictions, problem))
        get_ready(job, allocation.prepare)
        self.started = time.perf_counter()
        if method in ("auto", "search"):
            return self._searched(allocation.run(problem, self._offering(job, self._searched)))
        job = replace(job, seconds=job.seconds and job.seconds / 2)
        weights = job.weights[:3] if any(job.weights[:3]) else None
        found = allocation.run(problem, replace(job.part(0, 0.5), weights=scaled(weights)))
        ours = self._searched(found)
        best = ours.best()
        assert best.allocation is not None
        routed = routed_problem(problem, best.labels, best.allocation)
        _ENGINES[_engine_for(routed, method)].prepare(routed)
        outcome = self._run(method, routed, job.part(0.5, 1))
        rows = _best_and_spread(ours.yardstick.closeness(routed.evaluate(outcome.labels), job.weights))
        designs = [fewest_relocated(problem, labels, best.allocation) for labels in outcome.labels[rows]]
        ends = [problem.evaluate_allocated(labels, best.allocation) for labels in canonical(outcome.extremes)]
        outcome = Outcome(
            labels=np.array([labels for labels, _ in designs]),
            extremes=outcome.extremes,
            generations=None if outcome.generations is None else outcome.generations[rows],
            stopped=found.stopped or outcome.stopped,
            trail=outcome.trail,
        )
        extremes = np.array([ours.ideal, ours.anti_ideal, *(ends if problem.extra else ())])
        result = self._result(method, outcome, extremes, [each for _, each in designs])
        return result.joined(ours) if method == "exact" else result

    def _run(self, method: str, problem: Problem, job: Job) -> Outcome:
        return paper.run(problem, job, self.settings) if method == "paper" else _ENGINES[method].run(problem, job)

    def _offering(self, job: Job, result: Callable[[Any], Result]) -> Job:
        """A result so far counts as stopped, which is the truth if it is the last that anyone sees."""
        if (provisional := self.provisional) is None:
            return job
        return replace(job, provisional=lambda so_far: provisional(replace(result(so_far), stopped=True)))

    def _searched(self, found: allocation.Allocated) -> Result:
        labels, extremes = (np.array([labels for labels, _ in side]) for side in (found.designs, found.extremes))
        ends = values_of(self.problem, extremes, [each for _, each in found.extremes])
        outcome = Outcome(labels=labels, extremes=extremes, stopped=found.stopped)
        return self._result("search", outcome, ends, [each for _, each in found.designs])

    def _result(
        self, method: str, outcome: Outcome, extremes: Floats, allocations: Sequence[Allocation] | None = None
    ) -> Result:
        labels = canonical(outcome.labels)
        found = np.full(len(labels), UNKNOWN_GENERATION) if outcome.generations is None else outcome.generations
        # Of designs with equal objectives the first is kept, so fix an order that no thread timing can change.
        order = np.lexsort((*labels.T[::-1], found))
        rows, values, yardstick = frozen_front(
            self.problem, values_of(self.problem, labels, allocations)[order], extremes, self.scaling
        )
        return Result(
            problem=self.problem,
            labels=labels[order[rows]],
            values=values,
            generations=found[order[rows]],
            yardstick=yardstick,
            weights=self.job.weights,
            method=method,
            seed=self.job.seed,
            seconds=time.perf_counter() - self.started,
            scaling=self.scaling,
            proven=outcome.proven,
            designs=outcome.designs,
            stopped=outcome.stopped,
            trail=outcome.trail,
            allocations=None if allocations is None else tuple(allocations[row] for row in order[rows]),
        )


def _best_and_spread(closeness: Floats) -> Ints:
    """Some rows of a front, from the best to the worst. Each gets an allocation, so a large front cannot stay whole."""
    ranked = np.argsort(-closeness, kind="stable")
    return ranked[np.unique(np.geomspace(1, len(ranked), _MOST_ALLOCATED).round().astype(np.int64)) - 1]


def _engine_for(problem: Problem, method: Method) -> Method:
    if problem.extra:
        if method not in ("auto", "paper"):
            raise InputError(f"Only the paper's algorithm takes further objectives, not '{method}'.")
        return "paper"
    if method == "auto":
        return "exact" if exact.is_quick(problem) else "search"
    if method == "exact":
        exact.refuse_if_too_large(problem)
    return method


def _positive(value: float, what: str, most: int) -> float:
    if not isinstance(value, Real) or not 0 < value <= most:
        raise InputError(f"{what} must be a number above zero and at most {most:,}, not {value!r}.")
    return float(value)


def _check_choice(value: str, choices: Sequence[str], what: str) -> None:
    if value not in choices:
        raise InputError(f"The {what} must be one of {', '.join(choices)}; not '{value}'.")
