"""Open the files, and list their tables in an order that does not depend on how they were given."""

from collections import Counter
from collections.abc import Iterable

from moga_core.readers import limits
from moga_core.readers.formats.files import grids_of
from moga_core.readers.formats.sources import AnySource, Source, load
from moga_core.readers.options import ReadOptions
from moga_core.readers.report import FileTooLarge, ReadError
from moga_core.readers.tables.frames import Frame, frame_grid
from moga_core.readers.tables.splitting import split
from moga_core.readers.tables.table import Table


def open_tables(sources: Iterable[AnySource | Frame], options: ReadOptions) -> tuple[list[Table], list[str]]:
    """The tables, and the problems of the files that could not be opened."""
    tables: list[Table] = []
    problems: list[str] = []
    files, uses = [], Counter[str]()
    frames: list[Frame] = []
    for given in sources:
        try:
            if isinstance(given, Frame):
                frames.append(given)
            else:
                files.append(load(given))
        except FileTooLarge:
            raise
        except ReadError as error:
            problems += error.problems
    named: list[tuple[str, Source | Frame]] = [(f"DataFrame {n}", frame) for n, frame in enumerate(frames, 1)]
    named += [(source.name, source) for source in sorted(set(files), key=lambda source: (source.name, source.data))]
    for file, source in named:
        try:
            grids = grids_of(source, options) if isinstance(source, Source) else [frame_grid(source, file)]
        except FileTooLarge:
            raise
        except ReadError as error:
            problems += error.problems
            continue
        grids = [grid for grid in grids if grid.codes.any()]
        if not grids:
            problems.append(f"{file}: the file is empty.")
        for grid in (piece for whole in grids for piece in split(whole)):
            name = f"{grid.file}: {grid.sheet}" if grid.sheet else grid.file
            uses[name] += 1
            label = name if uses[name] == 1 else f"{name} ({uses[name]})"
            tables.append(Table(label, grid, options.for_table(label), notes=list(grid.notes)))
            limits.check_tables(file, len(tables))
    return tables, problems
