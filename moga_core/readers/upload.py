"""Files that arrive one upload after another: which earlier ones the new ones replace, and how all were read."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from moga_core.model.plant import Plant
from moga_core.readers.formats.sources import Source
from moga_core.readers.mapping import mapping_json, with_mapping
from moga_core.readers.options import Question, ReadOptions
from moga_core.readers.reading import read
from moga_core.readers.report import ReadError, TableReport
from moga_core.words import listing

Ways = dict[str, tuple[Source, ...]]  # Sets of files to read, each under the words that offer it.
_LISTS = ("parts", "machines", "step_times")  # The shapes that hold no routings.


@dataclass(frozen=True, eq=False)
class Upload:
    """Some files as they were read: to a `plant`, or to an `error`."""

    files: tuple[Source, ...] = ()
    options: ReadOptions = field(default_factory=ReadOptions)
    tables: tuple[TableReport, ...] = ()
    plant: Plant | None = None
    error: ReadError | None = None

    @classmethod
    def of(cls, files: Sequence[Source], options: ReadOptions | None = None, mapping: Source | None = None) -> "Upload":
        """Read the files, with the choices of `options` and of a `mapping` file."""
        options = options or ReadOptions()
        try:
            if mapping is not None:
                _, options = with_mapping([*files, mapping], options)
            reading = read(*files, options=options)
        except ReadError as error:
            return cls(tuple(files), options, error.tables, error=error)
        return cls(tuple(files), options, reading.tables, reading.plant)

    @classmethod
    def as_before(cls, files: Sequence[Source], mapping: Source | None) -> "Upload":
        """Read the files with the choices made for earlier ones, unless those do not fit or stand in the way."""
        mapped = cls.of(files, mapping=mapping)
        if mapping is None or mapped.error is None:
            return mapped
        plain = cls.of(files)
        return mapped if plain.error is not None and mapped.tables else plain

    @property
    def is_read(self) -> bool:
        """Files that come back from a browser are read only when they are needed."""
        return not self.files or self.plant is not None or self.error is not None

    def read(self) -> "Upload":
        return self if self.is_read else self.of(self.files, self.options)

    @property
    def has_choices(self) -> bool:
        return self.options != ReadOptions()

    @property
    def mapping(self) -> str:
        """The text of the mapping file."""
        return mapping_json(self.tables, self.options)

    @property
    def questions(self) -> list[Question]:
        return [question for table in self.tables if not table.skipped for question in table.questions]

    def ways_to_add(self, new: "Upload") -> Ways:
        """How further files could join these, the likeliest way first.

        A file replaces one of its name. Otherwise routings replace routings, and a list one that gives the same facts.
        """
        names = {file.name for file in new.files}
        earlier = {file.name for file in self.files}
        others = tuple(file for file in self.files if file.name not in names)
        facts = {fact for file in new.files if file.name not in earlier for fact in new._facts(file)}
        kept = tuple(old for old in others if not self._facts(old) & facts)
        ways = {self._way_in_words(kept): (*kept, *new.files)}
        if kept != others:
            ways["Add to the earlier files"] = (*others, *new.files)
        if kept and "routings" in facts:
            ways["Replace all the earlier files"] = new.files
        return ways

    def _way_in_words(self, kept: Sequence[Source]) -> str:
        gone = listing([file.name for file in self.files if file not in kept], 3)
        staying = listing([file.name for file in kept], 3)
        if gone and staying:
            return f"Replace {gone}, and keep {staying}"
        if gone:
            return f"Replace {gone}"
        if staying:
            return f"Keep {staying}"
        return ""

    def _facts(self, file: Source) -> set[str]:
        """What a file gives: "routings", as one that is not understood may, or else the roles of its lists."""
        tables = [table for table in self.tables if table.file == file.name]
        used = [table for table in tables if not table.skipped]
        if not tables or any(table.shape not in _LISTS for table in used):
            return {"routings"}
        return {role for table in used for role in table.roles.values()} - {"part", "machine", "centre", "ignore"}
