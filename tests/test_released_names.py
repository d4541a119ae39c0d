"""What programs written for a release rely on. `released.json` was taken from the release: add to it, and never cut."""

import inspect
import json
import re
import shlex
from dataclasses import fields, is_dataclass
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest

from moga_core import Rules, example_plant
from moga_core.cli import main
from moga_core.model.problem import Problem
from moga_core.studies.store import Store, StoreError
from pages.common.navigation import HIDDEN, TITLES
from tests.support import ROOT, rows_of

RELEASED = json.loads(Path(__file__).with_name("released.json").read_text(encoding="utf-8"))


def test_each_name_still_gives_a_function_a_class_or_a_value():
    for path, names in RELEASED["names"].items():
        holder = resolve_name(path)
        for name in set(names.split()) - {field.name for field in (fields(holder) if is_dataclass(holder) else ())}:
            # A module that is named after its function can take the function's place in the package.
            assert not inspect.ismodule(getattr(holder, name)), f"{path}.{name}"


def test_a_star_import_gives_the_exports():
    assert set(RELEASED["names"]["moga_core"].split()) <= set(import_module("moga_core").__all__)


@pytest.mark.parametrize(("path", "call"), RELEASED["calls"].items(), ids=RELEASED["calls"])
def test_arguments_keep_their_names_places_and_defaults(path, call):
    """In a call, `a` is given by place or by name, `a=1` has a default, and what follows a `*` is given by name."""
    signature = inspect.signature(resolve_name(path))
    by_place, _, by_name = (words.split() for words in call.partition("*"))
    defaults = dict(word.split("=") for word in by_place + by_name if "=" in word)
    names = [word.partition("=")[0] for word in by_place + by_name]
    bound = signature.bind(*names[: len(by_place)], **{name: name for name in names[len(by_place) :]})
    assert all(bound.arguments[name] in (name, (name,)) for name in names)
    assert {name: repr(signature.parameters[name].default) for name in defaults} == defaults


@pytest.mark.parametrize(("command", "flags"), RELEASED["flags"].items(), ids=RELEASED["flags"])
def test_a_command_keeps_its_flags(command, flags, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(flags.split()) <= set(re.findall(r"--[\w-]+", capsys.readouterr().out))


def keys_of(value):
    """Each key, with the keys that lead to it."""
    if isinstance(value, dict):
        return {path for key, inner in value.items() for path in (key, *(f"{key}.{rest}" for rest in keys_of(inner)))}
    return set().union(*map(keys_of, value)) if isinstance(value, list) else set()


@pytest.mark.parametrize("run", RELEASED["runs"], ids=lambda run: run["command"].split()[0])
def test_a_command_keeps_its_keys_files_and_columns(run, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(ROOT / "data")
    out = ["--out", str(tmp_path)] if run["files"] else []
    assert main([*shlex.split(run["command"]), "--json", *out]) == 0
    assert set(run["keys"].split()) <= keys_of(json.loads(capsys.readouterr().out))
    for name, columns in run["files"].items():
        assert (tmp_path / name).exists()
        if columns:
            wanted = columns.split(",")
            assert [column for column in rows_of(tmp_path / name)[0] if column in wanted] == wanted, name


def test_the_pages_keep_their_addresses():
    assert set(RELEASED["pages"].split()) <= {*TITLES, *HIDDEN}


def test_a_problem_answers_to_the_released_names_of_its_plants():
    problem = Problem(example_plant("pump-shop"), Rules(2, add=["Band saw"], leave_out=["Balancer"]))
    sizes = [len(plant.machines) for plant in (problem.source, problem.shop, problem.merged, problem.plant)]
    assert sizes == [14, 15, 15, 14]
    assert "Balancer" not in problem.plant.machines
    assert problem.loads is problem.centred_loads


def test_the_store_logs_under_its_released_name(tmp_path, caplog):
    with pytest.raises(StoreError):
        Store(f"sqlite:///{tmp_path}").open("0" * 32)
    assert [record.name for record in caplog.records] == ["moga_core.studies.database"]
