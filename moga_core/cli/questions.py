"""The reader's questions on the command line: each with the flags that answer it, and the rows that it is about."""

import shlex
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from moga_core.readers import Question, ReadError, TableReport
from moga_core.words import listing

_ROWS, _COLUMNS, _WIDTH = 4, 12, 20  # Shown of a table, and of a cell.
_MOST_TABLES, _MOST_CHOICES = 3, 8


def guidance(error: ReadError) -> Iterator[str]:
    """The lines that follow a refusal."""
    named = [table for table in error.tables if not table.skipped and any(table.file in p for p in error.problems)]
    for table in named[:_MOST_TABLES]:
        yield from ("", f"{table.label}, with the role of each column:", *_first_rows(table))
    for question in (question for table in error.tables for question in table.questions if not question.taken):
        yield from ("", question.text)
        for answer, words in list(question.choices.items())[:_MOST_CHOICES]:
            line = f"  {_flag(question, answer)}"
            if words != answer:
                line += f"  ({words})"
            yield line
    if named:
        yield from ("", "--column ROLE=NAME gives a column its role, and --save-mapping FILE keeps your choices.")


def assumptions(tables: Sequence[TableReport]) -> Iterator[str]:
    """A sentence for each question that has an answer, with the flags of the other answers."""
    for question in (question for table in tables for question in table.questions if question.taken):
        others = [_flag(question, answer) for answer in question.choices if answer != question.taken]
        taken = question.choices.get(question.taken, question.taken)
        yield f"{question.text} Taken: {taken}. The other choices: {listing(others, 3)}."


def _flag(question: Question, answer: str) -> str:
    flag_of = {"answers": "--answer", "only": "--only", "roles": "--column"}
    if question.option in flag_of:
        flag, value = flag_of[question.option], f"{question.table}:{question.key}={answer}"
    elif question.option == "decimal":
        flag, value = "--decimal", answer
    else:
        flag, value = f"--{question.option.replace('_', '-')}", f"{question.table}:{answer}"
    return f"{flag} {shlex.quote(value)}"


def _first_rows(table: TableReport) -> list[str]:
    roles = [table.roles.get(column, "-") for column in table.columns]
    rows = [roles, table.columns, *table.first_rows[:_ROWS]]
    cells = [["".join(c if c.isprintable() else " " for c in cell[:_WIDTH]) for cell in row[:_COLUMNS]] for row in rows]
    widths = [max(map(len, column)) for column in zip_longest(*cells, fillvalue="")]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
