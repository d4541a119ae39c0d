"""A pandas DataFrame or Series as a grid. Nothing here imports pandas."""

from dataclasses import replace
from itertools import chain
from typing import Any, Protocol, runtime_checkable

from moga_core.readers import limits
from moga_core.readers.formats.grid import Grid, grid_of
from moga_core.readers.values.headings import meaning_of


@runtime_checkable
class Frame(Protocol):
    def reset_index(self) -> Any: ...


def frame_grid(frame: Any, name: str) -> Grid:
    """The cells as a spreadsheet would show them: headings in row 1, and an index with labels on the left."""
    if frame.ndim == 1:
        frame = frame.to_frame("" if frame.name is None else frame.name)
    limits.check_extent(name, *frame.shape)
    headings = [_cell(label[-1] if isinstance(label, tuple) else label) for label in frame.columns]
    columns = [frame.iloc[:, at] for at in range(len(headings))]
    is_headed = not _only_counts(frame.columns)
    names_inside = any(c.dtype.kind == "O" or meaning_of(str(c.name)).role in ("part", "machine") for c in columns)
    # Filtering and sorting leave an index of old row numbers, which names nothing.
    stale = frame.index.name is None and frame.index.dtype.kind in "iu" and names_inside
    if not (stale or _only_counts(frame.index)):
        headings = [_cell(label) for label in frame.index.names] + headings
        columns = [frame.index.get_level_values(at).to_series() for at in range(frame.index.nlevels)] + columns
    cells = [_cells(column, str(heading)) for column, heading in zip(columns, headings, strict=True)]
    header = [headings] if is_headed else []
    return replace(grid_of(chain(header, zip(*cells, strict=True)), name, name), sheet="")


def _only_counts(axis: Any) -> bool:
    return type(axis).__name__ == "RangeIndex" and axis.start == 0 and axis.name is None


def _cells(column: Any, heading: str) -> list[object]:
    # A list is a route, or the machines that can do one step.
    between = "|" if meaning_of(heading).role == "machine" and not heading.endswith("s") else " > "
    values = column.astype(object).where(column.notna(), "").tolist()
    if column.dtype.kind == "f":
        return values
    return [between.join(map(str, v)) if isinstance(v, list | tuple) else _cell(v) for v in values]


def _cell(value: object) -> object:
    """Whole numbers go by their digits, of which a float would lose some."""
    if value is None:
        return ""
    return value if isinstance(value, str | float) or hasattr(value, "total_seconds") else str(value)
