"""Other machines that can do a step: listed in its cell, named in a column, or given a marked row."""

import re
from collections import Counter

import numpy as np

from moga_core.arrays import Bools, Floats, Ints
from moga_core.readers import limits
from moga_core.readers.recognition.fit import one_row_each
from moga_core.readers.tables.table import Table, key, quoted, some
from moga_core.readers.values.marks import says_yes
from moga_core.readers.values.numbers import is_amount, is_blank, written

_PRIMARY = r"prim(ary|\.)?|preferred|main|default|standard|haupt\w*|주|主"
_OTHER = r"alt\b.*|alternat\w+( ?\d+)?|secondary|backup|substitute|ausweich\w*|대체|代替|替代"


def choices_in(cell: str) -> list[str]:
    """The machines of 'M1|M2', 'M1 or M2' and '[1 2]'; a name that lists none is its own only choice."""
    if listed := re.fullmatch(r"[\[{]([^\[\]{}]+)[\]}]", cell):
        inside = listed[1].strip()
        if re.search(r"[,;|]", inside):
            names = re.split(r"[,;|]", inside)
        elif all(re.fullmatch(r"\S*\d", name) for name in inside.split()):
            names = inside.split()
        else:
            names = [cell]
        names = [name.strip(" '\"") for name in names]
    else:
        names = [name.strip() for name in re.split(r"\|| (?:or|oder|또는) ", cell)]
    return [name for name in names if name] or [cell]


def unfold_choices(table: Table) -> Bools:
    """Give each further machine of a step a row under the step's own, and return which rows those are."""
    grid, machine = table.grid, table.all_of("machine")[0]
    if not table.verbatim:
        _mark_lists(table, machine)
    named = [column for column in table.all_of("alternative") if _names_machines(table, column)]
    several = grid.where(table.body[:, machine], lambda text: choices_in(text) != [text])
    several |= grid.where(table.body[:, named], lambda text: not is_blank(text)).any(axis=1)
    if table.verbatim or not several.any():
        return np.zeros(len(table.body), bool)
    time, other_times = table.column("time"), table.all_of("alternative_time")
    sizes, names, times = np.ones(len(several), np.int64), [], []
    for row in np.flatnonzero(several).tolist():
        own = choices_in(table.text(row, machine))
        given = [""] if time is None else choices_in(re.sub("[;/]", "|", table.text(row, time)))
        # A list of the wrong length stays in its cell, and is refused as no number.
        given = given if len(given) == len(own) else [""] * len(own)
        for at, column in enumerate(named):
            further = [
                name.strip() for name in re.split("[,;|]", table.text(row, column)) if not is_blank(name.strip())
            ]
            own += further
            given += ["".join(table.text(row, c) for c in other_times[at : at + 1])] * len(further)
        sizes[row] = len(own)
        names += own
        times += given
    limits.check_extent(grid.place, int(sizes.sum()), len(table.headings))
    table.repeat(np.repeat(np.arange(len(sizes)), sizes))
    unfolded = np.repeat(several, sizes)
    table.body[unfolded, machine] = grid.add(names)
    if time is not None:
        codes = grid.add(["" if is_blank(text) else text for text in times])
        table.body[unfolded, time] = np.where(codes != 0, codes, table.body[unfolded, time])
    further_rows = np.ones(len(unfolded), bool)
    further_rows[np.cumsum(sizes) - sizes] = False
    own_facts = [column for role in ("available", "cell", "count") for column in table.all_of(role)]
    table.body[np.flatnonzero(further_rows)[:, None], own_facts] = 0
    table.notes.append("Where a row names several machines, they are alternatives, and the first is the primary.")
    return further_rows


def _mark_lists(table: Table, column: int) -> None:
    """Write 'M1, M2' and 'M1/M2' with a bar, where the other rows show that these are no single names."""
    codes, inverse = np.unique(table.body[:, column], return_inverse=True)
    cells = table.grid.cells(codes)
    lists = [[name.strip() for name in re.split("[,;/]", cell)] for cell in cells]
    if max(map(len, lists), default=0) < 2 or one_row_each(table):
        return
    alone, uses = set(map(key, cells)), Counter(key(name) for names in lists for name in names)
    for at, (cell, names) in enumerate(zip(cells, lists, strict=True)):
        stems = {re.sub(r"\d+$", "#", key(name)) for name in names}
        are_coded = all(stem.endswith("#") and stem != "#" for stem in stems)
        are_alike = are_coded and len(stems) == 1 and any(uses[key(name)] > 1 for name in names)
        are_known = alone >= set(map(key, names)) and (are_coded or "/" not in cell)
        if len(names) > 1 and (are_alike or are_known):
            codes[at] = table.grid.add(["|".join(names)])[0]
    table.body[:, column] = codes[inverse]


