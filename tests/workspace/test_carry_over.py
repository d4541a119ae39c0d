from dataclasses import replace

import numpy as np

from moga_core import Plant, Rules
from moga_core.designs.plant_words import overload_warning, plant_summary, sample_routes
from moga_core.model.plant import Alternatives
from moga_core.model.problem import Problem
from moga_core.model.site import Site
from moga_core.workspace.carry_over import rules_for
from moga_core.workspace.plant_edits import with_earlier_facts


def carried_over(plant, previous, rules):
    rules, notes = rules_for(plant := with_earlier_facts(plant, previous), previous, rules)
    return replace(plant, notes=notes), rules


def shop(names=("Saw", "Lathe", "Mill A", "Mill B", "Drill"), lathes=3):
    plant = Plant.from_steps([(f"P{j}", names[(j + s) % 5], s + 1) for j in range(5) for s in (0, 1)])
    return replace(plant, name="routes").with_counts({"Lathe": lathes})


CELLS = {"Saw": "N", "Lathe #1": "N", "Lathe": "S", "Mill A": "N", "Mill B": "S", "Drill": "S"}
BEFORE = replace(shop().with_current(CELLS), site=replace(Site.unknown(7), x=np.arange(7), y=np.zeros(7)))
RULES = Rules(
    2,
    together=[["Saw", "Lathe #1"], ["Drill", "Lathe #3"]],
    fixed=["Drill"],
    interchangeable=[["Mill A", "Mill B"]],
    keep_whole=["Lathe"],
    add=["Saw", "Saw"],
    apart=[["Saw #2", "Drill"]],
    max_load=0.8,
)


def test_more_machines_keep_every_rule_and_stand_with_their_like():
    plant, rules = carried_over(shop(lathes=4), BEFORE, RULES)
    assert (rules, "".join(plant.current), plant.site.x.tolist()) == (RULES, "NNSSSNSS", [0, 1, 2, 3, 3, 4, 5, 6])
    assert Problem(plant, rules).today is not None


def test_fewer_machines_lose_only_the_rules_that_named_them():
    plant, rules = carried_over(shop(lathes=1), BEFORE, replace(RULES, min_size=4))
    assert (rules, "".join(plant.current)) == (replace(RULES, together=[["Saw", "Lathe"]]), "NNNSS")
    assert any("no longer name Lathe #3" in note for note in plant.notes)
    assert Problem(plant, rules).size == 7


def test_a_corrected_name_does_not_cost_the_other_rules():
    plant, rules = carried_over(shop(("Saw", "Lathe", "Mill A", "Mill B", "Radial drill")), BEFORE, RULES)
    assert rules == replace(RULES, together=RULES.together[:1], fixed=(), apart=())
    assert (plant.machines[-1], plant.current) == ("Radial drill", (*"NNSSNS", ""))


def test_a_plant_in_words():
    plant = replace(shop(), time_unit="min", periods_a_year=12, alternatives=Alternatives([1], [4], [2.5]))
    assert plant_summary(plant) == (
        "7 machines in 5 work centres, 5 parts and 10 operations, with the order of each route and 1 alternative."
    )
    assert sample_routes(plant) == [
        "P0, 1 a month: Saw (1 min) → Lathe (2 min) or Mill A (2.5 min)",
        "P2, 1 a month: Mill A (1 min) → Mill B (2 min)",
        "P4, 1 a month: Drill (1 min) → Saw (2 min)",
    ]
    assert overload_warning(replace(shop(), available=[9, 0.5, 0.5, 0.5, 9, 9, 9])).endswith("grouped: Lathe (200%).")
