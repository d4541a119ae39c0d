import pytest

from moga_core import InputError, Plant, Rules, RulesError, solve
from moga_core.model.problem import Problem

PLANT = Plant.from_steps([("Shaft", "Lathe", 6), ("Shaft", "Saw", 1), ("Block", "Mill", 2), ("Block", "Saw", 1)])
SHOP = PLANT.with_counts({"Lathe": 3})


def test_a_work_centres_machines_share_its_load_and_its_name():
    assert dict(zip(SHOP.machines, SHOP.loads, strict=True)) == {
        "Lathe #1": 2,
        "Lathe #2": 2,
        "Lathe #3": 2,
        "Saw": 2,
        "Mill": 2,
    }
    assert SHOP.with_current({"lathe": "A", "Lathe #3": "B"}).current == ("A", "A", "B", "", "")
    assert Problem(SHOP, Rules(1, leave_out=["Lathe"])).cell_plant.machines == ("Saw", "Mill")


@pytest.mark.parametrize(("amount", "cause"), [(0, "at least 1, not 0"), (2.5, "not 2.5"), (10**9, "1,000")])
def test_a_bad_count_is_refused(amount, cause):
    with pytest.raises(InputError, match=cause):
        PLANT.with_counts({"Lathe": amount})


def test_work_centres_that_are_kept_whole_leave_no_choice_and_so_are_proven():
    result = solve(SHOP, Rules(2, keep_whole=["Lathe"]))
    assert (result.proven, result.best().groups) == (True, (("Lathe #1", "Lathe #2", "Lathe #3"), ("Saw", "Mill")))


def test_a_clash_names_the_work_centre_that_is_kept_whole():
    with pytest.raises(RulesError, match="keep Lathe whole"):
        solve(SHOP, Rules(3, 1, 3, together=[("Saw", "Mill")], keep_whole=["Lathe"]))


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"add": ["Lath"]}, "One more machine: there is no machine called 'Lath'. Did you mean 'Lathe'?"),
        ({"interchangeable": [["Saw", "saw"]]}, "named twice"),
        ({"leave_out": ["Lathe #1"]}, "shares its work with Lathe #2 and Lathe #3"),
        ({"max_load": 85}, "such as 0.85; not 85"),
    ],
)
def test_a_bad_rule_is_refused_with_its_cause(rules, cause):
    with pytest.raises(InputError) as refusal:
        Problem(SHOP, Rules(2, **rules))
    assert cause in str(refusal.value)