def _names_machines(table: Table, column: int) -> bool:
    machines = set(map(key, table.sample(table.all_of("machine")[0])))
    cells = [cell for cell in table.sample(column) if not is_blank(cell)]
    headed = re.search(r"machine|maschine|cent(er|re)|station|resource|wc|설비", table.headings[column], re.I)
    if headed and cells and not {"0", "1"} >= set(cells) and set(map(key, cells)) <= machines:
        return True
    return any(np.isnan(_preference(cell, False)) for cell in cells) and (bool(headed) or key(cells[0]) in machines)


def _preference(text: str, preferred: bool) -> float:
    """Lower is better. `preferred` says that a yes marks the primary machine, not the others."""
    if re.fullmatch(_PRIMARY, text, re.I):
        return 0
    if re.fullmatch(_OTHER, text, re.I):
        return 1
    if is_amount(text) and not preferred:
        return np.nanmin(written(text)[:2])
    said = False if is_blank(text) else says_yes(text)
    return np.nan if said is None else float(said != preferred)


def _marks(table: Table) -> tuple[Floats, Bools]:
    """Each row's preference, and whether it says in so many words that it is an alternative."""
    columns = [c for c in table.all_of("alternative") if not _names_machines(table, c)] + table.all_of("preferred")
    spare = (column for column in range(min(len(table.headings), 40)) if column not in table.roles)
    worded = (
        c
        for c in spare
        if (cells := table.sample(c)) and all(re.fullmatch(f"{_PRIMARY}|{_OTHER}", cell, re.I) for cell in cells)
    )
    if (column := next(iter(columns), None)) is None and (column := next(worded, None)) is None:
        return np.zeros(len(table.body)), np.zeros(len(table.body), bool)
    table.consulted.add(column)
    preferred = table.roles.get(column) == "preferred"
    codes, inverse = np.unique(table.body[:, column], return_inverse=True)
    texts = table.grid.cells(codes)
    ranks = np.nan_to_num([_preference(text, preferred) for text in texts])
    flags = all(text in ("0", "1") or not is_amount(text) for text in texts) and ranks.min() == 0
    flags &= not re.search("prior|rank|우선|优先", table.headings[column], re.I)
    return ranks[inverse], ((ranks > 0) & flags)[inverse]


def primaries(table: Table, rows: Ints, part: Ints, step: Ints | None, unfolded: Bools) -> Ints:
    """For each of some rows, which are in route order, the place among them of its step's primary row.

    `step` numbers each row's step, if the table does, and `unfolded` marks the rows that `unfold_choices` made.
    """
    preference, marked = (values[rows] for values in _marks(table))
    follows = np.zeros(len(rows), bool)
    follows[1:] = part[rows][1:] == part[rows][:-1]
    # A row that a join repeated is one step too.
    number = table.rows[rows] if step is None else step[rows]
    shares = follows & (number == np.roll(number, 1))
    group = np.cumsum(~shares) - 1
    differs = shares & (preference != np.roll(preference, 1))
    joined = shares & (np.isin(group, group[differs | marked]) | unfolded[rows])
    if step is None:
        joined |= follows & marked
    if (unmarked := shares & ~joined).any():
        names = some(table.grid.cells(np.unique(table.body[rows[unmarked], table.all_of("part")[0]]))[-7:])
        question = f"Some rows share a step number (see {names}). Are all of them done, or one?"
        if table.ask("shared_steps", question, "together") == "alternatives":
            joined |= shares
        else:
            table.notes.append(
                f"Some rows share a step number (see {names}). All count; if they are alternatives, say so."
            )
    if not joined.any():
        return np.arange(len(rows))
    group = np.cumsum(~joined) - 1
    best = np.lexsort((preference, group))[np.flatnonzero(~joined)]
    if (joined & ~unfolded[rows]).any() and not table.verbatim:
        row = rows[np.argmax(joined & ~unfolded[rows])]
        table.notes.append(
            f"Rows such as row {table.row_number(row)} ({quoted(table.text(row, table.all_of('machine')[0]))}) are "
            "alternatives for one step, of which the preferred or else the first is the primary."
        )
    return best[group]
