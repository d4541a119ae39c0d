"""The manual's examples run, and its links lead somewhere."""

import re
import shlex

import pytest

from moga_core.cli import main
from tests.support import ROOT

PAGES = [ROOT / "README.md", ROOT / "data" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.S | re.M)


@pytest.mark.parametrize(("page", "last_name"), [("README.md", "balanced"), ("docs/python.md", "plumbed")])
def test_python_examples(page, last_name, monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    exec("\n".join(examples(page, "python")), names)
    assert last_name in names


@pytest.mark.parametrize("command", examples("docs/command-line.md", "sh")[0].splitlines())
def test_commands(command, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    assert main(shlex.split(command)[1:]) == 0
    assert capsys.readouterr().out


def test_links():
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, path, anchor))
    assert broken == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
