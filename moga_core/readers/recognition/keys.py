"""A routing that an ERP splits over several tables, joined again on the columns that they share."""

import re
from dataclasses import replace
from itertools import permutations

import numpy as np

from moga_core.arrays import Ints, runs, starts_of
from moga_core.readers import limits
from moga_core.readers.recognition.candidates import STAND_IN, Candidates
from moga_core.readers.recognition.details import describes_machines, details
from moga_core.readers.recognition.naming import is_distinct, keys_in, name_columns
from moga_core.readers.recognition.shape import is_bill_of_materials, operations_or_log
from moga_core.readers.tables.table import Joined, Table, key, quoted, some
from moga_core.readers.values.details import WEAK, detail_of
from moga_core.readers.values.headings import LOOSE, tokens_of
from moga_core.readers.values.numbers import mostly_amounts

Pair = tuple[int, int]

_SEARCHED = 40
# What comes along with each of the three things that a routing needs.
_COMPANIONS = {
    "machine": ("alternative", "preferred"),
    "time": ("time_unit", "setup", "setup_unit", "per"),
    "part": ("version", "active"),
}
_MEASURES = ("time", "setup", "volume", "available", "batch", "per", "rate", "time_unit", "setup_unit", "start", "end")


def join_on_keys(tables: dict[Table, Candidates]) -> None:
    """Complete each table that lacks the part, the machine or the time. A table used up leaves `tables`."""
    shapes = {"", "operations", "log", "matrix", "parts", "machines"}
    shapes |= set() if any(table.shape == "routes" for table in tables) else {"step_times"}
    partial = [
        table
        for table, found in tables.items()
        if table.shape in shapes and len(table.body) and table.header is not None and not table.verbatim
        if not table.refusal and table.options.shape != "matrix" and _lacks(table, found)
    ]
    bills = [table for table in partial if is_bill_of_materials(table, tables[table])]
    for table in sorted(partial, key=lambda table: _fitness_as_base(table, tables[table]), reverse=True):
        is_list = table.options.shape in ("parts", "machines") or table in bills
        if table not in tables or is_list or not {"time", "step", "machine"} & set(tables[table]):
            continue
        if "part" in tables[table] and "machine" in _lacks(table, tables[table]):
            _inherit_parts(table, tables[table]["part"][0][1])
        joined, found = replace(table, notes=list(table.notes), joined=[]), dict(tables[table])
        for role in ("part", "machine", "time", "part"):
            for other in partial:
                if other is table or other not in tables or other.joined or role not in _lacks(joined, found):
                    continue
                # The head of a bill of materials may say whose operations these are, but its quantity is no volume.
                if other not in bills:
                    _borrow(joined, found, other, tables[other], role)
                elif role == "part" and "part" not in found:
                    _borrow(joined, found, other, {k: v for k, v in tables[other].items() if k != "volume"}, role)
        if joined.joined and {"part", "machine"} <= set(found):
            vars(table).update(vars(joined))
            tables[table], table.shape = found, table.options.shape or operations_or_log(table, found)
            for other, _, columns, _ in table.joined:
                other.notes.append(f"Joined to {table.grid.place}.")
                if not _is_list_too(other, tables[other], columns):
                    other.shape = table.shape
                    del tables[other]
    for table, other in permutations(list(tables), 2):
        if table in tables and other in tables and _borrow_setups(table, tables[table], other, tables[other]):
            other.shape = table.shape
            other.notes.append(f"Joined to {table.grid.place}.")
            del tables[other]


def _inherit_parts(table: Table, part: int) -> None:
    """A step may name no part but its routing, which has a row of its own that does."""
    body, bare = table.body, table.body[:, part] == 0
    columns = name_columns(table, "part") if bare.any() and not bare.all() else []
    for own, parent in permutations(set(columns) - {part}, 2):
        steps = bare & np.isin(body[:, parent], body[~bare, own])
        if steps.sum() * 2 > bare.sum() and is_distinct(table, own) and body[steps, parent].all():
            parts = dict(body[:, [own, part]].tolist())
            body[steps, part] = [parts[code] for code in body[steps, parent].tolist()]
            table.consulted |= {own, parent}
            table.notes.append(f"A row with no part has that of its {quoted(table.columns[parent])}.")
            return


def _borrow_setups(table: Table, found: Candidates, other: Table, offered: Candidates) -> bool:
    """Join a table that has nothing but a set-up time for each step."""
    if table.shape != "operations" or other.shape not in ("", "operations") or table.verbatim or other.joined:
        return False
    shared = [role for role in ("part", "machine", "step") if role in offered]
    is_extra = "setup" in offered and "setup" not in found and not {"time", "rate", "volume"} & set(offered)
    if not is_extra or len(shared) < 2 or not {"time", *shared} <= set(found) or len(offered.get("part", ())) != 1:
        return False
    pairs = [(found[role][0][1], offered[role][0][1]) for role in shared]
    own, theirs = _codes(table, other, pairs)
    if len(np.unique(theirs)) < len(theirs) or not np.isin(theirs, own).all():
        return False
    lent = {role: offered[role] for role in offered if role in ("setup", "setup_unit", "batch") and role not in found}
    _lend(table, found, other, lent, pairs, own, theirs)
    return True


