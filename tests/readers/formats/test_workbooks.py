"""The files in `saved/` are from LibreOffice 7.4, but for `password.xlsx`, which msoffcrypto-tool encrypted."""

import datetime
import io
import random
import re
import tracemalloc
from pathlib import Path

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from moga_core.errors import TooLarge
from moga_core.readers import Source, read_plant
from moga_core.readers.formats import xlsx as xlsx_reader
from moga_core.readers.formats import xlsx_repeats
from moga_core.readers.formats.grid import grid_of
from moga_core.readers.formats.workbooks import workbook_grids
from tests.readers.samples import edited, error_of, noted, ods, routes_of, xlsx

SAVED = Path(__file__).with_name("saved")
KINDS = {
    "text": "Säge  2",
    "lines": "a\nb",
    "number": "1.5",
    "thousands": "1250",
    "per cent": "0.85",
    "code": "007",
    "dashed code": "012-34",
    "time": "00:01:30",
    "40 hours": "40:00:00",
    "40 hours on a clock": "40:00:00",
    "1428 hours": "1428:00:00",
    "1452 hours": "1452:00:00",
    "a day": "24:00:00",
    "date": "2024-01-05",
    "moment": "2024-01-05 12:00:00",
    "moment on a clock": "2024-01-05 12:00:00",
    "yes": "1",
    "sum": "2",
    "joined": "ab",
    "nothing": "",
    "division": "#DIV/0!",
    "missing": "#N/A",
    "merged": "1",
    "": "1",
}
MATRIX = [["machine", "P1", "P2"], ["M1", 1, "#DIV/0!"], ["M2", 2, 3]]
SPELLINGS = {
    "as written": lambda xml: xml,
    "a prefix": lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
    "single quotes": lambda xml: xml.replace(b'"', b"'"),
    "the address last": lambda xml: re.sub(rb'<c( r="\w+")([^>/]*)', rb"<c\2\1", xml),
    "one address last": lambda xml: re.sub(rb'<c( r="B2")([^>/]*)', rb"<c\2\1", xml),
    "no addresses": lambda xml: re.sub(rb' r="\w+"', b"", xml),
    "indented": lambda xml: xml.replace(b"><", b">\n  <").replace(b' t="', b'\n t = "'),
    "references": lambda xml: xml.replace(b't="e"', b't="&#101;"').replace(b">#", b">&#35;"),
    "CDATA": lambda xml: re.sub(rb"<v>([^<]*)", rb"<v><![CDATA[\1]]>", xml),
    "a comment": lambda xml: xml.replace(b"</row>", b'<!-- <c r="Z1"><v>9</v></c> --></row>'),
    "UTF-16": lambda xml: re.sub(r"<\?.*?\?>", "", xml.decode()).encode("utf-16"),
}


def texts(grid):
    return [grid.cells(row) for row in grid.codes]


def calamine_texts(source):
    book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
    sheets = (book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names)
    return [texts(grid_of(rows, "file", "sheet")) for rows in sheets if rows]


def filled(sheets):
    return [{(r, c): text for r, row in enumerate(rows) for c, text in enumerate(row) if text} for rows in sheets]


@pytest.fixture(params=["in full", "without repeats"])
def either_way(request, monkeypatch):
    if request.param == "without repeats":
        monkeypatch.setattr(xlsx_reader, "CHUNK", 600)
        monkeypatch.setattr(xlsx_repeats, "CHUNK", 600)
        monkeypatch.setattr(xlsx_repeats, "_CELLS_A_ROW", 3)
    return request.param


@pytest.mark.parametrize("kind", ["ods", "xlsx", "xls"])
def test_every_kind_of_cell_as_libreoffice_saves_it(kind):
    shown, hidden = workbook_grids(Source("kinds", (SAVED / f"kinds.{kind}").read_bytes()))
    assert dict(texts(shown)) == KINDS | {"root": "Err:502" if kind == "ods" else "#VALUE!"}
    assert shown.exact[shown.texts.index("007")] == 7
    assert (shown.merged, shown.hidden, hidden.hidden) == (((23, 24, 0),), False, True)


