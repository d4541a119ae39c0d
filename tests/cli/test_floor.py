import json

import pytest

from moga_core.cli import main
from moga_core.studies.file import read_study
from tests.support import shared

ROUTES = "part,step,machine,time,volume\nP,1,A,1,100\nP,2,C,1,100\nQ,1,B,1,50\nQ,2,D,1,50\nQ,3,Wash,1,50\n"
MACHINES = "machine,current cell,x (m),y (m),width (m),depth (m)\n" + "".join(
    f"{name},{cell},{2 + 4 * i},2,3,2\n" for i, (name, cell) in enumerate(zip([*"ABCD", "Wash"], "11222", strict=True))
)
RATES = ["--cost-per-move", "2", "--moving-cost", "5000", "--periods-a-year", "50"]


@pytest.fixture
def moga(tmp_path, capsys):
    """Runs the command, and gives its exit status and what it wrote."""
    (tmp_path / "routes.csv").write_text(ROUTES)
    (tmp_path / "machines.csv").write_text(MACHINES)

    def run(*flags, files=("routes.csv", "machines.csv")):
        status = main(["floor", *(str(tmp_path / name) for name in files), *map(str, flags)])
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize("cells", [["--cells", "2"], ["--design", "A,C | B,D"]])
def test_the_keys(moga, cells):
    answer = json.loads(moga(*cells, "--leave-out", "Wash", *RATES, "--years", "2", "--discount", "0", "--json")[1])
    assert (answer["hall"], answer["today_travel"], answer["travel"]) == ([20, 4], 1_400, 800)
    keys = ("machine", "cell", "x", "y", "width", "depth", "moved")
    assert sorted(tuple(place[key] for key in keys) for place in answer["places"]) == [
        ("A", 1, 2, 2, 3, 2, False),
        ("B", 2, 10, 2, 3, 2, True),
        ("C", 1, 6, 2, 3, 2, True),
        ("D", 2, 14, 2, 3, 2, False),
        ("Wash", None, 18, 2, 3, 2, False),
    ]
    money = [answer["money"][key] for key in ("saving", "one_off", "payback_years", "net_present_value")]
    assert money == pytest.approx([15_000, 10_000, 2 / 3, 20_000])


def test_routings_alone_give_a_clear_floor_and_no_money(moga):
    answer = json.loads(moga("--cells", "2", "--hall", "40x25", "--json", files=["routes.csv"])[1])
    assert [answer[key] for key in ("floor", "hall", "today_travel", "money")] == ["clear", [40, 25], None, None]


@pytest.mark.parametrize("rates", [[], ["--cost-per-metre", "1"], ["--cost-per-metre", "1", "--periods-a-year", "1"]])
def test_one_cell_with_moving_free_gets_the_least_travel(moga, rates):
    assert json.loads(moga("--cells", "1", "--moving-cost", "0", *rates, "--json")[1])["travel"] == 800


def test_pins_free_places_and_an_hourly_cost(moga):
    helper = ["--hourly-cost", "60", "--handling-minutes", "2", "--speed", "100", "--periods-a-year", "1"]
    flags = ["--pin", "a=18,6,turned", "--free-place", "14,6", "--moving-cost", "0", *helper, "--json"]
    answer = json.loads(moga("--cells", "1", *flags)[1])
    assert [answer["places"][0][key] for key in ("x", "y", "width", "depth", "pinned")] == [18, 6, 2, 3, True]
    assert answer["money"]["saving"] == pytest.approx(2 * 150 + 0.01 * (1_400 - 800))


@pytest.mark.slow
def test_words_budgets_and_files(moga, tmp_path):
    status, out, _ = moga("--cells", "2", "--leave-out", "Wash", *RATES, "--budgets", "--out", tmp_path / "out")
    assert status == 0
    assert "Moving 2 machines costs 10,000 and saves 15,000 a year: it pays back in 8 months." in out
    assert "A budget of 2 machines changing cell pays best" in out
    study = read_study((tmp_path / "out" / "study.json").read_bytes())
    assert (study.floor_plan.travel, study.rates.cost_per_move) == (800, 2)
    assert {"positions.csv", "floor.svg", "floor.dxf"} <= {path.name for path in (tmp_path / "out").iterdir()}


def test_the_cells_are_shown_when_no_floor_can_be_planned(moga):
    status, out, error = moga("--cells", "2", "--floor", "clear", "--hall", "5x5")
    assert status != 0
    assert "A, C" in out
    assert "The hall of 5 × 5 m is too small" in error


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "--cells, or the cells themselves with --design"),
        (["--cells", "2", "--discount", "8"], "0.08 is 8%"),
        (["--cells", "2", "--speed", "60"], "need all three"),
        (["--cells", "2", "--pin", "Wahs=1,1"], "Did you mean 'Wash'"),
    ],
)
def test_bad_flags(moga, flags, message):
    status, _, error = moga(*flags)
    assert status != 0
    assert message in error


@pytest.mark.parametrize("flags", [["--hall", "40"], ["--free-place", "1;2"], ["--pin", "1,2"]])
def test_flags_that_cannot_be_read(moga, capsys, flags):
    with pytest.raises(SystemExit):
        moga("--cells", "2", *flags)
    assert "such as" in capsys.readouterr().err


def test_stock_and_carried_trips_in_the_json(capsys):
    def answer(command, *flags):
        assert main([command, "--example", "pump-shop", "--cells", "4", "--move-wait", "8", "--json", *flags]) == 0
        return json.loads(capsys.readouterr().out)

    rates = ["--cost-per-move", "3", "--piece-value", "80", "--carrying-rate", "25%", "--reach", "2"]
    floor, times = answer("floor", *rates), answer("lead-time")["lead_time"]
    parts = {
        "carrying": 12 * 3 * (floor["today_carried_trips"] - floor["carried_trips"]),
        "distance": None,
        "stock": 20 * (times["today"]["pieces_in_progress"] - times["design"]["pieces_in_progress"]),
    }
    assert floor["money"]["saving_parts"] == pytest.approx(parts)
    moved = [place["machine"] for place in floor["places"] if place["moved"]]
    assert sorted(move["machine"] for move in floor["move_order"]) == sorted(moved)


def test_a_plan_that_is_read_back_costs_today_what_it_was_priced_at(capsys, tmp_path):
    files = [str(shared(f"faults/fed_back_{name}.csv")) for name in ("routings", "machines")]
    flags = ["--cells", "3", "--cost-per-metre", "0.03", *RATES, "--json"]
    assert main(["floor", *files, *flags, "--out", str(tmp_path)]) == 0
    planned = json.loads(capsys.readouterr().out)["money"]
    assert main(["floor", *files, str(tmp_path / "positions.csv"), *flags]) == 0
    assert json.loads(capsys.readouterr().out)["money"]["today_handling"] == pytest.approx(planned["handling"])