def _fitness_as_base(table: Table, found: Candidates) -> tuple[int, ...]:
    """The table that is nearest to a routing sets the order of the rows."""
    return "step" in found, -len(_lacks(table, found)), "time" in found, len(table.body)


def _lacks(table: Table, found: Candidates) -> set[str]:
    """An operation's name is no real machine, and a routing's number no real part."""
    lacking = {role for role in _COMPANIONS if not found.get(role)}
    for role, weak in (("machine", STAND_IN), ("part", LOOSE), ("time", LOOSE)):
        for rank, column in found.get(role, [])[:1]:
            is_routing = role == "part" and rank >= 0 and _numbers_routings(table, column)
            if rank >= weak or is_routing:
                lacking.add(role)
    return lacking - ({"time"} if "rate" in found else set())


def _is_list_too(table: Table, found: Candidates, lent: list[int]) -> bool:
    if any(column in lent for _, column in found.get("volume", [])):
        return False
    has_facts = bool({"available", "cell"} & set(found)) or describes_machines(table)
    return table.shape == "parts" or (table.shape == "machines" and has_facts)


def _borrow(table: Table, found: Candidates, other: Table, offered: Candidates, role: str) -> None:
    if role in _lacks(other, offered) or role not in offered or any(each.table is other for each in table.joined):
        return
    matches = [(pairs, *_codes(table, other, pairs)) for pairs in _possible_keys(table, found, other, offered, role)]
    matches = [match for match in matches if _is_key(table, role, *match)]
    if not matches:
        return
    pairs, own, theirs = max(matches, key=lambda match: np.isin(match[1], match[2]).sum())
    offered = details(other) | offered
    wanted = [each for each in _COMPANIONS if each in _lacks(table, found) - _lacks(other, offered) and each in offered]
    wanted += [companion for each in wanted for companion in _COMPANIONS[each] if companion not in found]
    if "step" not in found and role != "part":
        wanted.append("step")
    # An order's quantity belongs with its operations, where a list of parts is read for itself.
    by_order = any(other.meanings[column].role == "order" for _, column in pairs)
    if "volume" not in found and "part" in offered and (by_order or other.shape != "parts"):
        wanted.append("volume")
    keys = {column for _, column in pairs}
    lent = {each: [(r, c) for r, c in offered.get(each, []) if r < STAND_IN and c not in keys] for each in wanted}
    if by_order:
        found["order"] = [(0, a) for a, b in pairs if other.meanings[b].role == "order"]
    if "time" not in wanted or {"part", "machine"} & set(wanted):
        table.drop(~np.isin(own, theirs), f"rows with no match in {other.grid.place}")
        own = own[np.isin(own, theirs)]
    _lend(table, found, other, lent, pairs, own, theirs)


def _lend(
    table: Table, found: Candidates, other: Table, lent: Candidates, pairs: list[Pair], own: Ints, theirs: Ints
) -> None:
    """Put the `lent` columns of the other table beside the rows whose keys match theirs."""
    columns = sorted({column for own_columns in lent.values() for _, column in own_columns})
    on = some([table.columns[column] for column, _ in pairs])
    table.notes.append(f"{some([other.columns[c] for c in columns])} came from {other.grid.place}, matched on {on}.")
    table.consulted = table.consulted | {column for column, _ in pairs}
    other.consulted = other.consulted | {column for _, column in pairs} | set(columns)
    start = len(table.headings)
    _append(table, other, columns, *_matching_rows(table, own, theirs))
    found |= {each: [(r, start + columns.index(c)) for r, c in own] for each, own in lent.items() if own}


def _possible_keys(table: Table, found: Candidates, other: Table, offered: Candidates, role: str) -> list[list[Pair]]:
    """The part, step and version where both tables have them; alone, and with each other column that they share."""
    ours, theirs = details(table) | found, details(other) | offered
    alike = ("step",) if "part" in _lacks(table, found) ^ _lacks(other, offered) else ("part", "step")
    needed = [(ours[each][0][1], theirs[each][0][1]) for each in alike if each in ours and each in theirs]
    has_steps = "step" in ours and "step" in theirs
    versions = [(a, b) for _, a in ours.get("version", []) for _, b in theirs.get("version", [])]
    needed += [(a, b) for a, b in versions if key(table.headings[a]) == key(other.headings[b]) and (a, b) not in needed]
    rank, lent = offered[role][0]
    # A part has many steps, so its name cannot say a step's machine or time; but a machine may have a cycle time.
    barred = {column for each in _MEASURES for _, column in found.get(each, [])}
    if role != "part":
        barred |= {column for _, column in found.get("part", [])}
    if role != "time" or not (rank <= 0 or other.meanings[lent].per_piece):
        barred |= {column for own, column in found.get("machine", []) if own < STAND_IN}
    further = [
        (a, b)
        for a in range(min(len(table.headings), _SEARCHED))
        for b in range(min(len(other.headings), _SEARCHED))
        if a not in barred and (a, b) not in needed and b != lent and _refer_alike(table, a, other, b)
    ]
    is_enough = has_steps if role != "part" else any(_numbers_routings(table, a) for a, _ in needed)
    keys = [[*needed, pair] for pair in further[:8]]
    if is_enough:
        keys.insert(0, needed)
    return keys


