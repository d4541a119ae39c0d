"""The columns that could have each role, going by headings checked against cells."""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from moga_core.readers.recognition.fit import ENOUGH, fit, part_codes
from moga_core.readers.tables.table import Table, key
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.details import detail_of
from moga_core.readers.values.headings import LOOSE, is_child_field, meaning_of, unit_of
from moga_core.readers.values.languages import translated
from moga_core.readers.values.numbers import mostly_amounts

Candidates = dict[str, list[tuple[int, int]]]
STAND_IN = 8
_SEARCHED = 40
AMOUNTS = ("time", "setup", "volume", "available", "batch", "per")


def chosen_roles(table: Table) -> dict[int, str]:
    """The roles that the user gave to this table's columns."""
    by_name = {key(name): column for column, name in enumerate(table.columns)} if table.options.roles else {}
    return {by_name[key(name)]: role for name, role in table.options.roles.items() if key(name) in by_name}


def candidates(table: Table) -> Candidates:
    """Each role's possible columns as (rank, column), best first, going by headings checked against cells."""
    chosen = chosen_roles(table)
    found: Candidates = defaultdict(list)
    for column, role in chosen.items():
        found[role].append((-1, column))
    for column, meaning in enumerate(table.meanings):
        if column in chosen or not (meaning.role or column < _SEARCHED):
            continue
        role, rank = _checked(table, column) if meaning.role else _by_cells(table, column)
        if role and role not in chosen.values():
            found[role].append((rank, column))
    return {role: sorted(columns) for role, columns in found.items()}


def _by_cells(table: Table, column: int) -> tuple[str, int]:
    """After a time, a column of units or of 'per lot' shows its role, whatever its heading."""
    times = [at for at, meaning in enumerate(table.meanings[:column]) if meaning.role == "time"]
    if not times:
        return "", LOOSE
    cells = table.sample(column)
    if cells and column - times[-1] <= 2 and all(len(cell) > 1 and unit_of(cell) for cell in cells):
        return "time_unit", 2
    if cells and all(re.fullmatch(words.PER, cell.casefold()) for cell in cells):
        return "per", LOOSE
    return "", LOOSE


def _checked(table: Table, column: int) -> tuple[str, int]:
    """Of the roles that the heading allows, the first that the values fit."""
    meaning = table.meanings[column]
    role, rank = meaning.role, meaning.rank
    if table.verbatim:
        return role, rank
    if meaning.step is not None:
        return {"route": "route", "time": "step_time"}.get(role, ""), rank
    if not table.sample(column):
        if role in ("step", "volume", "time") and meaning.sure:
            return role, rank + 3
        return "", rank
    if role in ("machine", "operation", "step", "route", "order_or_step") and fit(table, column, "route", 0) >= ENOUGH:
        return "route", 0
    if settled := _by_neighbours(table, column):
        return settled
    return next((each for each in _possible(role, rank) if fit(table, column, *each) >= ENOUGH), ("", rank))


def _possible(role: str, rank: int) -> Iterator[tuple[str, int]]:
    """Over names, 'Operation' and 'Step' can stand in for the machine. Over dates, 'Time' says when."""
    if role == "operation":
        yield from (("step", rank), ("machine", STAND_IN + rank))
    elif role == "step":
        yield from (("step", rank), ("machine", STAND_IN + 4))
    elif role == "time":
        yield from (("end", rank), ("time", rank))
    else:
        yield role, rank


