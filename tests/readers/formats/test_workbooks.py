"""The files in `saved/` are from LibreOffice 7.4, but for `password.xlsx`, which msoffcrypto-tool encrypted."""

import datetime
import io
import random
import re
import tracemalloc
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from moga_core.errors import TooLarge
from moga_core.readers import Source, read_plant
from moga_core.readers.formats import xlsx as xlsx_reader
from moga_core.readers.formats import xlsx_repeats
from moga_core.readers.formats.grid import grid_of
from moga_core.readers.formats.workbooks import workbook_grids
from tests.readers.samples import edited, error_of, noted, ods, routes_of, summary, xlsx, zipped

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
    "yes": "TRUE",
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


def written(rows, formats=None, prepare=lambda book, sheet: None):
    """A workbook by XlsxWriter. `formats` has number formats by cell, and a pair is a formula with its result."""
    book = xlsxwriter.Workbook(output := io.BytesIO())
    sheet = book.add_worksheet()
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            style = book.add_format({"num_format": (formats or {}).get((r, c), "General")})
            if isinstance(value, tuple):
                sheet.write_formula(r, c, value[0], style, value[1])
            else:
                sheet.write(r, c, value, style)
    prepare(book, sheet)
    book.close()
    return Source("book.xlsx", output.getvalue())


@pytest.mark.parametrize(
    ("code", "value", "text"),
    [
        ('"SAW-"00', 1, "SAW-01"),
        (r"\M0", 12, "M12"),
        ('"R"000', 7, "R007"),
        ('0"호기"', 3, "3호기"),
        ('0" Lathe"', 2, "2 Lathe"),
        ('[Blue]"Press "General', 4, "Press 4"),
        ('"WC-"@', "A", "WC-A"),
        ('0" s"', 90, "90 s"),
        ('0.0" min/pc"', 1.125, "1.125 min"),
        ('#,##0" mm"', 2500, "2500 mm"),
        ('0" pcs"', 40, "40"),
        ('0" pcs/week"', 40, "40"),
        ('#,##0" Rollen"', 40, "40"),
        ('"EUR "0', 40, "40"),
        ('_("$"* #,##0_);_("$"* (#,##0);_("$"* "-"_);_(@_)', 40, "40"),
        ("0.00E+00", 1500, "1500"),
        ("0%", 0.5, "0.5"),
    ],
)
def test_the_text_of_a_number_format(code, value, text):
    assert texts(workbook_grids(written([[value]], {(0, 0): code}))[0]) == [[text]]


def test_units_in_number_formats_are_converted():
    rows = [["part", "machine", "time"], ["A", "Saw", 90], ["A", "Mill", 1.125], ["A", "Oven", 2]]
    source = written(rows, {(1, 2): '0" s"', (2, 2): '0.0" min"', (3, 2): '0\\ "h"'})
    assert summary(read_plant(source)) == "A x1: Saw 1.5, Mill 1.125, Oven 120 | min | ordered"


def shown_in_ods(rows, *changes):
    source = ods(rows)
    for old, new in changes:
        source = edited(source, lambda xml, old=old, new=new: xml.replace(old.encode(), new.encode()), "content.xml")
    return source


def test_opendocument_shows_names_and_units_too():
    cells = {1: "SAW-01", 90: "90 s", 2: "2 Lathe", 1.5: "1,5 min"}
    changes = [(f'"{n}"/>', f'"{n}"><text:p>{text}</text:p></table:table-cell>') for n, text in cells.items()]
    source = shown_in_ods([["part", "machine", "time"], ["A", 1, 90], ["A", 2, 1.5]], *changes)
    assert routes_of(read_plant(source)) == {"A": [("SAW-01", 1.5), ("2 Lathe", 1.5)]}


