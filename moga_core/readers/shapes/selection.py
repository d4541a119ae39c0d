"""The rows of a routing that count: those of its active version, and perhaps not the subcontracted ones."""

import re

import numpy as np

from moga_core.arrays import Bools, Ints
from moga_core.readers.shapes.facts import Facts
from moga_core.readers.tables.table import Table, key, quoted, some
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.details import WEAK, detail_of
from moga_core.readers.values.marks import says_yes

_OFF, _UNRELEASED, _UNMARKED, _ACTIVE = range(4)
_DATE = re.compile(r"\d+([-./])\d+\1\d+.*|(19|20|99)\d{6}")


def keep_one_version(table: Table) -> None:
    """Of a part's several routings keep the active one, or the one that the user picks."""
    marks, versions = table.all_of("active"), table.all_of("version")
    if not (marks or versions) or not len(table.body):
        return
    column = table.all_of("part")[0]
    # What is said of a whole routing may stand in its first row alone, as its part does.
    head = np.maximum.accumulate(np.where(table.body[:, column] != 0, np.arange(len(table.body)), 0))
    cells = table.body[:, [*marks, *versions]]
    cells = np.where(cells != 0, cells, cells[head])
    parts, part = table.names(column, "part")
    part = part[head] + 1
    version, group = _versions(table, versions, cells[:, len(marks) :], part)
    kept = np.ones(len(part), bool)
    for at, mark in enumerate(marks):
        standing = _standing(table, mark, cells[:, at])
        kept &= (standing > _OFF) | (_best(part, standing, kept) == _OFF)
        owner = np.unique(group * (version.max() + 1) + version, return_inverse=True)[1]
        standing = _best(owner, standing, kept)
        kept &= standing == _best(group, standing, kept)
    why = f"the routings that {some([table.columns[mark] for mark in marks])} shows are not in use"
    last, first = _best(group, version, kept), -_best(group, -version, kept)
    table.drop(~kept, why)
    if (several := kept & (first < last)).any():
        names = some([parts[j - 1] for j in np.unique(part[several]).tolist()])
        columns = some([table.columns[column] for column in versions])
        answer = table.ask("version", f"{columns} shows several versions of the routing of {names}. Which one counts?")
        if answer in ("first", "last"):
            table.drop((version != (first if answer == "first" else last))[kept], "the other versions of a routing")


def drop_inactive_machines(table: Table) -> None:
    for column in table.all_of("active"):
        table.drop(_standing(table, column, table.body[:, column]) == _OFF, "machines that are not in use")


def _best(owner: Ints, values: Ints, kept: Bools) -> Ints:
    """For each row, the highest value among the kept rows of its owner."""
    best = np.full(owner.max() + 1, values.min())
    np.maximum.at(best, owner[kept], values[kept])
    return best[owner]


def _versions(table: Table, columns: list[int], cells: np.ndarray, part: Ints) -> tuple[Ints, Ints]:
    """Each row's version, as a number that sorts, and the group of rows of which one version is to stay."""
    if not columns:
        return np.zeros(len(part), np.int64), part
    distinct, inverse = np.unique(cells, axis=0, return_inverse=True)
    texts = [table.grid.cells(row) for row in distinct]
    order = sorted(range(len(texts)), key=lambda at: [_sortable(text) for text in texts[at]])
    version = np.argsort(order)[inverse.ravel()]
    is_dated = all(_DATE.fullmatch(text) for row in texts for text in row if text)
    step = table.column("step")
    if step is None and (not is_dated or (step := table.column("machine")) is None):
        # Under 'Route' may be the numbers of the steps.
        is_weak = all(detail_of(table.headings[column]).rank == WEAK for column in columns)
        if is_weak and len(np.unique(np.column_stack([part, version]), axis=0)) == len(part):
            return np.zeros_like(version), part
        return version, part
    steps = np.unique(part * len(table.grid.texts) + table.body[:, step], return_inverse=True)[1]
    if is_dated:
        return version, steps
    # Where no step comes twice, the column is each step's own revision.
    everything = np.ones(len(part), bool)
    twice = _best(steps, version, everything) > version
    return version * np.isin(part, part[twice]), part


