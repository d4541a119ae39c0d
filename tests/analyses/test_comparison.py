from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from moga_core import PaperSettings, Rules, solve
from moga_core.analyses.comparison import OURS, TODAY, Comparison, run_rivals
from moga_core.analyses.comparison import tables as comparison_tables
from moga_core.designs.differences import change_text, placed_differently
from moga_core.designs.entry import Entry
from moga_core.designs.grouping import Grouping
from moga_core.engines.job import Job
from moga_core.solving.solver import Solver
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


def test_cells_are_numbered_as_in_every_other_file_and_a_rivals_win_is_credited_to_it():
    result = solve(paper_plant(2), Rules(3, 1, 7), weights=(0, 1, 0))
    ours = result.best().cells
    moved = (ours[1] if ours[0] != ours[1] else ours[0] % 3 + 1, *ours[1:])
    fewest = result.best((1, 0, 0)).cells
    comparison = Comparison(result, None, [Entry("Moved", moved), Entry("A", fewest), Entry("Logendran-style", fewest)])
    tables = (comparison_tables.ranking(comparison), comparison_tables.rule_breakers(comparison))
    shown = {name: cells for table in tables for name, cells in zip(table["Design"], table["Cells"], strict=True)}
    assert shown["Moved"] == " ".join(map(str, result.score(moved).cells))
    assert "Logendran-style wins on moves" in comparison.fairness()


@pytest.mark.parametrize("seed", range(4))
def test_a_design_has_the_same_cell_names_whatever_it_is_set_against(seed):
    today = {f"M{i + 1}": ["North", "Mid", "South"][i // 3] for i in range(9)}
    plant = random_plant(seed, machines=9, parts=20).with_current(today)
    result = solve(plant, Rules(3, together=[["M1", "M2"]]))
    comparison = Comparison(result, None, [Entry("Other", result.front()[-1].cells)])
    grouping = dict(zip(comparison.names, comparison.groupings, strict=True))
    moves = {move.machine: move.target for move in Grouping.of(result, result.best()).relocations}
    for pair in permutations(comparison.names, 2):
        table = comparison_tables.difference(*map(grouping.get, pair), pair).set_index("Machine")
        columns = {name: table.iloc[:, place].to_dict() for place, name in enumerate(pair)}
        assert columns.get(TODAY, today) == today
        assert columns.get(OURS, today | moves) == today | moves
        if "Other" not in pair:
            assert set(table.index[table["Differs"] == "yes"]) == set(moves)


def test_cells_that_differ_only_in_number_do_not_count_as_a_difference():
    result = solve(random_plant(0), Rules(2))
    first, second = (Grouping.of(result, cells) for cells in ("AAAABBB", "BAAABBB"))
    assert placed_differently(first, second).tolist() == [0]
    assert change_text(first, second).startswith("places M1 differently, which")
    assert change_text(first, first) == ""


def test_each_rival_is_offered_as_it_finishes():
    result, offered = solve(paper_plant(1), Rules(2)), []
    whole = run_rivals(result, result.weights, QUICK, Job(provisional=offered.append))
    assert [runs.entries for runs in offered] == [whole.entries[:length] for length in (1, 3, 4, 5, 6)]
    assert all(runs.stopped for runs in offered) and not whole.stopped


def test_with_work_centres_each_design_keeps_its_allocation():
    plant = random_plant(2, machines=4, parts=10).with_counts({"M1": 2, "M2": 2})
    result = solve(plant, Rules(2), effort=0.05)
    runs = run_rivals(result, result.weights, Solver(effort=0.05), Job())
    comparison = Comparison(result, None, runs.entries)
    assert comparison.design(OURS) == result.best() and comparison.ranked == 7
    for entry in runs.entries:
        assert comparison.design(entry.name).objectives == pytest.approx(result.score(entry.cells).objectives)
