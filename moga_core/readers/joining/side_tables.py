"""Tables beside the routings that are no part of the plant, and must not stand in its way."""

import re

import numpy as np

from moga_core.readers.recognition.candidates import STAND_IN, Candidates
from moga_core.readers.recognition.naming import keys_in, name_columns
from moga_core.readers.recognition.refusals import why_unread
from moga_core.readers.recognition.shape import is_bill_of_materials
from moga_core.readers.shapes.facts import Fact, Facts, Steps
from moga_core.readers.tables.table import Table, key
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.headings import LOOSE
from moga_core.readers.values.numbers import mostly_amounts

_NO_ROUTES = "this gives the times of steps, but no table gives their routes. Add it, or choose the machine column."


def set_aside(tables: dict[Table, Candidates], facts: Facts, directed: set[Table]) -> None:
    """Skip the side tables, and refuse the others that were not understood. The user wants the `directed` read."""

    def stands_in(steps: Steps) -> bool:
        return steps.times is None and tables[steps.table].get("machine", [(0, 0)])[0][0] >= STAND_IN

    _prefer_routings(facts, directed)
    real = [steps for steps in facts.steps if not stands_in(steps)] or facts.steps
    main = [steps for steps in real if _is_timed(steps)] or real
    parts = {key(name) for steps in main for name in steps.parts}
    machines = {key(name) for steps in main for name in steps.machines}
    machines |= {key(fact.name) for fact in facts.values["centre"] if key(str(fact.value)) in machines}
    has_routings = any(table.shape in ("operations", "log", "routes", "matrix") for table in tables)
    for table, found in tables.items():
        why = ""
        if not table.shape:
            why = why_unread(table, found)
        elif table.shape == "step_times" and not any(other.shape == "routes" for other in tables):
            why = _NO_ROUTES
        in_a_book = table.grid.sheet and any(other.shape for other in tables if other.grid.file == table.grid.file)
        is_needed = table in directed or not (has_routings or in_a_book)
        if why and (is_needed or _holds_data(table, found, facts, parts) or _outweighs(table, main, machines | parts)):
            table.fail_unread(why)
        elif why:
            table.skip(f"as {why}")
        elif main and table not in directed and (why := _why_unrelated(table, facts, main, parts, machines)):
            facts.forget(table)
            table.skip(f"as {why}. Choose its shape to read it.")


def _is_timed(steps: Steps) -> bool:
    """Set-ups alone are no times."""
    table = steps.table
    return steps.times is not None and (table.shape != "operations" or bool({"time", "rate"} & {*table.roles.values()}))


def _prefer_routings(facts: Facts, directed: set[Table]) -> None:
    """Beside routings with times for its parts, a log gives at most their volumes."""
    parts = {key(name) for steps in facts.steps if _is_timed(steps) and not steps.totals for name in steps.parts}
    for log in [steps for steps in facts.steps if steps.totals]:
        table, logged = log.table, set(map(key, log.parts))
        if len(logged & parts) * 2 <= len(logged) or (log.times is None and facts.values["volume"]):
            continue
        facts.forget(table)
        why = "as the routings give the operations. To use this log instead, skip them."
        if log.logged is not None and parts <= logged and not facts.values["volume"]:
            column = table.all_of("volume")[0]
            facts.values["volume"] = [
                Fact(name, volume, table, 0, column)
                for name, volume in zip(log.parts, log.logged.tolist(), strict=True)
            ]
            table.notes.append(f"Only the quantities are used, {why}")
        elif table in directed:
            table.notes.append(f"Not used, {why}")
        else:
            table.skip(why)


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


def _outweighs(table: Table, main: list[Steps], names: set[str]) -> bool:
    """Whether this may be the routings, and what passed for a matrix, having no gaps, only a list of their names."""
    if not main or any(steps.table.shape != "matrix" or steps.table.options.shape for steps in main):
        return False
    is_full = all(len(steps.part) > 0.9 * len(steps.parts) * len(steps.machines) for steps in main)
    is_longer = all(len(table.body) > len(steps.table.body) for steps in main)
    return is_full and is_longer and any(keys_in(table, column) & names for column in name_columns(table, "part"))


def _why_unrelated(table: Table, facts: Facts, main: list[Steps], parts: set[str], machines: set[str]) -> str:
    """Why a table that has a shape is about something else."""
    steps = next((steps for steps in facts.steps if steps.table is table), None)
    if steps is not None and steps not in main and not _is_timed(steps):
        if not parts & set(map(key, steps.parts)):
            return "it has no times, and none of its parts has operations"
        if table.shape != "routes" and not machines & set(map(key, steps.machines)):
            return "it has no times, and none of the machines"
        has_facts = any(fact.table is table for role in ("volume", "available", "cell") for fact in facts.values[role])
        is_list = table.shape in ("operations", "log") and not table.all_of("step") and not has_facts
        if is_list and (steps.times is not None or _share_listed(steps, main) < 0.8):
            return "it has no run times, and does not list its parts' operations"
    if table.shape not in ("parts", "machines") or not table.all_of(kind := table.shape.removesuffix("s")):
        return ""
    if kind == "machine" and re.fullmatch(words.WORKER, key(table.headings[0])):
        return "it lists workers, not machines"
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


def _share_listed(steps: Steps, main: list[Steps]) -> float:
    """How many of the machines that a table's parts visit are in that table too."""

    def visits(own: Steps) -> set[tuple[str, str]]:
        pairs = np.unique(np.column_stack([own.part, own.machine]), axis=0).tolist()
        return {(key(own.parts[j]), key(own.machines[i])) for j, i in pairs}

    parts = set(map(key, steps.parts))
    wanted = {visit for own in main for visit in visits(own) if visit[0] in parts}
    return len(wanted & visits(steps)) / max(len(wanted), 1)
