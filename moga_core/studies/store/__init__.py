"""Shared studies, each reached by its link alone."""

import hashlib
import re
import secrets
import zlib
from typing import Any, NamedTuple

from sqlalchemy import URL, Column, ColumnElement, Connection, select

from moga_core.errors import InputError
from moga_core.model.rules import whole
from moga_core.studies.file import MAX_BYTES, read_study, study_bytes
from moga_core.studies.store.database import Database, studies, totals
from moga_core.studies.store.errors import (
    StoreBroken,
    StoreError,
    StoreFull,
    StoreMisconfigured,
    StoreUnreachable,
    UnknownLink,
    UnreadableStudy,
    WithdrawnLink,
)
from moga_core.studies.study import Study

__all__ = [
    "DEFAULT_MB",
    "MB",
    "Links",
    "Store",
    "StoreBroken",
    "StoreError",
    "StoreFull",
    "StoreMisconfigured",
    "StoreUnreachable",
    "UnknownLink",
    "UnreadableStudy",
    "WithdrawnLink",
]

MB = 2**20
DEFAULT_MB = 1_000
# Older withdrawn links read as unknown, so that sharing and withdrawing cannot grow the database for ever.
REMEMBERED_WITHDRAWALS = 100_000
_ID_BYTES, _SECRET_BYTES = 16, 24
_UNKNOWN = "No shared study has this link. Check that the whole link was copied, or ask its sender for a new one."


class Links(NamedTuple):
    """`study_id` opens the study, and `secret` withdraws it. The store cannot give the secret again."""

    study_id: str
    secret: str


class Store:
    """Threads may share a Store, and any number of Stores, in any processes, may share a database.

    Without a `url`, it is an SQLite file in the user's data folder. Nothing is touched until the first use,
    which is also when a wrong `url` is reported. `max_bytes` bounds the compressed studies together.
    """

    def __init__(self, url: str | URL | None = None, max_bytes: int = DEFAULT_MB * MB) -> None:
        self._max_bytes = min(whole(max_bytes, "The size of the store, in bytes,", 0, 10**30), 2**62)
        self._database = Database(url)

    def share(self, study: Study) -> Links:
        """Keep the study as it is now, under new links."""
        data = zlib.compress(study_bytes(study))
        # Hexadecimal, since mail programs cut a link that ends in - or _.
        links = Links(secrets.token_hex(_ID_BYTES), secrets.token_hex(_SECRET_BYTES))
        used = totals.c.used_bytes + len(data)
        with self._database.transaction() as connection:
            claim = totals.update().where(used <= self._max_bytes).values(used_bytes=used)
            if not connection.execute(claim).rowcount:
                raise StoreFull(
                    "The store of shared studies has no room for this one. Download the study as a file "
                    "instead, withdraw an older one, or ask whoever runs this server for more room."
                )
            connection.execute(
                studies.insert().values(
                    study_id=links.study_id, secret_hash=_hash(links.secret), size=len(data), data=data
                )
            )
        return links

    def open(self, study_id: str) -> Study:
        data = self._shared(_by_id(study_id), studies.c.data)
        try:
            unpacker = zlib.decompressobj()
            text = unpacker.decompress(data, MAX_BYTES + 1)
            if unpacker.eof:
                return read_study(text)
        except InputError as error:
            raise UnreadableStudy(str(error)) from None
        except (zlib.error, TypeError):
            pass
        raise UnreadableStudy("The stored copy of this study is damaged. Ask its sender to share it again.")

    def is_shared(self, study_id: str) -> bool:
        """Whether the link works, without fetching the study. An unreachable store raises: it cannot say."""
        try:
            self._shared(_by_id(study_id), studies.c.size)
        except (UnknownLink, WithdrawnLink):
            return False
        return True

    def study_id_for(self, secret: str) -> str:
        return self._shared(_by_secret(secret), studies.c.study_id)

    def withdraw(self, secret: str) -> None:
        """Erase the study and free its room. Doing so twice does no harm."""
        this = _by_secret(secret)
        with self._database.transaction() as connection:
            connection.execute(totals.update().values(withdrawals=totals.c.withdrawals + 1))
            row = _find(connection, this, studies.c.size, studies.c.study_id)
            if row.withdrawal is not None:
                connection.rollback()
                return
            number = connection.execute(select(totals.c.withdrawals)).scalar_one()
            connection.execute(totals.update().values(used_bytes=totals.c.used_bytes - row.size))
            # A new row, since SQLite would keep a whole page for one that was emptied in place.
            connection.execute(studies.delete().where(this))
            connection.execute(
                studies.insert().values(study_id=row.study_id, secret_hash=_hash(secret), size=0, withdrawal=number)
            )
            connection.execute(studies.delete().where(studies.c.withdrawal <= number - REMEMBERED_WITHDRAWALS))

    def close(self) -> None:
        """Let go of idle connections. The next use connects again."""
        self._database.close()

    def _shared(self, this: ColumnElement[bool], column: Column[Any]) -> Any:
        with self._database.transaction() as connection:
            withdrawal, value = _find(connection, this, column)
        if withdrawal is not None:
            raise WithdrawnLink("This study has been withdrawn by the person who shared it.")
        return value


def _find(connection: Connection, this: ColumnElement[bool], *columns: Column[Any]) -> Any:
    row = connection.execute(select(studies.c.withdrawal, *columns).where(this)).first()
    if row is None:
        raise UnknownLink(_UNKNOWN)
    return row


def _by_id(study_id: str) -> ColumnElement[bool]:
    return studies.c.study_id == _token(study_id, _ID_BYTES)


def _by_secret(secret: str) -> ColumnElement[bool]:
    return studies.c.secret_hash == _hash(_token(secret, _SECRET_BYTES))


def _token(text: str, size: int) -> str:
    """Only what could be a link reaches the database, where a NUL would be an error."""
    if not isinstance(text, str) or not re.fullmatch(f"[0-9a-f]{{{2 * size}}}", text):
        raise UnknownLink(_UNKNOWN)
    return text


def _hash(secret: str) -> str:
    """A secret is random and long, so a fast, unsalted hash gives nothing away."""
    return hashlib.sha256(secret.encode()).hexdigest()
