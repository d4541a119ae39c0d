"""Tables with a row for each part, and its route in one cell or in a column for each step."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import compress

import numpy as np

from moga_core.readers.formats.grid import grid_of
from moga_core.readers.recognition.fit import ARROW
from moga_core.readers.shapes.alternatives import choices_in
from moga_core.readers.shapes.facts import Facts, Steps
from moga_core.readers.shapes.operations import gather_part_facts
from moga_core.readers.shapes.selection import is_subcontractor, keep_one_version, leaves_out
from moga_core.readers.shapes.step_order import step_ranks
from moga_core.readers.shapes.times import column_of_times
from moga_core.readers.tables.amounts import amounts, time_unit
from moga_core.readers.tables.table import Table, key, quoted, some
from moga_core.readers.tables.tidying import drop_totals
from moga_core.readers.values.numbers import DASHES, is_amount, is_blank
from moga_core.words import count, suggestion

# The first that a cell holds is its separator, so a name may hold the later ones.
_SEPARATORS = (ARROW, r"\s*[;|\n、，]\s*", r"\s*,\s*", r"\s+[-–—/]\s+|\s*[–—]\s*")
# What a spreadsheet makes of a route such as 1-2.
_DATE = re.compile(r"(19|20)\d\d-[01]\d-[0-3]\d( 00:00:00)?")
_WITH_TIME = re.compile(r"(.+?)\s*(?:[(\[]([^()\[\]]+)[)\]]|[:=]\s*(\d.*))")

StepTimes = dict[str, tuple[list[float], str, Table, int]]


def _step_columns(table: Table, role: str) -> list[int]:
    columns = table.all_of(role)
    numbers = [table.meanings[column].step for column in columns]
    if None in numbers or len(set(numbers)) < len(numbers):
        return columns
    return sorted(columns, key=lambda column: table.meanings[column].step or 0)


def _one_part_a_row(table: Table) -> list[str]:
    column = table.all_of("part")[0]
    drop_totals(table, column)
    table.fail_cells(table.body[:, column] == 0, [column], "the part is missing.")
    table.drop(table.body[:, column] == 0)
    parts, part = table.names(column, "part")
    again = np.ones(len(part), bool)
    again[np.unique(part, return_index=True)[1]] = False
    table.fail_cells(again, [column], "the part {} already has a row above.")
    table.drop(again)
    return parts


def read_routes(table: Table, facts: Facts, known: set[str], elsewhere: StepTimes) -> None:
    keep_one_version(table)
    parts, columns = _one_part_a_row(table), _step_columns(table, "route")
    if not table.options.roles and all(table.meanings[column].step is None for column in columns):
        rivals = [c for c in columns[1:] if table.headings[c] and re.search(ARROW, " ".join(table.sample(c)))]
        if rivals:
            table.fail(
                f"{some([table.columns[c] for c in (columns[0], *rivals)])} could each be the route. Choose one."
            )
    routes = [table.grid.cells(row) for row in table.body[:, columns]]
    if len(columns) == 1:
        dated = table.grid.where(table.body[:, columns[0]], lambda text: bool(_DATE.fullmatch(text)))
        table.fail_cells(dated, columns, "the route {} has become a date. Type it again, with > between the steps.")
        split = _splitter(table, [route[0] for route in routes], known)
        routes = [split(route[0]) for route in routes]
    routes = [["" if is_blank(name) else name for name in route] for route in routes]
    if len(columns) > 1 and all(name.isdecimal() for route in routes for name in route if name):
        routes = [["" if name == "0" else name for name in route] for route in routes]
    names = [name for route in routes for name in route if name]
    part = np.repeat(np.arange(len(parts)), [sum(map(bool, route)) for route in routes])
    times, unit = None, ""
    inline = [found for name in names if (found := _WITH_TIME.fullmatch(name)) and is_amount(found[2] or found[3])]
    if inline and len(inline) == len(names):
        names = [found[1] for found in inline]
        times, unit = _numbers(table, [found[2] or found[3] for found in inline], part, columns[0])
        table.notes.append(f"The number in each step, as in {quoted(inline[0][0])}, was taken for its time.")
    elif own := read_step_times(table, parts) if table.all_of("time") else elsewhere:
        times, unit = _matched(table, parts, routes, own)
    elif 2 * len(inline) > len(names) and not any(key(found[0]) in known for found in inline):
        _doubt_partial_times(table, names, part, [found[0] for found in inline])
    if (outside := sorted(filter(is_subcontractor, set(names)))) and leaves_out(table, facts, outside):
        kept = np.array([name not in outside for name in names], bool)
        names, part, times = list(compress(names, kept)), part[kept], None if times is None else times[kept]
    choices = {name: [name] if key(name) in known else choices_in(name) for name in set(names)}
    sizes = np.array([len(choices[name]) for name in names], np.int64)
    if several := next((name for name in names if len(choices[name]) > 1), ""):
        table.notes.append(
            f"The machines of a step such as {quoted(several)} are alternatives; the first is the primary."
        )
    machines, machine = table.distinct([choice for name in names for choice in choices[name]], "machine")
    times = None if times is None else np.repeat(times, sizes)
    steps = Steps(table, parts, machines, np.repeat(part, sizes), machine, times, True, unit)
    facts.steps.append(steps.with_primaries(np.repeat(np.cumsum(sizes) - sizes, sizes)))
    gather_part_facts(table, facts, parts, np.arange(len(parts)))


def _splitter(table: Table, cells: list[str], known: set[str]) -> Callable[[str], list[str]]:
    def plainly(cell: str) -> list[str]:
        separator = next((s for s in _SEPARATORS if re.search(s, cell)), None)
        if separator and key(cell) not in known:
            return [name for name in re.split(separator, cell) if name]
        return [cell]

    seen = {key(name) for steps in map(plainly, cells) if len(steps) > 1 for name in steps}
    sure, names = bool(seen), seen | known
    rest = [cell for cell in cells if len(plainly(cell)) == 1]
    mark = next((m for m in "-/ " if sum(m in cell and key(cell) not in known for cell in rest) * 2 > len(rest)), "-")

    def split(cell: str) -> list[str]:
        if len(plain := plainly(cell)) > 1 or key(cell) in names or cell in DASHES:
            return plain
        pieces = _rejoined([piece.strip() for piece in cell.split(mark) if piece.strip()], mark, names)
        return pieces if not sure or all(key(piece) in names for piece in pieces) else plain

    if not sure and (example := next((cell for cell in cells if len(split(cell)) > 1), None)):
        split_at = quoted(mark) if mark.strip() else "spaces"
        table.notes.append(
            f"Routes were split at {split_at}: {quoted(example)} is "
            f"{' > '.join(split(example))}. If that breaks a name, write > between the steps."
        )
    return split


def _rejoined(pieces: list[str], mark: str, known: set[str]) -> list[str]:
    """Mend the names that hold the separator: known ones, and those such as CNC-1."""
    names: list[str] = []
    at = 0
    while at < len(pieces):
        size = next((n for n in (4, 3, 2, 1) if key(mark.join(pieces[at : at + n])) in known), 0)
        if not size and names and pieces[at].isdecimal() and not names[-1][-1].isdecimal():
            names[-1] += mark + pieces[at]
        else:
            names.append(mark.join(pieces[at : at + max(size, 1)]))
        at += max(size, 1)
    return names


def _numbers(table: Table, texts: list[str], rows: np.ndarray, column: int) -> tuple[np.ndarray, str]:
    """Times that share cells, read as a column of their own that keeps each one's row."""
    grid = grid_of([[""] * column + [text] for text in texts], table.grid.file, table.grid.sheet)
    grid = replace(table.grid, codes=grid.codes, texts=grid.texts, exact={})
    view = replace(table, grid=grid, body=grid.codes, rows=table.rows[rows], roles={column: "time"})
    values, unit = amounts(view, [column], "time", time_unit(table, "time", column))
    table.units["time"] = unit
    return np.nan_to_num(values[:, 0]), unit


