import json

import pytest

from moga_core.analyses.lead_time import LEAD_TIME
from moga_core.cli import main
from moga_core.studies.file import read_study

ROUTES = "part,step,work centre,time (min),volume\n" + "".join(
    f"{part},{step},{centre},6,700\n" for part in "AB" for step, centre in enumerate(("Saw", "Lathe"))
)
CENTRES = "work centre,number of machines,available per machine (h)\nSaw,2,100\nLathe,2,100\n"
FIGURES = ("hours", "margin", "p90_hours", "pieces_in_progress")


@pytest.fixture
def moga(tmp_path, capsys):
    """Runs the command on batches of an hour, and gives its exit status and what it wrote."""
    (tmp_path / "routes.csv").write_text(ROUTES)
    (tmp_path / "centres.csv").write_text(CENTRES)

    def run(*flags, files=("routes.csv", "centres.csv")):
        paths = [str(tmp_path / name) for name in files]
        status = main(["lead-time", *paths, "--batch-size", "10", "--variation", "1", *map(str, flags)])
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize("cells", [["--cells", 2], ["--design", "1 2 1 2"]])
def test_the_keys_hold_the_closed_forms(moga, cells):
    answer = json.loads(moga(*cells, "--move-wait", 4, "--json")[1])
    assert {"best", "front", "machines"} <= set(answer)
    times, pooled, dealt = answer["lead_time"], 2 / (1 - 0.7**2), 2 / 0.3
    assert (times["today"]["hours"], times["design"]["hours"]) == pytest.approx((pooled + 4, dealt), rel=0.03)
    assert times["design"]["pieces_in_progress"] == pytest.approx(14 * dealt, rel=0.03)
    assert times["design"]["margin"] < 0.03 * dealt < dealt < times["design"]["p90_hours"]
    assert times["break_even_move_wait"] == pytest.approx(dealt - pooled, rel=0.08)
    assert times["steps"] > 1e6
    assert times["seconds"] > 0


def test_a_queue_without_end_has_null_figures_and_a_name(moga):
    times = json.loads(moga("--cells", 2, "--demand", 1.5, "--json")[1])["lead_time"]
    assert [times[side][key] for side in ("today", "design") for key in FIGURES] == [None] * 8
    assert (times["today"]["overloaded"], times["break_even_move_wait"]) == (["Saw", "Lathe"], None)
    assert "Saw at 105%" in moga("--cells", 2, "--demand", 1.5)[1]


def test_the_answer_reaches_the_terminal_the_report_and_the_study(moga, tmp_path):
    status, out, _ = moga("--cells", 2, "--move-wait", 8, "--out", tmp_path / "out")
    study = read_study(next((tmp_path / "out").glob("*.json")).read_bytes())
    headline = study.answer(LEAD_TIME).headline()
    assert (status, study.flow.move_wait) == (0, 8)
    assert "less work in progress" in headline
    assert headline in out
    assert headline in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert (tmp_path / "out" / "lone_machines.csv").read_text(encoding="utf-8-sig").count("\n") == 5


@pytest.mark.slow
def test_the_curves_and_the_trade_off(moga):
    times = json.loads(moga("--cells", 2, "--move-wait", 1, "--curves", "--trade-off", "--json")[1])["lead_time"]
    demands = [point["value"] for point in times["by_demand"]]
    assert (demands[0], demands[-1]) == (0.7, 1.3)
    dealt = [2 / (1 - 0.7 * demand) for demand in demands]
    assert [point["design"] for point in times["by_demand"]] == pytest.approx(dealt, rel=0.06)
    assert [point["design"] / point["value"] for point in times["by_batch_scale"]] == pytest.approx(
        [dealt[3]] * 11, 0.04
    )
    quickest, fewest_moves = times["trade_off"][0], times["trade_off"][-1]
    assert (quickest["cells"], quickest["in_one_cell"], fewest_moves["in_one_cell"]) == ([1, 1, 2, 2], 0, 1)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--move-wait=-1"], "The move wait, in hours, must be a number from 0"),
        (["--batch-size", 0], "batch size must be"),
        (["--setup-saving", 50], "where 0.5 is half"),
    ],
)
def test_a_bad_setting_is_refused(moga, flags, message):
    status, out, error = moga("--cells", 2, *flags)
    assert (bool(status), out) == (True, "")
    assert message in error


def test_without_available_times_it_asks_for_the_hours(moga):
    assert "--hours-a-period" in moga("--cells", 1, files=["routes.csv"])[2]
    answer = json.loads(moga("--cells", 1, "--hours-a-period", 200, "--json", files=["routes.csv"])[1])
    assert answer["lead_time"]["design"]["hours"] == pytest.approx(2 / 0.3, rel=0.03)