def test_opendocument_counts_days_from_its_own_first():
    settings = (
        '<table:calculation-settings><table:null-date table:date-value="1904-01-01"/></table:calculation-settings>'
    )
    changes = [("<office:spreadsheet>", f"<office:spreadsheet>{settings}")]
    for number, moment in enumerate(("1904-01-02T16:00:00", "2024-01-05T12:00:00")):
        cell = f'"date" office:date-value="{moment}"><text:p>{moment[11:]}</text:p></table:table-cell>'
        changes.append((f'"float" office:value="{number}"/>', cell))
    assert texts(workbook_grids(shown_in_ods([[0, 1]], *changes))[0]) == [["40:00:00", "2024-01-05 12:00:00"]]


@pytest.mark.parametrize("mode", ["auto", "manual"])
@pytest.mark.parametrize("heading", ["Time", "Volume", "Batch size", "Set-up time", "Run time, as quoted", "Machine"])
def test_a_formula_that_was_stored_as_zero_is_refused(heading, mode, either_way):
    rows = [["Part", "Work centre", heading], *([f"P{n}", "Saw", "=2*3"] for n in range(9))]
    rows = [[*row, "Time" if row is rows[0] else 1] for row in rows] if heading[0] in "VBS" else rows
    source = written(rows, prepare=lambda book, sheet: book.set_calc_mode(mode))
    assert "row 2, column C" in str(error_of(source, batch_size=5))
    assert "saved without its value" in str(error_of(source, batch_size=5))


def test_a_zero_among_stored_results_is_a_result_and_unused_formulas_do_not_matter():
    rows = [["part", "machine", "time", "check"], ["A", "Saw", ("=1-1", 0), "=C2"], ["A", "Mill", ("=1+1", 2), "=C3"]]
    assert routes_of(read_plant(written(rows))) == {"A": [("Saw", 0), ("Mill", 2)]}


def test_true_and_false_are_no_machine_among_ones():
    rows = [["Part", "Saw", "Lathe", "Mill", "Export"], ["A", 1, 1, 0, True], ["B", 1, 0, 1, False]]
    assert read_plant(written(rows)).machines == ("Saw", "Lathe", "Mill")


def test_a_formulas_text_has_its_line_break():
    assert texts(workbook_grids(written([[("=A2", "a_x000D_b")]]))[0]) == [["a\rb"]]


def test_hidden_rows_are_read_with_a_note(either_way):
    rows = [["part", "machine"], *([f"P{n}", "Saw"] for n in range(30))]
    source = written(
        rows, prepare=lambda book, sheet: [sheet.set_row(r, options={"hidden": 1}) for r in (5, 6, 20, 99)]
    )
    plant = read_plant(source)
    assert len(plant.parts) == 30
    assert noted(plant, "hides 3 rows from row 6 on")
    assert not noted(read_plant(written(rows)), "hides")


def test_filtered_rows_in_opendocument():
    row = 'repeated="1"><table:table-cell office:value-type="string"><text:p>B'
    source = shown_in_ods(
        [["part", "machine"], ["A", "Saw"], ["B", "Saw"]], (row, row.replace('"1"', '"1" table:visibility="filter"'))
    )
    assert noted(read_plant(source), "hides 1 row from row 3 on")


@pytest.mark.parametrize(
    ("folder", "name"), [("", "workbook.xml"), ("Data/Book/", "Main.xml"), ("xl/", "workbook2.xml")]
)
def test_the_workbook_is_wherever_the_package_points(folder, name):
    with zipfile.ZipFile(io.BytesIO(written([["part", "machine"], ["A", "Saw"]]).data)) as archive:
        members = {n.replace("xl/", folder).replace("workbook.xml", name): archive.read(n) for n in archive.namelist()}
    members["_rels/.rels"] = members["_rels/.rels"].replace(b"xl/workbook.xml", f"/{folder}{name}".encode())
    assert read_plant(Source("book.xlsx", zipped(members))).machines == ("Saw",)


def test_the_extent_that_a_sheet_claims_is_ignored():
    source = edited(xlsx(Data=[["part", "machine"], ["A", "Saw"]]), lambda xml: xml.replace(b"A1:B2", b"A1:XFD1048576"))
    assert read_plant(source).machines == ("Saw",)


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
