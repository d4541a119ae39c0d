"""The store's tables, and transactions whose failures reach a visitor as plain messages."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import (
    URL,
    BigInteger,
    Column,
    Connection,
    Engine,
    Integer,
    LargeBinary,
    MetaData,
    String,
    Table,
    func,
    inspect,
    select,
)
from sqlalchemy.exc import SQLAlchemyError

from moga_core.studies.store.connecting import LOCK_SECONDS, engine_for
from moga_core.studies.store.errors import StoreMisconfigured
from moga_core.studies.store.failures import explained

SCHEMA_VERSION = 1
_CREATION_LOCK = 0x6D6F6761  # Any number will do, so long as every replica uses the same.

_tables = MetaData()
# One row. Every writer updates it first, so writers take turns. Later schemas must keep `schema_version`.
totals = Table(
    "moga_store",
    _tables,
    Column("schema_version", Integer, primary_key=True, autoincrement=False),
    Column("used_bytes", BigInteger, nullable=False),
    Column("withdrawals", BigInteger, nullable=False),
)
studies = Table(
    "moga_studies",
    _tables,
    Column("study_id", String(32), primary_key=True),
    Column("secret_hash", String(64), nullable=False, unique=True),
    Column("size", BigInteger, nullable=False),
    Column("withdrawal", BigInteger, index=True),  # Empty while shared; then which withdrawal it was.
    Column("data", LargeBinary),  # Last, so that SQLite reads the other columns without passing over it.
)


class Database:
    def __init__(self, url: str | URL | None) -> None:
        self._url = url
        self._engine: Engine | None = None
        self._lock = threading.Lock()

    @contextmanager
    def transaction(self) -> Iterator[Connection]:
        """Committed if the block ends well, and otherwise undone."""
        with self._lock:
            engine = self._engine = self._engine or engine_for(self._url)
        try:
            with engine.connect() as connection:
                _make_ready(connection)
                yield connection
                connection.commit()
        except (SQLAlchemyError, OSError, UnicodeError) as error:
            raise explained(error, engine) from None

    def close(self) -> None:
        if self._engine is not None:
            self._engine.dispose()


def _make_ready(connection: Connection) -> None:
    """Done for every transaction: a database may come back empty, or be upgraded by another replica."""
    _limit_waits(connection)
    version = _version(connection)
    if version is None:
        version = _create(connection)
        _limit_waits(connection)
    if version > SCHEMA_VERSION:
        raise StoreMisconfigured(
            "The store of shared studies belongs to a newer release of moga-cells: its schema is version "
            f"{version}, and this release knows {SCHEMA_VERSION}. Whoever runs this server must upgrade it."
        )


def _limit_waits(connection: Connection) -> None:
    if connection.dialect.name == "postgresql":
        # The second limit frees the totals when a replica hangs in the middle of a save.
        limits = {"lock_timeout": LOCK_SECONDS, "idle_in_transaction_session_timeout": 6 * LOCK_SECONDS}
        connection.execute(select(*(func.set_config(name, f"{s}s", True) for name, s in limits.items())))


def _version(connection: Connection) -> int | None:
    if not inspect(connection).has_table(totals.name):
        return None
    return connection.scalar(select(func.max(totals.c.schema_version)))


def _create(connection: Connection) -> int:
    """Under a lock that holds across processes, since replicas often start together."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("PRAGMA auto_vacuum = FULL")  # The file shrinks after a withdrawal.
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        connection.execute(select(func.pg_advisory_xact_lock(_CREATION_LOCK)))
    version = _version(connection)
    if version is None:
        _tables.create_all(connection)
        used = connection.scalar(select(func.sum(studies.c.size))) or 0
        last = connection.scalar(select(func.max(studies.c.withdrawal))) or 0
        version = SCHEMA_VERSION
        connection.execute(totals.insert().values(schema_version=version, used_bytes=used, withdrawals=last))
    connection.commit()
    return version
