import json
import re

import pytest

from moga_core.analyses.rollout import ROLLOUT
from moga_core.cli import main
from moga_core.errors import InputError
from moga_core.studies.file import read_study

# Two families, each with a machine of the other between its two. One swap mends both.
ROUTES = "part,step,machine,time,volume\nP,1,A,1,100\nP,2,C,1,100\nQ,1,B,1,50\nQ,2,D,1,50\n"
PLACED = "machine,current cell,x (m),y (m)\nA,1,2,2\nB,1,8,2\nC,2,14,2\nD,2,20,2\n"
RATES = ["--cost-per-move", 2, "--moving-cost", 5_000, "--periods-a-year", 50, "--years", 2, "--discount", 0]


@pytest.fixture
def moga(tmp_path, capsys):
    def run(*flags, machines=PLACED):
        (tmp_path / "routes.csv").write_text(ROUTES)
        (tmp_path / "machines.csv").write_text(machines)
        files = [tmp_path / "routes.csv", tmp_path / "machines.csv"]
        status = main(["rollout", *map(str, [*files, "--design", "A,C | B,D", *flags])])
        return status, *capsys.readouterr()

    return run


def figures(entry):
    return entry["one_off"], entry["saving"], entry["net_present_value"]


def test_the_keys(moga):
    answer = json.loads(moga(*RATES, "--json")[1])
    first, second = answer["phases"]
    assert figures(first) == figures(second) == (10_000, 15_000, 20_000)
    assert [place["cell"] for place in first["places"] if place["cell"]] == [first["cell"]] * 2
    assert {place["machine"]: place["cell"] for place in second["places"]} == {"A": 1, "C": 1, "B": 2, "D": 2}
    assert answer["advised"] == 1
    assert [(option["name"], option["net_present_value"]) for option in answer["options"]] == [
        ("Do nothing", 0),
        ("Dedicate machines, and move none", 0),
        ("Rearrange, and form no cells", 20_000),
        ("The first cell", 20_000),
        ("The advised phases", 20_000),
        ("The whole design", 20_000),
    ]


def test_too_little_capital_builds_nothing(moga):
    answer = json.loads(moga(*RATES, "--capital", 9_999, "--json")[1])
    assert (answer["advised"], figures(answer["options"][4])) == (0, (0, 0, 0))
    assert answer["first_step"] == "Build no cell yet: none that pays fits a capital of 9,999."


def test_the_words_the_files_and_the_study(moga, tmp_path):
    printed = moga(*RATES, "--currency", "€", "--out", tmp_path / "out")[1]
    assert "moving 2 machines costs €10,000 and pays back in 8 months.\nBuild both cells" in printed
    assert (tmp_path / "out" / "rollout_moves.csv").read_text().count("\n") == 3
    rollout = read_study((tmp_path / "out" / "study.json").read_bytes()).answer(ROLLOUT)
    assert printed.startswith(rollout.first_step())


def test_a_stored_rollout_that_lacks_the_whole_design_is_refused(moga, tmp_path):
    moga(*RATES, "--out", tmp_path / "out")
    stored = (tmp_path / "out" / "study.json").read_bytes()
    with pytest.raises(InputError, match="prices the whole design"):
        read_study(re.sub(rb'"whole":\s*\{.*?\}', b'"whole": null', stored, flags=re.S))


def test_without_positions_todays_floor_is_assumed_and_stored(moga, tmp_path):
    cells = "machine,current cell\nA,1\nB,1\nC,2\nD,2\n"
    answer = json.loads(moga(*RATES, "--json", "--out", tmp_path / "out", machines=cells)[1])
    assert answer["today_is_assumed"]
    rollout = read_study((tmp_path / "out" / "study.json").read_bytes()).answer(ROLLOUT)
    for stored, phase in zip(rollout.phases, answer["phases"], strict=True):
        assert [move.machine for move in stored.moves] == [move["machine"] for move in phase["moves"]]


@pytest.mark.parametrize(
    ("flags", "message"),
    [([], "Give --cost-per-move"), (RATES[:2], "periods a year"), ([*RATES, "--capital", -1], "capital")],
)
def test_what_is_lacking_or_wrong_is_named(moga, flags, message):
    status, printed, said = moga(*flags)
    assert (status != 0, printed) == (True, "")
    assert message in said