def _by_neighbours(table: Table, column: int) -> tuple[str, int] | None:
    """The role of a heading that means one thing or another, depending on the columns beside it."""
    meaning, cells, heading = table.meanings[column], table.sample(column), key(table.headings[column])
    role, rank, numeric = meaning.role, meaning.rank, mostly_amounts(cells)
    roles = {other.role for other in table.meanings}
    if role == "route":
        return ("part", 3) if "step" in roles and _names_routings(table, column) else (role, rank)
    if (role, rank) == ("text", 2):
        return _numbered_kind(table, column) or role, rank
    if role == "part" and numeric and _counts_pieces(table, column):
        return "volume", 2
    if role in ("part", "step") and rank < LOOSE and len(cells) > 2 and _numbers_the_rows(table, column):
        return role, LOOSE - 1
    if heading == "material" and share_matching(words.RAW_MATERIALS, cells) > 0.6:
        return "text", rank
    if role == "order_or_step":
        small = all(cell.isdecimal() and len(cell) <= 4 and int(cell) < 1000 for cell in cells)
        is_step = small and not roles & {"start", "end"} and _counts_within_parts(table, column)
        return ("step" if is_step else "order"), rank
    # Over numbers, 'Time per unit' and 'Units' speak of pieces.
    if (role, rank) == ("time_unit", 0) and numeric and meaning.per_piece:
        return "time", rank
    if key(translated(heading)) == "units" and numeric:
        return "volume", rank
    if role == "machine" and numeric and rank < LOOSE and _is_machine_time(table, column, cells):
        return "time", 1
    # 'Machines' over numbers counts them.
    if role == "machine" and numeric and column and re.search(r"machines|maschinen$", translated(heading)):
        return "", rank
    if role == "volume" and rank >= 2 and any(map(is_child_field, table.headings)):
        # The quantity of a bill of materials is no demand. ERPNext's times are for that many pieces, Odoo's for one.
        of_erpnext = any(text.endswith(")") for text in filter(is_child_field, table.headings))
        return ("per" if of_erpnext and numeric else ""), rank
    return None


def _names_routings(table: Table, column: int) -> bool:
    """A 'Route' that stays the same over several steps is the routing's name."""
    codes = table.body[:, column]
    return bool((codes[1:] == codes[:-1]).sum() * 3 >= len(codes))


def _numbered_kind(table: Table, column: int) -> str:
    """A bare 'No.' is a work centre's after a column that says so, and a part's in a table of parts' routings."""
    kinds = table.sample(column - 1) if column else []
    if kinds and all(re.fullmatch(r"(work|machine) cent(er|re)", key(kind)) for kind in kinds):
        return "machine"
    named = [at for at, meaning in enumerate(table.meanings) if meaning.role in ("part", "step")]
    only_routings = named and all(detail_of(table.headings[at]).role == "version" for at in named)
    if column == 0 and only_routings and meaning_of(table.name).role == "part":
        return "part"
    return ""


def _counts_pieces(table: Table, column: int) -> bool:
    """'Pieces' over numbers is a quantity, if another column can name the part."""
    others = (other for at, other in enumerate(table.meanings) if at != column)
    is_plural = key(translated(table.headings[column])) in ("pieces", "parts", "items", "teile", "pièces")
    counted = re.match(r"(no|nr|num|number|#)\W", key(table.headings[column]))
    return bool(is_plural or counted) and any(other.role in ("part", "order", "order_or_step") for other in others)


def _is_machine_time(table: Table, column: int, cells: list[str]) -> bool:
    """SAP heads the machine time 'Machine', beside the work centre, and after the set-up time."""
    beside = [c for c, other in enumerate(table.meanings) if other.role == "machine" and c != column]
    after_setup = any(other.role == "setup" for other in table.meanings[max(column - 2, 0) : column])
    if after_setup and re.fullmatch("machine|maschine", table.headings[column], re.I):
        return bool(beside)
    fractions = any(re.fullmatch(r"\d+[.,]\d+", cell) for cell in cells)
    return fractions and any(not mostly_amounts(table.sample(c)) for c in beside)


def _numbers_the_rows(table: Table, column: int) -> bool:
    """Such a column gives way to any other with its role."""
    cells = table.grid.cells(table.body[:200, column])
    return cells == [str(row + 1) for row in range(len(cells))]


def _counts_within_parts(table: Table, column: int) -> bool:
    pairs = part_codes(table).astype(np.int64) * len(table.grid.texts) + table.body[:, column]
    return len(np.unique(pairs)) == len(pairs) or not part_codes(table).all()


def share_matching(pattern: str, names: list[str]) -> float:
    return sum(bool(re.search(pattern, name[:100].casefold())) for name in names[:200]) / max(len(names[:200]), 1)
