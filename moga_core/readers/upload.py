"""Files that arrive one upload after another: which earlier ones the new ones replace, and how all were read."""

import io
import zlib
from base64 import b64decode, b64encode
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from moga_core.model.plant import Plant
from moga_core.readers.formats.sources import Source
from moga_core.readers.mapping import is_mapping, mapping_json, with_mapping
from moga_core.readers.options import Question, ReadOptions
from moga_core.readers.reading import read
from moga_core.readers.report import ReadError, TableReport
from moga_core.words import listing

Ways = dict[str, tuple[Source, ...]]  # Sets of files to read, each under the words that offer it.
_LISTS = ("parts", "machines", "step_times")  # The shapes that hold no routings.
_MOST_KEPT, _MOST_PACKED = 2**20, 2**16  # Bytes of the files that `packed` takes, before and after compression.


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

    @classmethod
    def unpacked(cls, packed: Any) -> "Upload":
        """The reverse of `packed`. It comes back from a browser, so what is damaged gives no files."""
        try:
            data = io.BytesIO(zlib.decompressobj().decompress(b64decode(packed["data"]), _MOST_KEPT))
            files = [Source(str(name), data.read(size)) for name, size in packed["files"]]
            mapping = Source("Your earlier choices", packed["mapping"].encode()) if packed["mapping"] else None
            options = ReadOptions(volumes=packed["volumes"])
        except (KeyError, TypeError, ValueError, AttributeError, zlib.error):
            return cls()
        return cls.of(files, options, mapping)

    def packed(self) -> dict[str, Any] | None:
        """The files and the choices as a little plain JSON. None if there are none, or they are too large."""
        if not 0 < sum(len(file.data) for file in self.files) <= _MOST_KEPT:
            return None
        if len(data := zlib.compress(b"".join(file.data for file in self.files))) > _MOST_PACKED:
            return None
        return {
            "files": [[file.name, len(file.data)] for file in self.files],
            "data": b64encode(data).decode(),
            "mapping": self.mapping if self.has_choices and self.tables else "",
            "volumes": dict(self.options.volumes),
        }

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

    def followed_by(self, arrived: Sequence[Source], remembered: Source | None = None) -> tuple[Ways, "Upload"]:
        """The ways to go on when further files arrive, and the reading of the likeliest.

        Args:
            arrived: The files, which may include a mapping.
            remembered: The mapping of earlier choices, for use where it fits.
        """
        mapping = next(filter(is_mapping, arrived), None)
        new = [file for file in arrived if not is_mapping(file)]
        ways = self._ways(new, mapping or remembered)

        def reading(files: Sequence[Source]) -> Upload:
            return self.of(files, mapping=mapping) if mapping and new else self.as_before(files, mapping or remembered)

        first, *others = ways.values()
        upload = reading(first)
        # Tables that are each refused alone may be the halves of one routing.
        if others and upload.error and self.error and (joined := reading(others[-1])).plant is not None:
            return ways, joined
        return ways, upload

    def _ways(self, new: Sequence[Source], mapping: Source | None) -> Ways:
        """A file of the same name replaces. Other routings replace all, and a list one that gives the same facts."""
        new = tuple({file.name: file for file in new}.values())
        names, earlier = {file.name for file in new}, {file.name for file in self.files}
        others = tuple(file for file in self.files if file.name not in names)
        added = (*others, *new)
        if not others or not (fresh := [file for file in new if file.name not in earlier]):
            return {"": added}
        arrived = self.as_before(fresh, mapping)
        facts = [arrived._facts(file) for file in fresh]
        kept = [old for old in others if not any(self._facts(old) & each for each in facts)]
        if len(kept) == len(others):
            return {"": added}
        gone = listing([old.name for old in others if old not in kept], 3)
        keeping = f", and keep {listing([old.name for old in kept], 3)}" if kept else ""
        ways = {f"Replace {gone}{keeping}": (*kept, *new), "Add to the earlier files": added}
        is_other_plant = kept and any("routings" in each for each in facts)
        return {"Replace all the earlier files": new, **ways} if is_other_plant else ways

    def _facts(self, file: Source) -> set[str]:
        """What a file gives: "routings", as one that is not understood may, or else the roles of its lists."""
        tables = [table for table in self.tables if table.file == file.name]
        used = [table for table in tables if not table.skipped]
        if not tables or any(table.shape not in _LISTS for table in used):
            return {"routings"}
        return {role for table in used for role in table.roles.values()} - {"part", "machine", "centre", "ignore"}
