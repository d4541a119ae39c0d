"""The files of a study, by name: what the dashboard offers and `--out` writes."""

from collections.abc import Callable

import pandas as pd

from moga_core.reports import comparison_tables, design_tables, front_tables, sensitivity_tables
from moga_core.reports.html import report_html
from moga_core.reports.sheets import csv_bytes, workbook_bytes
from moga_core.studies.file import study_bytes
from moga_core.studies.study import Study

WORKBOOK, REPORT, STUDY = "results.xlsx", "report.html", "study.json"
SOMETIMES = ("move_list.csv", "sweep.csv", "comparison.csv", STUDY)  # Not every study has these.
WORKBOOK_DESIGNS = 50_000  # The CSV has the whole of a larger front.


def files(study: Study) -> dict[str, Callable[[], bytes]]:
    """Each file is made only when its function is called."""
    tables, result = _tables(study), study.result
    sheets = tables | {
        "Ranked front": lambda: front_tables.ranked_front(
            result, study.weights, result.ranking(study.weights)[:WORKBOOK_DESIGNS]
        ),
        "Settings": lambda: front_tables.settings(study),
    }

    def as_csv(table: Callable[[], pd.DataFrame]) -> Callable[[], bytes]:
        return lambda: csv_bytes(table())

    def workbook() -> bytes:
        return workbook_bytes({title: table() for title, table in sheets.items()})

    return {
        **{f"{title.lower().replace(' ', '_')}.csv": as_csv(table) for title, table in tables.items()},
        WORKBOOK: workbook,
        REPORT: lambda: report_html(study).encode("utf-8", errors="replace"),
        STUDY: lambda: study_bytes(study),
    }


def _tables(study: Study) -> dict[str, Callable[[], pd.DataFrame]]:
    tables: dict[str, Callable[[], pd.DataFrame]] = {
        "Machine cells": lambda: design_tables.machine_cells(study.grouping),
        "Part families": lambda: design_tables.part_families(study.grouping),
        "Ranked front": lambda: front_tables.ranked_front(study.result, study.weights),
    }
    if study.result.problem.today is not None:
        tables["Move list"] = lambda: design_tables.move_list(study.grouping.relocations)
    if (sweep := study.sweep) is not None:
        tables["Sweep"] = lambda: sensitivity_tables.sweep_runs(study.result, sweep)
    if study.rivals or study.named:
        tables["Comparison"] = lambda: pd.concat(
            [
                comparison_tables.ranking(compared := study.comparison()),
                comparison_tables.rule_breakers(compared),
            ]
        )
    return tables
