"""Which way up a matrix is."""

import re
from collections.abc import Collection

from moga_core.model.checks import MAX_MACHINES
from moga_core.readers.recognition.candidates import share_matching
from moga_core.readers.recognition.other_tables import Known, share_known
from moga_core.readers.tables.table import Table, some
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.headings import meaning_of

_LEANING = {"machine": 1, "available": 1, "cell": 1, "part": -1, "volume": -1}


def orient(
    table: Table,
    corner: str,
    side: list[str],
    top: list[str],
    facts: tuple[Collection[str], Collection[str]],
    known: Known,
) -> None:
    """Set the orientation, and note the reason unless the table states it.

    `facts` holds the roles among the columns and among the rows. Evidence above zero is for machines in rows.
    """
    if table.options.orientation:
        table.orientation = table.options.orientation
        return
    matches = sum(
        sign * (share_known(side, names) - share_known(top, names))
        for sign, names in ((1, known.machines), (-1, known.parts))
    )
    looks = sum(
        sign * (share_matching(pattern, side) - share_matching(pattern, top))
        for sign, pattern in ((1, words.MACHINE_NAMES), (-1, words.PART_NAMES))
    )
    lines = sum(sign * _LEANING.get(role, 0) for sign, roles in zip((1, -1), facts, strict=True) for role in roles)
    halves = [_LEANING.get(meaning_of(half.strip()).role, 0) for half in re.split(r"[/\\|]| x | vs ", corner)]
    # 'Part' in the corner may head the first column or the first row, so plain names outweigh it.
    labelled = halves[0] if len(halves) == 1 and not (halves[0] * looks < -1.2) else 0
    evidence = (
        (matches if abs(matches) > 0.3 else 0, "as they match those in the other tables"),
        (lines, ""),
        (labelled, ""),
        (looks if abs(looks) > 0.15 else 0, "going by the look of the names"),
        (halves[0], "as the corner names them first"),
        ((len(top) > MAX_MACHINES) - (len(side) > MAX_MACHINES), "as the others are too many"),
    )
    lead = "as they are fewer;" if side and top and len(side) != len(top) else "though"
    fewer = (1 if len(side) <= len(top) else -1, f"{lead} nothing in the table says so")
    leaning, reason = next((item for item in evidence if item[0]), fewer)
    table.orientation = "machine_rows" if leaning > 0 else "part_rows"
    if reason and labelled * leaning <= 0 and lines * leaning <= 0:
        axis, names = ("rows", side) if leaning > 0 else ("columns", top)
        table.notes.append(
            f"The {axis} ({some(names[:2]) or 'unnamed'}, ...) were taken for the machines, {reason}. "
            "If they are the parts, change the orientation."
        )
