"""A history as a browser keeps it: small notes that change often, and large files that seldom do."""

import json
from collections.abc import Callable, Collection
from dataclasses import asdict, replace
from typing import Any, NamedTuple, Protocol, TypeVar

from pydantic import BaseModel, Field, JsonValue

from moga_core.decide.weights import scaled
from moga_core.errors import InputError
from moga_core.readers import ReadOptions, Source, TableOptions
from moga_core.readers.upload import Upload
from moga_core.studies.file import question_bytes, read_question, read_study, study_bytes
from moga_core.studies.study import MAX_NOTE, MAX_TITLE, Study
from moga_core.workspace.history import History, Step
from moga_core.workspace.plant_edits import PlantEdits
from moga_core.workspace.workspace import SET_FIELDS, Question, Workspace

Parsed = TypeVar("Parsed")
StartOf = Callable[[str], Study]  # The study that a visit begins with, by the id of its link, which may be "".

STEPS_KEPT = 5  # Each way.
DAMAGED = "The browser's copy is damaged."
_IN_NOTES = ("weights", "title", "note")


class File(NamedTuple):
    """It need not be made again while `contents` holds the very same objects."""

    contents: tuple[object, ...]
    make: Callable[[], bytes]

    @property
    def key(self) -> tuple[int, ...]:
        return tuple(map(id, self.contents))


class Files(Protocol):
    """The files in a browser, by id."""

    def id_of(self, file: File) -> str:
        """Empty if the file cannot be kept."""

    def read(self, file_id: str, parse: Callable[[bytes], Parsed]) -> Parsed:
        """Parsed once for each id. Raises an InputError if the file is missing or damaged."""

    def holds(self, file_id: str, file: File) -> None:
        """Note what the file with this id holds, so that it is not sent again."""


class WorkspaceRecord(BaseModel):
    """`files` has the ids of the "study", the "question" and the plant's "origin", where there are such.

    `uploaded` and `refused` have the name and id of each of the user's own files.
    """

    files: dict[str, str]
    weights: tuple[float, ...]
    title: str = Field(max_length=MAX_TITLE)
    note: str = Field(max_length=MAX_NOTE)
    has_first_result: bool  # The result is that of the shared study or the example, and must be known as such.
    asks_of_same_plant: bool
    edition: int
    what: str = ""
    link: str = ""
    plant_id: str = ""
    starts_plant: bool = False
    uploaded: list[tuple[str, str]] = []
    refused: list[tuple[str, str]] = []
    refused_starts_plant: bool = False
    is_update: bool = False

    def file_ids(self) -> list[str]:
        return [*self.files.values(), *(file_id for _, file_id in [*self.uploaded, *self.refused])]


class Notes(WorkspaceRecord):
    """The present workspace and the steps around it. Format 1 had no steps, and its uploads were among the drafts."""

    format: int = 1
    drafts: dict[str, JsonValue] = {}
    earlier: list[WorkspaceRecord] = Field([], max_length=STEPS_KEPT)
    undone: list[WorkspaceRecord] = Field([], max_length=STEPS_KEPT)

    def needs(self) -> list[str]:
        """The ids of all files, the most needed first."""
        records = [self, *reversed(self.earlier), *reversed(self.undone)]
        return list(dict.fromkeys(file_id for record in records for file_id in record.file_ids() if file_id))


def notes_of(history: History, files: Files, start_of: StartOf, asked_for: Collection[str] = ()) -> Notes:
    """Answers that pages work out unasked are no reason to write a study again. Those named in `asked_for` are."""

    def steps(given: tuple[Step, ...]) -> list[WorkspaceRecord]:
        return [_record(step.workspace, files, start_of, asked_for, step.what) for step in given[-STEPS_KEPT:]]

    present = _record(history.present, files, start_of, asked_for)
    return Notes(**dict(present), format=2, earlier=steps(history.earlier), undone=steps(history.undone))


def history_from(notes: Notes, files: Files, start_of: StartOf) -> History:
    """The reverse of `notes_of`. Steps are kept as far as they can be brought back."""

    def steps(records: list[WorkspaceRecord]) -> tuple[Step, ...]:
        found: list[Step] = []
        for record in reversed(records):
            try:
                found.insert(0, Step(record.what, _workspace(record, files, start_of)))
            except InputError:
                break
        return tuple(found)

    return History(_workspace(notes, files, start_of), steps(notes.earlier), steps(notes.undone))


