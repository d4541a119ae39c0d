"""The exchange with `browser.js`. Notes go out when they change, and the browser asks for any file that it lacks."""

import json
import secrets
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

import streamlit as st
from pydantic import TypeAdapter, ValidationError
from streamlit.components import v2

from moga_core.errors import InputError
from moga_core.workspace.records import Notes, StartOf
from pages.common import server
from pages.common.session import Session
from pages.common.storage.copy import Copy
from pages.common.storage.seal import Seal
from pages.common.visitor import account
from pages.common.widgets import action, plain

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_KEY, _COOKIE = "moga-storage", "moga_has_work"
_LINK = TypeAdapter(tuple[str, str])


class OtherWork(NamedTuple):
    """What another tab of this browser has kept, whether or not that tab is still open."""

    key: str
    changed_at: float
    label: str


class Storage:
    """This session's side of the exchange."""

    def __init__(self, seal: Seal, start_of: StartOf) -> None:
        self.seal, self._start_of = seal, start_of
        self.copy = Copy(seal, start_of)
        self.others: list[OtherWork] = []  # The latest first.
        self.newer: set[str] = set()  # The keys of those that have changed since this tab did.
        self.ignored: set[str] = set()
        self.fetching = ""  # The key of the one that is to be shown here.
        self.was_erased_elsewhere = False
        self._has_answered = self._cannot_keep = self._must_redraw = self._is_erasing = False
        self._era = ""  # It changes with each erasure. The browser keeps nothing that is of an earlier one.
        self._held: dict[str, Any] | None = None  # What the browser has sent, until it is restored.
        self._news: dict[str, Any] | None = None
        self._wanted: list[str] = []
        self._unchanged = ""  # The notes as they were before the user did anything.
        self._sent: tuple[object, dict[str, Any]] = (None, {})
        self._notes: Notes | None = None

    @classmethod
    def of_visitor(cls, start_of: StartOf) -> "Storage":
        if "storage" not in st.session_state:
            secret = server.settings()["auth"]["cookie_secret"] if account() else ""
            st.session_state["storage"] = cls(Seal(account(), secret), start_of)
        storage: Storage = st.session_state["storage"]
        return storage

    def ask_first(self, link: str) -> bool:
        """Whether the page must wait, as the browser is likely to hold work. If not, it is asked after the page."""
        must_wait = not self._has_answered and st.context.cookies.get(_COOKIE) == "1"
        if must_wait:
            self._exchange({"link": link, "ask": True, "is_waiting": True})
        return must_wait

    def restore(self, session: Session) -> None:
        """Take in what the browser has sent since the last redraw."""
        self._must_redraw = False
        failure = ""
        with session.lock:
            if held := self._held:
                try:
                    self._take(session, held)
                except InputError as error:
                    failure = f"Your earlier work could not be brought back. {error}"
                self._held, self.fetching = None, ""
            if not self._unchanged:
                self._unchanged = _as_json(self.copy.notes(session))
            self._take_news(session)
        if failure:
            st.error(plain(failure), icon=":material/error:")

    def forget(self, erase: bool) -> None:
        """Start again with nothing. To `erase` does so in every tab of the browser."""
        self.copy, self.others, self.newer = Copy(self.seal, self._start_of), [], set()
        self._held = self._news = self._notes = None
        self._unchanged, self._sent, self.was_erased_elsewhere = "", (None, {}), False
        if erase:
            self._era, self._is_erasing = secrets.token_hex(8), True

    @property
    def warning(self) -> str:
        ids = {} if self._notes is None else self._notes.files
        if self._cannot_keep or "" in (ids.get("question"), ids.get("origin")):
            return "This browser cannot keep your work, so a reload will lose it. Save the study on the Share page."
        if ids.get("study") == "":
            return (
                "This study is too large for the browser to keep. A reload will keep the plant and the rules, and "
                "solve again. To keep the rest, save the study on the Share page."
            )
        return ""

    def keep(self, session: Session) -> None:
        st.fragment(self._keep)(session)

    def _keep(self, session: Session) -> None:
        warning, others = self.warning, self._others_as_shown()
        wanted, self._wanted = self._wanted, []
        texts = self.copy.texts(wanted)  # Slow for a large study, so the next redraw is not locked out meanwhile.
        with session.lock:
            self._take_news(session)
            data = self._request(session) | {"files": texts}
        if self._must_redraw or warning != self.warning or others != self._others_as_shown():
            self._must_redraw = False
            st.rerun()
        self._exchange({"link": session.link} | data)

    def _others_as_shown(self) -> object:
        return [(other.key, other.label, other.key in self.newer) for other in self.others]

    def _request(self, session: Session) -> dict[str, Any]:
        if not self._has_answered:
            return {"ask": True}
        if self._held or self._cannot_keep or self.was_erased_elsewhere:
            return {}
        if self.fetching:
            return {"fetch": self.fetching}
        self._notes = notes = self.copy.notes(session)
        basis = (_as_json(notes), list(session.links))
        if basis != self._sent[0]:
            self._sent = basis, self._record(session, notes, basis[0])
        return self._sent[1]

    def _record(self, session: Session, notes: Notes, text: str) -> dict[str, Any]:
        close = self.seal.close
        links = {sha256(link[0].encode()).hexdigest(): close(_LINK.dump_json(link)) for link in session.links}
        record: dict[str, Any] = {"version": secrets.token_hex(8), "links": links, "needs": []}
        if text == self._unchanged and "notes" not in self._sent[1]:
            return record  # Looking at a page writes nothing.
        label = session.plant.name.strip() or "Your plant"
        if session.history.earlier:
            label += f", after {session.history.earlier[-1].what}"
        try:
            sealed = {"notes": close(text.encode()), "label": close(label.encode(errors="replace"))}
        except InputError:
            self._cannot_keep = True
            return {}
        return record | sealed | {"needs": notes.needs(), "time": round(1000 * session.changed_at)}

    def _take(self, session: Session, held: dict[str, Any]) -> None:
        link = "" if self.fetching else session.link
        history, drafts, lacks_files = self.copy.restored(held["notes"], held["files"], link)
        if self.fetching:
            history = session.history.changed(history.present, "the switch to another tab's work")
        session.restore(history, drafts, held["time"] / 1000)
        if not self.fetching and "notes" not in self._sent[1]:
            self._unchanged = ""
        self.newer.clear()
        if lacks_files:
            session.news = (
                "Your files were too large for the browser to keep. The plant and your edits are here. "
                "To update it, upload all its files."
            )

    def _take_news(self, session: Session) -> None:
        """The links of all tabs, and what the other tabs hold."""
        if self._news is None or self._held:
            return
        news, self._news = self._news, None
        for text in news["links"]:
            with suppress(InputError, ValidationError):
                if (link := _LINK.validate_json(self.seal.open(text))) not in session.links:
                    session.links.append(link)
        known, own_time = {other.key: other.changed_at for other in self.others}, round(1000 * session.changed_at)
        self.others = []
        for other in news["others"]:
            if other["time"] == own_time:
                continue  # One tab began as the other, and neither has changed since.
            label = "Earlier work"
            with suppress(InputError):
                label = self.seal.open(other.get("label")).decode(errors="replace")
            self.others.append(OtherWork(other["key"], other["time"], label))
            if other["time"] > own_time and other["time"] != known.get(other["key"]):
                self.newer.add(other["key"])

    def _exchange(self, data: dict[str, Any]) -> None:
        def answered() -> None:
            reply = st.session_state[_KEY].get("reply") or {}
            self._wanted = reply.get("wanted", self._wanted)
            self.copy.refused.update(reply.get("refused", ()))
            if "era" in reply and not self._has_answered:
                self._has_answered, self._era, self._news = True, reply["era"], reply["news"]
                self._held, self._must_redraw = reply["held"], bool(reply["held"])
            elif "erased" in reply and reply["erased"] != self._era:
                self._era, self._is_erasing = reply["erased"], False
                self.was_erased_elsewhere = self._must_redraw = True
            elif "fetched" in reply and self.fetching:
                self._held, self._must_redraw = reply["fetched"], True
                if not self._held:
                    self.fetching = ""
            elif "failed" in reply:
                self._has_answered = self._cannot_keep = self._must_redraw = True

        def told() -> None:
            self._news = st.session_state[_KEY].get("news") or self._news

        always = {"owner": self.seal.owner, "cookie": _COOKIE, "era": self._era, "erase": self._is_erasing}
        # The script runs again only when its data differs.
        data = data | always | {"turn": secrets.token_hex(4)}
        component = v2.component("moga_storage", js=_SCRIPT)
        component(key=_KEY, data=data, on_reply_change=action(answered), on_news_change=action(told))


def _as_json(notes: Notes) -> str:
    return json.dumps(notes.model_dump())
