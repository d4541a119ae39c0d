"""Files as plants have them: each reads right, or gets a message that names the cause."""

import datetime
import io

import pytest
import xlsxwriter

from moga_core.readers import Source, TableOptions, read_layout
from tests.readers.samples import error_of, noted, plant_of, summary, xlsx


def test_a_formatted_workbook():
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        clock, percent = (book.add_format({"num_format": form}) for form in ("mm:ss", "0%"))
        sheet = book.add_worksheet("Routing")
        sheet.merge_range("B1:F1", "Routing sheet 2024")
        sheet.write_row("B3", ["Part", "Op", "Machine", "Time", "Demand"])
        for cells, value in (("B4:B6", "A"), ("D4:D5", "Saw"), ("F4:F6", 5)):
            sheet.merge_range(cells, value)
        sheet.write_column("C4", [10, 20, 30, 10])
        sheet.write_column("E4", [seconds / 86_400 for seconds in (90, 30, 120, 60)], clock)
        for cell, value in (("D6", "Lathe"), ("B7", "B"), ("D7", "Mill"), ("B9", "Total")):
            sheet.write(cell, value)
        sheet.write_formula("F7", "=2*3", None, 6)
        sheet.write_formula("F9", "=SUM(F4:F7)", None, 11)
        sheet = book.add_worksheet("Layout")
        sheet.write_row("A1", ["Cell", "Machine", "Availability"])
        sheet.merge_range("A2:A3", "Bay A")
        sheet.write("A4", "Bay B")
        sheet.write_column("B2", ["Saw", "Lathe", "Mill"])
        sheet.write_column("C2", [0.85, 0.9, 1], percent)
        sheet = book.add_worksheet("Old")
        sheet.write_row("A1", ["Part", "Machine"])
        sheet.write_row("A2", ["Z", "Press"])
        sheet.hide()
    plant = plant_of(Source("shop.xlsx", output.getvalue()))
    expected = "A x5: Saw 1.5, Saw 0.5, Lathe 2 | B x6: Mill 1 | min | ordered | cells Bay A, Bay A, Bay B"
    assert summary(plant) == expected and noted(plant, "Old", "hidden")


STEPS = [["Part", "Machine", "Time"], ["A", "Saw", 3]]


@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        (
            {"S": [["Part", "Machine", "Time (min)", None], [None, None, "Setup", "Run"], ["A", "Saw", 30, 2]]},
            "A x1: Saw 2 | min | ordered",
        ),
        (
            {"S": [["Part", "Op 10", None, "Op 20"], [None, *["Machine", "Time"] * 2], ["A", "Saw", 3, "Mill", 2]]},
            "A x1: Saw 3, Mill 2 | ordered",
        ),
        (
            {"S": [["Part", "Machines", None, "Demand"], [None, "Saw", "Mill"], ["A", 3, 2, 5], ["B", None, 4, 6]]},
            "A x5: Saw 3, Mill 2 | B x6: Mill 4",
        ),
        (
            {"S": [[None, None, "Parts"], [None, None, "P1", "P2"], ["Machines", "M1", 5, 0], [None, "M2", 4, 3]]},
            "P1 x1: M1 5, M2 4 | P2 x1: M2 3",
        ),
        (
            {"A": [["Op", "Machine"], [20, "Saw"], [10, "Mill"]], "B": [["Op", "Machine"], [10, "Saw"]]},
            "A x1: Mill 1, Saw 1 | B x1: Saw 1 | ordered",
        ),
        (
            {
                "Sequence": [["", "M1", "M2"], ["P1", 2, 1], ["P2", None, 1]],
                "Times": [["", "M1", "M2"], ["P1", 5, 3], ["P2", None, 4]],
            },
            "P1 x1: M2 3, M1 5 | P2 x1: M2 4 | ordered",
        ),
        ({"R": STEPS, "Bill": [["Parent item", "Component", "Qty"], ["A", "Bolt", 4]]}, "A x1: Saw 3 | ordered"),
        ({"S": [STEPS[0], ["A", "Oven", datetime.datetime(1900, 1, 1, 2)]]}, "A x1: Oven 1560 | min | ordered"),
        ({"S": [["Part", "Saw", "Mill"], ["A", True, False], ["B", True, True]]}, "A x1: Saw 1 | B x1: Saw 1, Mill 1"),
    ],
)
def test_sheets_laid_out_for_the_eye(sheets, expected):
    assert summary(plant_of(xlsx(**sheets))) == expected


def test_a_date_that_reads_two_ways_is_refused():
    text = "Job,Part,Machine,Start,End\nJ1,A,Saw,01/02/2024 23:00,02/02/2024 01:00\n"
    assert "either way round" in str(error_of(text))
    assert plant_of(text + "J2,A,Saw,13/02/2024 08:00,13/02/2024 08:30\n").loads.tolist() == [150]


def test_names_that_look_alike_are_noted():
    assert noted(plant_of("part,machine\nA,CNC-1\nB,CNC 1\n"), "'CNC-1' and 'CNC 1'")
    assert not noted(plant_of("part,machine\nA,1-11\nB,11-1\n"), "look alike")


@pytest.mark.parametrize(
    "text",
    [
        "```\nmachine (min),A,B\nSaw,2,\nMill,3,4\n```\n",
        "machine（min）,A,B\nSaw,2,\nMill,3,4\n",
        "A,B,machine / time (min)\n2,,Saw\n3,4,Mill\n",
    ],
)
def test_spellings_of_one_matrix(text):
    assert summary(plant_of(text)) == "A x1: Saw 2, Mill 3 | B x1: Mill 4 | min"


def test_a_time_wins_over_a_rate_unless_the_rate_is_chosen():
    text = "Part,Machine,Time (min),Pcs/h\nA,Saw,3,30\n"
    assert plant_of(text).step_times.tolist() == [3]
    assert plant_of(text, tables={"*": TableOptions(roles={"Pcs/h": "rate"})}).step_times.tolist() == [2]


def test_a_padded_route():
    assert plant_of(f"part,route\nA,Saw{' ' * 100_000}x {'-' * 20_000}> Mill\n").machines == ("Saw x", "Mill")


def test_our_download_as_a_layout_keeps_the_names_of_cells():
    plant = plant_of("part,machine\nA,Saw\nA,Mill\n")
    download = b"machine,cell,load,overloaded\nSaw,North,1,no\nMill,South,1,no\n"
    assert read_layout(Source("cells.csv", download), plant) == {"Saw": "North", "Mill": "South"}