def _sortable(text: str) -> list[tuple[int, str]]:
    """V2 before V10, and dates by their years."""
    pieces = re.findall(r"\d{1,18}|[^\W\d]+", text.casefold())
    if found := re.match(r"\d\d?([-./])\d\d?\1\d{4}", text):
        pieces[:3] = [pieces[2], *(pieces[:2] if found[1] == "/" else pieces[1::-1])]
    return [(int(piece), "") if piece.isdecimal() else (len(piece), piece) for piece in pieces]


def _standing(table: Table, column: int, codes: np.ndarray) -> Ints:
    heading = key(table.headings[column])
    is_end, is_status = re.search(r"(to|until|bis)$", heading), re.search("stat(us|e)", heading)

    def standing(text: str) -> int:
        if is_end:
            return _ACTIVE if not text or re.search(r"2099|2100|9999", text) else _UNMARKED
        if re.search(words.DELETED, heading):
            return _OFF if says_yes(text) else _ACTIVE
        said = None if is_status and text.isdecimal() else says_yes(text)
        if said or re.fullmatch(words.ACTIVE, key(text)):
            return _ACTIVE
        if (said is False and text != "-") or re.fullmatch(words.INACTIVE, key(text)):
            return _OFF
        return _UNRELEASED if re.fullmatch(words.UNRELEASED, key(text)) else _UNMARKED

    distinct, inverse = np.unique(codes, return_inverse=True)
    return np.array([standing(text) for text in table.grid.cells(distinct)], np.int64)[inverse]


def is_subcontractor(name: str) -> bool:
    return bool(re.search(words.SUBCONTRACTOR, name[:80].casefold()))


def leave_out_subcontracted(table: Table, facts: Facts) -> None:
    """Offer to do without the steps that a column, or their machine's name, marks as done elsewhere."""
    if table.verbatim:
        return
    grid, machine = table.grid, table.all_of("machine")[0]
    outside = grid.where(table.body[:, machine], is_subcontractor)
    outside |= grid.where(table.body[:, table.all_of("subcontracted")], says_yes).any(axis=1)
    spare = [column for column in range(min(len(table.headings), 40)) if column not in table.roles]
    outside |= grid.where(
        table.body[:, spare], lambda text: len(text) < 30 and re.fullmatch(words.SUBCONTRACTED, text.casefold())
    ).any(axis=1)
    names = [name for name in grid.cells(np.unique(table.body[outside, machine])) if name]
    if names and leaves_out(table, facts, names):
        # The row stays, as it may be the one that names the part or gives its volume.
        own = ("machine", "time", "rate", "setup", "step", "available", "cell", "alternative")
        table.body[np.flatnonzero(outside)[:, None], [c for role in own for c in table.all_of(role)]] = 0
    elif (time := table.column("time")) is not None and table.body[:, time].any():
        untimed = outside & (table.body[:, machine] != 0) & (table.body[:, time] == 0)
        if untimed.any():
            table.notes.append(f"A subcontracted step with no time takes none: {table.rows_named(untimed)}.")
            table.body[untimed, time] = grid.add(["0"])[0]


def leaves_out(table: Table, facts: Facts, names: list[str]) -> bool:
    """Whether the user does without the subcontracted steps, which are on these machines."""
    question = f"Steps on {some(names)} seem to be subcontracted. Do they count?"
    if table.ask("subcontracted", question, "keep") == "keep":
        table.notes.append(
            f"Steps such as those on {quoted(names[0])} seem to be subcontracted. They count like any other, "
            "unless you leave them out."
        )
        return False
    table.notes.append(f"The subcontracted steps on {some(names)} were left out.")
    facts.subcontractors.update(map(key, names))
    return True