def _record(
    workspace: Workspace, files: Files, start_of: StartOf, asked_for: Collection[str], what: str = ""
) -> WorkspaceRecord:
    study, question = workspace.study, workspace.question
    start = workspace.shared or start_of("")
    ids, study_file = {}, _study_file(study, asked_for)
    if study_file.key != _study_file(start, asked_for).key:
        ids["study"] = files.id_of(study_file)
    # Where the study cannot be kept, what it answers can be, and is solved again.
    is_study_lost = ids.get("study") == ""
    if question is not None or is_study_lost:
        ids["question"] = files.id_of(_question_file(workspace))
    if workspace.latest_upload.files or workspace.edits or workspace.mapping:
        ids["origin"] = files.id_of(_origin_file(workspace))

    def sources(upload: Upload | None) -> list[tuple[str, str]]:
        return [(source.name, files.id_of(_source_file(source))) for source in (upload or Upload()).files]

    return WorkspaceRecord(
        files=ids,
        weights=study.weights,
        title=study.title,
        note=study.note,
        has_first_result=study.result is start.result,
        asks_of_same_plant=workspace.plant is study.result.problem.given_plant and not is_study_lost,
        edition=workspace.edition,
        what=what,
        link=workspace.link,
        plant_id=workspace.plant_id,
        starts_plant=question is not None and question.starts_plant,
        uploaded=sources(workspace.upload),
        refused=sources(workspace.refused),
        refused_starts_plant=workspace.refused_starts_plant,
        is_update=workspace.before_upload is not None,
    )


def _workspace(record: WorkspaceRecord, files: Files, start_of: StartOf) -> Workspace:
    scaled(record.weights)  # Only as a check: scaling them again could change their last digit.
    start = Workspace.of(start_of(record.link), record.link)
    study = start.study
    if study_id := record.files.get("study"):
        study = files.read(study_id, read_study)
        if record.has_first_result:
            study = replace(study, result=start.study.result)
        files.holds(study_id, _study_file(study, ()))
    study = replace(study, weights=record.weights, title=record.title, note=record.note)
    workspace = replace(start, study=study, plant_id=record.plant_id, edition=record.edition)
    if "question" in record.files:
        plant, rules, solver = files.read(record.files["question"], read_question)
        if record.asks_of_same_plant:
            plant = workspace.plant
        if record.files.get("study") == "":
            bare = Study(result=study.result, weights=study.weights, title=study.title, note=study.note)
            workspace = replace(workspace, study=bare)
        workspace = replace(workspace, question=Question(plant, rules, solver, record.starts_plant))
        files.holds(record.files["question"], _question_file(workspace))
    if origin_id := record.files.get("origin"):
        workspace = _with_origin(workspace, record, files.read(origin_id, _read_origin), files)
        files.holds(origin_id, _origin_file(workspace))
    return workspace


def _study_file(study: Study, asked_for: Collection[str]) -> File:
    contents = [getattr(study, name) for name in SET_FIELDS if name not in _IN_NOTES]
    answers = [kept.answer for name, kept in sorted(study.answers.items()) if name in asked_for]
    return File((*contents, *answers), lambda: study_bytes(study))


def _question_file(workspace: Workspace) -> File:
    asked = (workspace.plant, workspace.rules, workspace.solver)
    return File(asked, lambda: question_bytes(*asked))


def _source_file(source: Source) -> File:
    return File((source.data,), lambda: source.data)


class _Origin(NamedTuple):
    """How the plant comes about from the user's files."""

    options: ReadOptions
    refused_options: ReadOptions | None
    edits: PlantEdits
    mapping: str


def _origin_file(workspace: Workspace) -> File:
    refused_options = None if workspace.refused is None else workspace.refused.options
    origin = _Origin(workspace.upload.options, refused_options, workspace.edits, workspace.mapping)

    def make() -> bytes:
        plain = [asdict(origin.options), asdict(refused_options or ReadOptions()), origin.edits.to_json()]
        return json.dumps([*plain, origin.mapping]).encode()

    return File(origin, make)


def _read_origin(data: bytes) -> _Origin:
    def options(plain: dict[str, Any]) -> ReadOptions:
        tables = {label: TableOptions(**table) for label, table in plain["tables"].items()}
        given: dict[str, Any] = plain | {"tables": tables}
        return ReadOptions(**given)

    try:
        in_use, refused, edits, mapping = json.loads(data)
        return _Origin(options(in_use), options(refused), PlantEdits.from_json(edits), str(mapping))
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise InputError(DAMAGED) from None


def _with_origin(workspace: Workspace, record: WorkspaceRecord, origin: _Origin, files: Files) -> Workspace:
    def upload(named: list[tuple[str, str]], options: ReadOptions | None) -> Upload | None:
        """None if any of its files is missing. The plant and the edits do not depend on them."""
        if not named:
            return None
        try:
            sources = tuple(Source(name, files.read(file_id, bytes)) for name, file_id in named)
        except InputError:
            return None
        for source, (_, file_id) in zip(sources, named, strict=True):
            files.holds(file_id, _source_file(source))
        return Upload(sources, options or ReadOptions())

    refused = upload(record.refused, origin.refused_options)
    return replace(
        workspace,
        upload=upload(record.uploaded, origin.options) or Upload(options=origin.options),
        edits=origin.edits,
        before_upload=(workspace.plant, workspace.rules) if record.is_update else None,
        refused=refused,
        refused_starts_plant=refused is not None and record.refused_starts_plant,
        mapping=origin.mapping,
    )
