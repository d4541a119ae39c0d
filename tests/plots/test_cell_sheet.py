from xml.etree import ElementTree

import pytest

from moga_core import InputError
from moga_core.plots.floor.cell_sheet import cell_sheet
from tests.floor.checker import grouped, planned, plant_of
from tests.plots.floors import HOSTILE, grid_plan

SVG = "{http://www.w3.org/2000/svg}"


def machines_on(sheet):
    """By name, whether each is drawn in full."""
    groups = [group for group in ElementTree.fromstring(sheet).iter(f"{SVG}g") if "machine" in group.get("class", "")]
    return {group.find(f"{SVG}title").text.split(" · ")[0]: group.get("opacity") is None for group in groups}


def test_a_sheet_shows_its_cell_in_full_and_only_the_neighbours_beside_it():
    plan = grid_plan([f"M{i}" for i in range(54)], cells=6)
    cell = plan.cells.names[2]
    shown = machines_on(cell_sheet(plan, cell))
    assert {name for name in shown if shown[name]} == {place.machine for place in plan.places if place.cell == cell}
    assert len(shown) == 27  # Its own row, and one on each side.


def test_names_stay_text():
    plan = grid_plan(HOSTILE)
    assert {name for cell in plan.cells.names for name in machines_on(cell_sheet(plan, cell))} == set(HOSTILE)


def test_an_unknown_cell_is_named():
    with pytest.raises(InputError, match="no cell called 'Nowhere'"):
        cell_sheet(grid_plan(HOSTILE), "Nowhere")


def test_the_many_flows_of_large_pools_are_drawn_as_one():
    plant = plant_of(["AB"], {"AB": 900}).with_counts({"A": 30, "B": 30})
    plan = planned(grouped(plant, [plant.machines]), effort=0.01)
    sheet = cell_sheet(plan, plan.cells.names[0])
    assert sheet.count("trips a period</title>") == 1
    assert "900 trips a period</title>" in sheet
    assert "drawn from the middle one" in sheet