def _doubt_partial_times(table: Table, names: list[str], part: np.ndarray, timed: list[str]) -> None:
    """Most steps have a number. Single digits may only tell like machines apart, as in 'Lathe (2)'."""
    bare = next(at for at, name in enumerate(names) if at == len(timed) or name != timed[at])
    lacks = f"{quoted(names[bare])} has no time, unlike {quoted(timed[0])}"
    if all(re.search(r"[(\[:=]\s*\d[)\]]?$", name) for name in timed):
        table.notes.append(f"{lacks}, so the numbers were taken for parts of the machines' names.")
    else:
        table.fail(f"{lacks}. Give it one; or, if the numbers belong to the names, add a list of machines.", part[bare])


def read_step_times(table: Table, parts: list[str] | None = None) -> StepTimes:
    """Each part's times, step by step; NaN where a step's column is empty."""
    columns = _step_columns(table, "time")
    if (step := table.column("step")) is not None:
        names, part = table.names(table.all_of("part")[0], "part")
        table.fail_cells(part < 0, table.all_of("part"), "the part is missing.")
        times, unit = column_of_times(table, "time")
        found: StepTimes = {}
        for row in np.argsort(step_ranks(table, step, part >= 0), kind="stable").tolist():
            if times is not None and part[row] >= 0:
                found.setdefault(key(names[part[row]]), ([], unit, table, row))[0].append(times[row])
        return found
    parts = _one_part_a_row(table) if parts is None else parts
    if len(columns) > 1 or table.meanings[columns[0]].step is not None:
        if len({table.meanings[column].unit for column in columns} - {""}) > 1:
            table.fail("the columns of times have different units. Give them all one.")
        stated = max(table.meanings[column].unit for column in columns)
        values, unit = amounts(table, columns, "time", time_unit(table, "time", None, stated))
        table.units["time"], rows = unit, values.tolist()
    else:
        cells = table.grid.cells(table.body[:, columns[0]])
        marks = (*_SEPARATORS[:2], r",\s+", r"\s*[-/]\s*", r"\s+(?=\d)", ",")
        mark = next((m for m in marks if any(re.search(m, cell) for cell in cells)), ",")
        texts = [[text for text in re.split(mark, cell) if text] for cell in cells]
        if not any(texts):
            return {}
        owner = np.repeat(np.arange(len(parts)), [len(row) for row in texts])
        flat, unit = _numbers(table, [text for row in texts for text in row], owner, columns[0])
        rows = [row.tolist() for row in np.split(flat, np.cumsum([len(row) for row in texts])[:-1])]
    return {key(name): (row, unit, table, at) for at, (name, row) in enumerate(zip(parts, rows, strict=True))}


def _matched(table: Table, parts: list[str], routes: list[list[str]], times: StepTimes) -> tuple[np.ndarray, str]:
    flat: list[float] = []
    units = {unit for _, unit, _, _ in times.values()}
    if len(units) > 1:
        table.fail("the tables of step times have different units. Give them all one.")
    for row, (part, route) in enumerate(zip(parts, routes, strict=True)):
        steps = [at for at, name in enumerate(route) if name]
        given, _, source, source_row = times.get(key(part), ([], "", table, row))
        filled = [at for at, time in enumerate(given) if time == time and (time or at in steps)]
        if len(filled) == len(steps):
            flat += [given[at] for at in filled]
            continue
        flat += [0.0] * len(steps)
        if len(source.problems) < 8 and key(part) in times:
            source.fail(f"{quoted(part)} has {count(len(steps), 'step')} but {count(len(filled), 'time')}.", source_row)
        elif len(source.problems) < 8:
            spare = list(set(times) - set(map(key, parts)))
            table.fail(f"{quoted(part)} has no times.{suggestion(part, sorted(spare)[:2000])}", row)
    return np.array(flat, float), min(units)
