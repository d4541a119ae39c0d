"""Where the bytes come from: paths, uploads and pasted cells."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from moga_core.readers import limits
from moga_core.readers.report import ReadError

FILE_TYPES = ("csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods")


@dataclass(frozen=True)
class Source:
    """A file that is already in memory. The content decides how it is read, not the name."""

    name: str
    data: bytes = field(repr=False)


AnySource = Source | str | os.PathLike[str]


def listed(sources: Iterable[AnySource | Iterable[AnySource]]) -> list[AnySource]:
    flat: list[AnySource] = []
    for source in sources:
        flat += source if isinstance(source, list | tuple) else [source]  # type: ignore[list-item]
    return flat


def load(source: AnySource) -> Source:
    if isinstance(source, str | os.PathLike):
        source = _from_path(Path(source))
    if not isinstance(source, Source) or not isinstance(source.data, bytes):
        raise ReadError("A file must be given as a path, or as Source(name, data) with the data in bytes.")
    limits.check_size(source.name, len(source.data))
    return source


def _from_path(path: Path) -> Source:
    try:
        if path.is_dir():
            raise ReadError(f"{path}: this is a folder; name the files in it.")
        limits.check_size(path.name, size := path.stat().st_size)
        with path.open("rb") as file:
            # A pipe has no size to ask for.
            return Source(path.name, file.read(size or limits.MAX_FILE_BYTES + 1))
    except FileNotFoundError:
        raise ReadError(f"{path}: there is no such file.") from None
    except ReadError:
        raise
    except (OSError, ValueError) as error:
        raise ReadError(f"{path}: the file cannot be opened ({getattr(error, 'strerror', error)}).") from None
