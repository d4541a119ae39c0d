"""Every declared fact, through all that the table of facts drives."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from moga_core import InputError, Plant, ReadOptions, Source, TableOptions, read_plant
from moga_core.model.allocation import Allocation, Routed
from moga_core.model.facts import FACT_NAMED, FACTS
from moga_core.model.plant import Alternatives
from moga_core.render.plant_file import plant_csv
from moga_core.studies.file.plant_record import plant_from, plant_record
from moga_core.workspace import fact_tables
from moga_core.workspace.plant_edits import PlantEdits, with_earlier_facts

STEPS = [("Hub", "Saw", 1), ("Hub", "Lathe", 2), ("Pin", "Lathe", 4), ("Pin", "Mill", 5)]
BARE = replace(Plant.from_steps(STEPS), time_unit="min")
every_fact = pytest.mark.parametrize("fact", FACTS, ids=lambda fact: fact.field)


def sample(fact, shift=0):
    """Values that no other fact has."""
    numbers = np.arange(BARE.count_of(fact.owner)) + 10.5 * (FACTS.index(fact) + 1) + shift
    if fact.unit == "text":
        return np.array([f"Name {number:g}" for number in numbers], dtype=object)
    if fact.unit == "yes or no":
        return np.arange(len(numbers)) == shift
    return numbers


FULL = BARE.with_facts({fact: sample(fact) for fact in FACTS})


def assert_has(plant, fact, values):
    assert plant.values_of(fact).tolist() == pytest.approx(values.tolist())


@every_fact
def test_it_is_exported_and_read_back(fact):
    assert_has(read_plant(Source("plant.csv", plant_csv(FULL))), fact, sample(fact))


@every_fact
def test_it_is_mapped_from_a_column_of_any_name(fact):
    tables = {
        "step": pd.DataFrame(STEPS, columns=["part", "machine", "time (min)"]),
        "part": pd.DataFrame({"part": BARE.parts}),
        "machine": pd.DataFrame({"machine": BARE.machines}),
    }
    own = tables[fact.owner].assign(Feld=sample(fact))
    if fact.field in ("x", "y"):
        own["y" if fact.field == "x" else "x"] = 0
    roles = {"Feld": fact.role} | {axis: axis for axis in "xy" if axis in own}
    shape = {"step": "operations", "part": "parts", "machine": "machines"}[fact.owner]
    frames = [own] if fact.owner == "step" else [own, tables["step"]]
    options = ReadOptions(tables={"DataFrame 1": TableOptions(shape=shape, roles=roles, answers={"length_unit": "m"})})
    assert_has(read_plant(*frames, options=options), fact, sample(fact))


@every_fact
def test_it_is_saved(fact):
    assert_has(plant_from(json.loads(json.dumps(plant_record(FULL)))), fact, sample(fact))


@every_fact
def test_it_is_edited_and_the_edit_outlasts_a_reload_and_an_upload(fact):
    tables = {"part": fact_tables.parts(FULL), "machine": fact_tables.machines(FULL)}
    table = tables.get(fact.owner, pd.concat([fact_tables.steps(FULL, part) for part in (0, 1)]))
    wanted = sample(fact, 1)
    table[fact_tables.heading_of(FULL, fact)] = wanted / 60 if fact.field == "available" else wanted
    edits = PlantEdits.between(FULL, fact_tables.with_table(FULL, fact.owner, table))
    assert list(edits.changes) == [fact.field]
    kept = PlantEdits.from_json(json.loads(json.dumps(edits.to_json())))
    assert_has(kept.applied_to(read_plant(Source("plant.csv", plant_csv(FULL)))), fact, wanted)


@every_fact
def test_an_upload_that_lacks_only_it_keeps_it_or_says_so(fact):
    if fact.field in ("volumes", "step_times"):
        pytest.skip("No plant lacks it.")
    plant = with_earlier_facts(FULL.with_facts({fact: BARE.values_of(fact)}), FULL)
    assert fact.label.lower() in plant.notes[-1]
    if fact.carried:
        assert_has(plant, fact, sample(fact))
    else:
        assert not plant.has(fact)


@every_fact
def test_it_stays_with_its_owner_in_derived_plants(fact):
    plant = FULL.without([0])
    plant = Routed.of(plant, ["1", "1"], Allocation.primary(plant)).plant
    assert_has(plant, fact, sample(fact)[0 if fact.owner == "part" else 1 :])


@pytest.mark.parametrize("fact", [fact for fact in FACTS if fact.is_number], ids=lambda fact: fact.field)
def test_a_number_out_of_range_is_refused_by_name(fact):
    with pytest.raises(InputError, match=f"The {fact.label.lower()} of .*'(Hub|Saw)'"):
        FULL.with_facts({fact: sample(fact) * 1e40})


def test_a_batch_size_changes_the_share_of_the_set_up_in_the_loads():
    text = b"part,machine,time (min),setup (h),batch size,volume\nHub,Saw,2,1,30,100\n"
    plant = read_plant(Source("routings.csv", text))
    assert (plant.step_times, plant.setup_times, plant.loads) == ([2], [60], [400])
    edited = plant.with_facts({FACT_NAMED["batch_sizes"]: np.array([10.0])})
    assert edited.loads == [800]
    assert not edited.has_same_work(plant)
    assert plant.with_facts({FACT_NAMED["piece_values"]: np.array([5.0])}).has_same_work(plant)


def test_steps_with_larger_batches_keep_their_loads():
    text = b"part,machine,time,setup,batch size,volume\nHub,Saw,2,60,30,100\nHub,Oven,1,60,120,100\n"
    plant = read_plant(Source("routings.csv", text))
    assert (plant.loads.tolist(), plant.batch_sizes.tolist()) == ([400, 150], [30])


def test_a_lot_on_an_alternative_has_its_run_and_set_up_times():
    others = Alternatives([1], [2], [3.0], [50.0])
    plant = replace(BARE, setup_times=[0, 20, 0, 0], batch_sizes=[10, 5], alternatives=others)
    allocation = Allocation(np.array([0, 0, 1]), np.array([0.75, 0.25, 1]), np.array([0, 1, 0, 2, 1, 2]))
    routed = Routed.of(plant, ["1"] * 3, allocation).plant
    assert (routed.step_times[:4].tolist(), routed.setup_times[:4].tolist()) == ([1, 2, 1, 3], [0, 20, 0, 50])
    assert routed.loads.tolist() == allocation.loads(plant, np.zeros(3, np.int16)).tolist() == [1, 7, 7]


@pytest.mark.parametrize("heading", ["Unit cost", "Standard cost (EUR)", "Value per piece", "piece_value"])
def test_the_value_of_a_piece_is_found_in_a_list_of_parts(heading):
    parts = Source("parts.csv", f"Part,Monthly demand,{heading}\nHub,10,€12.50\nPin,20,\n".encode())
    plant = read_plant(pd.DataFrame(STEPS, columns=["part", "machine", "time"]), parts)
    assert plant.piece_values.tolist() == pytest.approx([12.5, np.nan], nan_ok=True)
    assert plant.period == "month"
