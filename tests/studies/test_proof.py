"""A file's word that its front is proven counts only once it has been proved again."""

from dataclasses import replace

import pytest

from moga_core import Rules, solve
from moga_core.engines.job import Job
from moga_core.studies.file import read_study, study_bytes
from moga_core.studies.proof import can_prove_again, proved_again
from moga_core.studies.study import Study
from tests.studies.helpers import edited
from tests.support import random_plant

COLUMNS = ("cells", "generations", "objectives.moves", "objectives.within", "objectives.between")
FALSE_CLAIMS = {
    "a design left off the front": {f"result.front.{name}": lambda rows: rows[:9] + rows[10:] for name in COLUMNS},
    "another anti-ideal": {"result.yardstick.anti_ideal.0": 1425.0, "result.yardstick.scale.0": 1425.0 - 583},
}


def test_a_true_claim_is_proved_and_the_count_of_designs_is_not_taken_on_trust():
    claimed = read_study(edited({"result.designs": "999"})).result
    assert "proven" not in claimed.standing
    proved = proved_again(claimed)
    assert proved.standing == "proven best of 66 possible designs"
    assert proved.front() == claimed.front()


@pytest.mark.parametrize("claim", FALSE_CLAIMS)
def test_a_false_claim_leaves_the_same_front_as_the_best_found(claim):
    claimed = read_study(edited(FALSE_CLAIMS[claim])).result
    checked = proved_again(claimed)
    assert checked.standing == "best found"
    assert checked.front() == claimed.front()


def test_a_claim_stays_a_claim_where_a_proof_is_slow_or_is_stopped():
    found = solve(random_plant(0, machines=30, parts=40), Rules(5), method="paper", stop=lambda: True)
    forged = Study(result=replace(found, proven=True, stopped=False), weights=found.weights)
    claimed = read_study(study_bytes(forged)).result
    assert not can_prove_again(claimed)
    assert proved_again(claimed).standing == "best, as its file claims"
    large = solve(random_plant(0, machines=13, parts=40), Rules(4))
    claimed = replace(large, claimed=True)
    assert proved_again(claimed, Job(stop=lambda: True)) is claimed
