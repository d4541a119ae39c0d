"""A study as one versioned JSON file."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel, ValidationError

from moga_core.errors import InputError, TooLarge
from moga_core.model.plant import Plant
from moga_core.model.rules import Rules
from moga_core.solving.solver import Solver
from moga_core.studies.file import schema
from moga_core.studies.file.packing import pack, pack_question
from moga_core.studies.file.unpacking import unpack, unpack_question
from moga_core.studies.records.faults import fault, first_fault
from moga_core.studies.study import Study
from moga_core.version import __version__

_Record = TypeVar("_Record", bound=BaseModel)

MAX_BYTES = 64 * 2**20
# Parsed values take many times the memory of their text, so they are counted before they are parsed.
MAX_VALUES = 4_000_000
_MAX_FIELDS = 100
_NOT_A_STUDY = "It is not a study file. Choose a .json file that was saved from this product."


def study_bytes(study: Study) -> bytes:
    """The study's file. A study that could not be opened again is refused."""
    with _refusing("This study cannot be saved."):
        if extra := study.result.problem.extra:
            raise InputError(
                f"It has an objective of your own ('{extra[0].name}'), which is program code, "
                "and a study file holds data only. Solve without further objectives to save a study."
            )
        data = _encoded(pack(study))
        _opened(data)
    return data


def read_study(data: bytes) -> Study:
    """The study in a file of any released version, with the numbers that were saved. Any fault raises InputError."""
    with _refusing("This study cannot be opened."):
        return _opened(data)


def question_bytes(plant: Plant, rules: Rules, solver: Solver) -> bytes:
    """What was asked for and has no answer yet, in the records of a study file."""
    return _encoded(pack_question(plant, rules, solver))


def read_question(data: bytes) -> tuple[Plant, Rules, Solver]:
    """The reverse of `question_bytes`. Any fault raises InputError."""
    with _refusing("The last settings cannot be opened."):
        return unpack_question(_validated(_document(data, schema.QUESTION), schema.Question))


@contextmanager
def _refusing(lead: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"{lead} {error}") from None


def _encoded(fields: dict[str, Any]) -> bytes:
    text = json.dumps(fields, ensure_ascii=False, separators=(",", ":"), default=_plain)
    # A broken character is kept as an escape, so that reading can say where it is.
    return f"{text}\n".encode(errors="backslashreplace")


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise InputError(f"It holds a {type(value).__name__} where a number or a text belongs.")


def _opened(data: bytes) -> Study:
    document = _document(data, schema.FORMAT)
    if document["version"] < 3:
        return unpack(_validated(document, schema.EarlierStudy))
    return unpack(_validated(document, schema.Study))


def _document(data: bytes, kind: str) -> dict[str, Any]:
    document = _parse(_text(data))
    if document.get("format") != kind:
        raise InputError(_NOT_A_STUDY)
    _check_version(document)
    return document


def _validated(document: dict[str, Any], record: type[_Record]) -> _Record:
    try:
        return record.model_validate(document)
    except ValidationError as error:
        raise first_fault(error) from None


def _text(data: bytes) -> str:
    if len(data) > MAX_BYTES:
        raise TooLarge(f"Its file is larger than the limit of {MAX_BYTES >> 20} MB.")
    encoding = json.detect_encoding(data)
    opening = data[:4_000].decode(encoding, errors="replace").lstrip()
    if not opening.startswith("{"):
        raise InputError(_NOT_A_STUDY if opening else "The file is empty.")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(
            f"The text is broken at byte {error.start + 1:,}. The file was cut short, "
            "or saved again in an encoding other than UTF-8 or UTF-16."
        ) from None
    if sum(map(text.count, ",[{")) > MAX_VALUES:
        raise TooLarge(f"Its file holds more than the limit of {MAX_VALUES:,} values.")
    return text


def _parse(text: str) -> dict[str, Any]:
    try:
        return json.loads(text, object_pairs_hook=_fields, parse_int=_whole)
    except json.JSONDecodeError as error:
        raise InputError(
            f"The file is damaged or cut short at line {error.lineno:,}, column {error.colno:,} "
            f"({error.msg.removesuffix(' at').removesuffix(' starting')})."
        ) from None
    except RecursionError:
        raise InputError("The file nests lists or fields far deeper than a study does.") from None


def _fields(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(pairs) > _MAX_FIELDS:
        raise InputError(_NOT_A_STUDY)
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise fault(name[:40], "The field is given twice.")
        fields[name] = value
    return fields


def _whole(digits: str) -> int | float:
    """Python is slow to make an int of many digits, or refuses. As a float it is judged in its place."""
    return int(digits) if len(digits) < 20 else float(digits)


def _check_version(document: dict[str, Any]) -> None:
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise fault("version", "It should be a whole number of at least 1.")
    if version > schema.VERSION:
        release = document.get("written_by")
        known = f" ({release})" if isinstance(release, str) and release.isprintable() and 0 < len(release) < 30 else ""
        raise InputError(
            f"It was saved by a newer release of moga-cells{known}, in file format {version}. This release "
            f"({__version__}) reads formats up to {schema.VERSION}. Upgrade moga-cells to open it."
        )
