import csv
import io
import json
import re
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from moga_core import Plant, ReadError, Rules, Source, read_plant, solve
from moga_core.analyses.budget_curve import budget_curve
from moga_core.analyses.cell_counts import cell_counts
from moga_core.analyses.comparison import run_rivals
from moga_core.analyses.sweep import sweep
from moga_core.decide.weights import PAPER_SETS
from moga_core.engines.job import Job
from moga_core.plots.cells import flows_figure, loads_figure
from moga_core.plots.matrix import matrix_after, matrix_before
from moga_core.render.downloads import files
from moga_core.solving.solver import Solver
from moga_core.studies.file import read_study
from moga_core.studies.study import Study

NAMES = ["=1+1", "선반", "Fräse", "007", "{=A1}", "</script><b>x</b>"]


def full_study(plant, rules):
    result, solver = solve(plant, rules), Solver(effort=0.02)
    return Study(
        result=result,
        weights=result.weights,
        sweep=sweep(result, PAPER_SETS, [0], solver, Job()),
        rivals=run_rivals(result, result.weights, solver, Job()),
        cell_counts=cell_counts(result, [1, 2, 9], result.weights, solver, Job()),
        budget_curve=budget_curve(result, result.weights, solver, Job()) if plant.current else None,
        title="<i>Title</i>",
    )


@pytest.fixture(scope="module")
def study():
    times = np.random.default_rng(0).integers(0, 3, (6, 6))
    plant = Plant.from_matrix(times, machines=NAMES, parts=NAMES)
    return full_study(plant.with_current(dict(zip(NAMES, ["@A", "-B"] * 3, strict=True))), Rules(2))


def test_csvs_open_in_excel_with_names_as_text(study):
    data = files(study)["machine_cells.csv"]()
    assert data.startswith(b"\xef\xbb\xbf")
    rows = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))
    assert [row["machine"] for row in rows] == ["'=1+1", *NAMES[1:]]
    assert study.result.score([row["cell"] for row in rows]) == study.design
    assert {row["cell"] for row in rows} == {"'@A", "'-B"}


def test_the_workbook_holds_every_table_and_no_formula(study):
    book = openpyxl.load_workbook(io.BytesIO(files(study)["results.xlsx"]()))
    assert {"Machine cells", "Part families", "Ranked front", "Move list", "Settings"} <= set(book.sheetnames)
    assert [cell.value for cell in book["Machine cells"]["A"]][1:] == NAMES
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert [cell.value for cell in book["Ranked front"]["B"]][1:] == pytest.approx(
        [design.closeness for design in study.result.front()]
    )


def test_the_report_escapes_names_and_states_its_seed(study):
    report = files(study)["report.html"]().decode()
    assert "<b>x</b>" not in report
    assert "<i>Title</i>" not in report
    assert "&lt;/script&gt;&lt;b&gt;x&lt;/b&gt;" in report
    assert "<td>Seed</td><td>0</td>" in report


def test_chart_labels_are_text(study):
    grouping = study.grouping
    for figure in (matrix_before(grouping.plant), matrix_after(grouping), loads_figure(grouping)):
        drawn = json.dumps(json.loads(figure.to_json()))
        assert "&lt;b&gt;x" in drawn
        assert "<b>x" not in drawn


@pytest.mark.parametrize(
    ("times", "cells"),
    [(np.eye(4), 2), ([[1, 0]], 1), (np.zeros((3, 2)), 2), (np.ones((3, 1)), 3), (np.diag([1e-20, 1e20, 1, 2]), 2)],
    ids=["equal loads", "one machine", "no operations", "a cell each", "extreme loads"],
)
def test_odd_plants_give_every_file_without_a_nan(times, cells):
    study = full_study(Plant.from_matrix(times), Rules(cells))
    made = {name: make() for name, make in files(replace(study, title="")).items()}
    for name in ("machine_cells.csv", "part_families.csv", "ranked_front.csv", "sweep.csv", "comparison.csv"):
        assert b"nan" not in made[name].lower()
    text = made["report.html"].decode().split("<body>")[1]
    assert not re.search(r"\bnan\b", re.sub(r"<script.*?</script>", "", text, flags=re.DOTALL))
    assert read_study(made["study.json"]).design == study.design
    assert np.shape(flows_figure(study.grouping).data[0].z) == (cells, cells)


@pytest.mark.parametrize("name", ["machine_cells.csv", "part_families.csv", "ranked_front.csv", "results.xlsx"])
def test_a_result_is_not_taken_for_a_plant(study, name):
    with pytest.raises(ReadError, match=r"no operations were found|not clear what this table holds|holds results"):
        read_plant(Source(name, files(study)[name]()))


def test_a_study_given_as_a_plant_is_sent_to_its_page(study):
    with pytest.raises(ReadError, match="Share page"):
        read_plant(Source("study.json", files(study)["study.json"]()))
