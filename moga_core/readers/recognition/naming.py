"""Which of a table's columns holds the names that the other tables use."""

import re

import numpy as np

from moga_core.readers.recognition.candidates import Candidates, chosen_roles
from moga_core.readers.recognition.fit import ARROW
from moga_core.readers.tables.table import Table, key, quoted
from moga_core.readers.values.headings import LOOSE
from moga_core.readers.values.numbers import mostly_amounts

_SEARCHED = 60
_IN_A_ROUTE = re.compile(rf"{ARROW}|[;,|]|\(\d[^()]*\)")


def keys_in(table: Table, column: int) -> set[str]:
    return set(map(key, table.grid.cells(np.unique(table.body[:, column])))) - {""}


def is_distinct(table: Table, column: int) -> bool:
    codes = table.body[:, column][table.body[:, column] != 0]
    return len(np.unique(codes)) == len(codes) > 0


def name_columns(table: Table, kind: str) -> list[int]:
    """The columns that could name a part or a machine. Numbers do so only if their heading or the user says so."""
    chosen = chosen_roles(table)
    return [
        column
        for column, meaning in enumerate(table.meanings[:_SEARCHED])
        if (cells := table.sample(column))
        and (
            kind in (meaning.role, chosen.get(column))
            or (meaning.role, meaning.rank) == ("text", 2)
            or not mostly_amounts(cells)
        )
    ]


def choose_by_names(tables: dict[Table, Candidates]) -> None:
    """Of a code and a name, take the column that the other tables use. Lists give way first."""
    for kind in ("part", "machine"):
        with_kind = [table for table, found in tables.items() if found.get(kind) and table.shape != "matrix"]
        for table in sorted(with_kind, key=lambda table: table.shape != f"{kind}s"):
            if table.verbatim or table.joined or len(tables) < 2 or len(name_columns(table, kind)) < 2:
                continue
            others = {other: found for other, found in tables.items() if other is not table}
            routings = {other: found for other, found in others.items() if other.shape not in ("", f"{kind}s")}
            if table.shape == f"{kind}s":
                choose_in_list(table, tables[table], kind, names_used(routings, kind))
            else:
                _break_tie(table, tables[table], kind, names_used(others, kind))


def names_used(tables: dict[Table, Candidates], kind: str) -> set[str]:
    names: set[str] = set()
    for table, found in tables.items():
        if table.shape == "matrix":
            names |= {*map(key, table.headings), *keys_in(table, 0)}
        elif found.get(kind):
            names |= keys_in(table, found[kind][0][1])
        if kind == "machine" and table.shape in ("routes", "operations"):
            columns = found.get("route") or found.get(kind, [])[:1]
            cells = {cell for _, column in columns for cell in keys_in(table, column)}
            names |= {key(name) for cell in cells for name in _IN_A_ROUTE.split(cell)}
    return names


def _break_tie(table: Table, found: Candidates, kind: str, known: set[str]) -> None:
    own = found[kind]
    shared = {column: len(known & keys_in(table, column)) for _, column in (*own, *found.get("text", ()))}
    best = max(shared, key=shared.__getitem__)
    rivals = [column for rank, column in own if rank == own[0][0] and column != best]
    if own[0][0] >= 0 and shared[best] and rivals and not any(shared[column] for column in rivals):
        _take(table, found, kind, best)


def choose_in_list(table: Table, found: Candidates, kind: str, known: set[str]) -> None:
    """A list's names are those of the routings; where several machines have one, it is their work centre's."""
    chosen = chosen_roles(table)
    own = [column for _, column in found.get(kind, [])]
    if "centre" in found or not known:
        return
    columns = dict.fromkeys([*own, *(column for column in name_columns(table, kind) if column not in chosen)])
    held = {column: known & keys_in(table, column) for column in columns}
    best = max(held, key=lambda column: len(held[column]), default=None)
    if best is None or not held[best]:
        return
    if kind == "machine" and (pair := _centre_and_machine(table, own, held, best)):
        found["centre"], found["machine"] = [(0, pair[0])], [(0, pair[1])]
        if pair[1] not in chosen:
            table.notes.append(
                f"Each {quoted(table.columns[pair[1]])} is a machine of the work centre that "
                f"{quoted(table.columns[pair[0]])} names."
            )
    elif kind not in chosen.values() and (own[:1] != [best] or _is_tied(found[kind])):
        _take(table, found, kind, best)


def _is_tied(columns: list[tuple[int, int]]) -> bool:
    return len(columns) > 1 and columns[0][0] == columns[1][0]


def _centre_and_machine(table: Table, own: list[int], held: dict[int, set[str]], best: int) -> tuple[int, int] | None:
    ids = [column for column in held if (table.meanings[column].role, table.meanings[column].rank) == ("text", 2)]
    named = [column for column in own if table.meanings[column].role not in ("operation", "step")]
    singles = [column for column in (*named, *ids) if is_distinct(table, column)]
    for centre in sorted(held, key=lambda column: -len(held[column])):
        for machine in singles:
            rank, of_centre = table.meanings[machine].rank, table.meanings[centre]
            grouped = not is_distinct(table, centre) or (rank == 0 < of_centre.rank and of_centre.role == "machine")
            # Where the routings name the single machines, each step is on the one named.
            if grouped and held[centre] - held[machine] and (centre == best or centre in own):
                return centre, machine
    return None


def _take(table: Table, found: Candidates, kind: str, column: int) -> None:
    found[kind] = [(min(found.get(kind, [(0, 0)])[0][0], LOOSE - 2), column)]
    for role in [role for role in found if role != kind]:
        found[role] = [(rank, other) for rank, other in found[role] if other != column]
        if not found[role]:
            del found[role]
    table.notes.append(f"{quoted(table.columns[column])} names the {kind}s as the other tables do.")
