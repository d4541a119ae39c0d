"""The flags for reading files, and the plant that they give."""

from argparse import ArgumentParser, Namespace
from collections import defaultdict
from pathlib import Path
from typing import Any

from moga_core.analysis import conclusions
from moga_core.cli.console import note
from moga_core.errors import InputError
from moga_core.examples import EXAMPLES, example_plant
from moga_core.model.plant import Plant
from moga_core.readers import (
    EVERY_TABLE,
    ORIENTATIONS,
    ROLES,
    SHAPES,
    UNITS,
    Reading,
    ReadOptions,
    TableOptions,
    read,
    read_layout,
)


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
    ):
        group.add_argument(flag, action="append", default=[], metavar="VALUE", help=values)
    group.add_argument("--column", action="append", default=[], metavar="ROLE=NAME", help=", ".join(ROLES))
    group.add_argument("--skip", action="append", default=[], metavar="TABLE", help="pass over a table")
    group.add_argument("--encoding", help="such as utf-8, cp1252, cp949, cp932 or gbk")
    group.add_argument("--separator", help="one character, or 'tab'")
    group.add_argument("--decimal", metavar="MARK", help="'.' or ','")
    group.add_argument("--batch-size", type=float, metavar="N", help="spreads set-up times")
    group.add_argument("--volume", action="append", default=[], metavar="PART=N", help="settles a part's volume")


def reading_of(arguments: Namespace) -> Reading:
    if bool(arguments.files) == bool(arguments.example):
        raise InputError("Give the plant's files, or else --example NAME.")
    if arguments.example:
        return Reading(example_plant(arguments.example), ())
    return read(*arguments.files, options=_read_options(arguments))


def noted_plant(arguments: Namespace) -> Plant:
    plant = reading_of(arguments).plant
    for text in (*plant.notes, conclusions.overload_warning(plant)):
        note(text)
    return plant


def with_layout(plant: Plant, arguments: Namespace) -> Plant:
    if arguments.current is None:
        return plant
    options = ReadOptions(encoding=arguments.encoding)
    return plant.with_current(read_layout(Path(arguments.current), plant, options))


def _read_options(arguments: Namespace) -> ReadOptions:
    tables: dict[str, dict[str, Any]] = defaultdict(dict)
    for setting in ("shape", "orientation", "header_row", "time_unit", "setup_unit", "available_unit"):
        for text in getattr(arguments, setting):
            table, _, value = text.rpartition(":")
            tables[table or EVERY_TABLE][setting] = (
                int(value) if setting == "header_row" and value.isdecimal() else value
            )
    for text in arguments.column:
        target, equals, column = text.partition("=")
        if not equals:
            raise InputError(f"--column takes ROLE=NAME, such as machine=Workplace, not '{text}'.")
        table, _, role = target.rpartition(":")
        tables[table or EVERY_TABLE].setdefault("roles", {})[column] = role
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


def _volume(text: str) -> tuple[str, float]:
    part, _, amount = text.rpartition("=")
    try:
        return part, float(amount)
    except ValueError:
        raise InputError(f"--volume takes PART=N, such as P7=1200, not '{text}'.") from None
