"""A session as texts for the browser, and back."""

import json
import secrets
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

from pydantic import ValidationError

from moga_core.errors import InputError
from moga_core.workspace.first_records import upgraded
from moga_core.workspace.history import History
from moga_core.workspace.records import DAMAGED, File, Notes, StartOf, history_from, notes_of
from pages.common import server
from pages.common.session import Session
from pages.common.storage.seal import Seal

Parsed = TypeVar("Parsed")


class Restored(NamedTuple):
    history: History
    drafts: dict[str, Any]
    lacks_files: bool  # The user's own files did not come back, though the plant did.


class Copy:
    """Knows the id of each file that the session's history needs, so that no file is made or sent twice."""

    def __init__(self, seal: Seal, start_of: StartOf) -> None:
        self.seal, self._start_of = seal, start_of
        self.refused: set[str] = set()  # The ids of files that could not be kept.
        self._known: dict[tuple[int, ...], tuple[str, File]] = {}
        self._held: Mapping[str, str] = {}
        self._parsed: dict[str, Any] = {}
        self._last: tuple[object, Notes] | None = None
        self._needed: dict[tuple[int, ...], tuple[str, File]] = {}

    def notes(self, session: Session) -> Notes:
        """Quick, as it makes no file."""
        basis = (session.history, frozenset(session.runs.asked_for), len(self.refused))
        if self._last is None or self._last[0] != basis:
            self._needed = {}
            self._last = basis, notes_of(basis[0], self, self._start_of, basis[1])
            self._known = self._needed
        drafts = {key: value for key, value in list(session.drafts.items()) if _is_worth_keeping(value)}
        return self._last[1].model_copy(update={"drafts": drafts})

    def texts(self, wanted: list[str]) -> dict[str, str]:
        """The files with these ids, less any that turn out too large, which are `refused` from then on."""
        texts = {}
        for file_id, file in list(self._known.values()):
            if file_id in wanted:
                try:
                    texts[file_id] = self.seal.close(file.make())
                except InputError:
                    self.refused.add(file_id)
        return texts

    def restored(self, notes_text: str, files: Mapping[str, str], link: str = "") -> Restored:
        """From the texts that a browser holds for a tab at this link. Any fault raises an InputError."""
        try:
            notes = Notes.model_validate_json(self.seal.open(notes_text))
        except ValidationError:
            raise InputError(DAMAGED) from None
        self._held = files
        try:
            history = history_from(notes.model_copy(update={"link": link}), self, self._start_of)
        finally:
            self._held, self._parsed = {}, {}
        drafts: dict[str, Any] = dict(notes.drafts)
        if notes.format == 1:
            workspace, drafts = server.in_turn(lambda: upgraded(history.present, drafts))
            return Restored(History(workspace), drafts, False)
        return Restored(history, drafts, bool(notes.uploaded) and not history.present.upload.files)

    def id_of(self, file: File) -> str:
        file_id, _ = self._needed.setdefault(file.key, self._known.get(file.key) or (secrets.token_hex(8), file))
        return "" if file_id in self.refused else file_id

    def read(self, file_id: str, parse: Callable[[bytes], Parsed]) -> Parsed:
        if file_id not in self._parsed:
            text = self._held.get(file_id, "")
            if not text:
                raise InputError(DAMAGED)
            self._parsed[file_id] = server.in_turn(lambda: parse(self.seal.open(text)))
        parsed: Parsed = self._parsed[file_id]
        return parsed

    def holds(self, file_id: str, file: File) -> None:
        self._known[file.key] = (file_id, file)


def _is_worth_keeping(draft: object) -> bool:
    """Whether it is plain JSON data, and not empty."""
    try:
        return bool(json.loads(json.dumps(draft)) == draft) and draft not in (None, {})
    except (TypeError, ValueError):
        return False
