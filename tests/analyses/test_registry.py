"""What holds for every registered analysis, and so for a new one."""

import csv
import io
import zipfile

import openpyxl
import pytest
from markupsafe import escape

from moga_core.analyses.registry import ANALYSES, answer_sections
from moga_core.cli.console import print_section
from moga_core.render.downloads import REPORT, WORKBOOK, ZIP, files
from moga_core.sections import Text
from moga_core.studies.file import read_study, study_bytes
from tests.studies.helpers import assert_round_trip
from tests.studies.samples import answered_study

pytestmark = pytest.mark.slow
every_analysis = pytest.mark.parametrize("analysis", ANALYSES, ids=lambda analysis: analysis.name)


@pytest.fixture(scope="module")
def study():
    return answered_study()


@pytest.fixture(scope="module")
def made(study):
    return {name: make() for name, make in files(study).items()}


def sentences(section):
    return [piece.text for piece in section.pieces if isinstance(piece, Text) and piece.text]


def test_the_study_comes_back_whole(study):
    assert_round_trip(study)


@every_analysis
def test_an_answer_says_the_same_after_its_file_is_opened(study, analysis):
    before, after = (answer_sections(each)[analysis.name] for each in (study, read_study(study_bytes(study))))
    assert sentences(after) == sentences(before)
    assert [table.make().to_csv() for table in after.tables()] == [table.make().to_csv() for table in before.tables()]


@every_analysis
def test_an_answer_reaches_the_terminal_the_report_and_the_workbook(study, made, analysis, capsys):
    section = answer_sections(study)[analysis.name]
    print_section(section)
    assert sentences(section)[0] in capsys.readouterr().out
    assert any(escape(sentence) in made[REPORT].decode() for sentence in sentences(section))
    book = openpyxl.load_workbook(io.BytesIO(made[WORKBOOK]))
    filed = [table for table in section.tables() if table.file_name]
    assert filed
    for table in filed:
        rows = list(csv.reader(io.StringIO(made[f"{table.file_name}.csv"].decode("utf-8-sig"))))
        sheet = book[table.file_name.replace("_", " ").capitalize()]
        assert len(rows) == sheet.max_row == len(table.make()) + 1


def test_no_two_answers_share_a_name_or_a_file(study):
    names = [table.file_name for section in answer_sections(study).values() for table in section.tables()]
    names = [*filter(None, names)]
    assert len(set(names)) == len(names)
    assert len({analysis.name for analysis in ANALYSES}) == len(ANALYSES)


def test_the_archive_holds_every_csv_file(made):
    archive = zipfile.ZipFile(io.BytesIO(made[ZIP]))
    assert {name: archive.read(name) for name in archive.namelist()} == {
        name: data for name, data in made.items() if name.endswith(".csv")
    }
    assert {"cell_counts.csv", "scenarios.csv", "positions.csv"} <= set(archive.namelist())
