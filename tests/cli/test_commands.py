import json
import os
import subprocess
import sys

import pytest

from moga_core.cli import main
from tests.support import PAPER, ROOT, rows_of

PROBLEM = str(PAPER / "problem2.csv")
THREE_CELLS = [PROBLEM, "--cells", "3", "--min-size", "1", "--max-size", "7"]
KEY = next(row for row in rows_of(PAPER / "exact.csv") if (row["plant"], row["cells"]) == ("problem2", "3"))


@pytest.fixture
def moga(capsys):
    def run(*arguments):
        assert main([*map(str, arguments), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_solve(moga):
    answer = moga("solve", *THREE_CELLS, "--weights", "1,3,6")
    assert answer["machines"] == [f"M{i}" for i in range(1, 8)]
    assert (answer["proven"], len(answer["front"])) == (True, int(KEY["front"]))
    assert answer["ideal"] == pytest.approx([float(KEY[f"ideal_f{i}"]) for i in (1, 2, 3)])
    assert answer["anti_ideal"] == pytest.approx([float(KEY[f"anti_ideal_f{i}"]) for i in (1, 2, 3)])
    assert answer["best"]["cells"] == [int(cell) for cell in KEY["best_III"].split()]
    assert answer["best"]["closeness"] == pytest.approx(float(KEY["closeness_III"]), abs=1e-6)
    assert answer["best"]["objectives"] in [design["objectives"] for design in answer["front"]]
    assert answer["seconds"] > 0


@pytest.mark.parametrize("method", ["auto", "search", "paper"])
def test_sweep(moga, method):
    runs = moga("sweep", *THREE_CELLS, "--method", method)["runs"]
    expected = [float(KEY[f"closeness_{name}"]) for name in ("I", "II", "III", "IV")]
    assert [run["closeness"] for run in runs] == pytest.approx(expected, abs=1e-6)
    assert runs[1]["weights"] == [0.3, 0.6, 0.1]


def test_compare(moga):
    designs = moga("compare", *THREE_CELLS, "--design", KEY["best_I"], "--design", "M1,M2,M3 | M4,M5,M6,M7")["designs"]
    by_name = {design["name"]: design for design in designs}
    assert by_name["Design 1"]["closeness"] == designs[0]["closeness"] == pytest.approx(float(KEY["closeness_I"]), 1e-6)
    assert by_name["Design 2"]["closeness"] is None
    assert by_name["Design 2"]["broken"] == ["It has 2 cells, and the rules ask for 3."]
    assert {"Logendran-style", "Hsu-Su-style", "Best blocks", "Paper's MOGA"} <= set(by_name)


def test_blocks_and_inspect(moga, tmp_path):
    (tmp_path / "plant.csv").write_text("machine,A,B,C\nSaw,1,0,2\nMill,0,4,0\nLathe,3,0,1\nvolume,10,20,30\n")
    blocks = moga("blocks", tmp_path / "plant.csv")
    assert (blocks["efficacy"], blocks["cells"], blocks["families"]) == (1, [1, 2, 1], [1, 2, 1])
    seen = moga("inspect", tmp_path / "plant.csv")
    assert (seen["parts"], seen["loads"], seen["volumes"]) == (["A", "B", "C"], [70, 80, 60], [10, 20, 30])


def test_reading_overrides(moga, tmp_path):
    (tmp_path / "a.csv").write_text("what;where;who;time;volume\nP;Saw;Kim;1,250;2\nP;Mill;Lee;2,500;2\n")
    flags = ["--column", "part=what", "--column", "a.csv:machine=where", "--decimal", ",", "--volume", "P=4"]
    seen = moga("inspect", tmp_path / "a.csv", "--shape", "operations", *flags)
    assert (seen["machines"], seen["loads"]) == (["Saw", "Mill"], [5, 10])


def test_floor_rules_and_result_files(moga, tmp_path):
    (tmp_path / "today.csv").write_text("machine,cell\nM1,North\nM2,North\nM3,North\nM4,South\nM5,South\nM6,South\n")
    rules = ["--together", "M1,M4", "--apart", "M2,M3", "--leave-out", "M7", "--fixed", "M1", "--max-relocations", 2]
    answer = moga(
        "solve", PROBLEM, "--cells", 2, *rules, "--current", tmp_path / "today.csv", "--out", tmp_path / "out"
    )
    cell = dict(zip(answer["machines"], answer["best"]["cells"], strict=True))
    assert (cell["M1"] == cell["M4"], cell["M2"] != cell["M3"], "M7" in cell) == (True, True, False)
    assert rows_of(tmp_path / "out" / "move_list.csv") == answer["move_list"]
    assert {"machine": "M4", "from": "South", "to": "North"} in answer["move_list"]
    written = {file.name for file in (tmp_path / "out").iterdir()}
    assert {"machine_cells.csv", "ranked_front.csv", "results.xlsx", "report.html", "study.json"} <= written


@pytest.mark.parametrize(
    ("command", "shown"),
    [
        (["solve", *THREE_CELLS], "proven best of 301 possible designs"),
        (["sweep", *THREE_CELLS], "re-ranking it is the rerun"),
        (["compare", *THREE_CELLS, "--effort", "0.1"], "Our recommendation ranks first"),
        (["blocks", PROBLEM], "grouping efficacy"),
        (["inspect", "--example", "gearbox-plant"], "40 machines"),
    ],
)
def test_plain_output(capsys, command, shown):
    assert main(command) == 0
    assert shown in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([PROBLEM, "--cells", "5", "--min-size", "2"], "would need 10 machines, and the plant has 7"),
        ([*THREE_CELLS, "--weights", "0,0,0"], "All weights are zero"),
        ([*THREE_CELLS, "--weights", "nan,1,1"], "Weight 1 is nan"),
        ([*THREE_CELLS, "--seconds", "-1"], "must be a number above zero"),
        ([*THREE_CELLS, "--seed", "-1"], "seed must be a whole number"),
        ([*THREE_CELLS, "--together", "M1,M9"], "no machine called 'M9'"),
        ([*THREE_CELLS, "--max-relocations", "2"], "need today's layout"),
        ([*THREE_CELLS, "--out", PROBLEM], "Cannot write to"),
        (["missing.csv", "--cells", "2"], "missing.csv"),
        (["--example", "gearbox-plant", "--cells", "6", "--method", "exact"], "designs"),
    ],
)
def test_bad_input_exits_2_with_the_cause(capsys, arguments, message):
    assert main(["solve", *arguments]) == 2
    captured = capsys.readouterr()
    assert (captured.out, message in captured.err) == ("", True)


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar_and_standard_output_stays_clean():
    import termios

    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    command = [sys.executable, "-m", "moga_core", "solve", *THREE_CELLS, "--json"]
    output = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=theirs, check=True).stdout
    assert b"%|" in os.read(ours, 65_536)
    assert json.loads(output)["proven"]


def test_files_may_follow_flags(moga):
    routings, machines = (ROOT / "data" / "shops" / f"pump_{name}.csv" for name in ("routings", "machines"))
    assert len(moga("solve", routings, "--cells", 2, machines)["today"]["cells"]) == 14


def test_what_would_mislead_is_named(tmp_path, capsys):
    assert main(["solve", *THREE_CELLS, "--weights", "-1,1,1"]) == 2
    assert "cannot be negative" in capsys.readouterr().err
    assert main(["solve", *THREE_CELLS, "--together", "M1,m1"]) == 2
    assert "named twice" in capsys.readouterr().err
    (tmp_path / "move_list.csv").write_text("old")
    assert main(["solve", *THREE_CELLS, "--population", "50", "--out", str(tmp_path)]) == 0
    notes = capsys.readouterr().err
    assert "no effect without --method paper" in notes
    assert "not part of this result: move_list.csv" in notes
