"""A file to its grids, whichever format it has."""

from moga_core.readers.formats.delimited import text_grid
from moga_core.readers.formats.grid import Grid
from moga_core.readers.formats.sources import Source
from moga_core.readers.formats.workbooks import is_workbook, workbook_grids
from moga_core.readers.options import ReadOptions


def grids_of(source: Source, options: ReadOptions) -> list[Grid]:
    """One grid for each sheet of a workbook, or the one of a text file."""
    return workbook_grids(source) if is_workbook(source) else [text_grid(source, options)]
