"""One solve by the paper's algorithm: estimate A* and A-, then evolve."""

import time
from dataclasses import dataclass, field, replace

import numpy as np

from moga_core.arrays import Floats, Labels
from moga_core.decide.weights import scaled
from moga_core.engines import search
from moga_core.engines.job import Job, Outcome
from moga_core.engines.paper.archive import Archive
from moga_core.engines.paper.evolution import generations
from moga_core.engines.paper.settings import PaperSettings
from moga_core.engines.repair import Repair
from moga_core.model.problem import Problem

_EXTREMES_SHARE = 0.1  # Of the progress bar, of `seconds`, and of the generations for each further objective.


@dataclass(frozen=True)
class PaperEngine:
    settings: PaperSettings = field(default_factory=PaperSettings)

    def prepare(self, problem: Problem) -> None:
        search.prepare(problem)
        labels = Repair(problem).random(0, np.random.default_rng(0))
        Archive(np.zeros((1, 1), dtype=np.int16), np.zeros((1, 1))).see(labels[:, :1], np.zeros((0, 1)), 0)

    def run(self, problem: Problem, job: Job) -> Outcome:
        return _evolve(problem, job, self.settings)


def _evolve(problem: Problem, job: Job, settings: PaperSettings) -> Outcome:
    started, rng = time.perf_counter(), np.random.default_rng(job.seed)
    last = settings.generations_for(problem.size, job.effort)
    opening = replace(job.part(0, _EXTREMES_SHARE), seconds=job.seconds and job.seconds * _EXTREMES_SHARE)
    opening = replace(opening, weights=scaled(None))  # The search knows three objectives only.
    known = search.extremes(Problem(problem.given_plant, problem.rules) if problem.extra else problem, opening)
    for objective in range(3, len(problem.objective_names)):
        for sign in (1.0, -1.0):
            alone = _best_alone(problem.without_budget(), objective, sign, known, last, settings, job, rng)
            known = np.vstack([known, alone])

    archive = Archive(known, problem.evaluate(known))
    breeding, stopped = job.part(_EXTREMES_SHARE, 1), False
    for generation in generations(problem, problem.evaluate, np.array(job.weights), settings, archive, rng):
        done = (time.perf_counter() - started) / job.seconds if job.seconds else generation / max(last, 1)
        if done >= 1 or last == 0 or (stopped := job.stopped()):
            break
        if generation % 25 == 0:
            breeding.report(done, f"Generation {generation:,}")
    return Outcome(
        labels=archive.labels,
        extremes=archive.extremes,
        generations=archive.generations,
        stopped=stopped,
        trail=archive.trail(generation),
    )


def _best_alone(
    problem: Problem,
    objective: int,
    sign: float,
    known: Labels,
    last: int,
    settings: PaperSettings,
    job: Job,
    rng: np.random.Generator,
) -> Labels:
    """Minimise, or with a negative sign maximise, a user's objective, which no compiled search knows."""

    def evaluate(labels: Labels) -> Floats:
        return sign * problem.evaluate(labels)[:, [objective]]

    archive = Archive(known, evaluate(known))
    for generation in generations(problem, evaluate, np.ones(1), settings, archive, rng):
        if generation >= last * _EXTREMES_SHARE or job.stopped():
            break
    return archive.labels
