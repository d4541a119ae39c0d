"""How well a column's values fit a role, as a score from 0 to 1.

A heading only proposes roles. The less sure it is, the more the values have to show.
"""

import re
from collections.abc import Callable

import numpy as np

from moga_core.arrays import Floats
from moga_core.readers.formats.cells import SHEET_ERROR
from moga_core.readers.tables.table import Table, key
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.dates import has_date
from moga_core.readers.values.headings import LOOSE, is_total, says_total, unit_of
from moga_core.readers.values.languages import translated
from moga_core.readers.values.numbers import is_amount, is_blank, mostly_amounts, written
from moga_core.readers.values.timestamps import MINUTES_A_DAY, stamps_in

# The least score with which a column takes a role. A clear heading has it whatever its values, so that a bad cell is
# an error with its place, and not a reason to pass over the column.
ENOUGH = 0.5
ARROW = r"\s*(?:[-=]*>+|[→⇒➔➜▶►»⟶＞])\s*"
_ROWS, _FEW_ROWS = 5000, 200  # Those whose cells are compared, and those whose numbers are.
_STEP_NUMBER = re.compile(r"(op|oper|ag|step|s|#)?\W*\d[\d.,]*\w?", re.I)


def fit(table: Table, column: int, role: str, rank: int) -> float:
    """`rank` is how sure the heading is of that role."""
    if role not in _FITS:
        return 1
    return float(_FITS[role](table, column, rank))


def share(cells: list[str], test: Callable[[str], object]) -> float:
    return sum(bool(test(cell)) for cell in cells) / max(len(cells), 1)


def has_arrows(cells: list[str]) -> bool:
    """Whether cells are routes; some may have one step."""
    return share(cells, re.compile(rf"\w\)?{ARROW}[^\W\d]|\d{ARROW}\d").search) >= 1 / 3


def one_row_each(table: Table) -> bool:
    parts = part_codes(table)
    return len(np.unique(parts)) > 0.9 * len(parts)


def part_codes(table: Table) -> np.ndarray:
    return table.body[:, next(iter(_headed(table, "part")), 0)]


def _headed(table: Table, *roles: str) -> list[int]:
    return [column for column, meaning in enumerate(table.meanings) if meaning.role in roles]


def _name(table: Table, column: int, rank: int) -> float:
    """'Machine load' and 'Part unit' are no names."""
    cells = table.sample(column)
    if rank < LOOSE:
        return ENOUGH
    return not mostly_amounts(cells) and share(cells, lambda cell: len(cell) > 1 and unit_of(cell)) < 1


def _step(table: Table, column: int, rank: int) -> float:
    cells = table.sample(column)
    if table.meanings[column].role == "step":
        return any(re.search(r"\d", cell) for cell in cells)
    others = {cell for cell in cells if not _STEP_NUMBER.fullmatch(cell)}
    return len(others) < len(set(cells)) and all(is_total(cell) or says_total(cell) for cell in others)


def _route(table: Table, column: int, rank: int) -> float:
    """An arrow may be part of a machine's name, as in 'Oven->cool'. So the rest of the table is weighed too."""
    cells, role = table.sample(column), table.meanings[column].role
    is_plural = role in ("step", "route") or table.headings[column].casefold().endswith(("s", "en"))
    if not has_arrows(cells):
        lists = [cell for cell in cells if re.search(r"\w\s*[,;|/–-]\s*\w", cell)]
        is_listed = len(lists) * 2 >= len(cells) and not all(map(is_amount, lists))
        return is_plural and is_listed and one_row_each(table)
    if role == "route":
        return 1
    names = [name for cell in set(cells) for name in set(re.split(ARROW, cell))]
    steps = [other for other in _headed(table, "step", "operation") if other != column and table.sample(other)]
    times = [other for other in _headed(table, "time") if table.meanings[other].sure]
    signs = [
        is_plural or all(re.search(ARROW, cell) for cell in cells),
        len(set(names)) < len(names),
        one_row_each(table),
        not any(_step(table, other, 0) for other in steps),
        not any(mostly_amounts(table.sample(other)) for other in times),
    ]
    return sum(signs) > len(signs) / 2


def _amount(table: Table, column: int) -> bool:
    """A spreadsheet's error stands where a number was meant to."""
    codes = table.body[:_ROWS, column]
    cells = table.sample(column)
    if any(is_amount(cell) or SHEET_ERROR.fullmatch(cell) for cell in cells):
        return True
    return any(code in table.grid.exact for code in np.unique(codes).tolist())


def _time(table: Table, column: int, rank: int) -> float:
    meaning = table.meanings[column]
    if rank < LOOSE:
        return ENOUGH
    if meaning.unit:
        return _amount(table, column)
    values = {written(cell)[:2] for cell in table.sample(column) if is_amount(cell)}
    if values and values <= {(0, 0), (1, 1)}:
        return 0
    if values and not meaning.per_piece and (spans := _spans(table)) is not None:
        return _agreement(_numbers(table, column), spans)
    return _amount(table, column)


def _numbers(table: Table, column: int) -> Floats:
    """Those of the first rows, roughly: NaN for a text, and the smaller of two readings."""
    return np.array([np.fmin(*written(cell)[:2]) for cell in table.grid.cells(table.body[:_FEW_ROWS, column])])


