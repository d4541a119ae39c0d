"""The manual's examples run, and its links lead somewhere."""

import json
import re
import shlex
import shutil
import subprocess
import tomllib
from textwrap import dedent

import pytest
import streamlit

from moga_core.cli import main
from tests.support import ROOT, need

PAGES = [ROOT / "README.md", ROOT / "data" / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def examples(page):
    """The language and the code of each fenced block, also of those that stand in a list."""
    blocks = re.findall(r"^ *```(\w*)\n(.*?)^ *```", page.read_text(encoding="utf-8"), re.S | re.M)
    return [(language, dedent(code)) for language, code in blocks]


def case(page):
    return pytest.param(page, id=str(page.relative_to(ROOT)), marks=() if page == PAGES[0] else pytest.mark.slow)


@pytest.mark.parametrize("page", [case(page) for page in PAGES if examples(page)])
def test_the_examples_of_a_page_run_in_order(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, code in examples(page):
        match language:
            case "python":
                exec(compile(code, f"an example of {page.name}", "exec"), names)
            case "sh":
                for line in code.replace("\\\n", " ").splitlines():
                    run(shlex.split(line, comments=True), capsys)
            case "json":
                json.loads(code)
            case "toml":
                tomllib.loads(code)
            case _:  # tests/browser/test_hosting_proxy.py runs the one for nginx.
                assert language in ("nginx", "text", "csv"), f"Nothing tests a block marked '{language}'."


def run(words, capsys):
    """Commands that start a server, install or measure are only checked to exist."""
    match words:
        case []:
            pass
        case ["moga", "app", *flags]:
            for flag in flags[::2]:
                streamlit.get_option(flag.removeprefix("--"))
        case ["moga", *arguments]:
            assert main(arguments) == 0, shlex.join(words)
            assert capsys.readouterr().out
        case ["make", *arguments]:
            subprocess.run([need(shutil.which("make"), "make"), "--dry-run", *arguments], cwd=ROOT, check=True)
        case ["python", "-m", "benchmarks", *parts]:
            assert all((ROOT / "benchmarks" / f"{part}.py").exists() for part in parts), shlex.join(words)
        case _:
            pytest.fail(f"Nothing tests the command {shlex.join(words)}")


def test_links():
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, path, anchor))
    assert broken == []


def test_the_source_files_that_a_page_names_exist():
    sources = [file.as_posix() for file in (*ROOT.glob("*.py"), *ROOT.glob("[a-z]*/**/*.py"))]
    for page in PAGES:
        for name in re.findall(r"`([a-z_/]+\.py)`", page.read_text(encoding="utf-8")):
            assert any(source.endswith(f"/{name}") for source in sources), (page.name, name)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
