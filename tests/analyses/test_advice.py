import json
from dataclasses import replace

import pytest

from moga_core import Advice, Plant, Rules, Rung, advise, read_plant, solve
from moga_core.analyses.advice.rungs import to_confirm, without
from moga_core.cli import main
from moga_core.designs import allocation_words, conclusions
from moga_core.designs.grouping import Grouping
from moga_core.model.kinds import look_alikes
from moga_core.model.problem import Problem
from tests.support import random_plant, shared

# Two lines, which share their lathes and end at one paint booth.
ROUTES = {
    "Shaft": "Saw, Lathe 1, Hone, Paint",
    "Axle": "Saw, Lathe 2, Hone, Grinder, Paint",
    "Pin": "Saw, Lathe 2, Grinder, Paint",
    "Flange": "Press, Lathe 1, Drill, Paint",
    "Hub": "Press, Lathe 2, Drill, Broach, Paint",
    "Ring": "Press, Lathe 1, Broach, Paint",
}
STEPS = [(part, machine, 1) for part, route in ROUTES.items() for machine in route.split(", ")]
RULES = Rules(2, 4, 5)


def plant_of(routes):
    return Plant.from_steps((f"P{j}", machine, 1) for j, route in enumerate(routes) for machine in route)


def test_a_weak_design_says_so_first_and_explains_its_empty_cell():
    result = solve(plant_of(["ABC", "ABD", "AB"]), Rules(2))
    grouping = Grouping.of(result, result.score("xxyy"))
    assert conclusions.headline(grouping).startswith(
        "This design is weak: only 33% of the volume is made wholly in one cell, and Cell 2 has no parts of its own."
    )
    assert allocation_words.warnings(grouping) == [
        "Cell 2 only serves other cells: it sees 2 parts, all of which belong elsewhere."
    ]


def test_a_cell_with_next_to_no_work_is_pointed_out():
    def warnings(busy):
        result = solve(plant_of(["AB"] * busy + ["CD"]), Rules(2))
        return allocation_words.warnings(Grouping.of(result, result.score("xxyy")))

    assert warnings(9) == []
    assert warnings(49)[0].startswith("Cell 2 has little work: its parts are 2% of the volume,")


def test_trips_to_shared_stations_stand_beside_the_share_in_one_cell():
    plant = plant_of(["AQBQ", "CQD", "CD"])
    result = solve(plant, Rules(2, leave_out=["Q"]))
    assert conclusions.headline(Grouping.of(result, result.best())).endswith(
        "100% of the volume is made wholly in one cell, but 67% also visits a shared station. "
        "Parts make 2 trips a period to 1 shared station."
    )
    assert Problem(plant, Rules(2, leave_out=["Q"], moves="route")).shared_trips == 3


@pytest.mark.parametrize(
    ("names", "alike"),
    [
        ("Lathe 1|Lathe 2|Mill A|mill B|Saw", ["Lathe 1|Lathe 2", "Mill A|mill B"]),
        ("Machine 4 - Turning|Turning - Machine 9|Machine 1 - Lapping", ["Machine 4 - Turning|Turning - Machine 9"]),
        ("L-101|L-102|G-1|VMC01|VMC02", ["L-101|L-102", "VMC01|VMC02"]),
        ("M1|M2|M3|Paint", []),
        ("Machine 1|Machine 2|Saw|Drill|WC10|WC20", []),
        ("Turning 1|Turning Q.C.|Saw", []),
    ],
)
def test_machines_look_alike_by_what_their_names_say_they_are(names, alike):
    plant = plant_of([names.split("|")])
    assert ["|".join(plant.machines[i] for i in group) for group in look_alikes(plant)] == alike


