"""What a table lacks to be read, in words that say what to do."""

from moga_core.readers.recognition.candidates import Candidates
from moga_core.readers.recognition.shape import is_bill_of_materials
from moga_core.readers.tables.table import Table, quoted
from moga_core.readers.values.headings import LOOSE

_NEEDS = {
    "operations": ("part", "machine"),
    "log": ("part", "machine"),
    "routes": ("part", "route"),
    "step_times": ("part", "time"),
    "parts": ("part",),
    "machines": ("machine",),
}


def check_needs(table: Table, found: Candidates) -> bool:
    taken = {column for columns in found.values() for _, column in columns}
    if table.shape in ("routes", "step_times", "parts") and not found.get("part") and 0 not in taken:
        found["part"] = [(LOOSE, 0)]
    missing = [role for role in _NEEDS.get(table.shape, ()) if not found.get(role)]
    for role in missing:
        table.fail(f"no column was found for the {role}. Choose which one it is.")
    return not missing


def why_unread(table: Table, found: Candidates) -> str:
    if not len(table.body):
        return "there are no rows of data" + (" under the header." if table.header is not None else ".")
    if table.refusal:
        return table.refusal
    if table.doubt:
        return (
            f"it is not clear what this table holds: {table.doubt}. If it is a matrix of machines and parts, "
            "choose that shape; or else choose which columns are the part and the machine, or skip it."
        )
    if is_bill_of_materials(table, found):
        return (
            "it seems to hold quantities per assembly or in stock, which are no volumes. If they are, choose its shape."
        )
    columns = ", ".join(map(quoted, table.columns[:8])) + (", ..." if len(table.columns) > 8 else "")
    if len(table.columns) == 1:
        return f"there is only one column, {columns}. Check the separator."
    lacking = "the part and the machine"
    if "part" in found:
        lacking = "the machine or the volume"
    elif "machine" in found:
        lacking = "the part, the available time or the cell"
    return (
        f"it is not clear what this table holds. Of its columns ({columns}), choose {lacking}; "
        "or choose its shape, or skip it."
    )
