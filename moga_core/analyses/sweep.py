"""Reruns across weights and seeds, all scored on one yardstick."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import product
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import Field

from moga_core.decide.result import Result
from moga_core.decide.sensitivity import weight_grid
from moga_core.decide.weights import PAPER_SETS, Weights
from moga_core.designs.conclusions import weights_text
from moga_core.designs.design_tables import groups_text, objective_columns, raw_columns
from moga_core.designs.grouping import Grouping
from moga_core.engines.job import Job
from moga_core.errors import InputError, TooLarge
from moga_core.model.allocation import Allocation
from moga_core.model.design import Design
from moga_core.sections import Section, Table, Text
from moga_core.solving.solver import Solver
from moga_core.studies.records.designs import restored_design, restored_weights, stored_design
from moga_core.studies.records.fields import AllocationRecord, Cells, Engine, Many, Name, Share, Strict, Three, Whole
from moga_core.studies.study import Study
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
        if self.stopped:
            text += " The work was stopped before its end."
        return text


def grid_sets(steps: int) -> dict[str, Weights]:
    if not 1 <= steps <= 30:
        raise InputError(f"A grid of weights has 1 to 30 steps, not {steps}.")
    return {f"Grid {place}": weights for place, weights in enumerate(weight_grid(steps)[::-1], 1)}


def sweep(base: Result, sets: Mapping[str, Weights], seeds: Sequence[int], solver: Solver, job: Job) -> Sweep:
    """Solve once for each weight set and seed, and choose from each run's front by the base's yardstick."""
    refuse_too_many(len(sets), len(seeds))
    plan = list(product(_checked(base, sets).items(), seeds))
    proven = base if base.proven and solver.method in ("auto", "exact") else None
    runs, method, problem = [], base.method, base.problem
    for place, ((name, weights), seed) in enumerate(plan):
        if proven and seed != seeds[0]:
            continue
        step = job.part(place / len(plan), (place + 1) / len(plan), f"Run {place + 1} of {len(plan)}")
        found = proven or replace(solver, seed=seed).solve(
            problem.given_plant, problem.rules, weights, step, problem.flow
        )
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


def sweep_table(result: Result, done: Sweep) -> pd.DataFrame:
    """One row a run, in the manner of the paper's Tables 4 to 6."""
    problem, plant, designs = result.problem, result.problem.cell_plant, done.designs(result)
    values = np.reshape([design.objectives for design in designs], (-1, 3))
    groupings = {(design.cells, design.allocation): Grouping.of(result, design) for design in designs}
    parts = problem.given_plant.parts
    families = {key: groups_text(parts, each.part_families, problem.cells) for key, each in groupings.items()}
    table = pd.DataFrame(
        {
            "Set": [run.name for run in done.runs],
            "Weights": [weights_text(run.weights) for run in done.runs],
            "Seed": [run.seed for run in done.runs],
            "Closeness": [design.closeness for design in designs],
            **objective_columns(plant, values, problem.cells),
            "Generation found": pd.array([run.generation for run in done.runs], "Int64"),
            "Machine cells": [groups_text(plant.machines, design.labels, problem.cells) for design in designs],
            "Part families": [families[design.cells, design.allocation] for design in designs],
            **raw_columns(values),
        }
    )
    if done.reranked:
        del table["Seed"]
    if done.method != "paper":
        del table["Generation found"]
    return table


class _RunRecord(Strict):
    name: Name
    weights: Three[Share]
    seed: Whole
    cells: Cells
    generation: Whole | None
    allocation: AllocationRecord | None = None


class _Record(Strict):
    runs: Annotated[Many[_RunRecord], Field(max_length=500)]
    method: Engine
    reranked: bool
    stopped: bool


@dataclass
class SweepAnalysis:
    """Each of `sets` is run with so many `seeds`, counted from the solver's own. That is the study's by default."""

    sets: Mapping[str, Weights] = field(default_factory=lambda: PAPER_SETS)
    seeds: int = 1
    solver: Solver | None = None

    name = "sweep"
    title = "the rerun across weights"
    version = 1

    def inputs(self, study: Study) -> tuple[object, ...]:
        return study.attribute_inputs(self.name)

    def run(self, study: Study, job: Job) -> Sweep:
        solver = self.solver or study.solver
        return sweep(study.result, self.sets, range(solver.seed, solver.seed + self.seeds), solver, job)

    def section(self, study: Study, answer: Sweep) -> Section:
        table = Table("", partial(sweep_table, study.result, answer), "sweep")
        return Section("Reruns with other weights", [Text(answer.conclusion()), table])

    def stored(self, study: Study, answer: Sweep) -> dict[str, Any]:
        runs = [
            {"name": run.name, "weights": list(run.weights), "seed": run.seed, "generation": run.generation}
            | stored_design(study.result.problem, run.cells, run.allocation)
            for run in answer.runs
        ]
        return {"runs": runs, "method": answer.method, "reranked": answer.reranked, "stopped": answer.stopped}

    def restored(self, study: Study, record: dict[str, Any], version: int) -> Sweep:
        stored, runs = _Record.model_validate(record), []
        for i, run in enumerate(stored.runs):
            weights = restored_weights(run.weights, f"runs[{i}].weights")
            cells, allocation = restored_design(study.result.problem, run, f"runs[{i}]", must_obey=True)
            runs.append(Run(run.name, weights, run.seed, cells, run.generation, allocation))
        return Sweep(tuple(runs), stored.method, stored.reranked, stored.stopped)


SWEEP = SweepAnalysis()
