"""What a reading hands back: the plant, how each table was read, or what stood in the way."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from moga_core.errors import InputError, TooLarge
from moga_core.model.plant import Plant
from moga_core.readers.options import Question


@dataclass(frozen=True, kw_only=True)
class TableReport:
    """How one table was read. `label` is its key in `ReadOptions.tables`.

    `shape` is "" if none was found, and `header_row` 0 if there is no header. `roles` maps a column's name
    to its role; a column that is absent is not used or, in a matrix, is a machine or a part. `row_roles`
    does the same for a matrix's rows. `preview` is the first rows, as text, from row `preview_row`;
    `first_rows` are the first rows of data, with a cell for each of the first `columns`.
    `questions` are the choices that are open, and those that were assumed or answered.
    """

    label: str
    file: str
    sheet: str = ""
    skipped: bool = False
    shape: str = ""
    orientation: str = ""
    header_row: int = 0
    columns: tuple[str, ...] = ()
    roles: Mapping[str, str] = field(default_factory=dict)
    row_roles: Mapping[str, str] = field(default_factory=dict)
    time_unit: str = ""
    setup_unit: str = ""
    available_unit: str = ""
    period: str = ""
    encoding: str = ""
    separator: str = ""
    decimal: str = ""
    rows: int = 0
    notes: tuple[str, ...] = ()
    preview: tuple[tuple[str, ...], ...] = ()
    preview_row: int = 1
    first_rows: tuple[tuple[str, ...], ...] = ()
    questions: tuple[Question, ...] = ()


@dataclass(frozen=True)
class Reading:
    plant: Plant
    tables: tuple[TableReport, ...]


class ReadError(InputError):
    """The files do not make a plant.

    `problems` holds a sentence for each fault, `tables` how far each table got, and `unsettled_volumes` the
    volumes seen for each part that has none or several; `ReadOptions.volumes` settles those.
    """

    def __init__(
        self,
        problems: str | Iterable[str],
        tables: Iterable[TableReport] = (),
        unsettled_volumes: Mapping[str, tuple[float, ...]] | None = None,
    ) -> None:
        self.problems = (problems,) if isinstance(problems, str) else tuple(problems)
        self.tables = tuple(tables)
        self.unsettled_volumes = dict(unsettled_volumes or {})
        super().__init__("\n".join(self.problems))


class FileTooLarge(ReadError, TooLarge):
    """A file is past one of the reader's limits."""
