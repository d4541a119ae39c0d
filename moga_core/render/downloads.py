"""The files of a study, by name: what the dashboard offers and `--out` writes."""

import io
import zipfile
from collections.abc import Callable, Iterable

import pandas as pd

from moga_core.analyses.cell_sections import parts_section
from moga_core.analyses.comparison import comparison_section
from moga_core.analyses.front import ranked_front
from moga_core.analyses.registry import answer_sections
from moga_core.analyses.scenarios import scenarios_section
from moga_core.analyses.sensitivity.section import sensitivity_tables
from moga_core.analyses.settings import settings_section
from moga_core.decide.result import Result
from moga_core.decide.weights import Weights
from moga_core.designs import allocation_tables, design_tables
from moga_core.model.design import Design
from moga_core.render.floor_files import floor_drawings
from moga_core.render.html import report_html
from moga_core.render.sheets import csv_bytes, workbook_bytes
from moga_core.sections import Table
from moga_core.studies.file import study_bytes
from moga_core.studies.study import Study

WORKBOOK, REPORT, STUDY, ZIP = "results.xlsx", "report.html", "study.json", "results.zip"
# Files that not every study has, and that a folder may hold without an archive to list them.
SOMETIMES = (
    "move_list.csv",
    "sweep.csv",
    "comparison.csv",
    "work_centres_by_cell.csv",
    "routings_by_cell.csv",
    "split_parts.csv",
    "positions.csv",
    "floor.svg",
    "floor.dxf",
    STUDY,
)
WORKBOOK_DESIGNS = 50_000  # The CSV has the whole of a larger front.

MakeTable = Callable[[], pd.DataFrame]


def files(study: Study) -> dict[str, Callable[[], bytes]]:
    """Each file is made only when its function is called."""
    made = _design_tables(study) | _named(_section_tables(study))

    def as_csv(make: MakeTable) -> Callable[[], bytes]:
        return lambda: csv_bytes(make())

    single = {f"{name}.csv": as_csv(make) for name, make in made.items()}
    single |= floor_drawings(study)
    return single | {
        ZIP: lambda: _zipped({name: make for name, make in single.items() if name.endswith(".csv")}),
        WORKBOOK: lambda: _workbook(study, made),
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
    made = _design_tables(study) | _named(parts_section(study.grouping).tables())
    return {name: make() for name, make in made.items()}


def _design_tables(study: Study) -> dict[str, MakeTable]:
    problem, grouping = study.result.problem, study.grouping
    made: dict[str, MakeTable] = {
        "machine_cells": lambda: design_tables.machine_cells(grouping),
        "part_families": lambda: design_tables.part_families(grouping),
        "ranked_front": lambda: ranked_front(study.result, study.weights),
    }
    if problem.today is not None:
        made["move_list"] = lambda: design_tables.move_list(grouping.relocations)
    if problem.cell_plant.has_choices:
        made["work_centres_by_cell"] = lambda: allocation_tables.pools(grouping)
        made["routings_by_cell"] = lambda: allocation_tables.routings_by_cell(grouping)
        if len(grouping.split_parts):
            made["split_parts"] = lambda: allocation_tables.split_parts(grouping)
    return made


def _section_tables(study: Study) -> list[Table]:
    sections = [parts_section(study.grouping), *answer_sections(study).values(), scenarios_section(study)]
    if study.rivals is None and study.named:
        sections.append(comparison_section(study))
    found = [table for section in sections for table in section.tables()]
    return [*found, *sensitivity_tables(study).values(), *settings_section(study).tables()]


def _named(found: Iterable[Table]) -> dict[str, MakeTable]:
    return {table.file_name: table.make for table in found if table.file_name}


def _workbook(study: Study, made: dict[str, MakeTable]) -> bytes:
    sheets = {name.replace("_", " ").capitalize(): make for name, make in made.items()}
    best_rows = study.result.ranking(study.weights)[:WORKBOOK_DESIGNS]
    sheets["Ranked front"] = lambda: ranked_front(study.result, study.weights, best_rows)
    return workbook_bytes({title: make() for title, make in sheets.items()})


def _zipped(members: dict[str, Callable[[], bytes]]) -> bytes:
    """Members carry no date, so that the same study gives the same bytes."""
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, make in members.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16  # Readable by all, once it is unpacked.
            archive.writestr(member, make(), zipfile.ZIP_DEFLATED)
    return output.getvalue()
