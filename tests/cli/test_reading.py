import json
import shlex
import subprocess
import sys

import pytest

from moga_core.cli import main
from tests.support import ROOT


@pytest.fixture
def moga(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, exits=0, **files):
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_text(text)
        assert main([*arguments, *(f"{name}.csv" for name in files)]) == exits
        return capsys.readouterr()

    return run


def test_inspect_lists_single_machines_and_their_work_centres(moga):
    files = {
        "ops": "part,machine,time\nA,Lathe,30\nA,Saw,5\n",
        "centres": "machine,count,available\nLathe,2,60\nSaw,1,50\n",
    }
    seen = json.loads(moga("inspect", "--json", **files).out)
    assert seen["work_centres"] == {"Lathe": ["Lathe #1", "Lathe #2"], "Saw": ["Saw"]}
    assert (seen["machines"], seen["loads"]) == (["Lathe #1", "Lathe #2", "Saw"], [0.25, 0.25, 0.1])
    flag = moga("inspect", **files).err.rpartition("choices: ")[2].rstrip(".\n")
    assert json.loads(moga("inspect", "--json", *shlex.split(flag), **files).out)["loads"] == [0.5, 0.5, 0.1]


def test_a_refusal_shows_the_rows_and_the_choices_are_saved_for_next_month(moga):
    may = "F1,F2,F3\nA,Saw,2024\nA,Mill,2025\nB,Saw,2025\n"
    assert "A   Mill  2025" in moga("inspect", exits=2, may=may).err
    flags = ["--column", "part=F1", "--column", "machine=F2", "--only", "F3=2025", "--save-mapping", "north.map"]
    assert "A, 1 a period: Mill (1)\n" in moga("inspect", *flags, may=may).out
    said = moga("blocks", "--mapping", "north.map", june=may.replace("Mill", "Drill")).err
    assert said.startswith("Read 2 machines, 2 parts and 2 operations")
    assert said.index("Drill (1)") < said.index("Note:")
    assert "no mapping" in moga("inspect", "--mapping", "may.csv", exits=2, june=may).err


def test_the_period_of_a_table_can_be_given(moga):
    files = {"ops": "part,machine,time,volume\nA,Saw,1,600\n", "hours": "machine,available\nSaw,100\n"}
    flags = ["--period", "ops.csv:year", "--period", "hours.csv:month"]
    assert json.loads(moga("inspect", "--json", *flags, **files).out)["loads"] == [0.5]


def test_an_open_question_comes_with_the_flags_that_answer_it(moga):
    ops = "part,machine,machine,time\nA,Ash,North,1\nA,Oak,North,2\nB,Ash,South,3\n"
    offered = [line for line in moga("inspect", exits=2, ops=ops).err.splitlines() if line.startswith("  --column")]
    read = [json.loads(moga("inspect", "--json", *shlex.split(flag), ops=ops).out)["machines"] for flag in offered]
    assert read == [["Ash", "Oak"], ["North", "South"]]


@pytest.mark.parametrize(
    ("command", "unwanted"),
    [
        (["--help"], {"numpy", "pandas"}),
        (["inspect", "data/templates/operations.csv"], {"numba", "pandas", "pyarrow", "scipy", "moga_core.engines"}),
    ],
)
def test_quick_commands_import_no_more_than_they_need(command, unwanted):
    run = [sys.executable, "-X", "importtime", "-m", "moga_core", *command]
    report = subprocess.run(run, cwd=ROOT, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in report.splitlines()}
    assert "moga_core.cli" in imported
    assert not imported & unwanted
