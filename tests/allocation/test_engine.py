from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from moga_core import Plant, Rules, RulesError, read_plant, solve
from moga_core.allocation.options import Options
from moga_core.allocation.zones import Zones
from moga_core.model.choices import is_small_lot
from moga_core.model.problem import Problem
from moga_core.model.rules import usual_cells
from tests.allocation.checker import Checker, Shop, random_rules, random_shop, two_lines
from tests.support import shared

QUICK = 0.03


def slow_from(first, end):
    return [*range(first), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(first, end))]


def assert_fewest_moves(checker, designs, found):
    """Exactly the fewest; or within a tenth where the least lot size costs moves, as the rounding is greedy."""
    any_size, fewest = (min(checker.fewest_moves(cell, least_lot) for cell in designs) for least_lot in (0, 0.1))
    if is_small_lot(getattr(found.allocation, "shares", np.ones(1))).any():
        assert fewest == np.inf
        fewest = any_size
    allowed = 1.001 if fewest <= any_size * 1.001 else 1.1
    assert fewest * 0.999 - 1e-6 <= found.objectives[0] <= fewest * allowed + 1e-6


@pytest.mark.parametrize("seed", slow_from(8, 40))
def test_small_shops_get_the_fewest_moves_there_are_under_any_rules(seed):
    shop = random_shop(seed)
    rules = random_rules(seed, shop)
    checker = Checker(shop, rules)
    if not (designs := checker.designs()):
        with pytest.raises(RulesError):
            solve(shop.plant(), rules)
        return
    result = solve(shop.plant(), rules, (1, 0, 0), effort=0.2)
    for design in result.front():
        checker.check(result, design)
    assert_fewest_moves(checker, designs, result.best())
    assert result.proven <= (not result.problem.has_choices)


@pytest.mark.parametrize("seed", slow_from(3, 12))
def test_small_shops_get_the_ends_of_both_imbalances_and_the_closeness_that_enumeration_finds(seed, monkeypatch):
    """Enumeration splits no part. The search may, where the limits demand it, and so can do better."""
    monkeypatch.setattr("moga_core.engines.allocation.front._BUILDABLE_WORTH", -1e-9)
    monkeypatch.setattr("moga_core.allocation.runs._LACKING_COST", 0.0)
    shop, rules = random_shop(seed), Rules(2, 2, 4, max_load=1.3)
    checker, result = Checker(shop, rules), solve(shop.plant(), rules, effort=0.3)
    values = np.vstack([checker.unsplit_objectives(cell) for cell in checker.designs()])
    positions = result.yardstick.position(values)[:, 1:]
    assert positions.min() >= -0.002
    assert positions.max() <= 1.03
    closest = result.yardstick.closeness(values, result.weights).max()
    assert result.best().closeness >= closest - 0.002


@pytest.mark.parametrize("seed", slow_from(2, 10))
def test_cells_that_are_given_get_the_best_allocation(seed):
    shop, rules = random_shop(seed), Rules(2, 1, 5)
    checker, result = Checker(shop, rules), solve(shop.plant(), rules, effort=QUICK)
    for cell in checker.designs()[::7]:
        design = result.score(cell, (1, 0, 0))
        checker.check(result, design)
        assert_fewest_moves(checker, [cell], design)


@pytest.mark.parametrize("method", ["exact", "paper"])
def test_engines_that_know_no_choices_give_sound_designs_and_claim_no_proof(method):
    shop, rules = random_shop(1), Rules(2, 2, 4)
    result = solve(shop.plant(), rules, method=method, effort=QUICK)
    for design in result.front():
        Checker(shop, rules).check(result, design)
    assert (result.method, result.standing) == (method, "best found")


def test_a_part_is_split_only_as_far_as_the_load_limit_demands():
    result = solve(two_lines().plant(), Rules(2, 2, 2, max_load=1), (1, 0, 0), effort=QUICK)
    assert result.best().objectives[0] == pytest.approx(20)
    assert [lot.part for lot in result.lots(result.best())] == ["Shaft", "Shaft", "Block"]
    limited = solve(two_lines().plant(), Rules(2, 2, 2), (1, 0, 0), effort=QUICK)
    assert limited.best().objectives[0] == pytest.approx(30)


def test_a_lot_has_a_tenth_of_its_part_although_less_would_keep_the_limit():
    result = solve(two_lines(hours=118.0).plant(), Rules(2, 2, 2, max_load=1), (1, 0, 0), effort=QUICK)
    assert [lot.share for lot in result.lots(result.best())] == pytest.approx([0.9, 0.1, 1])


