"""From flags to a plant, rules and solver settings."""

from argparse import Namespace
from collections import defaultdict
from dataclasses import fields
from pathlib import Path
from typing import Any

from moga_core.analysis.design_input import machine_names
from moga_core.analysis.solver import Solver
from moga_core.engines.paper import PaperSettings
from moga_core.errors import InputError
from moga_core.examples import example_plant
from moga_core.model.plant import Plant
from moga_core.model.rules import Rules
from moga_core.readers import EVERY_TABLE, Reading, ReadOptions, TableOptions, read, read_layout


def reading_of(arguments: Namespace) -> Reading:
    if bool(arguments.files) == bool(arguments.example):
        raise InputError("Give the plant's files, or else --example NAME.")
    if arguments.example:
        return Reading(example_plant(arguments.example), ())
    return read(*arguments.files, options=_read_options(arguments))


def with_layout(plant: Plant, arguments: Namespace) -> Plant:
    if arguments.current is None:
        return plant
    options = ReadOptions(encoding=arguments.encoding)
    return plant.with_current(read_layout(Path(arguments.current), plant, options))


def rules_of(arguments: Namespace, plant: Plant) -> Rules:
    def groups(texts: list[str]) -> list[list[str]]:
        return [machine_names(text, plant) for text in texts]

    return Rules(
        cells=arguments.cells,
        min_size=arguments.min_size,
        max_size=arguments.max_size,
        together=groups(arguments.together),
        apart=groups(arguments.apart),
        leave_out=[name for group in groups(arguments.leave_out) for name in group],
        fixed=[name for group in groups(arguments.fixed) for name in group],
        max_relocations=arguments.max_relocations,
        moves=arguments.moves,
    )


def solver_of(arguments: Namespace) -> Solver:
    given = {field.name: getattr(arguments, field.name) for field in fields(PaperSettings)}
    paper = PaperSettings(**{name: value for name, value in given.items() if value is not None})
    return Solver(arguments.method, arguments.seed, arguments.effort, arguments.seconds, arguments.scaling, paper)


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
