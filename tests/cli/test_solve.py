import json

import pytest

from moga_core.cli import main
from moga_core.studies.file import read_study

PAPER = ["--example", "problem2", "--cells", "2"]


def test_cell_counts_reach_the_json_and_the_files(tmp_path, capsys):
    assert main(["solve", *PAPER, "--cell-counts", "2-3", "--json", "--out", str(tmp_path)]) == 0
    shown = json.loads(capsys.readouterr().out)
    assert [(step["count"], max(step["cells"])) for step in shown["cell_counts"]] == [(2, 2), (3, 3)]
    assert shown["cell_counts"][0]["cells"] == shown["best"]["cells"]
    assert len(read_study((tmp_path / "study.json").read_bytes()).cell_counts.steps) == 2

    assert main(["solve", *PAPER, "--out", str(tmp_path)]) == 0
    assert "not part of this result: cell_counts.csv." in capsys.readouterr().err


@pytest.mark.parametrize("text", ["3", "0-2", "4-2", "1-31", "two-six"])
def test_a_bad_range_of_cell_counts_is_refused(text, capsys):
    with pytest.raises(SystemExit):
        main(["solve", *PAPER, "--cell-counts", text])
    assert "such as 2-6" in capsys.readouterr().err


@pytest.mark.parametrize("command", ["solve", "sweep", "compare"])
def test_flow_settings_and_the_load_limit_reach_the_study(command, tmp_path):
    flags = ["--move-wait", "4", "--overlap", "--effort", "0.02", "--out", str(tmp_path)]
    assert main([command, *PAPER, *flags]) == 0
    study = read_study((tmp_path / "study.json").read_bytes())
    assert (study.flow.move_wait, study.flow.overlap, study.result.problem.rules.max_load) == (4, True, 0.9)
    assert study.result.problem.flow == study.flow
