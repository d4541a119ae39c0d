from dataclasses import replace

import numpy as np
import pytest

from moga_core import InputError, Plant, Rules, solve
from moga_core.analyses.floor import FLOOR, study_money
from moga_core.analyses.lead_time import LEAD_TIME
from moga_core.analyses.protocol import answered
from moga_core.analyses.scenarios import (
    EARLIER_RULE,
    choosing_scenario,
    keeping_scenario,
    scenario_of,
    scenarios_section,
    scenarios_table,
)
from moga_core.designs.scenarios import MAX_SCENARIOS, with_scenario
from moga_core.floor.rates import Rates
from moga_core.model.flow_settings import FlowSettings
from moga_core.model.site import Site
from moga_core.studies.file import read_study, study_bytes
from moga_core.studies.study import Study
from tests.studies.helpers import VERSION_2, document

PLANT = Plant.from_steps(
    [("Shaft", "Saw", 1), ("Shaft", "Lathe", 1), ("Plate", "Mill", 1), ("Plate", "Drill", 3)],
    {"Shaft": 10, "Plate": 30},
    dict.fromkeys(["Saw", "Lathe", "Mill", "Drill"], 200),
)


def study_of(plant, cells=2, **more):
    return Study(result=solve(plant, Rules(cells)), weights=(1.0, 0.0, 0.0), **more)


def rows_of(*scenarios):
    return {name: figures for name, *figures in scenarios_table(scenarios).to_numpy().tolist()}


def test_a_scenario_counts_lead_time_the_parts_of_the_saving_and_the_riggers_moves():
    site = replace(Site.unknown(4), x=[2, 52, 6, 56], y=[2] * 4, width=[2] * 4, depth=[2] * 4)
    plant = replace(PLANT, site=site, current=("A", "B", "A", "B"), time_unit="h", transfer_batches=[1, 1])
    rates = Rates(cost_per_move=2, moving_cost=1000, periods_a_year=50)
    study = study_of(plant, rates=rates, flow=FlowSettings(move_wait=4, batch_size=1))
    study = answered(answered(study, FLOOR), LEAD_TIME)
    scenario = scenario_of(study)
    rows = rows_of(scenario)
    # Two machines swap places, and 40 pieces are no longer carried, at 2 a move and 50 periods a year.
    assert rows["Machines that riggers move"] == ["2"]
    assert rows["Saving a year"] == rows["Of which in carrying"] == ["4,000"]
    assert (rows["One-off cost"], rows["Payback"]) == (["2,000"], ["6 months"])
    assert scenario.today_lead_hours - scenario.lead_hours == pytest.approx(4, abs=0.5)
    assert rows["Move wait"] == ["4 h"] and rows["Lead time"] != rows["Lead time today"]
    assert scenario.net_present_value == study_money(study).net_present_value
    assert not {"Machines changing cell", "Money worked out by", "Of which in stock"} & set(rows)
    assert read_study(study_bytes(keeping_scenario(study))).scenarios == (scenario,)


def test_scenarios_stand_side_by_side_without_rows_for_what_is_not_known():
    two = study_of(PLANT)
    three = scenario_of(two.choosing(two.result.score([1, 2, 3, 3])), "Scenario")
    assert list(scenarios_table([scenario_of(two), three]).columns) == ["Scenario", "2 cells", "Scenario (2)"]
    rows = rows_of(scenario_of(two), three)
    assert (rows["Moves between cells"], rows["Made in one cell"]) == (["0", "10"], ["100%", "75%"])
    assert not {"Machines changing cell", "One-off cost", "Payback", "Closeness", "Lead time"} & set(rows)


def test_a_stored_scenario_keeps_its_figures_and_is_marked():
    study = read_study(study_bytes(read_study(VERSION_2.read_bytes())))
    [scenario], [stored] = study.scenarios, document(VERSION_2)["scenarios"]
    assert (scenario.saving, scenario.net_present_value) == (stored["saving"], stored["net_present_value"])
    assert rows_of(scenario, scenario_of(study))["Money worked out by"] == ["the earlier rule", ""]
    assert scenarios_section(study).pieces[-1].text == EARLIER_RULE


def test_a_scenario_comes_back_as_its_design_with_its_own_allocation():
    study = read_study(VERSION_2.read_bytes())
    result = study.result
    designs = [*result.front(study.weights)[:3], *(result.score(each.cells, (0, 1, 0)) for each in result.front()[:3])]
    for design in designs:
        [scenario] = read_study(study_bytes(keeping_scenario(replace(study, scenarios=()).choosing(design)))).scenarios
        back = choosing_scenario(study.choosing(None), scenario).design
        assert (back.cells, back.objectives) == (design.cells, pytest.approx(design.objectives))


def test_a_scenario_of_other_machines_gives_the_recommendation():
    other = study_of(Plant.from_matrix(np.eye(4)), chosen=(1, 1, 1, 2))
    assert choosing_scenario(other, scenario_of(study_of(PLANT))).chosen is None


def test_a_repeat_is_refused_and_a_taken_name_is_numbered():
    study = study_of(PLANT)
    first, second = scenario_of(study), scenario_of(study.choosing(study.result.score([1, 2, 2, 1])))
    assert [each.name for each in with_scenario([first], second)] == ["2 cells", "2 cells (2)"]
    with pytest.raises(InputError, match="kept already, as '2 cells'"):
        with_scenario([first], replace(first, name="Again"))
    with pytest.raises(InputError, match=f"at most {MAX_SCENARIOS}"):
        with_scenario([first] * MAX_SCENARIOS, second)
