"""How many cells? The best design for each of several numbers of cells."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pandas as pd

from moga_core import rivals
from moga_core.analyses.rule_series import MAX_STEPS, Series, Step, attempt, measured, restored_series, stored_series
from moga_core.decide.result import Result
from moga_core.decide.weights import Weights
from moga_core.designs.conclusions import weights_text
from moga_core.designs.grouping import Grouping
from moga_core.designs.units import IN_ONE_CELL, measure_headings
from moga_core.engines.job import Job
from moga_core.errors import TooLarge
from moga_core.plots.series import panels
from moga_core.sections import Figure, Piece, Section, Table, Text
from moga_core.solving.solver import Solver
from moga_core.studies.study import Study
from moga_core.words import count, percent

NUMBER, EFFICACY, WITHOUT_PARTS = "Number of cells", "Grouping efficacy", "Cells without parts"


def cell_counts(base: Result, counts: Sequence[int], weights: Weights, solver: Solver, job: Job) -> Series:
    """The best design for each number of cells. Each has its own yardstick, so closeness does not compare."""
    if len(counts) > MAX_STEPS:
        raise TooLarge(f"That is {len(counts)} numbers of cells; the limit is {MAX_STEPS} at a time.")
    steps = []
    for place, cells in enumerate(counts):
        part = job.part(place / len(counts), (place + 1) / len(counts), f"Solving for {cells} cells")
        found = attempt(base, replace(base.problem.rules, cells=cells), weights, solver, part)
        if job.stopped():
            break
        if isinstance(found, str):
            steps.append(Step(cells, None, found))
            continue
        best = found.best(weights)
        steps.append(Step(cells, best.cells, found.standing, best.allocation))
    return Series(tuple(steps), base.scaled(weights), job.stopped())


def nearby_counts(study: Study) -> range:
    """Up to two cells fewer and two more than the study has."""
    problem = study.result.problem
    least = min(problem.cells, max(2, problem.cells - 2))
    return range(least, min(problem.size, problem.cells + 2) + 1)


def cell_counts_table(result: Result, series: Series) -> pd.DataFrame:
    rows = []
    for step in series.steps:
        row: dict[str, object] = {NUMBER: step.value, "Note": step.note}
        if step.cells is not None:
            grouping = Grouping.of(result, step.cells, series.weights, step.allocation)
            row |= measured(grouping) | {
                EFFICACY: rivals.best_efficacy(grouping.plant, grouping.labels),
                IN_ONE_CELL: 100 * grouping.in_one_cell,
                WITHOUT_PARTS: len(grouping.empty_cells),
            }
        rows.append(row)
    aims = measure_headings(result.problem.cell_plant)
    return pd.DataFrame(rows, columns=[NUMBER, *aims, EFFICACY, IN_ONE_CELL, WITHOUT_PARTS, "Note", "Cells"])


def best_count(study: Study, series: Series) -> int | None:
    """The number of cells whose part families are clearest, by grouping efficacy; None if none has a design.

    A design that leaves a cell without parts counts only if all do. Of equals, the fewest cells win.
    """
    solved = _table(study, series).dropna(subset=EFFICACY)
    if solved.empty:
        return None
    ranked = solved.assign(has_idle_cell=solved[WITHOUT_PARTS] > 0).sort_values(
        ["has_idle_cell", EFFICACY, NUMBER], ascending=[True, False, True]
    )
    return int(ranked[NUMBER].iloc[0])


def cell_counts_verdict(study: Study, series: Series) -> str:
    best = best_count(study, series)
    if best is None:
        return "No design was found for any of these numbers of cells."
    in_one_cell = _table(study, series).set_index(NUMBER)[IN_ONE_CELL].to_dict()[best] / 100
    return (
        f"Parts fall into the clearest families with {count(best, 'cell')}, "
        f"where {percent(in_one_cell)} of the volume is made in one cell."
    )


def _table(study: Study, series: Series) -> pd.DataFrame:
    return study.remembered((cell_counts_table, series), partial(cell_counts_table, study.result, series))


@dataclass
class CellCountsAnalysis:
    """`counts` are the numbers to try; by default, `nearby_counts`. The answer outlasts a change of the study's own."""

    counts: Sequence[int] | None = None

    name = "cell_counts"
    title = "the other numbers of cells"
    version = 1

    def inputs(self, study: Study) -> tuple[object, ...]:
        return study.attribute_inputs(self.name)

    def run(self, study: Study, job: Job) -> Series:
        return cell_counts(study.result, self.counts or nearby_counts(study), study.weights, study.solver, job)

    def section(self, study: Study, answer: Series) -> Section:
        table = _table(study, answer)
        pieces: list[Piece] = [Text(cell_counts_verdict(study, answer))]
        if best_count(study, answer) is not None:
            columns = [IN_ONE_CELL, EFFICACY, *measure_headings(study.result.problem.cell_plant)[:2]]
            pieces.append(Figure("", partial(panels, table, NUMBER, columns)))
        method = (
            f"Each number was solved at weights of {weights_text(answer.weights)}. Grouping efficacy is 1 when "
            "every part visits all the machines of its own cell, and no other."
        )
        return Section("How many cells?", [*pieces, Table("", table.copy, "cell_counts"), Text(method, "quiet")])

    def stored(self, study: Study, answer: Series) -> dict[str, Any]:
        return stored_series(study.result.problem, answer)

    def restored(self, study: Study, record: dict[str, Any], version: int) -> Series:
        return restored_series(study.result.problem, record, "cells")


CELL_COUNTS = CellCountsAnalysis()
