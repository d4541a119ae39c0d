"""Whether a block of numbers is a matrix of machines and parts. Any table of figures has the form of one."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from moga_core.readers.formats.grid import Codes
from moga_core.readers.recognition.candidates import share_matching
from moga_core.readers.recognition.other_tables import Known, share_known
from moga_core.readers.tables.table import Table, key, some
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.details import is_measure
from moga_core.readers.values.headings import meaning_of, period_of_label
from moga_core.readers.values.marks import NO, YES, says_yes
from moga_core.readers.values.numbers import DASHES, is_amount, written

_WORDS_FOR_YES = {"y", "yes", "ja", "true", "wahr"}
_ENDS, _SAMPLE = 20, 2000  # Lines at each end that may be odd, and cells of each that are looked at.


def doubt(table: Table, machines: list[str], parts: list[str], cells: Codes, known: Known, lines: list[str]) -> str:
    """Why this is no matrix, or nothing. `lines` are the headings of the rows and columns that were set aside."""
    for names in (machines[:200], parts[:200]):
        if (dates := [name for name in names if period_of_label(name)]) and len(dates) > 0.8 * len(names):
            return f"{some(dates[:2])} are dates or periods, not machines or parts"
    for names in (machines, parts):
        if len(names) - len(set(names)) >= max(2, 0.3 * len(names)) and all(names):
            return "its names repeat, as in a list with a row for each operation"
    measures = [line for line in lines if is_measure(line)]
    if not cells.size:
        return f"it has figures such as {some(measures[:3])}, and no times of parts" if measures else ""
    if known.routed and not _belongs(machines, parts, known):
        return "its names do not match those of the operations"
    corner = {meaning_of(half.strip()).role for half in re.split(r"[/\\|]| x | vs ", table.headings[0])}
    corner |= {meaning.role for meaning in table.meanings[1:3] if meaning.sure}
    is_visit = table.grid.where(cells, lambda text: text.casefold() not in NO and 0 not in written(text)[:2])
    gaps = 1 - float(is_visit.mean())
    are_machines = _are_names(machines, words.MACHINE_NAMES, known.machines)
    are_parts = _are_names(parts, words.PART_NAMES, known.parts)
    is_turned = corner >= {"machine"} and not are_machines and share_matching(words.MACHINE_NAMES, parts) > 0.8
    # A part visits few of the machines, so gaps are the mark of a matrix.
    signs = [
        "machine" in corner or are_machines,
        "part" in corner or are_parts,
        gaps >= 0.1,
        gaps >= 0.25,
        not table.grid.where(cells[is_visit], lambda text: says_yes(text) is None).any(),
        bool(table.units.get("time")) and not table.problems,
        any(meaning_of(line).role in ("volume", "available") for line in lines),
    ]
    unsure, kind = (parts, "parts") if signs[0] and not is_turned else (machines, "machines")
    names = [name for name in unsure[:3] if name]
    what = f"{some(names)} is a {kind[:-1]}" if len(names) == 1 else f"{some(names) or 'its lines'} are {kind}"
    among_measures = not all(signs[:2]) and len(measures) >= max(2, len(unsure))
    is_weak = sum(signs) - (bool(measures) and gaps < 0.25 and not (are_machines and are_parts)) < 2
    if is_weak or among_measures or is_turned or (known.routed and not signs[1]):
        return f"nothing shows that {what}"
    if sum(signs) - sum(signs[2:4]) < 2:
        if not (signs[0] or signs[1]) and (measures or _differ_in_scale(table, cells)):
            return f"nothing shows that {what}"
        table.notes.append(f"Only the gaps among its numbers show that {what}. If they are not, skip the table.")
    return ""


def odd_lines(table: Table, names: list[str], cells: Codes) -> list[int]:
    """The lines of a matrix that are filled in unlike the others, as a column of True and False is among times.

    `cells` has a row for each of the `names`. Two signs make a line odd, and a name of the usual kind cancels one.
    """
    if len(names) < 3 or cells.shape[1] < 2:
        return []
    ends = sorted({*range(len(names))[:_ENDS], *range(len(names))[-_ENDS:]})
    manners = {at: _manner(table.grid.cells(np.unique(cells[at, :_SAMPLE]))) for at in ends}
    stems = Counter(re.sub(r"\d+", "", names[at]) for at in ends)
    odd = []
    for at, own in manners.items():
        others = [manner for other, manner in manners.items() if other != at and manner.visit]
        name = key(names[at]).replace("_", " ")
        score = 0
        if len(others) > 1 and own.visit:
            score += sum(own.visits_as(other) for other in others) * 3 < len(others)
            score += sum(own.gap == other.gap for other in others) * 3 < len(others)
        if own.visit not in ("small", "large") and re.search(words.FLAG, name):
            score += 2
        if stems[re.sub(r"\d+", "", names[at])] > 1 or re.search(f"{words.MACHINE_NAMES}|{words.PART_NAMES}", name):
            score -= 1
        if score >= 2 and key(names[at]) not in map(key, table.options.roles):
            odd.append(at)
    return odd


class _Manner(NamedTuple):
    """How a line writes a visit, and how it writes that there is none. Each is "" if it has no such cell."""

    visit: str
    gap: str

    def visits_as(self, other: "_Manner") -> bool:
        """Times and step numbers may be ones by chance, so only large numbers stand out, and only among ones."""
        if {self.visit, other.visit} <= {"ones", "small", "large"}:
            return (self.visit, other.visit) != ("large", "ones")
        return self.visit == other.visit


def _manner(texts: list[str]) -> _Manner:
    cells = {text.casefold() for text in texts}
    numbers = {float(np.fmin(*written(cell)[:2])) for cell in cells if is_amount(cell)}
    gap = visit = ""
    if cells & {"", *DASHES}:
        gap = "empty"
    elif cells & NO:
        gap = "no"
    elif 0 in numbers:
        gap = "zero"
    if numbers - {0, 1}:
        visit = "large" if max(numbers) >= 10 else "small"
    elif 1 in numbers:
        visit = "ones"
    elif cells & YES:
        visit = "yes" if cells & _WORDS_FOR_YES else "marks"
    return _Manner(visit, gap)


def _differ_in_scale(table: Table, cells: Codes) -> bool:
    """The times of one matrix are of a size, unlike a column of salaries and one of children."""
    sizes = []
    for column in cells[:200, :_ENDS].T:
        values = [np.fmin(*written(text)[:2]) for text in table.grid.cells(column)]
        if visits := [value for value in values if value > 0]:
            sizes.append(float(np.median(visits)))
    return max(sizes, default=0) > 200 * min(sizes, default=0)


def _are_names(names: list[str], pattern: str, known: set[str]) -> bool:
    """Known from other tables, of the usual kind, or codes such as A, B, C and 4711."""
    coded = share_matching(r"^\w?$|^\D{0,12}\d[\w./-]*$", names) > 0.8
    return coded or share_known(names[:200], known) > 0.3 or share_matching(pattern, names) >= 0.3


def _belongs(machines: list[str], parts: list[str], known: Known) -> bool:
    """Beside other tables, figures for known parts must be on known machines."""
    if share_known(parts, known.machines) > 0.5 > share_known(parts, known.parts):
        return False
    return share_known(machines, known.machines) > 0.3 or not (
        share_known(parts, known.parts) or share_known(machines, known.parts)
    )
