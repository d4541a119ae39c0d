"""An engine for PostgreSQL that never waits long. Imported only when asked for, as its driver is optional."""

import time
from collections.abc import Generator
from typing import Any

import psycopg
from sqlalchemy import URL, Engine, create_engine, event

CONNECT_SECONDS = 3
SILENCE_SECONDS = 5


def postgres_engine(url: URL) -> Engine:
    engine = create_engine(
        url.set(drivername="postgresql+psycopg"),
        isolation_level="READ COMMITTED",
        pool_pre_ping=True,
        pool_timeout=SILENCE_SECONDS,
        hide_parameters=True,
    )
    event.listen(engine, "do_connect", _connect)
    return engine


def _connect(_dialect: object, _record: object, arguments: list[Any], options: dict[str, Any]) -> Any:
    options = {
        "connect_timeout": CONNECT_SECONDS,
        **options,
        "client_encoding": "utf8",  # A database made under the C locale would otherwise answer in bytes.
        "prepare_threshold": None,  # The poolers in front of hosted databases often lose prepared statements.
    }
    return _ImpatientConnection.connect(*arguments, **options)


class _ImpatientConnection(psycopg.Connection):
    """A server that hangs with the connection open trips no timeout of its own, nor of the network's."""

    def wait(self, gen: Any, *arguments: Any, **options: Any) -> Any:
        return super().wait(self._until_silence(gen), *arguments, **options)

    def _until_silence(self, exchange: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
        """The driver resumes an exchange several times a second, saying whether the socket is ready."""
        heard, ready = time.monotonic(), None
        while True:
            try:
                wanted = exchange.send(ready)
            except StopIteration as end:
                return end.value
            if ready := (yield wanted):
                heard = time.monotonic()
            elif time.monotonic() - heard > SILENCE_SECONDS:
                self.pgconn.finish()
                raise psycopg.OperationalError(f"the server was silent for {SILENCE_SECONDS} seconds")
