import numpy as np
import pandas as pd
import pytest

from moga_core import InputError, Plant, Rules, solve, tables

TIMES = pd.DataFrame({"Shaft": [1, 2, None, 0], "Block": [0, 0, 3, 4]}, index=["Saw", "Lathe", "Mill", "Drill"])


def test_a_frame_brings_its_own_labels():
    volumes = pd.Series({"Block": 10, "Shaft": 1})
    for plant in (Plant.from_matrix(TIMES, volumes), Plant.from_matrix(TIMES, volumes, machines=TIMES.index)):
        assert dict(zip(plant.machines, plant.loads, strict=True)) == {"Saw": 1, "Lathe": 2, "Mill": 30, "Drill": 40}
        assert plant.parts == ("Shaft", "Block")


def test_steps_and_volumes_may_be_a_frame_and_a_series():
    steps = pd.DataFrame({"part": [7, 7, 8], "machine": ["Saw", "Mill", "Saw"], "time": [1, 2, 3]})
    plant = Plant.from_steps(steps, pd.Series({8: 10, 7: 1}))
    assert (plant.parts, plant.loads.tolist()) == (("7", "8"), [31, 2])


def test_a_series_is_scored_by_its_names():
    result = solve(Plant.from_matrix(TIMES), Rules(2))
    cells = pd.Series({"Mill": "b", "Saw": "a", "Drill": "b", "Lathe": "a"})
    assert result.score(cells).groups == (("Saw", "Lathe"), ("Mill", "Drill"))
    with pytest.raises(InputError, match="no cell for Saw"):
        result.score(cells.mask(cells.index == "Saw"))


@pytest.mark.parametrize("gap", [None, np.nan, pd.NA])
def test_a_gap_in_the_layout_is_no_cell(gap):
    cells = pd.Series({"Saw": 1.0, "Lathe": gap, "Mill": 2.0, "Drill": 2.0}, dtype=object)
    for given in (cells, cells.to_dict()):
        assert Plant.from_matrix(TIMES).with_current(given).current == ("1", "", "2", "2")


def test_a_results_tables_are_frames():
    result = solve(Plant.from_matrix(TIMES), Rules(2))
    assert tables(result)["machine_cells"]["cell"].tolist() == [1, 1, 2, 2]
    assert tables(result, result.score("abab"))["part_families"]["moves"].tolist() == [1, 1]
