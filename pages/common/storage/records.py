"""What is kept of a session: small notes that change often, and large files that seldom do."""

import base64
import hmac
import json
import zlib
from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from typing import Any, NamedTuple

from cryptography.fernet import Fernet, InvalidToken
from pydantic import BaseModel, Field, JsonValue

from moga_core.decide.weights import scaled
from moga_core.errors import InputError, TooLarge
from moga_core.studies.file import MAX_BYTES, question_bytes, read_question, read_study, study_bytes
from moga_core.studies.study import MAX_NOTE, MAX_TITLE, Study
from moga_core.version import __version__
from pages.common.session import Session, edited_plans

MAX_TEXT = 11 * 2**20  # Two files come back in one message, and Streamlit takes at most 25 MB.
_IN_NOTES = ("weights", "title", "note")
_MADE_BY_PAGES = ("rivals", "advice", "planned")  # These alone are no reason to write a large study again.


class Seal:
    """Turns bytes into text for the browser, and back. With sign-in, only the same account here can read it."""

    def __init__(self, account: str = "", secret: str = "") -> None:
        def derived(purpose: str) -> bytes:
            return hmac.digest(secret.encode(), f"moga {purpose} {account}".encode(), "sha256")

        self.owner = derived("owner").hex() if account else ""
        self._cipher = Fernet(base64.urlsafe_b64encode(derived("key"))) if account else None

    def close(self, data: bytes) -> str:
        text = (self._cipher.encrypt if self._cipher else base64.urlsafe_b64encode)(zlib.compress(data, 1)).decode()
        if len(text) > MAX_TEXT:
            raise TooLarge("It is too large for the browser's storage.")
        return text

    def open(self, text: str) -> bytes:
        try:
            packed = (self._cipher.decrypt if self._cipher else base64.urlsafe_b64decode)(text)
            return zlib.decompressobj().decompress(packed, MAX_BYTES + 1)
        except (InvalidToken, TypeError, ValueError, zlib.error):
            raise InputError("The browser's copy is damaged.") from None


class Notes(BaseModel):
    """`files` gives the id of the "study" and of the unanswered "question", where the session has them."""

    release: str = __version__
    files: dict[str, str]
    weights: tuple[float, ...]
    title: str = Field(max_length=MAX_TITLE)
    note: str = Field(max_length=MAX_NOTE)
    has_first_result: bool  # The result is that of the shared study or the example, and must be known as such.
    asks_of_same_plant: bool
    edition: int
    drafts: dict[str, JsonValue]


class File(NamedTuple):
    """It need not be made again while `contents` stays equal."""

    contents: tuple[Any, ...]
    make: Callable[[], bytes]


def study_file(study: Study) -> File:
    names = [field.name for field in fields(study) if field.name not in (*_IN_NOTES, *_MADE_BY_PAGES)]
    return File((*(getattr(study, name) for name in names), edited_plans(study)), lambda: study_bytes(study))


def question_file(session: Session) -> File:
    asked = (session.plant, session.rules, session.solver)
    return File(asked, lambda: question_bytes(*asked))


def files_of(session: Session, start: Study) -> dict[str, File]:
    """The files that set a session apart from the study that a new one would `start` with."""
    study = study_file(session.last_good)
    files = {} if study.contents == study_file(start).contents else {"study": study}
    return files | ({"question": question_file(session)} if session.lags or session.is_solving else {})


def notes_of(session: Session, start: Study, files: Mapping[str, str]) -> Notes | None:
    """None if the session holds nothing of the visitor's own."""
    drafts = {key: value for key, value in session.drafts.items() if _is_plain(value) and value not in (None, {})}
    small = {name: getattr(session.study, name) for name in _IN_NOTES}
    if not files and not drafts and all(getattr(start, name) == value for name, value in small.items()):
        return None
    same_plant = session.plant is (session.last_good if "study" in files else start).result.problem.given_plant
    return Notes(
        files=dict(files),
        has_first_result=session.last_good.result is start.result,
        asks_of_same_plant=same_plant,
        edition=session.edition,
        drafts=drafts,
        **small,
    )


def restore(session: Session, notes: Notes, read: Callable[[Callable[[bytes], Any], str], Any]) -> None:
    """Make a new session what it was. `read` applies a function to the bytes of the file with some id."""
    scaled(notes.weights)  # Only as a check: scaling them again could change their last digit.
    study = read(read_study, notes.files["study"]) if "study" in notes.files else session.study
    question = read(read_question, notes.files["question"]) if "question" in notes.files else None
    session.study = replace(study, result=session.result) if notes.has_first_result else study
    session.go_back()
    session.note(weights=notes.weights, title=notes.title, note=notes.note)
    if question is not None:
        plant, rules, solver = question
        session.ask(None if notes.asks_of_same_plant else plant, rules, solver)
    session.edition = notes.edition
    session.drafts = dict(notes.drafts) if notes.release == __version__ else {}


def _is_plain(value: object) -> bool:
    try:
        return bool(json.loads(json.dumps(value)) == value)
    except (TypeError, ValueError):
        return False
