"""The files of a study, by name: what the dashboard offers and `--out` writes."""

from collections.abc import Callable

import pandas as pd

from moga_core.analyses import comparison_tables, front_tables, sensitivity_tables
from moga_core.analyses.registry import answer_sections
from moga_core.decide.result import Result
from moga_core.decide.weights import Weights
from moga_core.designs import allocation_tables, design_tables
from moga_core.model.design import Design
from moga_core.render.floor_files import FLOOR_FILES, floor_files, floor_sheets
from moga_core.render.html import report_html
from moga_core.render.sheets import csv_bytes, workbook_bytes
from moga_core.studies.file import study_bytes
from moga_core.studies.study import Study

WORKBOOK, REPORT, STUDY = "results.xlsx", "report.html", "study.json"
_ALLOCATION_FILES = ("work_centres_by_cell.csv", "routings_by_cell.csv", "split_parts.csv")
# Not every study has these.
SOMETIMES = (
    "move_list.csv",
    "sweep.csv",
    "comparison.csv",
    *_ALLOCATION_FILES,
    *FLOOR_FILES,
    STUDY,
)
WORKBOOK_DESIGNS = 50_000  # The CSV has the whole of a larger front.


def files(study: Study) -> dict[str, Callable[[], bytes]]:
    """Each file is made only when its function is called."""
    csvs, result = _tables(study), study.result
    sheets = csvs | {
        "Ranked front": lambda: front_tables.ranked_front(
            result, study.weights, result.ranking(study.weights)[:WORKBOOK_DESIGNS]
        ),
        **floor_sheets(study.floor_plan, study.rates),
        "Settings": lambda: front_tables.settings(study),
    }

    def as_csv(table: Callable[[], pd.DataFrame]) -> Callable[[], bytes]:
        return lambda: csv_bytes(table())

    def workbook() -> bytes:
        return workbook_bytes({title: table() for title, table in sheets.items()})

    return {
        **{f"{_stem(title)}.csv": as_csv(table) for title, table in csvs.items()},
        **floor_files(study.floor_plan, study.rates, study.title),
        WORKBOOK: workbook,
        REPORT: lambda: report_html(study).encode("utf-8", errors="replace"),
        STUDY: lambda: study_bytes(study),
    }


def tables(result: Result, design: Design | None = None, weights: Weights | None = None) -> dict[str, pd.DataFrame]:
    """A result's tables as DataFrames, each under the name of its CSV file, such as "machine_cells".

    Args:
        result: What `solve` gave.
        design: One of its designs, or one from `Result.score`. Default: the best.
        weights: Those that rank the front. Default: the result's.
    """
    study = Study(result=result, weights=result.scaled(weights)).choosing(design)
    return {_stem(title): table() for title, table in _tables(study).items()}


def _stem(title: str) -> str:
    return title.lower().replace(" ", "_")


def _tables(study: Study) -> dict[str, Callable[[], pd.DataFrame]]:
    made: dict[str, Callable[[], pd.DataFrame]] = {
        "Machine cells": lambda: design_tables.machine_cells(study.grouping),
        "Part families": lambda: design_tables.part_families(study.grouping),
        "Ranked front": lambda: front_tables.ranked_front(study.result, study.weights),
    }
    if study.result.problem.today is not None:
        made["Move list"] = lambda: design_tables.move_list(study.grouping.relocations)
    if study.result.problem.cell_plant.has_choices:
        made["Work centres by cell"] = lambda: allocation_tables.pools(study.grouping)
        made["Routings by cell"] = lambda: allocation_tables.routings_by_cell(study.grouping)
        if len(study.grouping.split_parts):
            made["Split parts"] = lambda: allocation_tables.split_parts(study.grouping)
    if (sweep := study.sweep) is not None:
        made["Sweep"] = lambda: sensitivity_tables.sweep_runs(study.result, sweep)
    if study.rivals or study.named:
        made["Comparison"] = lambda: pd.concat(
            [
                comparison_tables.ranking(compared := study.comparison()),
                comparison_tables.rule_breakers(compared),
            ]
        )
    for section in answer_sections(study).values():
        for table in section.tables():
            if table.file_name:
                made[table.file_name.replace("_", " ").capitalize()] = table.make
    return made
