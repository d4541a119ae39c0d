"""The terminal: results to standard output, progress and notes to standard error."""

from __future__ import annotations

import json
import signal
import sys
import threading
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from moga_core.errors import InputError, TooLarge
from moga_core.sections import Section, Table, Text
from moga_core.words import number

if TYPE_CHECKING:  # `moga inspect` prints without waiting for pandas or a solver.
    import pandas as pd

    from moga_core.engines.job import Job, Progress
    from moga_core.studies.study import Study

_TOO_WIDE = ["F1", "F2", "F3", "Cells", "Part families"]  # For a terminal; the CSVs have them.


def note(text: str) -> None:
    if text:
        print(f"Note: {text}", file=sys.stderr)


def print_json(value: object) -> None:
    print(json.dumps(value, allow_nan=False))


def print_table(table: pd.DataFrame) -> None:
    narrow = table.drop(columns=_TOO_WIDE, errors="ignore")
    print(narrow.to_string(index=False, float_format=number, na_rep=""))


def print_section(section: Section, details: bool = False) -> None:
    """Its sentences and tables, and with `details` those of the sections inside it. Pictures are for the report."""
    for piece in section.pieces:
        if isinstance(piece, Text) and piece.text:
            print(piece.text)
        elif isinstance(piece, Table) and not piece.for_files_only:
            _print_titled(piece)
        elif isinstance(piece, Section) and details:
            print(f"\n{piece.title}")
            print_section(piece, details)


def _print_titled(table: Table) -> None:
    frame = table.make()
    if not len(frame):
        return
    print()
    if table.title:
        print(f"{table.title}:")
    print_table(frame)
    print()


@contextmanager
def console_job(workers: int | None = None) -> Iterator[Job]:
    """A job with a progress bar, on a terminal only. Ctrl-C stops it and keeps what it found; a second one quits."""
    from tqdm import tqdm

    from moga_core.engines.job import Job, all_cores

    stop = threading.Event()

    def interrupt(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    shape = "{percentage:3.0f}%|{bar:25}| {elapsed} {desc}"
    with tqdm(total=1.0, bar_format=shape, disable=None, leave=False, dynamic_ncols=True) as bar:

        def show(progress: Progress) -> None:
            bar.n = progress.fraction
            bar.set_description_str(progress.stage)

        can_catch = threading.current_thread() is threading.main_thread()
        previous = signal.signal(signal.SIGINT, interrupt) if can_catch else None
        try:
            yield Job(progress=show, stop=stop.is_set, workers=all_cores() if workers is None else workers)
        finally:
            if previous is not None:
                signal.signal(signal.SIGINT, previous)


def output_folder(path: str | None) -> Path | None:
    """Made before the work begins, so that a bad path costs no wait."""
    if path is None:
        return None
    with writing(Path(path)):
        Path(path).mkdir(parents=True, exist_ok=True)
    return Path(path)


def write_files(study: Study, folder: Path | None) -> None:
    """The files of every answer that the study holds, and of those that its report needs."""
    if folder is None:
        return
    from moga_core.analyses.verdict import decided
    from moga_core.render.downloads import SOMETIMES, ZIP, files  # Plotly is slow to import.

    with console_job() as job:
        study = decided(study, job)
    written, earlier = [], _earlier_files(folder / ZIP).union(SOMETIMES)
    for name, make in files(study).items():
        try:
            data = make()
        except TooLarge as error:  # A front of millions fits a CSV, but not a study.
            note(f"{name} is not written. {error}")
            continue
        with writing(folder / name):
            (folder / name).write_bytes(data)
        written.append(name)
    note(f"Wrote {', '.join(written)} to {folder}.")
    if stale := sorted(path.name for path in folder.iterdir() if path.name in earlier.difference(written)):
        note(f"Left in {folder} by an earlier run, and not part of this result: {', '.join(stale)}.")


def _earlier_files(archive: Path) -> set[str]:
    """The CSV files that the last run wrote, which its archive lists."""
    try:
        with zipfile.ZipFile(archive) as earlier:
            return set(earlier.namelist())
    except (OSError, zipfile.BadZipFile):
        return set()


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write to {path}: {error.strerror}.") from None
