import pytest

from moga_core import Source, read_plant
from tests.browser.driver import Visitor

OPERATIONS = b"part,machine,time,volume\nA,Saw,1,10\nA,Mill,2,10\nB,Drill,3,%s\nB,Lathe,4,30\n"


def in_use(visitor):
    return read_plant(Source("plant.csv", visitor.download("The plant as read")))


def test_the_templates_upload_as_they_are(visitor):
    visitor.go("Plant")
    operations, matrix, machines = (
        visitor.download(label) for label in ("One row per", "Matrix of", "Available hours")
    )
    visitor.upload(("operations.csv", operations), ("machines.csv", machines))
    visitor.sees("5 machines, 4 parts and 10 operations, with the order of each route, available times and today's")
    other = read_plant(Source("matrix.csv", matrix), Source("machines.csv", machines))
    assert in_use(visitor).loads == pytest.approx(other.loads)
    assert other.loads[0] == pytest.approx((3 * 120 + 300) / 60 / 40)


def test_conflicting_volumes_are_settled_on_the_spot(visitor):
    visitor.bring(("routes.csv", OPERATIONS % b"20")).sees("In use: Pump shop")
    visitor.fill("Volume for every part left empty above", 25).click("Use these volumes")
    assert in_use(visitor).volumes.tolist() == [10, 25]


def test_the_reading_can_be_changed(visitor):
    visitor.bring(("routes.csv", b"part,machine,time,where\nA,Saw,1,North\nA,Mill,2,South\nB,Drill,3,East\n"))
    assert in_use(visitor).machines == ("Saw", "Mill", "Drill")
    visitor.press("How your files were read, and how to change it").pick("where", "Machine")
    assert in_use(visitor).machines == ("North", "South", "East")


def test_pasted_cells(visitor):
    visitor.go("Plant").press("Or paste cells from a spreadsheet")
    visitor.fill("Cells, with their headings", (OPERATIONS % b"30").decode().replace(",", "\t"))
    assert in_use(visitor).loads.tolist() == [10, 20, 90, 120]


def test_later_uploads_replace_or_join_the_earlier_ones(visitor):
    routings = b"part,machine,time\nA,Saw,1\nA,Mill,2\nB,Drill,3\n"
    visitor.bring(("routes.csv", routings), ("may.csv", b"part,volume\nA,1\nB,2\n")).go("Recommendation")
    visitor.bring(("june.csv", b"part,volume\nA,30\nB,40\n"), answers=False).sees(
        "Replace may.csv, and keep routes.csv"
    )
    assert in_use(visitor.click("Update this plant")).volumes.tolist() == [30, 40]
    corrected = in_use(visitor.upload(("routes.csv", routings.replace(b"Saw", b"Band saw"))))
    assert (corrected.machines, corrected.volumes.tolist()) == (("Band saw", "Mill", "Drill"), [30, 40])
    visitor.upload(("north.csv", b"part,machine,time,volume\nC,Press,1,5\nC,Oven,2,5\n"), answers=False)
    assert in_use(visitor.press("Add to the earlier files").click("Update this plant")).parts == ("A", "B", "C")
    assert in_use(visitor.press("north.csv")).parts == ("A", "B")


def test_columns_are_mapped_on_screen_and_the_mapping_reads_next_months_export(visitor, browser, address):
    may = b"F1;F2;F3;F4\nShaft;Saw;Kim;1,5\nShaft;Lathe;Lee;2\n<b>Pin</b>;Lathe;Kim;3\n"
    visitor.bring(("may.csv", may)).sees("None yet")
    visitor.sees("<b>Pin</b>")
    visitor.pick("F1", "Part").pick("F2", "Machine").pick("F4", "Time").sees("Saw (1.5) → Lathe (2)")
    mapping = visitor.download("Save this mapping")

    june = ("june.csv", may.replace(b"Lathe", b"Mill"))
    assert in_use(visitor.upload(june)).machines == ("Saw", "Mill")
    colleague = Visitor(browser, address).open()
    assert in_use(colleague.bring(june, ("mapping.json", mapping))).loads.tolist() == [1.5, 5]
    colleague.context.close()


def test_what_was_assumed_can_be_answered_otherwise(visitor):
    centres = b"machine,count,available\nSaw,2,100\nMill,1,100\nDrill,1,100\nLathe,1,200\n"
    visitor.bring(("routes.csv", OPERATIONS % b"30"), ("centres.csv", centres)).sees("5 machines in 4 work centres")
    assert in_use(visitor.press("The total of its machines")).available[:2].tolist() == [50, 50]


def test_files_and_edits_outlast_a_reload_and_a_further_list(visitor):
    visitor.bring(("routes.csv", OPERATIONS % b"30")).tab("Parts").edit(0, 0.25, "12,5").click(
        "Use these parts"
    ).reload()
    visitor.tab("Files").upload(("hours.csv", b"machine,available\nSaw,50\nMill,50\nDrill,100\nLathe,200\n"))
    visitor.sees("Your edits are kept: volume")
    assert in_use(visitor).loads.tolist() == [0.25, 0.5, 0.9, 0.6]
