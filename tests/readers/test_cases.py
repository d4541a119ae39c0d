"""Small made-up files, each with its right reading (model-labelled), from the text files in these folders.

"===" starts a case, and "---" a file with its encoding and perhaps its name. A case ends with any answer to the
reader's question; then the plant that must be read, or words of the error; then any words of a note.
"""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from moga_core.readers import ReadError, ReadOptions, Source, TableOptions, read
from tests.readers.samples import error_of, noted, summary

TEXTS = [path.read_text("utf-8") for path in sorted(Path(__file__).parent.glob("*/*.txt"))]
CASES = dict(block.split("\n", 1) for text in TEXTS for block in text.split("\n=== ")[1:])


def case(title):
    text, *outcome = re.split(r"^(answer|plant|error|note): ", CASES[title], flags=re.M)
    _, *pieces = re.split(r"^--- (\S+) ?(\S*)\n", text, flags=re.M)
    files = list(zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True))
    return files, dict(zip(outcome[::2], map(str.strip, outcome[1::2]), strict=True))


def sources_of(files):
    return [Source(name or f"f{n}.csv", text.encode(encoding)) for n, (encoding, name, text) in enumerate(files, 1)]


def answered(files, expected):
    """The options with the case's answer given to the one question that offers it."""
    if "answer" not in expected:
        return ReadOptions()
    try:
        tables = read(files).tables
    except ReadError as error:
        tables = error.tables
    (question,) = [each for table in tables for each in table.questions if expected["answer"] in each.choices]
    assert question.taken != expected["answer"]
    return ReadOptions().answered(question, expected["answer"])


@pytest.mark.parametrize("title", CASES)
def test_files_in_either_order(title):
    files, expected = case(title)
    for given in map(sources_of, (files, files[::-1])[: len(files)]):
        if "error" in expected:
            assert expected["error"] in str(error_of(*given))
            continue
        plant = read(given, options=answered(given, expected)).plant
        assert summary(plant) == expected["plant"]
        assert "note" not in expected or noted(plant, expected["note"])


@pytest.mark.parametrize("title", [title for title in CASES if "\nplant: " in CASES[title]])
def test_choosing_what_the_reader_chose_changes_nothing(title):
    files, expected = case(title)
    given = sources_of(files)
    options = answered(given, expected)
    tables = {
        t.label: replace(
            options.tables.get(t.label, TableOptions()),
            skip=t.skipped,
            shape=t.shape or None,
            orientation=t.orientation or None,
            header_row=t.header_row,
            roles=t.roles,
        )
        for t in read(given, options=options).tables
    }
    assert summary(read(given, options=ReadOptions(tables=tables)).plant) == expected["plant"]
