"""`solve`: from a plant and rules to a result, through one of the engines."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Literal, get_args

import numpy as np

from moga_core.allocation.identical import fewest_relocated
from moga_core.allocation.routed_problem import routed_problem
from moga_core.arrays import Floats, Ints
from moga_core.decide.lead_time_limit import LeadTimeShares
from moga_core.decide.result import UNKNOWN_GENERATION, Result, frozen_front, is_today, values_of
from moga_core.decide.topsis import Scaling
from moga_core.decide.weights import Weights, scaled
from moga_core.engines import allocation, exact, search
from moga_core.engines.feasible import refuse_contradictions, today_if_allowed
from moga_core.engines.job import Engine, Job, OnProgress, Outcome, ShouldStop, all_cores
from moga_core.engines.paper import PaperEngine, PaperSettings
from moga_core.engines.startup import get_ready
from moga_core.errors import InputError
from moga_core.model.flow_settings import FlowSettings
from moga_core.model.labels import canonical
from moga_core.model.objectives import Objective
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules, checked_seed, whole
from moga_core.solving.lead_time_limit import within_lead_time
from moga_core.solving.today import with_fewest_relocations, with_today

Method = Literal["auto", "exact", "search", "paper"]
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
        seed=checked_seed(seed),
        effort=_positive(effort, "The effort", 1_000),
        seconds=None if seconds is None else _positive(seconds, "The time to search", 1_000_000),
        workers=all_cores() if workers is None else whole(workers, "The number of workers", 1, 1_024),
        progress=progress,
        stop=stop,
    )
    _check_choice(scaling, get_args(Scaling), "scaling")
    _check_choice(method, get_args(Method), "method")
    get_ready(job, partial(refuse_contradictions, problem))
    settings = paper_settings or PaperSettings()
    if rules.max_lead_time is None:
        result = _Solve(problem, job, scaling, settings, provisional).run(method)
    else:
        result = _under_lead_time_limit(problem, job, scaling, settings, method)
    job.report(1.0, "Done")
    return result


def _under_lead_time_limit(
    problem: Problem, job: Job, scaling: Scaling, settings: PaperSettings, method: Method
) -> Result:
    """The solve without the rule comes first, for its yardstick. Its designs may break the rule, so none is offered."""
    shares = LeadTimeShares(problem)
    get_ready(job, partial(allocation.prepare, problem))
    get_ready(job, partial(shares.refuse_if_unknown, Job(workers=job.workers)))
    job = replace(job, seconds=job.seconds and job.seconds / 2)
    unlimited = Problem(problem.given_plant, replace(problem.rules, max_lead_time=None), problem.extra, problem.flow)
    free = _Solve(unlimited, job.part(0, 0.5), scaling, settings, None).run(method)
    started = time.perf_counter()
    result = within_lead_time(free, shares, job.part(0.5, 1))
    return replace(result, seconds=free.seconds + time.perf_counter() - started)


class _Solve:
    def __init__(
        self,
        problem: Problem,
        job: Job,
        scaling: Scaling,
        settings: PaperSettings,
        provisional: Callable[[Result], object] | None,
    ) -> None:
        self.problem, self.job, self.scaling = problem, job, scaling
        self.engines: dict[str, Engine] = {"exact": exact, "search": search, "paper": PaperEngine(settings)}
        self.provisional, self.started = provisional, 0.0

    def run(self, method: Method) -> Result:
        if self.problem.has_choices:
            result = self._with_choices(method)
        else:
            chosen = _engine_for(self.problem, method)
            result = self._by(self.engines[chosen], chosen, self.job)
        return replace(with_fewest_relocations(result), seconds=time.perf_counter() - self.started)

    def _with_choices(self, method: Method) -> Result:
        """The search chooses cells and allocation together. Another engine then groups the plant as that routes it."""
        problem, job = self.problem, self.job
        if problem.extra:
            method = _engine_for(problem, method)
        if method in ("auto", "search"):
            return with_today(self._by(allocation, "search", job))
        job = replace(job, seconds=job.seconds and job.seconds / 2)
        weights = job.weights[:3] if any(job.weights[:3]) else None
        self.provisional = None  # The search's designs are not this method's.
        ours = self._by(allocation, "search", replace(job.part(0, 0.5), weights=scaled(weights)))
        best = ours.best()
        assert best.allocation is not None
        routed = routed_problem(problem, best.labels, best.allocation)
        engine = self.engines[_engine_for(routed, method)]
        engine.prepare(routed)
        outcome = engine.run(routed, job.part(0.5, 1))
        rows = _best_and_spread(ours.yardstick.closeness(routed.evaluate(outcome.labels), job.weights))
        designs = [fewest_relocated(problem, labels, best.allocation) for labels in outcome.labels[rows]]
        ends = [problem.evaluate_allocated(labels, best.allocation) for labels in canonical(outcome.extremes)]
        outcome = Outcome(
            labels=np.array([labels for labels, _ in designs]),
            extremes=outcome.extremes,
            allocations=tuple(each for _, each in designs),
            generations=None if outcome.generations is None else outcome.generations[rows],
            stopped=ours.stopped or outcome.stopped,
            trail=outcome.trail,
        )
        extremes = np.array([ours.ideal, ours.anti_ideal, *(ends if problem.extra else ())])
        result = self._result(method, outcome, extremes)
        if method == "exact":
            result = result.joined(ours)
        return with_today(result)

    def _by(self, engine: Engine, method: str, job: Job) -> Result:
        """A result so far counts as stopped, which is the truth if it is the last that anyone sees."""
        get_ready(job, partial(engine.prepare, self.problem))
        self.started = time.perf_counter()

        def result(outcome: Outcome) -> Result:
            return self._result(method, outcome, values_of(self.problem, outcome.extremes, outcome.extreme_allocations))

        if (provisional := self.provisional) is not None:
            job = replace(job, provisional=lambda so_far: provisional(replace(result(so_far), stopped=True)))
        return result(engine.run(self.problem, job))

    def _result(self, method: str, outcome: Outcome, extremes: Floats) -> Result:
        problem, labels, allocations = self.problem, canonical(outcome.labels), outcome.allocations
        found = np.full(len(labels), UNKNOWN_GENERATION) if outcome.generations is None else outcome.generations
        today = today_if_allowed(problem)
        if today is not None and allocations is None and not is_today(problem, labels).any():
            labels, found = np.vstack([labels, today]), np.append(found, UNKNOWN_GENERATION)
        # Of designs with equal objectives the first is kept, so fix an order that no thread timing can change.
        order = np.lexsort((*labels.T[::-1], found, ~is_today(problem, labels)))
        rows, values, yardstick = frozen_front(
            problem, values_of(problem, labels, allocations)[order], extremes, self.scaling
        )
        return Result(
            problem=problem,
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