def test_each_rung_is_what_solve_gives_with_its_flags(tmp_path, capsys):
    def moga(*words):
        assert main([words[0], str(file), *words[1:], "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    file = tmp_path / "routings.csv"
    file.write_text("part,machine,time\n" + "".join("{},{},{}\n".format(*step) for step in STEPS))
    rungs = moga("advise", "--min-size=4", "--cells", "2", "--max-size", "5", "--effort", "0.05")["rungs"]
    assert [rung["kind"] for rung in rungs] == ["start", "confirm", "confirm"]
    assert ("Paint" in rungs[1]["change"], "Lathe 1 and Lathe 2" in rungs[2]["change"]) == (True, True)
    assert (rungs[-1]["moves"], rungs[-1]["in_one_cell"], rungs[-1]["shared_trips"]) == (0, 1, 6)
    for rung in rungs:
        best = moga("solve", *rung["flags"])["best"]
        assert (best["objectives"][0], best["in_one_cell"], best["weak"]) == (
            rung["moves"],
            rung["in_one_cell"],
            rung["weak"],
        )


def test_a_machine_is_bought_only_where_nothing_cheaper_helps():
    advice = advise(solve(plant_of(["AB", "AB", "AB", "AB", "CD", "CD", "CDE", "ABE"]), Rules(2)), effort=0.05)
    assert [(rung.change, rung.in_one_cell) for rung in advice.rungs[1:]] == [
        ("Buy 1 more E\nRaise the weight on moves to 80% as well", 1)
    ]


def test_advice_admits_that_cells_do_not_suit_a_plant():
    advice = advise(solve(plant_of(["ABCDEFGH"] * 3), Rules(2, 4, 4)), effort=0.05)
    assert advice.conclusion().endswith("cells do not suit this plant.")
    assert all(rung.rules.cells >= 2 and len(rung.rules.leave_out) <= 2 for rung in advice.rungs)


def test_advice_that_is_stopped_keeps_its_rungs_and_draws_no_conclusion():
    advice = advise(solve(Plant.from_steps(STEPS), RULES), stop=lambda: True)
    assert (len(advice.rungs), advice.conclusion()) == (1, "The search for changes has not ended.")


def test_machines_of_one_name_that_do_different_work_in_a_log_do_not_look_alike():
    plant = plant_of([["Grinder 1", "Grinder 2", "Grinder 3", "Saw", "Drill"]])
    logged = replace(plant, activities=("Round grinding", "Flat grinding", "Round grinding", "Sawing", "Drilling"))
    assert (look_alikes(plant), look_alikes(logged)) == ([[0, 1, 2]], [[0, 2]])


def test_advice_offers_no_step_from_a_share_to_the_same():
    first = Rung("", "start", RULES, (1, 0, 0), moves=0, in_one_cell=1, shared_trips=0, weak=True)
    advice = Advice((first, replace(first, kind="free", weak=False)))
    assert advice.conclusion() == "1 change would give every cell parts of its own."


def test_each_station_and_group_is_confirmed_on_its_own():
    rules = replace(RULES, leave_out=["Paint", "Hone"], interchangeable=[["Lathe 1", "Lathe 2"], ["Saw", "Press"]])
    claims = to_confirm(rules, replace(RULES, leave_out=["Hone"]))
    assert list(claims) == [("Paint",), ("Lathe 1", "Lathe 2"), ("Saw", "Press")]
    confirmed = without(rules, [("Paint",), ("Saw", "Press")])
    assert (confirmed.leave_out, confirmed.interchangeable) == (("Hone",), (("Lathe 1", "Lathe 2"),))


def assert_buildable(plant, rung, effort=1.0):
    result = solve(plant, rung.rules, rung.weights, effort=effort)
    best, loads = result.best(), result.loads(result.best())
    assert max(map(len, best.groups)) <= 2 * len(result.machines) / 3
    assert all(loads[machine] > 0 for machine in set(result.machines) - set(plant.machines))


@pytest.mark.parametrize("seed", range(3))
def test_no_rung_has_a_cell_of_most_machines_or_buys_an_idle_one(seed):
    plant = random_plant(seed, machines=8, parts=12)
    rungs = advise(solve(plant, Rules(3)), effort=0.05).rungs
    assert len(rungs) > 1
    for rung in rungs[1:]:
        assert_buildable(plant, rung, effort=0.05)


@pytest.mark.slow
def test_the_automotive_plant_is_not_advised_into_one_large_cell():
    plant = read_plant(*(shared(f"outside/automotive/{name}.csv") for name in ("process_times", "demand")))
    assert_buildable(plant, advise(solve(plant, Rules(4))).rungs[-1])


@pytest.mark.slow
def test_the_real_shop_log_reaches_cells_without_buying():
    last = advise(solve(read_plant(shared("outside/exports/shop_log.csv")), Rules(4))).rungs[-1]
    assert (last.in_one_cell > 0.8, last.weak, last.rules.add) == (True, False, ())