def _numbers_routings(table: Table, column: int) -> bool:
    return detail_of(table.headings[column])[:2] == ("version", WEAK)


def _refer_alike(table: Table, a: int, other: Table, b: int) -> bool:
    """Whether two columns may hold one key. Any two columns of small numbers overlap, so their headings must agree."""
    if other.meanings[b].role in _MEASURES:
        return False
    is_id = [(t.meanings[c].role, t.meanings[c].rank) == ("text", 2) for t, c in ((table, a), (other, b))]
    headings = ["".join(tokens_of(t.headings[c])) for t, c in ((table, a), (other, b))]
    names = ["".join(tokens_of(t.name)) for t in (table, other)]
    stems = [re.sub(r"(id|no|nr|number|code|key)$", "", heading) for heading in headings]
    agree = (stems[0] == stems[1] and not is_id[0]) or any(
        is_id[side] and len(stems[1 - side]) > 1 and re.search(rf"{stems[1 - side]}(e?s|header|master)?$", names[side])
        for side in (0, 1)
    )
    samples = table.sample(a), other.sample(b)
    if not all(samples) or not (agree or not any(map(mostly_amounts, samples))):
        return False
    ours, theirs = keys_in(table, a), keys_in(other, b)
    return len(ours & theirs) * 2 >= min(len(ours), len(theirs)) and (agree or len(ours & theirs) > 1)


def _codes(table: Table, other: Table, pairs: list[Pair]) -> tuple[Ints, Ints]:
    """A number for each row of both tables, the same where their keys are. Step 0010 is step 10."""
    combined = np.zeros(len(table.body) + len(other.body), np.int64)
    for pair in pairs:
        known: dict[str, int] = {}
        numbers = []
        for side, column in zip((table, other), pair, strict=True):
            codes, inverse = np.unique(side.body[:, column], return_inverse=True)
            texts = [key(text) for text in side.grid.cells(codes)]
            if table.meanings[pair[0]].role != "part":
                texts = [text.lstrip("0") or text[-1:] for text in texts]
            numbers.append(np.array([known.setdefault(text, len(known)) for text in texts], np.int64)[inverse])
        combined = np.unique(combined * len(known) + np.concatenate(numbers), return_inverse=True)[1]
    own, theirs = np.split(combined, [len(table.body)])
    return np.where(table.body[:, [a for a, _ in pairs]].any(axis=1), own, -1), theirs


def _is_key(table: Table, role: str, pairs: list[Pair], own: Ints, theirs: Ints) -> bool:
    """Most rows must match, and one side must have each key once; but several parts may share a routing."""
    matched = np.isin(own, theirs)
    if matched.mean() < 0.5 and np.isin(theirs, own).mean() < 0.9:
        return False
    shared = role == "part" and any(_numbers_routings(table, a) for a, _ in pairs)
    once = [len(np.unique(codes)) == len(codes) for codes in (theirs[np.isin(theirs, own)], own[matched])]
    return shared or once[0] or (once[1] and role == "machine")


def _matching_rows(table: Table, own: Ints, theirs: Ints) -> tuple[Ints, Ints]:
    """Each row of the first table with each of its matches, or with -1 for none."""
    unmatched = np.setdiff1d(own, theirs)
    keys = np.concatenate([theirs, unmatched]) + 1
    rows = np.concatenate([np.arange(len(theirs)), np.full(len(unmatched), -1)])[np.argsort(keys, kind="stable")]
    sizes = np.bincount(keys)
    limits.check_extent(table.grid.place, int(sizes[own + 1].sum()), len(table.headings))
    return np.repeat(np.arange(len(own)), sizes[own + 1]), rows[runs(starts_of(sizes), own + 1)]


def _append(table: Table, other: Table, columns: list[int], own_rows: Ints, rows: Ints) -> None:
    table.repeat(own_rows)
    codes, inverse = np.unique(np.where(rows[:, None] >= 0, other.body[:, columns][rows], 0), return_inverse=True)
    added = table.grid.add(other.grid.cells(codes))
    pairs = zip(added.tolist(), codes.tolist(), strict=True)
    table.grid.exact.update({new: other.grid.exact[old] for new, old in pairs if old in other.grid.exact})
    table.joined.append(Joined(other, len(table.headings), columns, rows))
    table.body = np.hstack([table.body, added[inverse.reshape(len(rows), -1)]])
    table.headings = table.headings + [other.headings[column] for column in columns]
    table.meanings = table.meanings + [other.meanings[column] for column in columns]
    taken = set(table.columns)
    names = [other.columns[column] for column in columns]
    table.columns = table.columns + [f"{name} ({other.label})" if name in taken else name for name in names]
    own, theirs = table.options, other.options
    table.options = replace(
        own,
        time_unit=own.time_unit or theirs.time_unit,
        setup_unit=own.setup_unit or theirs.setup_unit,
        decimal=own.decimal or theirs.decimal,
    )
