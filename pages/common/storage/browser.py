"""The exchange with `browser.js`. Notes go out with every redraw; the browser asks for any file that it lacks."""

import json
import secrets
from collections.abc import Callable
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Any

import streamlit as st
from pydantic import TypeAdapter, ValidationError
from streamlit.components import v2

from moga_core.errors import InputError
from moga_core.studies.study import Study
from pages.common import server
from pages.common.session import Session
from pages.common.storage.records import File, Notes, Seal, files_of, notes_of, question_file, restore, study_file
from pages.common.visitor import account
from pages.common.widgets import action, plain

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_KEY, _COOKIE = "moga-storage", "moga_has_work"
_LINK = TypeAdapter(tuple[str, str])


@dataclass
class Storage:
    """This session's side of the exchange."""

    seal: Seal
    answer: dict[str, Any] | None = None  # What the browser holds, until it is restored.
    has_answered: bool = False
    erasure: str = ""  # The browser erases everything once for each new value.
    files: dict[str, tuple[str, File]] = field(default_factory=dict)  # With its id, by kind.
    wanted: list[str] = field(default_factory=list)
    refused: set[str] = field(default_factory=set)  # The ids of files that could not be kept; "" for the notes.
    must_redraw: bool = False

    @classmethod
    def of_visitor(cls) -> "Storage":
        if "storage" not in st.session_state:
            secret = server.settings()["auth"]["cookie_secret"] if account() else ""
            st.session_state["storage"] = cls(Seal(account(), secret))
        storage: Storage = st.session_state["storage"]
        return storage

    def ask_first(self, link: str) -> bool:
        """Whether the page must wait, as the browser is likely to hold work. If not, it is asked after the page."""
        must_wait = not self.has_answered and st.context.cookies.get(_COOKIE) == "1"
        if must_wait:
            self._exchange({"link": link, "ask": True, "is_waiting": True})
        return must_wait

    def restore(self, session: Session) -> None:
        answer, self.answer, self.must_redraw = self.answer, None, False
        if not answer:
            return

        def read(parse: Callable[[bytes], Any], file_id: str) -> Any:
            return server.in_turn(lambda: parse(self.seal.open(answer["files"].get(file_id))))

        try:
            session.links = [_LINK.validate_json(self.seal.open(text)) for text in answer["links"]]
            if answer["notes"]:
                notes = Notes.model_validate_json(self.seal.open(answer["notes"]))
                restore(session, notes, read)
                if "study" in notes.files:  # The browser has it already.
                    self.files["study"] = (notes.files["study"], study_file(session.study))
        except (InputError, ValidationError) as error:
            cause = error if isinstance(error, InputError) else "The browser's copy is damaged."
            st.error(plain(f"Your earlier work could not be brought back. {cause}"), icon=":material/error:")

    def erase(self) -> None:
        self.erasure, self.files, self.refused = secrets.token_hex(8), {}, set()

    @property
    def warning(self) -> str:
        lost = {kind for kind, (file_id, _) in self.files.items() if file_id in self.refused}
        if "" in self.refused or "question" in lost:
            return "This browser cannot keep your work, so a reload will lose it. Save the study on the Share page."
        if lost:
            return (
                "This study is too large for the browser to keep. A reload will keep the plant and the rules, and "
                "solve again. To keep the rest, save the study on the Share page."
            )
        return ""

    def keep(self, session: Session, start: Study) -> None:
        """`start` is what a new session at this address would show."""
        st.fragment(self._keep)(session, start)

    def _keep(self, session: Session, start: Study) -> None:
        data = self._to_keep(session, start) if self.has_answered and not self.answer else {"ask": True}
        if self.must_redraw:
            self.must_redraw = False
            st.rerun()
        self._exchange({"link": session.link} | data)

    def _to_keep(self, session: Session, start: Study) -> dict[str, Any]:
        files = files_of(session, start)
        if "study" in files and self._id("study", files["study"]) in self.refused:
            files["question"] = question_file(session)
        self.files = {kind: (self._id(kind, file), file) for kind, file in files.items()}
        ids = {kind: file_id for kind, (file_id, _) in self.files.items() if file_id not in self.refused}
        if "" in self.refused:
            return {}
        wanted, self.wanted = self.wanted, []
        texts = {ids[kind]: self._text(ids[kind], files[kind].make) for kind in ids if ids[kind] in wanted}
        notes = notes_of(session, start, ids)
        return {
            "notes": notes and self._text("", json.dumps(notes.model_dump()).encode),
            "needs": list(ids.values()),
            "files": texts,
            "links": {
                sha256(link[0].encode()).hexdigest(): self.seal.close(_LINK.dump_json(link)) for link in session.links
            },
        }

    def _id(self, kind: str, file: File) -> str:
        file_id, known = self.files.get(kind, ("", None))
        return file_id if known is not None and known.contents == file.contents else secrets.token_hex(8)

    def _text(self, file_id: str, make: Callable[[], bytes]) -> str | None:
        try:
            return self.seal.close(make())
        except InputError:
            self._refuse([file_id])
            return None

    def _refuse(self, file_ids: list[str]) -> None:
        self.refused.update(file_ids)
        self.must_redraw = True

    def _exchange(self, data: dict[str, Any]) -> None:
        def answered() -> None:
            reply = st.session_state[_KEY].get("reply") or {}
            self.wanted = reply.get("wanted", [])
            if "held" in reply and not self.has_answered:
                self.has_answered, self.answer, self.must_redraw = True, reply["held"], bool(reply["held"])
            if "refused" in reply:
                self._refuse(reply["refused"])

        # The script runs again only when its data differs, hence the last entry.
        always = {"owner": self.seal.owner, "cookie": _COOKIE, "erasure": self.erasure, "turn": secrets.token_hex(4)}
        v2.component("moga_storage", js=_SCRIPT)(key=_KEY, data=data | always, on_reply_change=action(answered))
