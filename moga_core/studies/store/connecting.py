"""From the database setting to an engine for SQLite or PostgreSQL. Nothing here connects yet."""

import re
import sqlite3
import threading
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path
from sqlalchemy import URL, Engine, NullPool, create_engine, make_url
from sqlalchemy.exc import ArgumentError

from moga_core.studies.store.errors import StoreMisconfigured

LOCK_SECONDS = 10
_POSTGRESQL = ("postgres", "postgresql")
_SQLITE = ("sqlite", "sqlite+pysqlite", "sqlite+aiosqlite")  # Not pysqlcipher, whose user expects encryption.
_MALFORMED = (
    "Sharing is not set up properly: the setting MOGA_DATABASE_URL is not a database address. It should name "
    "a PostgreSQL database or an SQLite file, with any @, / or : in a password percent-encoded. "
    "Tell whoever runs this server."
)
# Closing a file drops all of a process's locks on it, so no thread may connect while another creates it.
_CREATING = threading.Lock()


def engine_for(setting: str | URL | None) -> Engine:
    """Whatever driver the address names, the store uses its own."""
    text = setting.render_as_string(hide_password=False) if isinstance(setting, URL) else str(setting or "").strip()
    if not text:
        return _sqlite(user_data_path("moga-cells", appauthor=False) / "studies.sqlite3")
    try:
        url = _parsed(text)
        if url.drivername in _SQLITE and (path := _file_of(url)):
            return _sqlite(Path(path).expanduser().absolute())
        if url.get_backend_name() in _POSTGRESQL and text.isprintable() and not _has_stray_at(text):
            return _postgresql(url)
    except StoreMisconfigured:
        raise
    except (ArgumentError, ValueError, RuntimeError):
        pass  # The parser's message may quote the password.
    raise StoreMisconfigured(_MALFORMED)


def _parsed(text: str) -> URL:
    """PostgreSQL lists several hosts with commas, where SQLAlchemy takes them as options."""
    if not (found := re.fullmatch(r"([\w+]+://(?:[^/]*@)?)([^@/?]+,[^@/?]+)([/?].*|)", text)):
        return make_url(text)
    hosts = [make_url(f"postgresql://{host}") for host in found[2].split(",")]
    names, ports = ",".join(host.host or "" for host in hosts), ",".join(str(host.port or 5432) for host in hosts)
    return make_url(found[1] + found[3]).update_query_dict({"host": names, "port": ports})


def _file_of(url: URL) -> str:
    """The path in an SQLite address; empty if the database would be in memory, or elsewhere."""
    path = url.database or ""
    if "uri" in url.query:
        path = re.sub(r"^file:(//(?=/))?", "", path)
    is_memory = path == ":memory:" or url.query.get("mode") == "memory"
    return "" if is_memory or url.host or "host" in url.query or "\0" in path else path


def _has_stray_at(text: str) -> bool:
    """After a bare @, the rest of a password would be read as the address, which errors quote."""
    password_onwards = text.partition("://")[2].partition(":")[2]
    return password_onwards.count("@") > 1


def _sqlite(path: Path) -> Engine:
    def connect() -> sqlite3.Connection:
        with _CREATING:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with suppress(FileExistsError):
                path.touch(mode=0o600, exist_ok=False)  # SQLite gives its journal the same mode.
        connection = sqlite3.connect(path, timeout=LOCK_SECONDS)
        connection.execute("PRAGMA secure_delete = ON")  # A withdrawn study leaves nothing in the file.
        return connection

    # Connecting is cheap, and a kept connection would go on using a file that was replaced or removed.
    return create_engine("sqlite://", creator=connect, poolclass=NullPool, hide_parameters=True)


def _postgresql(url: URL) -> Engine:
    try:
        from moga_core.studies.store.postgres import postgres_engine
    except ImportError:
        raise StoreMisconfigured(
            "Sharing is not set up properly: the PostgreSQL driver, psycopg, is missing. Whoever runs this "
            "server can add it by installing moga-cells with its 'postgres' extra."
        ) from None
    return postgres_engine(url)
