import numpy as np

from moga_core import Plant, Rules
from moga_core.designs import conclusions
from moga_core.designs.grouping import Grouping
from moga_core.model.problem import Problem

PLANT = Plant.from_matrix([[1, 0], [1, 0], [0, 1], [0, 3]], [10, 30], machines=["Saw", "Lathe", "Mill", "Drill"])


def grouping(cells, today=None, **rules):
    plant = PLANT.with_current(dict(zip(PLANT.machines, today, strict=True))) if today else PLANT
    return Grouping(Problem(plant, Rules(max(cells) + 1, **rules)), np.int16(cells))


def test_the_move_list_uses_the_users_cell_names():
    today = ["North", "7", "7", "7"]
    assert grouping([0, 0, 1, 1], today).relocations == [("Lathe", "7", "North")]
    assert grouping([0, 1, 2, 2], today).relocations == [("Lathe", "7", "New cell 1")]
    assert grouping([0, 0, 0, 0], today).relocations == [("Saw", "North", "7")]
    assert [cell.name for cell in grouping([0, 0, 1, 1], today).cells] == ["North", "Cell 7"]


def test_a_fixed_machine_is_never_on_the_move_list():
    moves = grouping([0, 0, 0, 1], ["A", "B", "B", "B"], fixed=["Saw"]).relocations
    assert moves == [("Lathe", "B", "A"), ("Mill", "B", "A")]


def test_the_headline_gives_gains_and_costs_against_today():
    # Loads are 10, 10, 30 and 90, so F2 falls from 3,400 to 1,800 and F3 rises from 450 to 1,250.
    assert conclusions.headline(grouping([0, 0, 1, 1], ["A", "B", "A", "B"])) == (
        "Regrouping 2 machines cuts moves between cells from 40 to 0 a period and the load gap within cells from "
        "29.2 time units to 21.2 time units, but raises the load gap between cells from 15 time units to 25 time "
        "units. In the resulting 2 cells of 2 machines, 100% of the volume is made wholly in one cell, "
        "against 0% today."
    )
    assert conclusions.headline(grouping([0, 0, 1, 1], "AABB")).startswith("Keep today's layout")
