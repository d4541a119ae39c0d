"""The version 1 file, and ways to compare and to damage studies."""

import json
from dataclasses import fields, is_dataclass
from pathlib import Path

import numpy as np
from sqlalchemy import NullPool, create_engine, text

from moga_core.model.problem import Problem

VERSION_1 = Path(__file__).with_name("version1.json")
REMOVED = object()


def contents(value):
    """Everything in a study as plain values, found by walking it, so that a field the file forgets shows."""
    if isinstance(value, Problem):
        return contents((value.source, value.rules, value.extra))
    if is_dataclass(value):
        return {field.name: contents(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, np.ndarray):
        return str(value.dtype), value.shape, value.tolist()
    if isinstance(value, tuple):
        return tuple(map(contents, value))
    return value


def document():
    return json.loads(VERSION_1.read_bytes())


def edited(changes):
    """The version 1 file with values at dotted paths replaced, removed, or passed through a function."""
    whole = document()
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
