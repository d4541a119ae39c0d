"""Running the other methods: the one part of a comparison that takes time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from moga_core import rivals
from moga_core.allocation.routed_problem import routed_problem
from moga_core.analyses.comparison.scores import METHODS
from moga_core.analyses.comparison.section import comparison_section
from moga_core.arrays import Labels
from moga_core.decide.result import Result
from moga_core.decide.weights import Weights
from moga_core.designs.entry import Entry
from moga_core.engines.job import Job
from moga_core.sections import Section
from moga_core.solving.solver import Solver
from moga_core.studies.records.designs import restored_entries, restored_weights, stored_entries
from moga_core.studies.records.fields import Entries, Share, Strict, Three
from moga_core.studies.study import Study


@dataclass(frozen=True)
class RivalRuns:
    """The other methods' answers, and the weights that steered those which take any."""

    entries: tuple[Entry, ...]
    weights: tuple[float, ...]
    stopped: bool


def run_rivals(result: Result, weights: Weights, solver: Solver, job: Job) -> RivalRuns:
    """Run the paper's MOGA and every rival method. A stop keeps those that had finished, and `job.offer` gets them."""
    best, yardstick = result.best(weights), result.yardstick
    problem = routed_problem(result.problem, best.labels, best.allocation)
    job = replace(job, weights=result.scaled(weights), seed=solver.seed, effort=solver.effort)

    def paper(part: Job) -> list[Labels]:
        found = replace(solver, method="paper", seconds=None).solve(
            problem.given_plant, problem.rules, weights, part, problem.flow
        )
        return [replace(found, yardstick=yardstick).best(weights).labels]

    methods: list[Callable[[Job], Sequence[Labels]]] = [  # Their designs are those of `METHODS`, in order.
        lambda part: [rivals.logendran(problem, part)],
        lambda part: rivals.gupta(problem, part),
        lambda part: [rivals.hsu_su(problem, part, yardstick)],
        lambda part: [rivals.blocks_within_rules(problem, part)],
        paper,
    ]
    entries: list[Entry] = []
    for place, method in enumerate(methods):
        stage = METHODS[len(entries)].split(" (")[0]
        designs = method(job.part(place / len(methods), (place + 1) / len(methods), stage))
        if job.stopped():
            break
        for labels in designs:
            design = result.score(labels, weights)
            entries.append(Entry(METHODS[len(entries)], design.cells, design.allocation))
        job.offer(RivalRuns(tuple(entries), job.weights, stopped=True))
    return RivalRuns(tuple(entries), job.weights, job.stopped())


class _Record(Strict):
    entries: Entries
    weights: Three[Share]
    stopped: bool


class RivalsAnalysis:
    """The answer outlasts a change of weights: its designs are then scored again."""

    name = "rivals"
    title = "the other methods' designs"
    version = 1

    def inputs(self, study: Study) -> tuple[object, ...]:
        return study.attribute_inputs(self.name)

    def run(self, study: Study, job: Job) -> RivalRuns:
        return run_rivals(study.result, study.weights, study.solver, job)

    def section(self, study: Study, answer: RivalRuns) -> Section:
        if study.rivals is not answer:
            study = study.with_answer(self, answer)
        return comparison_section(study)

    def stored(self, study: Study, answer: RivalRuns) -> dict[str, Any]:
        entries = stored_entries(study.result.problem, answer.entries)
        return {"entries": entries, "weights": list(answer.weights), "stopped": answer.stopped}

    def restored(self, study: Study, record: dict[str, Any], version: int) -> RivalRuns:
        stored = _Record.model_validate(record)
        entries = restored_entries(study.result.problem, stored.entries, "entries")
        return RivalRuns(entries, restored_weights(stored.weights, "weights"), stored.stopped)


RIVALS = RivalsAnalysis()
