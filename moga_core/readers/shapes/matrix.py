"""A matrix of machines and parts, either way up."""

import re
from collections.abc import Sequence

import numpy as np

from moga_core.readers.formats.grid import used_columns
from moga_core.readers.options import PART_ROLES, ROLES, plain_roles
from moga_core.readers.recognition.candidates import chosen_roles
from moga_core.readers.recognition.other_tables import Known
from moga_core.readers.shapes.entries import entries, steps_of, without_sums
from moga_core.readers.shapes.evidence import doubt, odd_lines
from moga_core.readers.shapes.facts import Fact, Facts, check_counts
from moga_core.readers.shapes.orientation import orient
from moga_core.readers.tables.amounts import amounts, time_unit
from moga_core.readers.tables.header_rows import set_headings
from moga_core.readers.tables.table import Table, key, quoted, some
from moga_core.readers.values import marks
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.details import Detail, detail_of, is_measure
from moga_core.readers.values.headings import LOOSE, Meaning, meaning_of, unit_of, without_units
from moga_core.readers.values.numbers import DASHES, is_blank, written

_LAST_LINES = {**dict.fromkeys(("n", "nj", "units", "pieces", "pcs"), "volume"), "t": "available", "ti": "available"}
_OF_MACHINES = ("available", "cell", "count")
_FACTS = (*PART_ROLES, *_OF_MACHINES)
# What a pivot table calls its empty line.
_NO_NAME = r"\((blank|leer|비어 있음)\)"


def mend_corner(table: Table) -> None:
    """A header one cell shorter than every row has lost its empty corner."""
    lengths = table.grid.lengths
    if lengths is not None and table.header is not None and len(table.body) and table.headings[0]:
        short = (lengths[table.rows] == lengths[table.header] + 1).all() and not table.headings[-1]
        if short and table.body[:, -1].any() and not table.meanings[0].sure:
            set_headings(table, ["", *table.headings[:-1]])
            lengths[table.header] += 1


def read_matrix(table: Table, facts: Facts, known: Known) -> None:
    """Read the table, or take its shape away if too little shows that it is a matrix."""
    side = _label_column(table)
    if side is not None:
        # Under the header may be a row of units.
        unnamed = (table.body[:, side] == 0) & (np.arange(len(table.body)) == 0)
        table.drop(unnamed & ~table.grid.where(table.body[:1], _is_no_unit).any())
    labels = [""] * len(table.body) if side is None else table.grid.cells(table.body[:, side])
    chosen = {key(name): role for name, role in table.options.roles.items()}
    row_roles = {r: role for r in range(len(labels)) if (role := _line_role(labels, r, chosen))}
    rows = [r for r in range(len(labels)) if r not in row_roles]
    column_roles = _column_roles(table, side, rows)
    used = used_columns(table.body)
    titled = any(table.headings)
    columns = [
        c for c, heading in enumerate(table.headings) if c != side and c not in column_roles and (heading or used[c])
    ]
    for at in reversed(odd_lines(table, [table.headings[c] for c in columns], table.body[np.ix_(rows, columns)].T)):
        column_roles[columns.pop(at)] = "text"
    if side is not None:
        for at in reversed(odd_lines(table, [labels[r] for r in rows], table.body[np.ix_(rows, columns)])):
            row_roles[rows.pop(at)] = "text"
    corner = "" if side is None else table.headings[side]
    stated = chosen_roles(table).get(-1 if side is None else side, "")
    top = [table.headings[c] for c in columns if table.headings[c]]
    held = (column_roles.values(), row_roles.values())
    down_the_side = [labels[r] for r in rows if labels[r]]
    if stated in ("part", "machine"):
        orient(table, stated, down_the_side, top, held, Known(set(), set()))
    else:
        orient(table, corner, down_the_side, top, held, known)
    kinds = ("machine", "part") if table.orientation == "machine_rows" else ("part", "machine")
    times, unit = entries(table, rows, columns, corner)
    _settle_hours(table, column_roles, kinds[0], table.body[rows].T, times.sum(axis=1))
    _settle_hours(table, row_roles, kinds[1], table.body[:, columns], times.sum(axis=0))
    table.roles = {c: "ignore" if role in ("total", "text") else role for c, role in column_roles.items()}
    table.row_roles = {labels[r]: "ignore" if role in ("total", "text") else role for r, role in row_roles.items()}
    if side is not None:
        table.roles[side] = kinds[0]
    left_out = [labels[r] for r, role in row_roles.items() if role in ("total", "text")]
    left_out += [table.columns[c] for c, role in column_roles.items() if role in ("total", "text")]
    if left_out:
        table.notes.append(f"Skipped, as neither machine nor part: {some(list(dict.fromkeys(left_out)))}.")

    rows, columns, times = without_sums(table, labels, rows, columns, times)
    lines = [labels[r] for r in row_roles] + [table.headings[c] for c in column_roles]
    axes = {kinds[0]: [labels[r] for r in rows], kinds[1]: [table.headings[c] for c in columns]}
    is_stated = table.options.shape or table.options.orientation
    if not is_stated and (
        why := doubt(table, axes["machine"], axes["part"], table.body[np.ix_(rows, columns)], known, lines)
    ):
        table.shape, table.orientation, table.doubt = "", "", why
        table.roles, table.row_roles, table.problems, table.notes, table.questions = {}, {}, [], [], {}
        return
    down = _names(table, kinds[0], [labels[r] for r in rows], [(r, side) for r in rows], side is not None)
    across = _names(
        table, kinds[1], without_units([table.headings[c] for c in columns]), [(None, c) for c in columns], titled
    )
    owners = np.full(len(labels), -1)
    owners[rows] = np.arange(len(rows))
    for column, role in column_roles.items():
        if role in _FACTS and _fits(table, role, kinds[0], None, column):
            table.roles = {column: role} | {
                c: "ignore" if held == role and c != column else held for c, held in table.roles.items()
            }
            facts.gather(table, role, down, owners)
    for row, role in row_roles.items():
        if role in _FACTS and _fits(table, role, kinds[1], row, None):
            _gather_row(table, facts, role, meaning_of(labels[row]), row, columns, across)
    machines, parts, by_part = (down, across, times.T) if kinds[0] == "machine" else (across, down, times)
    if rows and columns:
        facts.steps.append(steps_of(table, parts, machines, by_part, unit))
    elif named := [f.name for r in _OF_MACHINES for f in facts.values[r] if f.table is table]:
        facts.listed.append((table, list(dict.fromkeys(named))))