def _spans(table: Table) -> Floats | None:
    """The minutes from start to end in the first rows, not counting whole days; None if no times of day show them."""
    clocks = []
    for side in ("start", "end"):
        columns = sorted(_headed(table, side), key=lambda column: table.meanings[column].rank)
        stamps = [stamps_in(table.grid.cells(table.body[:_FEW_ROWS, column])).clock for column in columns]
        clocks += [clock for clock in stamps if (clock > 0).any()][:1]
    if len(clocks) < 2:
        return None
    return np.asarray((clocks[1] - clocks[0]) % MINUTES_A_DAY)


def _agreement(durations: Floats, spans: Floats) -> float:
    """The share of reports whose duration, in one unit or another, takes up much of the time from start to end."""
    known = (durations > 0) & (spans > 0)
    if not known.any():
        return 1
    if len(set(durations[known])) == 1 < len(set(spans[known])):
        return 0
    ratios = durations[known] / spans[known]
    return max(float(((ratios * unit > 0.25) & (ratios * unit < 1.1)).mean()) for unit in (1 / 60, 1, 60))


def _volume(table: Table, column: int, rank: int) -> float:
    """Beside operations a part has one volume, though a log has a quantity for each report."""
    if rank < LOOSE:
        return ENOUGH
    if not _amount(table, column) or re.search(words.COMPONENT, key(translated(table.headings[column]))):
        return 0
    if not _headed(table, "machine") or _headed(table, "order", "order_or_step", "start", "end"):
        return 1
    return one_value_each(table, column, "part")


def _available(table: Table, column: int, rank: int) -> float:
    """A machine has one available time, and it is not what the parts need."""
    heading, cells = key(translated(table.headings[column])), table.sample(column)
    if not table.meanings[column].unit and _is_share_or_jobs(heading, cells):
        return 0
    if rank == 0:
        return ENOUGH
    if (rank >= LOOSE and not _amount(table, column)) or _is_load(table, column):
        return 0
    if not _headed(table, "part"):
        return 1
    return one_value_each(table, column, "machine")


def _is_share_or_jobs(heading: str, cells: list[str]) -> bool:
    """An availability of 85%, or the capacity of Odoo and ERPNext: the jobs that a work centre takes at once."""
    pattern = ".*%"
    if re.fullmatch(r"((production|default|job).)?capacity|kapazität", heading):
        pattern = r"\d([.,]0+)?"
    elif re.search("availability|verfügbarkeit", heading):
        pattern = r".*%|0([.,]\d+)?|1([.,]0+)?"
    return all(re.fullmatch(pattern, cell) for cell in cells)


def _is_load(table: Table, column: int) -> bool:
    """Whether it varies as the time multiplied by the volume does, in whatever unit."""
    own = _numbers(table, column)
    for time in _headed(table, "time", "time_unit")[:3]:
        for volume in _headed(table, "volume")[:3]:
            loads = _numbers(table, time) * _numbers(table, volume)
            rows = (loads > 0) & (own > 0)
            ratios = own[rows] / loads[rows]
            if len(set(own[rows])) > 1 and np.allclose(ratios, ratios[0], rtol=0.02):
                return True
    return False


def one_value_each(table: Table, column: int, *owners: str) -> float:
    """Of the `owners` with several rows, the share whose rows agree; by the column that names them best."""
    shares = []
    for names in _headed(table, *owners):
        rows = table.body[:_ROWS, [names, column]]
        rows = rows[(rows[:, 0] != 0) & table.grid.where(rows[:, 1], lambda cell: not is_blank(cell))]
        sizes = np.unique(rows[:, 0], return_counts=True)[1]
        values = np.unique(np.unique(rows, axis=0)[:, 0], return_counts=True)[1]
        shares.append(1 - (values > 1).sum() / max((sizes > 1).sum(), 1))
    return max(shares, default=1)


def _stamp(table: Table, column: int, rank: int) -> float:
    cells = [cell for cell in table.sample(column) if not is_blank(cell)]
    if table.meanings[column].role == "time":
        return share(cells, lambda cell: has_date(cell) and not is_amount(cell)) == 1
    return share(cells, lambda cell: has_date(cell) or re.search(r"\d[-./:]\d|\d{8}", cell))


def _unit(table: Table, column: int, rank: int) -> float:
    cells = table.sample(column)
    return not mostly_amounts(cells) and (rank == 0 or all(map(unit_of, cells)))


def _cell(table: Table, column: int, rank: int) -> float:
    """One location for everything is the plant's."""
    cells = table.sample(column)
    return rank < 2 or len(set(cells)) > 1 or len(cells) == 1


_FITS: dict[str, Callable[[Table, int, int], float]] = {
    "part": _name,
    "machine": _name,
    "step": _step,
    "route": _route,
    "time": _time,
    "volume": _volume,
    "available": _available,
    "setup": lambda table, column, _: _amount(table, column),
    "batch": lambda table, column, _: _amount(table, column),
    "start": _stamp,
    "end": _stamp,
    "time_unit": _unit,
    "setup_unit": _unit,
    "cell": _cell,
}
