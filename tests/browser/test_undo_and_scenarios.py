import csv
import io

from moga_core import Rules, example_plant, solve
from moga_core.model.measures import one_cell_share


def test_a_change_can_be_undone_and_scenarios_stand_side_by_side(visitor):
    four = visitor.click("Keep this scenario").cells()
    visitor.click("Keep this scenario").sees("kept already, as '4 cells'")
    three = visitor.fill("Number of cells", 3).fill("Name of the scenario", "<b>Fewer</b>").click("Keep this").cells()
    assert visitor.click("Undo").cells() == four != three
    assert visitor.page.get_by_label("Number of cells", exact=True).input_value() == "4"
    assert visitor.click("Redo").cells() == three

    visitor.go("Comparison").tab("Scenarios").sees("<b>Fewer</b>")
    text = visitor.download("Download CSV").decode("utf-8-sig")
    rows = {name: figures for name, *figures in csv.reader(io.StringIO(text))}
    plant = example_plant("pump-shop")
    designs = [solve(plant, Rules(cells)).best() for cells in (4, 3)]
    assert rows["Scenario"] == ["4 cells", "<b>Fewer</b>"]
    assert rows["Moves between cells"] == [f"{design.objectives[0]:,.0f}" for design in designs]
    assert rows["Made in one cell"] == [f"{one_cell_share(plant, design.labels):.0%}" for design in designs]
    assert all(rows["Saving a year"]) and "Closeness" not in rows

    visitor.click("4 cells").click("Solve with its rules").page.keyboard.press("Escape")
    assert visitor.go("Recommendation").cells() == four
    assert visitor.example("Paper problem 1").click("Undo").go("Recommendation").cells() == four
