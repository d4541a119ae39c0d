from dataclasses import replace

import numpy as np
import pytest

from moga_core import InputError, Plant, Rules
from moga_core.analyses import comparison_tables
from moga_core.designs.grouping import Grouping
from moga_core.designs.money import money_of
from moga_core.designs.scenarios import MAX_SCENARIOS, Scenario, with_scenario
from moga_core.floor.rates import Rates
from moga_core.model.problem import Problem

PLANT = Plant.from_matrix([[1, 0], [1, 0], [0, 1], [0, 3]], [10, 30], machines=["Saw", "Lathe", "Mill", "Drill"])
TODAY = PLANT.with_current({"Saw": "A", "Lathe": "B", "Mill": "A", "Drill": "B"})
RATES = Rates(cost_per_move=2, moving_cost=1000, periods_a_year=50)


def scenario(cells, plant=TODAY, rates=RATES, name=""):
    grouping = Grouping(Problem(plant, Rules(max(cells) + 1)), np.int16(cells))
    return Scenario.of(grouping, (1, 0, 0), money_of(grouping, rates), name)


def test_scenarios_stand_side_by_side_in_aims_share_and_money():
    table = comparison_tables.scenarios([scenario([0, 0, 1, 1]), scenario([0, 1, 2, 2], name="Scenario")])
    assert list(table.columns) == ["Scenario", "2 cells", "Scenario (2)"]
    rows = {name: figures for name, *figures in table.to_numpy().tolist()}
    # Today all 40 pieces move once, at 2 a move and 50 periods a year.
    assert rows["Moves between cells"] == ["0", "10"]
    assert rows["Made in one cell"] == ["100%", "75%"]
    assert rows["Saving a year"] == ["4,000", "3,000"]
    assert rows["One-off cost"] == ["2,000", "2,000"]
    assert rows["Payback"] == ["6 months", "8 months"]


def test_without_rates_or_today_there_are_no_rows_for_them():
    rows = set(comparison_tables.scenarios([scenario([0, 0, 1, 1], PLANT, Rates())])["Scenario"])
    assert "Made in one cell" in rows and not rows & {"Machines changing cell", "One-off cost", "Payback", "Closeness"}


def test_a_repeat_is_refused_and_a_taken_name_is_numbered():
    first = scenario([0, 0, 1, 1])
    assert [each.name for each in with_scenario([first], scenario([0, 1, 1, 0]))] == ["2 cells", "2 cells (2)"]
    with pytest.raises(InputError, match="kept already, as '2 cells'"):
        with_scenario([first], replace(first, name="Again"))
    with pytest.raises(InputError, match=f"at most {MAX_SCENARIOS}"):
        with_scenario([first] * MAX_SCENARIOS, scenario([0, 1, 1, 0]))
