import csv
import io

from moga_core import Rules, example_plant, solve
from moga_core.model.measures import one_cell_share


def test_a_change_can_be_undone_and_scenarios_stand_side_by_side(visitor):
    four = visitor.cells()
    visitor.go("Comparison").tab("Scenarios").click("Keep this scenario")
    visitor.click("Keep this scenario").sees("kept already, as '4 cells'")
    three = visitor.go("Recommendation").fill("Number of cells", 3).cells()
    assert visitor.click("Undo").cells() == four != three
    assert visitor.page.get_by_label("Number of cells", exact=True).input_value() == "4"
    assert visitor.click("Redo").cells() == three

    visitor.go("Comparison").tab("Scenarios").fill("Name of the scenario", "<b>Fewer</b>").click("Keep this")
    visitor.sees("<b>Fewer</b>")
    text = visitor.download("Download CSV").decode("utf-8-sig")
    rows = {name: figures for name, *figures in csv.reader(io.StringIO(text))}
    plant = example_plant("pump-shop")
    designs = [solve(plant, Rules(cells)).best() for cells in (4, 3)]
    assert rows["Scenario"] == ["4 cells", "<b>Fewer</b>"]
    assert rows["Moves between cells"] == [f"{design.objectives[0]:,.0f}" for design in designs]
    assert rows["Made in one cell"] == [f"{one_cell_share(plant, design.labels):.0%}" for design in designs]
    assert all(rows["Saving a year"] + rows["Lead time"]) and "Closeness" not in rows

    visitor.click("4 cells").click("Go back to this design").page.keyboard.press("Escape")
    assert visitor.go("Recommendation").cells() == four
    assert visitor.example("Paper problem 1").click("Undo").go("Recommendation").cells() == four


def test_a_scenario_of_a_design_picked_by_hand_comes_back_as_that_design(visitor):
    recommended = visitor.cells()
    picked = visitor.go("Weight sensitivity").click("B", "radio").cells()
    visitor.click("Make this the chosen design").go("Comparison").tab("Scenarios").click("Keep this scenario")
    visitor.fill("Number of cells", 3).click("4 cells").click("Go back to this design").page.keyboard.press("Escape")
    assert visitor.go("Recommendation").cells() == picked != recommended