def test_a_lot_is_smaller_only_where_the_limit_leaves_no_other_way():
    routes = {"Shaft": [{"Saw": 1.0}, {"Lathe": 1.0}]}
    centres = {"Saw": ["Big saw", "Small saw"], "Lathe": ["Lathe"]}
    shop = Shop(centres, {"Big saw": 95.0, "Small saw": 5.0, "Lathe": 200.0}, routes, {"Shaft": 100}, {})
    parted = solve(shop.plant(), Rules(2, apart=[["Big saw", "Small saw"]]), effort=QUICK).best()
    assert parted.allocation.shares == pytest.approx([0.95, 0.05])
    assert is_small_lot(parted.allocation.shares).tolist() == [False, True]
    assert all(len(design.allocation.shares) == 1 for design in solve(shop.plant(), Rules(2), effort=QUICK).front())


@pytest.mark.parametrize("seed", slow_from(1, 6))
def test_work_centres_with_no_time_to_spare_are_shared_out_without_small_lots(seed):
    shop, rules = random_shop(4 * seed + 1, (4, 4, 3, 3), parts=12, alternatives=0), Rules(3, max_load=0.01)
    result = solve(shop.plant(), rules, effort=QUICK)
    for design in result.front():
        Checker(shop, rules).check(result, design)
        assert design.allocation.shares.min() >= 0.1 - 1e-8


@pytest.mark.slow
def test_the_course_factory_gets_no_higher_load_than_today_and_no_small_lot():
    plant = read_plant(*(shared(f"outside/course_factory/{name}.csv") for name in ("routings", "work_centres")))
    result = solve(plant, Rules(usual_cells(len(plant.machines), len(plant.parts))), effort=0.3)
    best = result.best()
    assert len(best.groups) == 6
    assert all(len({name[0] in "KLM" for name in group}) == 1 for group in best.groups)
    assert (np.array(list(result.loads(best).values())) <= np.maximum(plant.loads, 0.9) + 1e-7).all()
    assert best.allocation.shares.min() >= 0.1 - 1e-8


def two_shops():
    """Presses and trimmers share no part with saws and lathes, and have a little less to do."""
    steps = [(f"Shaft {n}", machine, time) for n in range(8) for machine, time in (("Saw", 4), ("Lathe", 1))]
    steps += [(f"Lid {n}", machine, time) for n in range(8) for machine, time in (("Press", 3.6), ("Trimmer", 0.6))]
    return Plant.from_steps(steps).with_counts(dict.fromkeys(["Saw", "Lathe", "Press", "Trimmer"], 2))


def mixed_cells(design):
    shops = [{name.split()[0] in ("Saw", "Lathe") for name in group} for group in design.groups]
    return sum(len(shop) > 1 for shop in shops)


def test_work_centres_that_share_no_part_are_not_mixed_for_a_sliver_of_even_load(monkeypatch):
    weights = (0.6, 0, 0.4)
    assert mixed_cells(solve(two_shops(), Rules(2, 3, 5), weights, effort=0.1).best()) == 0
    monkeypatch.setattr("moga_core.engines.allocation.front._BUILDABLE_WORTH", -1e-9)
    assert mixed_cells(solve(two_shops(), Rules(2, 3, 5), weights, effort=0.1).best()) > 0


@pytest.mark.parametrize(
    ("rules", "cells"),
    [(Rules(4), [2, 2]), (Rules(3, 1, 3), [3]), (Rules(1), [1]), (Rules(2, together=[["Saw #1", "Press #1"]]), [2])],
)
def test_zones_get_cells_in_proportion_and_are_one_where_the_rules_demand_it(rules, cells):
    assert Zones(Options(Problem(two_shops(), rules))).cells.tolist() == cells


def test_of_identical_machines_the_one_that_need_not_move_stays():
    for names in permutations(["Saw #1", "Saw #2"]):
        plant = two_lines(200.0).plant().with_current({names[0]: "A", "Lathe": "A", names[1]: "B", "Mill": "B"})
        result = solve(plant, Rules(2), (1, 0, 0), effort=QUICK)
        assert not result.problem.relocated(result.best().labels).any()


def test_a_bought_machine_and_interchangeable_ones_end_the_moves():
    steps = [("Shaft", "Saw", 1), ("Shaft", "Lathe", 1), ("Block", "Saw", 1), ("Block", "Mill", 1)]
    plant = Plant.from_steps(steps).with_current({"Saw": "A", "Lathe": "A", "Mill": "B"})
    bought = solve(plant, Rules(2, add=["Saw"], max_relocations=0), (1, 0, 0), effort=QUICK).best()
    assert (bought.objectives[0], bought.groups) == (0, (("Saw", "Lathe"), ("Saw #2", "Mill")))
    crossed = Plant.from_steps(
        [*steps, ("Pin", "Hacksaw", 1), ("Pin", "Lathe", 1), ("Nut", "Hacksaw", 1), ("Nut", "Mill", 1)]
    )
    assert solve(crossed, Rules(2), (1, 0, 0)).best().objectives[0] == 2
    assert (
        solve(crossed, Rules(2, interchangeable=[["Saw", "Hacksaw"]]), (1, 0, 0), effort=QUICK).best().objectives[0]
        == 0
    )


