"""Files to a plant: bytes become grids of text, grids become tables, and tables are matched by name."""

from moga_core.readers.formats.sources import FILE_TYPES, Source
from moga_core.readers.layouts import read_layout, read_positions
from moga_core.readers.mapping import mapping_json
from moga_core.readers.options import (
    ANSWERS,
    DECIMAL_MARKS,
    ENCODINGS,
    EVERY_TABLE,
    ORIENTATIONS,
    PERIODS,
    ROLES,
    SEPARATORS,
    SHAPE_ROLES,
    SHAPES,
    UNITS,
    Question,
    ReadOptions,
    TableOptions,
)
from moga_core.readers.reading import read, read_plant
from moga_core.readers.report import ReadError, Reading, TableReport
from moga_core.readers.values.typed import typed_number

__all__ = [
    "ANSWERS",
    "DECIMAL_MARKS",
    "ENCODINGS",
    "EVERY_TABLE",
    "FILE_TYPES",
    "ORIENTATIONS",
    "PERIODS",
    "ROLES",
    "SEPARATORS",
    "SHAPES",
    "SHAPE_ROLES",
    "UNITS",
    "Question",
    "ReadError",
    "ReadOptions",
    "Reading",
    "Source",
    "TableOptions",
    "TableReport",
    "mapping_json",
    "read",
    "read_layout",
    "read_plant",
    "read_positions",
    "typed_number",
]