@pytest.mark.parametrize("kind", ["ods", "xlsx", "xls"])
def test_a_password_is_named(kind):
    assert "has a password" in str(error_of((SAVED / f"password.{kind}").read_bytes()))


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_an_error_cell_is_found_however_the_xml_is_spelt(spelling, either_way):
    source = edited(xlsx(Data=MATRIX), SPELLINGS[spelling])
    assert texts(workbook_grids(source)[0]) == [[str(cell) for cell in row] for row in MATRIX]
    assert "row 2, column C" in str(error_of(source))


@pytest.mark.parametrize("value", ['office:value-type="float" office:value="0"', 'office:value-type="string"', ""])
def test_an_error_cell_in_plain_opendocument(value):
    old, new = 'office:value-type="string"><text:p>#', f'table:formula="of:=1/0" {value}><text:p>#'
    source = edited(ods(MATRIX), lambda xml: xml.replace(old.encode(), new.encode()), "content.xml")
    assert "row 2, column C" in str(error_of(source))


@pytest.mark.parametrize("seed", range(5))
def test_cells_are_those_that_calamine_reads(seed, either_way, monkeypatch):
    rng = random.Random(seed)
    values = [None, None, "", " a<b>&c ", "축", 0, -3, 1e-7, 2.5, True, datetime.date(2024, 2, 29)]
    values += [datetime.datetime(2024, 1, 5, 8, 30), datetime.time(0, 1, 30), datetime.timedelta(hours=40)]
    source = xlsx(Data=[[rng.choice(values) for _ in range(rng.randrange(60))] for _ in range(30)])
    if either_way == "without repeats":
        monkeypatch.delattr(xlsx_reader, "Collector")
    assert filled(map(texts, workbook_grids(source))) == filled(calamine_texts(source))


def test_runs_of_text_are_joined_without_their_readings():
    rich = "<is><r><t>旋</t></r><r><rPr><b/></rPr><t>盤</t></r><rPh sb='0' eb='2'><t>センバン</t></rPh></is>".encode()
    source = edited(xlsx(Data=[[1]]), lambda xml: xml.replace(b't="n"><v>1</v>', b't="inlineStr">' + rich))
    assert texts(workbook_grids(source)[0]) == [["旋盤"]]


def test_a_number_shown_with_zeros_is_that_name_and_that_amount():
    book = openpyxl.Workbook()
    for row in (["part", "machine", "time"], [7, 10, 5], [7, 1200, 6]):
        book.active.append(row)
    for row in book.active.iter_rows(min_row=2):
        for cell in row:
            cell.number_format = "000"
    book.save(output := io.BytesIO())
    assert routes_of(read_plant(Source("book.xlsx", output.getvalue()))) == {"007": [("010", 5), ("1200", 6)]}


def with_strays(*places):
    cells = "".join(f'<row r="{row}"><c r="{column}{row}"><v>1</v></c></row>' for column, row in places)
    book = xlsx(Data=[["part", "machine", "time"], ["A", "Saw", 1], ["A", "Mill", 2]])
    return edited(book, lambda xml: xml.replace(b"</sheetData>", cells.encode() + b"</sheetData>"))


def test_stray_cells_cost_no_memory():
    tracemalloc.start()
    try:
        plant = read_plant(with_strays(("Z", 999_999)))
        scattered = error_of(with_strays(*(("Z", row) for row in range(900, 999_999, 900))))
        assert tracemalloc.get_traced_memory()[1] < 40 * 2**20
    finally:
        tracemalloc.stop()
    assert routes_of(plant) == {"A": [("Saw", 1), ("Mill", 2)]}
    assert noted(plant, "Z999999")
    assert isinstance(scattered, TooLarge)


def test_a_row_filled_down_a_million_times_is_refused_unread():
    assert "row 1: rows that only repeat the one above" in str(error_of(ods([list(range(25))], repeats=999_999)))
