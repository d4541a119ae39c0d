import pytest

from moga_core import InputError, Rules, solve
from tests.support import paper_plant


def test_a_design_scores_the_same_in_order_by_name_and_as_itself():
    result = solve(paper_plant(2), Rules(2, leave_out=["M7"]))
    best = result.best()
    by_name = {machine: f"Hall {cell}" for machine, cell in reversed(list(zip(best.machines, best.cells, strict=True)))}
    assert result.score(best) == result.score(best.cells) == result.score(by_name | {"M7": "Yard"}) == best
    with pytest.raises(InputError, match="no cell for M2"):
        result.score({name: cell for name, cell in by_name.items() if name != "M2"})


def test_a_set_of_weights_may_be_named():
    result = solve(paper_plant(2), Rules(3))
    assert result.best("III") == result.best((0.1, 0.3, 0.6)) != result.best()


def test_a_path_is_not_a_plant():
    with pytest.raises(InputError, match="read_plant"):
        solve("plant.csv", Rules(2))