def test_of_two_allocations_with_the_same_moves_the_quicker_is_taken():
    routes = {"A": [{"Saw": 1.0}, {"Old": 4.0, "New": 1.0}], "B": [{"Saw": 1.0}, {"New": 1.0}], "C": [{"Mill": 1.0}]}
    names = ["Saw", "Old", "New", "Mill"]
    shop = Shop({name: [name] for name in names}, dict.fromkeys(names, 100.0), routes, dict.fromkeys("ABC", 5), {})
    result = solve(shop.plant(), Rules(2, 1, 3), (1, 0, 0), effort=QUICK)
    design = result.score({"Saw": 1, "Old": 1, "New": 1, "Mill": 2}, (1, 0, 0))
    quickest = min(result.front(), key=lambda each: sum(result.loads(each).values()))
    assert (design.objectives[0], result.lots(quickest)[0].steps) == (0, (("Saw",), ("New",)))


@pytest.mark.parametrize(("pieces", "time"), [(1e9, 1e-6), (1e-6, 1e7), (0.0, 1.0), (1.0, 0.0)])
def test_the_units_do_not_matter(pieces, time):
    shop, rules = random_shop(5), Rules(2, 2, 4)
    scaled = replace(
        shop,
        volumes={part: volume * pieces for part, volume in shop.volumes.items()},
        routes={p: [{c: t * time for c, t in step.items()} for step in route] for p, route in shop.routes.items()},
        available={name: hours * (pieces * time or 1) for name, hours in shop.available.items()},
    )
    checker, result = Checker(scaled, rules), solve(scaled.plant(), rules, (1, 0, 0), effort=0.1)
    checker.check(result, result.best())
    plain = Checker(shop if time else scaled, rules)
    assert result.best().objectives[0] == pytest.approx(
        pieces * min(map(plain.fewest_moves, plain.designs())), rel=1e-3
    )


@pytest.mark.parametrize("seed", slow_from(1, 12))
def test_limits_are_kept_where_volumes_and_times_span_many_powers_of_ten(seed):
    rng, shop = np.random.default_rng(seed), random_shop(seed, (3, 3, 2, 2), parts=12)
    shop.volumes = {part: 10 ** rng.uniform(-3, 9) for part in shop.volumes}
    shop.routes = {
        p: [{c: 10 ** rng.uniform(-4, 4) for c in step} for step in route] for p, route in shop.routes.items()
    }
    result = solve(shop.plant(), rules := Rules(3), effort=QUICK)
    for design in result.front():
        Checker(shop, rules).check(result, design)


def test_limits_are_kept_even_if_the_linear_program_fails(monkeypatch):
    monkeypatch.setattr("moga_core.allocation.splitting._Program.solve", lambda *_: None)
    shop, rules = random_shop(2, (3, 3, 2, 2), parts=12), Rules(3, max_load=0.5)
    result = solve(shop.plant(), rules, effort=QUICK)
    for design in result.front():
        Checker(shop, rules).check(result, design)
    assert len(result.lots(result.best())) > 12


def test_the_number_of_threads_changes_nothing():
    plant = random_shop(3, (3, 3, 2, 2), parts=12).plant()
    one, three = (solve(plant, Rules(3), effort=QUICK, seed=4, workers=workers) for workers in (1, 3))
    assert np.array_equal(one.values, three.values)
    assert (one.best(), one.allocations) == (three.best(), three.allocations)


@pytest.mark.parametrize("ending", [{"stop": lambda: True}, {"seconds": 0.05}])
def test_a_search_that_is_cut_short_still_gives_sound_designs(ending):
    shop, rules = random_shop(2, (3, 3, 2, 2), parts=12), Rules(3, max_relocations=5)
    result = solve(shop.plant(), rules, **ending)
    Checker(shop, rules).check(result, result.best())
    assert result.stopped == ("stop" in ending)


@pytest.mark.slow
@pytest.mark.parametrize(("size", "cells", "largest", "peer"), [(18, 3, 9, 100), (36, 5, 11, 0), (100, 10, 15, 5_349)])
def test_the_shared_job_shops_have_no_more_moves_than_their_peers_found(size, cells, largest, peer):
    plant = read_plant(*(shared(f"plants/job_shop_{size}_{name}.csv") for name in ("routings", "work_centres")))
    assert solve(plant, Rules(cells, 2, largest, max_load=1), (1, 0, 0)).best().objectives[0] <= peer
