from moga_core.studies.file import read_study
from pages.common.session import Session
from tests.pages.app import opened
from tests.studies.helpers import VERSION_1


def test_visitors_share_one_proof():
    study = read_study(VERSION_1.read_bytes())
    first, second = (opened("sensitivity", session=Session.of(study)).session_state["session"] for _ in range(2))
    assert study.result.claimed and first.result.standing.startswith("proven")
    assert first.result is second.result
