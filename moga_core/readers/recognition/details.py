"""The columns whose role depends on the table's shape: what else is known of a machine, a part or a step."""

import re

import numpy as np

from moga_core.readers.options import PLAIN_FACTS, SHAPE_ROLES, SITE_ROLES, UNITS
from moga_core.readers.recognition.candidates import Candidates, chosen_roles
from moga_core.readers.recognition.fit import has_arrows
from moga_core.readers.tables.own_columns import own_columns
from moga_core.readers.tables.table import Table
from moga_core.readers.values import marks
from moga_core.readers.values.details import WEAK, bare, detail_of
from moga_core.readers.values.headings import LOOSE, is_child_field
from moga_core.readers.values.numbers import is_amount, is_blank, mostly_amounts

_SEARCHED = 80
_CALENDAR = ("shifts", "days", "weeks", "efficiency", "utilisation")
_SIDES = ("length", "width", "depth", "height")
_NUMBERS = (*_CALENDAR, *_SIDES, "count", "x", "y", *PLAIN_FACTS, "available", "periods")


def details(table: Table) -> Candidates:
    """The columns whose heading and cells both suit such a role, whatever the shape."""
    found: Candidates = {}
    chosen = chosen_roles(table)
    for column, heading in enumerate(table.headings[:_SEARCHED]):
        role, rank, *_ = detail_of(heading)
        if role and column not in chosen and (cells := table.sample(column)) and _suits(table, role, rank, cells):
            found.setdefault(role, []).append((rank, column))
    if any(map(is_child_field, table.headings[:_SEARCHED])) and table.meanings[0].role == "text":
        # Each bill of materials has its own identifier, and a product may have several.
        found.setdefault("version", [(WEAK, 0)])
    # Of length, width, depth and height, the first two that are there span the floor.
    sides = [found.pop(side) for side in _SIDES if side in found]
    found |= dict(zip(("width", "depth"), sides, strict=False))
    if not {"x", "y"} <= set(found):
        found = {role: columns for role, columns in found.items() if role not in ("x", "y")}
    for role, same in (("fixed", "movable"), ("efficiency", "utilisation")):
        if same in found:
            found[role] = found.get(role, []) + found.pop(same)
    return {role: sorted(columns) for role, columns in found.items()}


def _suits(table: Table, role: str, rank: int, cells: list[str]) -> bool:
    if table.verbatim or (role, rank) == ("count", 0):
        return True
    if role == "count" and rank == WEAK:
        return sum(bool(re.fullmatch(r"\d\d?([.,]\d+)?", cell)) for cell in cells) * 2 > len(cells)
    if role == "preferred":
        return all(marks.says_yes(cell) is not None for cell in cells)
    if role == "version":
        return not has_arrows(cells)
    if role == "size":
        return sum(bool(re.search(r"\d\D{0,4}[x×*] ?\d", cell)) or is_amount(cell) for cell in cells) * 2 > len(cells)
    if role in ("fixed", "movable", "subcontracted"):
        return sum(marks.says_yes(cell) is not None for cell in cells) * 2 > len(cells)
    return role not in _NUMBERS or (mostly_amounts([bare(c)[0] for c in cells]) and not all(map(is_blank, cells)))


def describes_machines(table: Table) -> bool:
    """Whether most of the numbers are positions, sizes, costs or working hours, so that this is no matrix."""
    ranks = {
        column: rank
        for role, columns in details(table).items()
        for rank, column in columns
        if role in (*SITE_ROLES, *_CALENDAR, "count")
    }
    used = np.flatnonzero(table.body.any(axis=0)).tolist()[1:_SEARCHED]
    others = [
        c for c in used if c not in ranks and not table.meanings[c].role and not detail_of(table.headings[c]).role
    ]
    numbers = [column for column in others if all(map(marks.is_entry, table.sample(column)))]
    return min(ranks.values(), default=WEAK) < WEAK and len(ranks) > len(numbers)


def add_details(table: Table, found: Candidates) -> None:
    """Give the columns that have a role in the table's shape that role, in place of any other."""
    # The best column for a name keeps its role: 'Machines' may be over names, and 'Operation' may stand in for them.
    naming_roles = ["part", "machine"]
    if table.shape == "routes":
        naming_roles.append("route")
    names = {found[role][0][1] for role in naming_roles if found.get(role)}
    machines = found.get("machine", [])
    if len(machines) > 1 and table.shape != "machines" and machines[0][0] == LOOSE:
        names.discard(machines[0][1])
    for role, columns in details(table).items():
        columns = [(rank, c) for rank, c in columns if c not in names and _belongs(table, found, role, rank, c)]
        if not columns or any(rank < 0 for rank, _ in found.get(role, ())):
            continue
        if role == "available":
            found.setdefault(role, [(LOOSE, column) for _, column in columns])
            continue
        _remove_columns(found, {column for _, column in columns})
        found[role] = columns
    _choose_efficiencies(table, found)
    if table.verbatim:
        own = {heading.casefold(): [(0, column)] for column, heading in enumerate(table.headings)}
        found["machine"] = own.get("machines") or own["machine"]
        if "work centre" in own:
            found["centre"] = own["work centre"]
        table.consulted.update(own_columns(table).values())
        _remove_columns(found, table.consulted)


def _remove_columns(found: Candidates, columns: set[int]) -> None:
    for role in list(found):
        found[role] = [(rank, column) for rank, column in found[role] if column not in columns]
        if not found[role]:
            del found[role]


def _choose_efficiencies(table: Table, found: Candidates) -> None:
    """Only the losses that the available time does not allow for already."""
    columns, hours = found.pop("efficiency", []), found.get("available", [])
    periods = {meaning.period for meaning in table.meanings if meaning.role == "available" and meaning.unit in UNITS}
    is_net = any(re.search(r"\b(net|effective|netto|productive)", table.headings[c], re.I) for _, c in hours)
    if columns and columns[0][0] < 0:
        found["efficiency"] = columns
    elif columns and not is_net and len(periods) < 2:
        # Beside no calendar, a utilisation is more often a result. An OEE holds the other losses.
        has_calendar = periods & {"shift", "day"} or {"shifts", "days"} & set(found)
        best = [(rank, column) for rank, column in columns if rank == columns[0][0]]
        kinds = {detail_of(table.headings[column]).role: (rank, column) for rank, column in best[::-1]}
        found["efficiency"] = [each for kind, each in kinds.items() if kind == "efficiency" or has_calendar]


def _belongs(table: Table, found: Candidates, role: str, rank: int, column: int) -> bool:
    if role not in SHAPE_ROLES[table.shape]:
        return False
    if role == "activity" and not table.verbatim:
        return table.shape == "log" and not mostly_amounts(table.sample(column))
    if table.shape == "machines" or table.verbatim:
        return role != "active" or "centre" in found
    if role in (*SITE_ROLES, "available"):
        return False
    if role in ("count", *_CALENDAR):
        # Beside operations, a number that varies on one machine is the step's own.
        pairs = np.unique(table.body[:5000, [found.get("machine", [(0, 0)])[0][1], column]], axis=0)
        constant = len(np.unique(pairs[pairs.all(axis=1), 0])) == pairs.all(axis=1).sum()
        return constant and (rank < WEAK if role == "count" else "available" in found)
    return True
