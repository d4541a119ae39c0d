"""Tables that hold several years, periods or scenarios, of which one is meant."""

import re
from dataclasses import replace

import numpy as np

from moga_core.readers.options import EVERY_ROW, Question
from moga_core.readers.tables.table import Table, key, quoted, some
from moga_core.readers.values.headings import Meaning, period_named

_MOST_CHOICES = 100


def keep_chosen_rows(table: Table) -> None:
    """Apply the user's `only`."""
    chosen = {key(name): value for name, value in table.options.only.items()}
    for column, name in enumerate(table.columns if chosen else ()):
        if (value := chosen.get(key(name))) is None:
            continue
        table.consulted.add(column)
        question = which_rows(table, column, value)
        table.questions[question.text] = question
        if value == EVERY_ROW:
            continue
        codes = table.body[:, column]
        # A value may be written once, over all its rows.
        codes = codes[np.maximum.accumulate(np.where(codes != 0, np.arange(len(codes)), 0))]
        kept = np.isin(codes, [c for c in np.unique(codes).tolist() if key(table.grid.texts[c]) == key(value)])
        if not kept.any():
            table.fail(f"no row has {quoted(value)}. There are {some(list(question.choices)[:-1])}.", None, column)
            continue
        table.drop(~kept)
        table.notes.append(f"Only the rows with {quoted(value)} under {quoted(name)} were read.")
        if period := period_named(name):
            table.meanings = [_with_period(meaning, period) for meaning in table.meanings]


def which_rows(table: Table, column: int, taken: str = "") -> Question:
    codes, first = np.unique(table.body[:, column], return_index=True)
    values = [text for text in table.grid.cells(codes[np.argsort(first)][:_MOST_CHOICES]) if text]
    name = table.columns[column]
    text = f"There are rows for each {quoted(name)}: {some(values)}. Which one is meant?"
    return Question(table.label, text, "only", name, {value: value for value in values} | {EVERY_ROW: "All"}, taken)


def period_columns(table: Table, *names: int) -> list[int]:
    """The columns of years, periods or scenarios that tell apart rows with the same names."""
    columns = [
        column
        for column, heading in enumerate(table.headings[:60])
        if column not in table.roles
        and (
            period_named(heading)
            or re.fullmatch(r"(time |planning )?(period|periode|bucket)|s[cz]enario", key(heading))
        )
    ]
    distinct = len(np.unique(table.body[:, list(names)], axis=0)) if columns else 0
    return [column for column in columns if len(np.unique(table.body[:, [*names, column]], axis=0)) > distinct]


def is_chosen(table: Table, column: int) -> bool:
    return key(table.columns[column]) in map(key, table.options.only)


def _with_period(meaning: Meaning, period: str) -> Meaning:
    if meaning.role in ("volume", "available") and not meaning.period:
        return replace(meaning, period=period)
    return meaning
