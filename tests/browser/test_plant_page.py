import pytest

from moga_core import Source, example_plant, read_plant
from moga_core.readers import DECIMAL_MARKS

OPERATIONS = b"part,machine,time,volume\nA,Saw,1,10\nA,Mill,2,10\nB,Drill,3,%s\nB,Lathe,4,30\n"


def in_use(visitor):
    return read_plant(Source("plant.csv", visitor.download("The plant as read")))


def test_the_templates_upload_as_they_are(visitor):
    visitor.go("Plant").tab("Templates")
    operations, matrix, machines = (
        visitor.download(label) for label in ("One row per", "Matrix of", "Available hours")
    )
    visitor.tab("Upload").upload(("operations.csv", operations), ("machines.csv", machines))
    visitor.sees("5 machines, 4 parts and 10 operations, with the order of each route, available times and today's")
    other = read_plant(Source("matrix.csv", matrix), Source("machines.csv", machines))
    assert in_use(visitor).loads == pytest.approx(other.loads)
    assert other.loads[0] == pytest.approx((3 * 120 + 300) / 60 / 40)


def test_volumes_and_available_hours_can_be_edited(visitor):
    pump = example_plant("pump-shop")
    visitor.go("Plant").edit(0, 0.3, "-5").click("Use these volumes").sees("'Shaft 20 mm' is negative")
    visitor.edit(0, 0.3, "1,4").edit(1, 0.3, ".07").sees("Your changes, as they are understood")
    visitor.tab("Machines and available times").edit(0, 0.4, "10:00").click("Use these available times")
    assert in_use(visitor).volumes.tolist() == pump.volumes.tolist()
    visitor.go("Recommendation").go("Plant").tab("Parts and volumes").edit(2, 0.3, "1,500").sees("could be 1.5 or 1500")
    visitor.press(DECIMAL_MARKS["."]).click("Use these volumes")
    assert in_use(visitor).volumes.tolist() == [1.4, 0.07, 1500, *pump.volumes[3:]]
    assert in_use(visitor).available[0] == 600
    visitor.go("Recommendation").sees("More work than available time")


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


def test_new_volumes_are_read_with_earlier_routings(visitor):
    routings = ("routes.csv", b"part,machine,time\nA,Saw,1\nA,Mill,2\nB,Drill,3\n")
    visitor.bring(routings, ("may.csv", b"part,volume\nA,1\nB,2\n")).go("Recommendation")
    visitor.bring(("june.csv", b"part,volume\nA,30\nB,40\n")).sees("pick its files under Read together")
    assert in_use(visitor.pick("Read together", "routes.csv")).volumes.tolist() == [30, 40]
