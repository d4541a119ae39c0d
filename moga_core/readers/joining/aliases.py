"""Parts and machines that go by a code in one table and by a name in another."""

import re
from collections.abc import Iterable

import numpy as np

from moga_core.readers.options import PART_ROLES
from moga_core.readers.recognition.naming import name_columns
from moga_core.readers.shapes.facts import Facts
from moga_core.readers.tables.table import Table, key, quoted

_CODE_AND_NAME = re.compile(r"\[(.+?)\] (.+)")


def use_routed_names(tables: Iterable[Table], facts: Facts) -> None:
    """Rename what the lists say to the names of the routings, through any table that has both names."""
    tables = [table for table in tables if not table.skipped and table.shape != "matrix" and not table.verbatim]
    for kind in ("part", "machine"):
        roles = [role for role in facts.values if (role in PART_ROLES) == (kind == "part")]
        routed = {key(name): name for steps in facts.steps for name in getattr(steps, f"{kind}s")}
        named = {fact.name: fact.table for role in roles for fact in facts.values[role]}
        named |= {name: table for table, names in facts.listed for name in names if kind == "machine"}
        members = {key(fact.name) for fact in facts.values["centre"]} if kind == "machine" else set()
        strangers = {key(name) for name in named} - routed.keys() - members
        if not strangers:
            continue
        aliases = _aliases(tables, kind, routed, strangers)
        # A table that uses the routings' names means something else by its other names.
        native = {table for name, table in named.items() if key(name) in routed}
        for name, table in {table: (name, table) for name, table in named.items() if key(name) in aliases}.values():
            if table not in native:
                table.notes.append(f"Names such as {quoted(name)} were matched to {quoted(aliases[key(name)])}.")

        def renamed(name: str, table: Table, aliases: dict[str, str] = aliases, native: set[Table] = native) -> str:
            return name if table in native else aliases.get(key(name), name)

        for role in roles:
            facts.values[role] = [fact._replace(name=renamed(fact.name, fact.table)) for fact in facts.values[role]]
        if kind == "machine":
            facts.listed = [(table, [renamed(name, table) for name in names]) for table, names in facts.listed]


def _aliases(tables: list[Table], kind: str, routed: dict[str, str], strangers: set[str]) -> dict[str, str]:
    """The routed name for each stranger that has exactly one."""
    pairs = {
        (key(half), name)
        for name in routed.values()
        if (found := _CODE_AND_NAME.fullmatch(name))
        for half in found.groups()
    }
    for table in tables:
        columns = name_columns(table, kind)
        held = {c: {key(text) for text in table.grid.cells(np.unique(table.body[:, c]))} for c in columns}
        for own in [column for column in columns if held[column] & routed.keys()]:
            for other in [column for column in columns if column != own and held[column] & strangers]:
                rows = np.unique(table.body[:, [other, own]], axis=0)
                rows = rows[rows.all(axis=1)]
                if all(len(np.unique(codes)) == len(rows) for codes in rows.T):
                    cells = [tuple(map(key, table.grid.cells(row))) for row in rows]
                    pairs |= {(alias, routed[name]) for alias, name in cells if name in routed}
                    if not table.shape:
                        table.shape, table.roles = f"{kind}s", {own: kind}
    names: dict[str, set[str]] = {}
    for alias, name in pairs:
        names.setdefault(alias, set()).add(name)
    return {alias: own.pop() for alias, own in names.items() if alias in strangers and len(own) == 1}
