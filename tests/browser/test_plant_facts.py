from moga_core import Source, example_plant, read_plant
from moga_core.readers import DECIMAL_MARKS

OPERATIONS = (
    b"part,machine,time,setup,batch size,volume\nA,Saw,1,20,10,10\nA,Mill,2,0,10,10\nB,Drill,3,0,,30\nB,Lathe,4,0,,30\n"
)


def in_use(visitor):
    return read_plant(Source("plant.csv", visitor.tab("Files").download("The plant as read")))


def test_volumes_and_available_hours_can_be_edited(visitor):
    pump = example_plant("pump-shop")
    visitor.go("Plant").tab("Parts").edit(0, 0.18, "-5").click("Use these parts").sees("'Shaft 20 mm' is negative")
    visitor.edit(0, 0.18, "1,500").sees("could be 1.5 or 1500")
    visitor.tab("Machines").edit(0, 0.36, "10:00")
    visitor.click("Use these machines")
    visitor.tab("Parts").press(DECIMAL_MARKS["."]).click("Use these parts")
    plant = in_use(visitor)
    assert (plant.volumes.tolist(), plant.available[0]) == ([1500, *pump.volumes[1:]], 600)


def test_a_batch_size_a_set_up_and_a_number_of_machines_change_the_loads(visitor):
    visitor.bring(("routes.csv", OPERATIONS)).tab("Parts").pick("Volumes and available times", "One week")
    visitor.edit(0, 0.38, "5").click("Use these parts")
    visitor.edit(1, 0.9, "15", place=1)
    visitor.click("Use these times")
    visitor.tab("Machines").edit(0, 0.35, "2,5", place=1).click("Use these work centres").sees("not 2.5")
    plant = in_use(visitor.edit(0, 0.35, "2", place=1).click("Use these work centres"))
    assert (plant.machines[:3], plant.period) == (("Saw #1", "Saw #2", "Mill"), "week")
    assert plant.loads.tolist() == [25, 25, 50, 90, 120]


def test_todays_cell_can_be_typed_and_an_alternative_pasted(visitor):
    visitor.bring(("routes.csv", OPERATIONS)).tab("Machines").edit(0, 0.47, "North").click("Use these machines")
    visitor.context.grant_permissions(["clipboard-read", "clipboard-write"])
    visitor.page.evaluate("text => navigator.clipboard.writeText(text)", "B\tDrill\tMill\t3,5")
    visitor.tab("Parts").edit(0, 0.1, "new", place=2).page.keyboard.press("ArrowUp")
    visitor.page.keyboard.press("Control+V")
    plant = in_use(visitor.settle().click("Use these alternatives"))
    assert (plant.current[0], plant.alternatives.times.tolist()) == ("North", [3.5])
