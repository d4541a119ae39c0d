"""The `moga` command away from the checkout. `.ci/installs` points MOGA_INSTALLED at real installations."""

import json
import os
import subprocess
import sys

from pages.common.navigation import TITLES
from tests.browser.driver import Visitor, dashboard
from tests.support import ROOT

INSTALLED = os.environ.get("MOGA_INSTALLED")
COMMAND = [INSTALLED] if INSTALLED else [sys.executable, "-m", "moga_core"]
SETTINGS = {"PYTHONPATH": "" if INSTALLED else str(ROOT)}


def test_moga_solve_with_an_example_and_its_files(tmp_path):
    flags = ["solve", "--example", "problem2", "--cells", "3", "--min-size", "1", "--json", "--out", "out"]
    output = subprocess.check_output([*COMMAND, *flags], cwd=tmp_path, env=os.environ | SETTINGS)
    assert json.loads(output)["best"]["cells"] == [1, 2, 3, 3, 1, 2, 1]
    assert "Machine cells for Paper problem 2" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_moga_floor_with_an_example_and_its_files(tmp_path):
    flags = ["floor", "--example", "pump-shop", "--cells", "2", "--json", "--out", "out"]
    output = subprocess.check_output([*COMMAND, *flags], cwd=tmp_path, env=os.environ | SETTINGS)
    assert json.loads(output)["travel"] > 0
    assert {".dxf", ".html"} <= {file.suffix for file in (tmp_path / "out").iterdir()}


def test_moga_app_serves_every_page_the_examples_and_the_3d_view(browser, tmp_path):
    with dashboard(tmp_path, command=[*COMMAND, "app"], **SETTINGS) as url:
        visitor = Visitor(browser, url).open()
        visitor.sees("proven best of")
        for title in TITLES.values():
            assert not visitor.go(title).main.get_by_test_id("stAlertContentError").count(), title
        visitor.example("Paper problem 2").go("Objective space")
        visitor.sees("front has 54 designs")
        assert "A* (ideal)" in visitor.space()
        visitor.context.close()
    assert "0.0.0.0" not in (tmp_path / "server.log").read_text()
