"""The flags for reading files, and the plant that they give."""

import sys
from argparse import ArgumentParser, Namespace
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from moga_core.cli.console import note, writing
from moga_core.cli.questions import assumptions, guidance
from moga_core.designs.plant_words import overload_warning, plant_summary, sample_routes
from moga_core.errors import InputError
from moga_core.examples import EXAMPLES, example_plant
from moga_core.model.plant import Plant
from moga_core.readers import (
    ANSWERS,
    ENCODINGS,
    EVERY_TABLE,
    ORIENTATIONS,
    PERIODS,
    ROLES,
    SHAPES,
    UNITS,
    ReadError,
    Reading,
    ReadOptions,
    TableOptions,
    read,
    read_layout,
)
from moga_core.readers.formats.sources import load
from moga_core.readers.mapping import is_mapping, mapping_json, with_mapping

_ANSWERS = ", ".join(f"{question}={'|'.join(answers)}" for question, answers in ANSWERS.items())


def add_reading(command: ArgumentParser) -> None:
    command.add_argument("files", nargs="*", metavar="FILE", help="routings, and any tables of volumes or machines")
    command.add_argument("--example", choices=EXAMPLES, help="a bundled plant, in place of files")
    command.add_argument("--json", action="store_true", help="print JSON")
    group = command.add_argument_group(
        "reading",
        "Where the reader's choice is wrong. Those up to --skip take TABLE:VALUE for one table alone.",
    )
    for flag, values in (
        ("--shape", ", ".join(SHAPES)),
        ("--orientation", ", ".join(ORIENTATIONS)),
        ("--header-row", "counted from 1; 0 for none"),
        ("--time-unit", ", ".join(UNITS)),
        ("--setup-unit", ", ".join(UNITS)),
        ("--available-unit", ", ".join(UNITS)),
        ("--date-order", f"in a log: {', '.join(ANSWERS['date_order'])}"),
        ("--period", f"of volumes and available times: {', '.join(PERIODS)}"),
    ):
        group.add_argument(flag, action="append", default=[], metavar="VALUE", help=values)
    group.add_argument("--column", action="append", default=[], metavar="ROLE=NAME", help=", ".join(ROLES))
    group.add_argument("--answer", action="append", default=[], metavar="QUESTION=ANSWER", help=_ANSWERS)
    group.add_argument("--only", action="append", default=[], metavar="COLUMN=VALUE", help="keep only these rows")
    group.add_argument("--skip", action="append", default=[], metavar="TABLE", help="pass over a table")
    group.add_argument("--encoding", help=f"such as {', '.join(ENCODINGS)}")
    group.add_argument("--separator", help="one character, or 'tab'")
    group.add_argument("--decimal", metavar="MARK", help="'.' or ','")
    group.add_argument("--batch-size", type=float, metavar="N", help="spreads set-up times")
    group.add_argument("--volume", action="append", default=[], metavar="PART=N", help="settles a part's volume")
    group.add_argument("--mapping", metavar="FILE", help="choices saved earlier; the flags above go before them")
    group.add_argument("--save-mapping", metavar="FILE", help="save these choices for later exports")


def reading_of(arguments: Namespace) -> Reading:
    if bool(arguments.files) == bool(arguments.example):
        raise InputError("Give the plant's files, or else --example NAME.")
    if arguments.example:
        return Reading(example_plant(arguments.example), ())
    files = list(arguments.files)
    if arguments.mapping is not None:
        files.append(load(arguments.mapping))
        if not is_mapping(files[-1]):
            raise InputError(f"{arguments.mapping}: this is no mapping. --save-mapping and the dashboard write one.")
    files, options = with_mapping(files, _read_options(arguments))
    try:
        reading = read(*files, options=options)
    except ReadError as error:
        raise InputError("\n".join([*error.problems, *guidance(error)])) from error
    if arguments.save_mapping is not None:
        with writing(path := Path(arguments.save_mapping)):
            path.write_text(mapping_json(reading.tables, options), encoding="utf-8")
    return reading


def understood(plant: Plant) -> str:
    return "\n  ".join([plant_summary(plant), *sample_routes(plant)])


def print_notes(reading: Reading) -> None:
    for text in (*reading.plant.notes, overload_warning(reading.plant), *assumptions(reading.tables)):
        note(text)


def noted_plant(arguments: Namespace) -> Plant:
    """The plant, once what was understood and the notes are on standard error."""
    reading = reading_of(arguments)
    if arguments.files:
        print(f"Read {understood(reading.plant)}", file=sys.stderr)
    print_notes(reading)
    return reading.plant


def with_layout(plant: Plant, arguments: Namespace) -> Plant:
    if arguments.current is None:
        return plant
    options = ReadOptions(encoding=arguments.encoding)
    return plant.with_current(read_layout(Path(arguments.current), plant, options))


def _read_options(arguments: Namespace) -> ReadOptions:
    tables: dict[str, dict[str, Any]] = defaultdict(dict)
    for setting in ("shape", "orientation", "header_row", "time_unit", "setup_unit", "available_unit", "period"):
        for text in getattr(arguments, setting):
            table, _, value = text.rpartition(":")
            is_number = setting == "header_row" and value.isdecimal()
            tables[table or EVERY_TABLE][setting] = int(value) if is_number else value
    for table, role, column in _pairs(arguments.column, "--column takes ROLE=NAME, such as machine=Workplace"):
        tables[table].setdefault("roles", {})[column] = role
    for table, question, answer in _pairs(arguments.answer, "--answer takes QUESTION=ANSWER, such as available=total"):
        tables[table].setdefault("answers", {})[question] = answer
    for text in arguments.date_order:
        table, _, order = text.rpartition(":")
        tables[table or EVERY_TABLE].setdefault("answers", {})["date_order"] = order
    for table, column, value in _pairs(arguments.only, "--only takes COLUMN=VALUE, such as Year=2025"):
        tables[table].setdefault("only", {})[column] = value
    for table in arguments.skip:
        tables[table]["skip"] = True
    return ReadOptions(
        tables={label: TableOptions(**settings) for label, settings in tables.items()},
        encoding=arguments.encoding,
        separator="\t" if arguments.separator in ("tab", "\\t") else arguments.separator,
        decimal=arguments.decimal,
        batch_size=arguments.batch_size,
        volumes=dict(map(_volume, arguments.volume)),
    )


def _pairs(texts: list[str], usage: str) -> Iterator[tuple[str, str, str]]:
    """The table, name and value of each [TABLE:]NAME=VALUE."""
    for text in texts:
        target, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"{usage}, not '{text}'.")
        table, _, name = target.rpartition(":")
        yield table or EVERY_TABLE, name, value


def _volume(text: str) -> tuple[str, float]:
    part, _, amount = text.rpartition("=")
    try:
        return part, float(amount)
    except ValueError:
        raise InputError(f"--volume takes PART=N, such as P7=1200, not '{text}'.") from None
