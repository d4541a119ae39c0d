"""A file of each version, and ways to compare and to damage studies."""

import json
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import numpy as np
import pytest
from sqlalchemy import NullPool, create_engine, text

from moga_core.analyses.registry import held_answers
from moga_core.errors import InputError
from moga_core.model.problem import Problem
from moga_core.studies.file import read_study, study_bytes
from moga_core.studies.study import Study
from moga_core.version import __version__

VERSION_1, VERSION_2, VERSION_3 = (Path(__file__).with_name(f"version{number}.json") for number in (1, 2, 3))
REMOVED = object()


def contents(value):
    """Everything in a study as plain values, found by walking it, so that a field the file forgets shows."""
    if isinstance(value, Problem):
        return contents((value.given_plant, value.rules, value.extra, value.flow))
    if isinstance(value, Study):
        held = {analysis.name: analysis.stored(value, answer) for analysis, answer in held_answers(value)}
        own = {field.name: contents(getattr(value, field.name)) for field in fields(value) if field.repr}
        return own | {"answers": json.loads(json.dumps(held))}
    if is_dataclass(value):
        return {field.name: contents(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, np.ndarray):
        return str(value.dtype), value.shape, [None if each != each else each for each in value.ravel().tolist()]
    if isinstance(value, tuple):
        return tuple(map(contents, value))
    return value


def document(file=VERSION_1):
    return json.loads(file.read_bytes())


def edited(changes, file=VERSION_1):
    """A file with values at dotted paths replaced, removed, or passed through a function."""
    whole = document(file)
    for path, value in changes.items():
        *way, last = (int(step) if step.isdigit() else step for step in path.split("."))
        holder = whole
        for step in way:
            holder = holder[step]
        if value is REMOVED:
            del holder[last]
        else:
            holder[last] = value(holder[last]) if callable(value) else value
    return json.dumps(whole).encode()


def assert_round_trip(study):
    data = study_bytes(study)
    opened = read_study(data)
    assert opened.result.claimed == study.result.proven
    assert contents(replace(opened, result=replace(opened.result, claimed=study.result.claimed))) == contents(study)
    assert study_bytes(opened) == data
    assert opened.design == study.design


def refusal(data, kind=InputError):
    with pytest.raises(kind) as caught:
        read_study(data)
    message = str(caught.value)
    assert message.startswith("This study cannot be opened. ")
    assert len(message.encode()) < 2_000
    return message


def shorter(values):
    return values[:-1]


def sql(url, statement, **values):
    """Look at, or tamper with, a store's database from outside."""
    if url.startswith("postgresql:"):
        url = url.replace("postgresql:", "postgresql+psycopg:") + "?client_encoding=utf8"
    engine = create_engine(url, poolclass=NullPool)
    with engine.begin() as connection:
        answer = connection.execute(text(statement), values)
        return [tuple(row) for row in answer] if answer.returns_rows else None


def stored_bytes(url):
    """The size of all that is stored, once it is seen that the store's own count agrees."""
    [(actual,)] = sql(url, "SELECT COALESCE(SUM(LENGTH(data)), 0) FROM moga_studies")
    assert sql(url, "SELECT used_bytes FROM moga_store") == [(actual,)]
    return actual


def is_within(old, new):
    """Whether the new document holds all that the old one does, in the same places."""
    if isinstance(old, dict):
        return all(is_within(value, new[name]) for name, value in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(is_within, old, new))
    return old == new


def in_format_3(old):
    """An earlier document, with its answers where format 3 has them."""
    records = {name: old.pop(name) for name in ("sweep", "rivals", "cell_counts", "budget_curve")}
    answers = {name: {"version": 1, "record": record} for name, record in records.items() if record}
    return old | {"version": 3, "written_by": __version__, "answers": answers}
