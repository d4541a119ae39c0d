"""From a database's failure to its cause, in words that name no host, file or user."""

import logging
import re

from sqlalchemy import Engine

from moga_core.studies.store.errors import StoreBroken, StoreError, StoreFull, StoreUnreachable

_log = logging.getLogger("moga_core.studies.database")  # The documented name, which servers have in their settings.

# Each pattern is sought in SQLite's error name or PostgreSQL's SQLSTATE, followed by the driver's own words:
# a refused connection has only those.
_FULL = "^(SQLITE_FULL|53100)|No space left|Disk quota"
_LASTING = {
    "^(SQLITE_NOTADB|SQLITE_CORRUPT|XX00[12])": "it is damaged, and needs restoring from a backup",
    "^(42P01|42703)|no such (table|column)|has no column": "it is damaged, as a table or a column is missing",
    'database ".*" does not exist': "its database is missing from the database server, and needs creating",
    'authentication failed|no password supplied|pg_hba|role ".*" does not exist': (
        "the database refuses this server's user name or password"
    ),
    "^(SQLITE_READONLY|42501|25006|3F000)|permission denied for": "this server may not write to its database",
    "^SQLITE_(CANTOPEN|PERM)|(Permission|FileExists|NotADirectory|FileNotFound)Error|Read-only file": (
        "its file cannot be opened or created"
    ),
    "invalid connection option|invalid .* value": "MOGA_DATABASE_URL has a setting that PostgreSQL does not take",
}


def explained(error: Exception, engine: Engine) -> StoreError:
    """The error to show. The database's own message goes to the log, without the password."""
    cause = getattr(error, "orig", None) or error
    detail = f"{type(cause).__name__}: {cause}"
    signs = f"{getattr(cause, 'sqlite_errorname', None) or getattr(cause, 'sqlstate', None)} {detail}"
    for password in filter(None, (engine.url.password, *engine.url.normalized_query.get("password", ()))):
        detail = detail.replace(password, "***")
    _log.error("The store of shared studies failed. %s", detail)
    if re.search(_FULL, signs):
        return StoreFull(
            "The disk that holds shared studies is full. Download the study as a file instead, "
            "and tell whoever runs this server."
        )
    for pattern, reason in _LASTING.items():
        if re.search(pattern, signs):
            return StoreBroken(
                f"The store of shared studies cannot be reached: {reason}. Waiting will not mend that, "
                "so tell whoever runs this server. A study can still be sent as a file."
            )
    return StoreUnreachable(
        "The store of shared studies cannot be reached just now: its database is busy or does not answer. "
        "Try again in a moment; if that fails too, tell whoever runs this server."
    )
