"""Tables beside the routings that are no part of the plant, and must not stand in its way."""

import re

from moga_core.readers.recognition.candidates import STAND_IN, Candidates
from moga_core.readers.recognition.naming import keys_in, name_columns
from moga_core.readers.recognition.refusals import why_unread
from moga_core.readers.recognition.shape import is_bill_of_materials
from moga_core.readers.shapes.facts import Facts, Steps
from moga_core.readers.tables.table import Table, key
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.headings import LOOSE
from moga_core.readers.values.numbers import mostly_amounts

_NO_ROUTES = "this gives the times of steps, but no table gives their routes. Add it, or choose the machine column."


def set_aside(tables: dict[Table, Candidates], facts: Facts, directed: set[Table]) -> None:
    """Skip the side tables, and refuse the others that were not understood. The user wants the `directed` read."""

    def stands_in(steps: Steps) -> bool:
        return steps.times is None and tables[steps.table].get("machine", [(0, 0)])[0][0] >= STAND_IN

    real = [steps for steps in facts.steps if not stands_in(steps)] or facts.steps
    main = [steps for steps in real if steps.times is not None] or real
    parts = {key(name) for steps in main for name in steps.parts}
    machines = {key(name) for steps in main for name in steps.machines}
    has_routings = any(table.shape in ("operations", "log", "routes", "matrix") for table in tables)
    for table, found in tables.items():
        why = ""
        if not table.shape:
            why = why_unread(table, found)
        elif table.shape == "step_times" and not any(other.shape == "routes" for other in tables):
            why = _NO_ROUTES
        in_a_book = table.grid.sheet and any(other.shape for other in tables if other.grid.file == table.grid.file)
        if why and (table in directed or not (has_routings or in_a_book) or _holds_data(table, found, facts, parts)):
            table.fail_unread(why)
        elif why:
            table.skip(f"as {why}")
        elif main and table not in directed and (why := _why_unrelated(table, facts, main, parts, machines)):
            facts.forget(table)
            table.skip(f"as {why}. Choose its shape to read it.")


def _holds_data(table: Table, found: Candidates, facts: Facts, parts: set[str]) -> bool:
    """Whether a table seems to hold volumes or times: ones that the plant lacks, or any for its parts."""
    if table.body.any(axis=0).sum() < 2 or is_bill_of_materials(table, found):
        return False
    of_parts = any(keys_in(table, column) & parts for column in name_columns(table, "part"))
    best = {role: columns[0][0] for role, columns in found.items() if columns}
    lacks_volumes = not facts.values["volume"] and all(steps.logged is None for steps in facts.steps)
    if best.get("volume", LOOSE) < 2 or (best.get("volume", LOOSE) < LOOSE and of_parts):
        return of_parts or lacks_volumes
    if best.get("time", LOOSE) < LOOSE or table.shape == "step_times":
        return of_parts or all(steps.times is None for steps in facts.steps)
    has_numbers = any(mostly_amounts(table.sample(column)) for column in range(1, min(len(table.headings), 60)))
    return of_parts and lacks_volumes and has_numbers and bool(re.search(words.DEMAND_TABLE, table.name))


def _why_unrelated(table: Table, facts: Facts, main: list[Steps], parts: set[str], machines: set[str]) -> str:
    """Why a table that has a shape is about something else."""
    steps = next((steps for steps in facts.steps if steps.table is table), None)
    if steps is not None and steps not in main and steps.times is None:
        if not parts & set(map(key, steps.parts)):
            return "it has no times, and none of its parts has operations"
        if table.shape != "routes" and not machines & set(map(key, steps.machines)):
            return "it has no times, and none of the machines"
    if table.shape not in ("parts", "machines") or not table.all_of(kind := table.shape.removesuffix("s")):
        return ""
    columns = table.all_of(kind) + table.all_of("centre")
    names = {re.sub(r" #\d+$", "", name) for column in columns for name in keys_in(table, column)}
    names |= {key(name) for own, listed in facts.listed if own is table for name in listed}
    names |= {key(fact.name) for fact in facts.values["volume"] if fact.table is table}
    if names & (parts if kind == "part" else machines):
        return ""
    # Demand or working hours under other names are a fault to be mended.
    volumes = table.all_of("volume")
    is_only = all(fact.table is table for fact in facts.values["volume"])
    matters = table.all_of("available") or any(is_only or table.meanings[column].rank < 2 for column in volumes)
    return "" if matters else f"none of its {kind}s has operations"
