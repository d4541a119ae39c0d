import numpy as np
import pytest

from moga_core import solve
from moga_core.engines.feasible import first_design, refuse_contradictions
from moga_core.engines.repair import Repair
from moga_core.errors import RulesError
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from tests.support import brute_force, contradictory_case, obeys, partitions, random_case, random_plant


@pytest.mark.parametrize("seed", range(70))
@pytest.mark.parametrize("case", [random_case, contradictory_case])
def test_rules_are_refused_exactly_when_brute_force_finds_no_design(case, seed):
    plant, rules = case(seed)
    problem = Problem(plant, rules)
    designs, values = brute_force(plant, rules)
    allowed = [d for d in partitions(problem.size, rules.cells) if not problem.broken_rules(np.int16(d))]
    assert allowed == designs
    if not designs:
        with pytest.raises(RulesError, match="No design exists"):
            refuse_contradictions(problem)
        return
    assert tuple(first_design(problem)) in designs
    np.testing.assert_allclose(problem.evaluate(designs), values, rtol=1e-9, atol=1e-9)
    mended = Repair(problem).random(20, np.random.default_rng(seed))
    assert len(mended) > 0
    assert all(obeys(plant, rules, design) for design in mended)


def test_repair_leaves_a_good_design_alone_and_moves_no_more_than_it_must():
    repair = Repair(Problem(random_plant(0, machines=8), Rules(3, 2, 4)))
    before = np.int16([[2, 2, 0, 0, 1, 1, 1, 0], [0, 0, 0, 0, 0, 1, 1, 2]])
    after, mended = repair(before, np.random.default_rng(0))
    assert mended.all()
    assert (before != after).sum(axis=1).tolist() == [0, 1]
    assert np.bincount(after[1]).tolist() == [4, 2, 2]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        (Rules(5, 2), "5 cells of at least 2 machines would need 10 machines, and the plant has 7"),
        (Rules(2, 1, 3), "2 cells of at most 3 machines would hold 6"),
        (Rules(2, 3, 2), "at least 3 machines and at most 2"),
        (Rules(3, 1, 3, together=[["M1", "M2", "M3"], ["M3", "M4"]]), "4 machines must share a cell"),
        (Rules(2, together=[["M1", "M2"]], apart=[["M2", "M1"]]), "together M1 and M2; keep apart M2 and M1"),
        (
            Rules(2, apart=[["M5", "M6"], ["M1", "M2"], ["M2", "M3"], ["M1", "M3"]]),
            "machines; keep apart M1 and M2; keep apart M2 and M3; keep apart M1 and M3.$",
        ),
        (Rules(2, 3, 4, max_relocations=1), "at most 1 machine: .* takes at least 2"),
        (Rules(2, fixed=["M1", "M7"], together=[["M1", "M7"]]), "M1 and M7 fixed in different cells"),
    ],
)
def test_a_refusal_names_the_rules_that_clash(rules, message):
    plant = random_plant(0).with_current({f"M{i}": "A" if i < 7 else "B" for i in range(1, 8)})
    with pytest.raises(RulesError, match=message):
        refuse_contradictions(Problem(plant, rules))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("method", ["exact", "search", "paper"])
def test_every_method_refuses_rules_that_no_design_obeys(method, seed):
    with pytest.raises(RulesError, match="No design exists"):
        solve(*contradictory_case(seed), method=method)
