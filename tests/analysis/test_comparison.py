from dataclasses import replace

import numpy as np
import pytest

from moga_core import PaperSettings, Rules, solve
from moga_core.analysis.comparison import OURS, TODAY, Comparison, Entry, run_rivals
from moga_core.analysis.solver import Solver
from moga_core.engines.job import Job
from moga_core.reports import comparison_tables
from tests.support import obeys, paper_plant, random_plant

QUICK = Solver(effort=0.1)


def test_all_methods_obey_the_rules_and_none_beats_a_proven_best():
    plant, rules = paper_plant(2), Rules(3, 1, 7, apart=[["M1", "M5"]])
    result = solve(plant, rules)
    entries = run_rivals(result, result.weights, QUICK, Job()).entries
    assert len(entries) == 6
    assert all(obeys(plant, rules, np.array(entry.cells) - 1) for entry in entries)
    comparison = Comparison(result, None, entries)
    assert (comparison.names[0], comparison.ranks()[0], comparison.discoveries) == (OURS, 1, [])
    assert "Gupta-style (moves)" in comparison.winners("Moves (Logendran, Gupta)")
    assert len(comparison.printed) == 6
    assert "Logendran on F1" in comparison_tables.printed(comparison)["Marked as beating"][4]


@pytest.mark.parametrize("scaling", ["range", "vector"])
def test_adding_a_design_changes_no_other_score(scaling):
    result = solve(random_plant(0), Rules(2), scaling=scaling)
    few = [Entry("A", (1, 1, 1, 2, 2, 2, 2))]
    before = Comparison(result, None, few)
    after = Comparison(result, None, [*few, Entry("A", (1, 2, 1, 2, 1, 2, 1)), Entry("B", (1, 2, 3, 4, 5, 6, 7))])
    assert [after.design(name) for name in before.names] == before.designs
    assert set(after.names) == {OURS, "A", "A (2)", "B"}


def test_a_rule_breaker_is_listed_apart_with_its_objectives_and_its_rule():
    plant = random_plant(0).with_current({f"M{i}": "One hall" for i in range(1, 8)})
    comparison = Comparison(solve(plant, Rules(2)), None, [])
    today = comparison.design(TODAY)
    assert (today.closeness, today.objectives[0], comparison.ranked) == (None, 0, 1)
    assert "It has 1 cell, and the rules ask for 2." in comparison_tables.rule_breakers(comparison)["Rule broken"][0]


def test_a_design_that_the_front_lacks_is_reported_and_can_be_taken_in():
    plant, rules = random_plant(1, machines=10), Rules(3)
    best = solve(plant, rules).best((1, 0, 0))
    poor = solve(plant, rules, method="paper", paper_settings=PaperSettings(population=2, generations=0))
    narrow = replace(poor.yardstick, ideal=poor.values.min(axis=0))
    poor = replace(poor, yardstick=narrow).rescaled("range")
    comparison = Comparison(poor, None, [Entry("Rival", best.cells)])
    assert comparison.discoveries == ["Rival"]
    assert comparison.design("Rival").clipped
    richer = poor.taking_in(comparison.designs)
    assert richer.best((1, 0, 0)).cells == best.cells
    assert richer.ideal[0] == best.objectives[0] < poor.ideal[0]
    assert Comparison(richer, None, [Entry("Rival", best.cells)]).discoveries == []


def test_cells_are_numbered_like_ours_and_a_rivals_win_is_credited_to_it():
    result = solve(paper_plant(2), Rules(3, 1, 7), weights=(0, 1, 0))
    ours = result.best().cells
    moved = (ours[1] if ours[0] != ours[1] else ours[0] % 3 + 1, *ours[1:])
    fewest = result.best((1, 0, 0)).cells
    comparison = Comparison(result, None, [Entry("Moved", moved), Entry("A", fewest), Entry("Logendran-style", fewest)])
    tables = (comparison_tables.ranking(comparison), comparison_tables.rule_breakers(comparison))
    shown = {name: cells for table in tables for name, cells in zip(table["Design"], table["Cells"], strict=True)}
    assert shown["Moved"] == " ".join(map(str, moved))
    assert "Logendran-style wins on moves" in comparison.fairness()
