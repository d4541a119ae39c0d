from dataclasses import replace

import numpy as np
import pandas as pd

from moga_core import Plant
from moga_core.model.facts import FACT_NAMED
from moga_core.workspace import plant_tables as tables
from moga_core.workspace.plant_edits import PlantEdits

STEPS = [("A", "Saw", 1), ("A", "Lathe", 2), ("B", "Lathe", 4), ("B", "Mill", 5)]
READ = Plant.from_steps(STEPS)


def with_edits(plant, read, edited):
    return PlantEdits.between(read, edited).applied_to(plant)


def edited():
    plant = replace(READ.with_counts({"Lathe": 2}), volumes=np.array([7, 8]), available=np.array([10, 20, 25, 30]))
    rows = pd.DataFrame([("B", "Mill", "Saw", 9, np.nan)], columns=list(tables.alternatives(plant)))
    return tables.with_alternatives(plant, rows)


def test_edits_outlast_a_reading_that_says_the_same_of_them():
    plant = with_edits(Plant.from_steps([("C", "Saw", 6), *STEPS]), READ, edited())
    assert plant.machines == ("Saw", "Lathe #1", "Lathe #2", "Mill")
    assert (plant.volumes.tolist(), plant.available.tolist()) == ([1, 7, 8], [10, 20, 25, 30])
    assert tables.alternatives(plant).to_numpy().tolist() == [["B", "Mill", "Saw", 9, 2]]
    assert plant.notes == ("Your edits are kept: work centres, volume, available time and alternatives.",)


def test_what_the_files_now_say_wins_and_is_noted():
    new = replace(Plant.from_steps(STEPS[:3]).with_counts({"Lathe": 3}), volumes=np.array([1, 50]))
    plant = with_edits(new, READ, edited())
    assert (len(plant.machines), plant.volumes.tolist(), plant.available, plant.alternatives) == (
        4,
        [7, 50],
        None,
        None,
    )
    assert "replace some of your edits: work centres, volume and available time" in plant.notes[-1]


def test_without_edits_the_files_are_taken_as_they_are():
    plant = with_edits(READ, edited(), edited())
    assert (plant.machines, plant.volumes.tolist(), plant.notes) == (READ.machines, [1, 1], ())


def test_edits_add_up_and_follow_a_machine_that_is_counted_later():
    placed = READ.with_current({"Lathe": "North"})
    counted = placed.with_counts({"Lathe": 2})
    parted = counted.with_current({"Lathe #1": "North", "Lathe #2": "South"})
    edits = PlantEdits()
    for before, after in ((READ, placed), (placed, counted), (counted, parted)):
        edits = edits.then(PlantEdits.between(before, after))
    assert edits.applied_to(READ).current == ("", "North", "South", "")
    assert edits.applied_to(Plant.from_steps([("Z", "Oven", 1)])).notes == ()


def test_a_typed_position_outlasts_an_upload_of_moving_costs_alone():
    x, y, cost = (FACT_NAMED[field] for field in ("x", "y", "moving_cost"))
    typed = READ.with_facts({x: np.array([1.0, 2, 3]), y: np.zeros(3)})
    site = PlantEdits.between(READ, typed).applied_to(READ.with_facts({cost: np.full(3, 500.0)})).site
    assert (site.x.tolist(), site.moving_cost.tolist()) == ([1, 2, 3], [500] * 3)