def _is_no_unit(text: str) -> bool:
    word = re.split(r"[/ ]", text.strip("([])").casefold())[0]
    return not (is_blank(text) or unit_of(word) or word in words.PIECE)


def _settle_hours(table: Table, roles: dict[int, str], kind: str, lines: np.ndarray, sums: np.ndarray) -> None:
    """A line of 'Hours' gives machines their available time, unless it sums their times. For parts it is a total."""
    for at in [at for at, role in roles.items() if role == "hours"]:
        is_sum = np.allclose([np.fmin(*written(text)[:2]) for text in table.grid.cells(lines[at])], sums, 0.002)
        roles[at] = "available" if kind == "machine" and not is_sum and "available" not in roles.values() else "total"
        if roles[at] == "available":
            table.notes.append("The line of hours was taken for the available time. If it is not, choose its role.")


def _label_column(table: Table) -> int | None:
    chosen = [c for c, role in chosen_roles(table).items() if role in ("part", "machine")]
    used = np.flatnonzero(table.body.any(axis=0)).tolist()
    named = [c for c in used[:3] if table.meanings[c].role in ("part", "machine") and table.meanings[c].sure]
    # Of 'Part' and a machine called 'MC', the names are under the first.
    named = [c for c in named if c == named[0] or not all(map(marks.is_entry, table.sample(c)))]
    if used and not named and all(map(marks.is_entry, table.sample(used[0]))):
        headed = [c for c in used[-3:] if table.meanings[c].role in ("part", "machine") and table.meanings[c].sure]
        named = [c for c in headed if not any(map(marks.is_entry, table.sample(c)))]
    if chosen or named:
        return min(chosen or named, key=lambda c: table.meanings[c].rank)
    for column in used[:2]:
        cells = table.sample(column)
        worded = len(set(cells)) == len(table.body) > 2 and all(cell.isalpha() for cell in cells)
        whole = column == used[0] or len(cells) == len(table.body[:: len(table.body) // 200 + 1])
        # One word down the side, such as 'Machines', may head the names beside it.
        caption = len(cells) == 1 < len(table.body) and meaning_of(cells[0]).role in ("part", "machine")
        if whole and not caption and (worded or sum(map(marks.is_entry, cells)) * 2 <= len(cells)):
            return column
    if table.header is None or not used:
        return None
    last = table.sample(used[-1])
    named_last = len(set(last)) == len(last) > 1 and not any(map(marks.is_entry, last))
    if (
        named_last
        and table.headings[used[0]]
        and not table.meanings[used[0]].role
        and table.meanings[used[-1]].role != "text"
    ):
        return used[-1]
    corner = table.headings[used[0]]
    if not corner or table.meanings[used[0]].role in ("text", "order") or re.search(r"[/\\]|^#$", corner):
        return used[0]
    return None


def _line_role(names: Sequence[str], at: int, chosen: dict[str, str]) -> str:
    name, length = names[at], len(names)
    if chosen and key(name) in chosen:
        return "" if chosen[key(name)] in ("part", "machine") else chosen[key(name)]
    # The paper's symbols close a matrix, unless they continue a run of letters.
    if at == length - 1 > 1 and len(names[at - 1]) > 1 and (role := _LAST_LINES.get(key(name).replace("_", ""))):
        return role
    is_near_an_end = min(at, length - at) < 300
    found, detail = Meaning(), Detail()
    if is_near_an_end:
        found, detail = meaning_of(name), detail_of(name)
    if detail.role in ("count", *plain_roles("part")) and detail.rank == 0:
        return detail.role
    if len(name) > 2 and key(name) in words.UNIT_WORDS and found.rank < LOOSE:
        return "hours"
    if is_near_an_end and is_measure(name) and found.role not in _FACTS:
        return "text"
    if found.role == "time" and (found.rank == 3 or re.search(words.REQUIRED, key(name))):
        return "total"
    if (found.role, found.rank) in (("text", 1), ("setup", 0)) or re.fullmatch(_NO_NAME, name, re.I):
        return "text"
    is_fact = (
        found.sure and found.role in (*_FACTS, "total") and (found.role, found.rank) not in (("cell", 2), ("batch", 1))
    )
    return found.role if is_fact else ""


def _column_roles(table: Table, side: int | None, rows: list[int]) -> dict[int, str]:
    chosen, roles = chosen_roles(table), {}
    is_on_right = side is not None and side >= max(3, len(table.headings) - 3)
    for column, heading in enumerate(table.headings):
        if column == side:
            continue
        if column in chosen:
            role = "" if chosen[column] in ("part", "machine") else chosen[column]
        else:
            role = _line_role(table.headings, column, {})
        if not role and column not in chosen and min(column, len(table.headings) - column) < 20:
            cells, found = table.grid.cells(table.body[rows[:200], column]), table.meanings[column]
            texts = sum(
                bool(cell) and not marks.is_entry(cell) and not re.fullmatch(r"[\d\W]+", cell) for cell in cells
            )
            described = found.sure and found.role in ("text", "part", "batch") and len(heading) > 1
            # What lies beyond the names, such as a row number, is no part of the matrix.
            is_outside = column > (side or 0) if is_on_right else column < (side or 0) < len(table.headings) - 1
            if described or (texts > 1 and texts >= 0.8 * len(cells)) or is_outside:
                role = "text"
        if role:
            roles[column] = role
    return roles


def _names(
    table: Table, kind: str, texts: list[str], cells: list[tuple[int | None, int | None]], named: bool
) -> list[str]:
    if not named:
        texts = [f"{kind[0].upper()}{n + 1}" for n in range(len(texts))]
        table.notes.append(f"The {kind}s have no names, and were numbered {kind[0].upper()}1, {kind[0].upper()}2, ...")
    _, places = table.distinct(texts, kind)
    seen: set[int] = set()
    for text, place, cell in zip(texts, places.tolist(), cells, strict=True):
        if (place < 0 or place in seen) and len(table.problems) < 12:
            fault = f"the {kind} {quoted(text)} is named twice."
            if not text:
                fault = f"the {kind} has no name."
            elif cell[0] is not None:
                fault += " If this is no matrix, choose its shape and columns."
            table.fail(fault, *cell)
        seen.add(place)
    return texts


def _fits(table: Table, role: str, kind: str, row: int | None, column: int | None) -> bool:
    owner = "part" if role in PART_ROLES else "machine"
    if role == "cell" and kind != owner:
        table.notes.append("The parts' cells are not used: today's layout is given by machine.")
    elif kind != owner and role in ("volume", "available"):
        table.fail(
            f"the {ROLES[role].lower()} belongs to a {owner}, but this gives one to each {kind}. "
            "Change the orientation, or this line's role.",
            row,
            column,
        )
    return kind == owner


def _gather_row(
    table: Table, facts: Facts, role: str, label: Meaning, row: int, columns: list[int], names: list[str]
) -> None:
    codes, unit = np.zeros((len(table.body), len(columns)), np.int32), ""
    codes[row] = table.body[row, columns]
    if role == "available":
        unit = time_unit(table, role, None, label.unit)
    if role == "cell":
        values = table.grid.cells(codes[row])
    else:
        numbers, unit = amounts(table, columns, ROLES[role].lower(), unit, codes)
        factor = label.pieces if role == "volume" else 1
        values = (numbers[row] * factor).tolist()
        if unit:
            table.units[role] = unit
        if role == "count":
            check_counts(table, numbers, columns)
    facts.values[role] += [
        Fact(name, value, table, row, column, unit, label.period)
        for name, value, column in zip(names, values, columns, strict=True)
        if value == value and value not in ("", *DASHES)
    ]
