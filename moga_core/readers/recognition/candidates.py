"""The columns that could have each role, going by headings checked against cells."""

import re
from collections import defaultdict

import numpy as np

from moga_core.readers.tables.table import Table, key
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.details import detail_of
from moga_core.readers.values.headings import LOOSE, is_child_field, meaning_of, unit_of
from moga_core.readers.values.numbers import is_amount, mostly_amounts

Candidates = dict[str, list[tuple[int, int]]]
ARROW = r"\s*(?:[-=]*>+|[→⇒➔➜▶►»⟶＞])\s*"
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
    return "per" * (bool(cells) and all(re.fullmatch(words.PER, cell.casefold()) for cell in cells)), LOOSE


def _checked(table: Table, column: int) -> tuple[str, int]:
    meaning, cells = table.meanings[column], table.sample(column)
    role, rank, numeric = meaning.role, meaning.rank, mostly_amounts(cells)
    if table.verbatim:
        return role, rank
    if meaning.step is not None:
        return ("route" if role == "route" else "step_time" if role == "time" else ""), rank
    if not cells:
        return (role, rank + 3) if role in ("step", "volume", "time") and meaning.sure else ("", rank)
    if role in ("machine", "operation", "step", "route", "order_or_step") and _holds_routes(table, column, cells):
        return "route", 0
    if role == "route" and "step" in (other.role for other in table.meanings) and _names_routings(table, column):
        return "part", 3
    if (role, rank) == ("text", 2) and (kind := _numbered_kind(table, column)):
        return kind, 2
    if role == "part" and numeric and _counts_pieces(table, column):
        return "volume", 2
    if role in ("part", "machine") and rank >= LOOSE and all(len(cell) > 1 and unit_of(cell) for cell in cells):
        return "", rank
    numbered = all(re.fullmatch(r"(op|oper|ag|step|s|#)?\W*\d[\d.,]*\w?", cell, re.I) for cell in cells)
    if role in ("part", "step") and rank < LOOSE and len(cells) > 2 and _numbers_the_rows(table, column):
        return role, LOOSE - 1
    if key(table.headings[column]) == "material" and share_matching(words.RAW_MATERIALS, cells) > 0.6:
        return "text", rank
    if role == "operation":
        return ("step", rank) if numbered else ("machine", STAND_IN + rank)
    if role == "step" and not any(re.search(r"\d", cell) for cell in cells):
        return "machine", STAND_IN + 4
    if role == "order_or_step":
        small = all(cell.isdecimal() and len(cell) <= 4 and int(cell) < 1000 for cell in cells)
        small &= not any(other.role in ("start", "end") for other in table.meanings)
        return ("step" if small and _counts_within_parts(table, column) else "order"), rank
    if role in ("time_unit", "setup_unit") and numeric:
        # Over numbers, 'Time per unit' and 'Units' speak of pieces.
        counted = "volume" if key(table.headings[column]) == "units" else ""
        return ("time" if (role, rank) == ("time_unit", 0) and meaning.per_piece else counted), rank
    if role in ("time_unit", "setup_unit"):
        return (role if rank == 0 or all(map(unit_of, cells)) else ""), rank
    if role in ("start", "end") and not all(re.search(r"\d[-./:]\d|\d{8}", cell) for cell in cells):
        return "", rank
    if role == "time" and all(re.match(r"\d+([-./])\d+\1\d+", cell) for cell in cells):
        return "end", rank
    if role in AMOUNTS and (rank >= LOOSE or role in ("batch", "setup")) and not any(map(is_amount, cells)):
        return "", rank
    if role in ("part", "machine") and rank >= LOOSE and numeric:
        return "", rank
    if role == "machine" and numeric and _is_machine_time(table, column, cells):
        return "time", 1
    if (role, rank) == ("cell", 2) and len(set(cells)) == 1 < len(cells):
        # One location for everything is the plant's.
        return "", rank
    if role == "available" and not meaning.unit and _is_no_time(key(table.headings[column]), cells):
        return "", rank
    if role == "volume" and rank >= 2 and any(map(is_child_field, table.headings)):
        # The quantity of a bill of materials is no demand. ERPNext's times are for that many pieces, Odoo's for one.
        return ("per" if any(heading.endswith(")") for heading in filter(is_child_field, table.headings)) else ""), rank
    # 'Machines' over numbers counts them.
    if (
        role == "machine"
        and numeric
        and re.search(r"machines|maschinen$", table.headings[column].casefold())
        and column
    ):
        return "", rank
    return role, rank


def has_arrows(cells: list[str]) -> bool:
    """Whether cells are routes; some may have one step."""
    return sum(bool(re.search(rf"\w\)?{ARROW}[^\W\d]|\d{ARROW}\d", cell)) for cell in cells) * 3 >= len(cells) > 0


def _holds_routes(table: Table, column: int, cells: list[str]) -> bool:
    if has_arrows(cells):
        return True
    lists = [cell for cell in cells if re.search(r"\w\s*[,;|/–-]\s*\w", cell)]
    many = table.meanings[column].role in ("step", "route") or table.headings[column].casefold().endswith(("s", "en"))
    return many and len(lists) * 2 >= len(cells) and not all(map(is_amount, lists)) and one_row_each(table)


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
    return "part" * bool(column == 0 and only_routings and meaning_of(table.name).role == "part")


def _counts_pieces(table: Table, column: int) -> bool:
    """'Pieces' over numbers is a quantity, if another column can name the part."""
    others = (other for at, other in enumerate(table.meanings) if at != column)
    is_plural = key(table.headings[column]) in ("pieces", "parts", "items", "teile", "piezas", "pièces")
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


def _is_no_time(heading: str, cells: list[str]) -> bool:
    """An availability of 85%, or the capacity of Odoo and ERPNext: the jobs that a work centre takes at once."""
    if re.fullmatch(r"((production|default|job).)?capacity|kapazität", heading):
        return all(re.fullmatch(r"\d([.,]0+)?", cell) for cell in cells)
    share = r".*%|0[.,]\d+|1([.,]0+)?" if re.search("availability|verfügbarkeit", heading) else ".*%"
    return all(re.fullmatch(share, cell) for cell in cells)


def _numbers_the_rows(table: Table, column: int) -> bool:
    """Such a column gives way to any other with its role."""
    cells = table.grid.cells(table.body[:200, column])
    return cells == [str(row + 1) for row in range(len(cells))]


def _part_codes(table: Table) -> np.ndarray:
    return table.body[:, next((c for c, meaning in enumerate(table.meanings) if meaning.role == "part"), 0)]


def one_row_each(table: Table) -> bool:
    parts = _part_codes(table)
    return len(np.unique(parts)) > 0.9 * len(parts)


def _counts_within_parts(table: Table, column: int) -> bool:
    pairs = _part_codes(table).astype(np.int64) * len(table.grid.texts) + table.body[:, column]
    return len(np.unique(pairs)) == len(pairs) or not _part_codes(table).all()


def share_matching(pattern: str, names: list[str]) -> float:
    return sum(bool(re.search(pattern, name[:100].casefold())) for name in names[:200]) / max(len(names[:200]), 1)
