"""One connection to PostgreSQL, with errors that are fit to show."""

import os
import socket
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import psycopg

from adapters.journal.address import DatabaseAddress
from dispatcher.errors import InputError

_OLDEST_SERVER = 14  # the first with idle_session_timeout
# The address may override these. They bound the wait for a server that has dropped off the network.
_CONNECTION = {
    "connect_timeout": "3",
    "tcp_user_timeout": "10000",
    "keepalives_idle": "5",
    "keepalives_interval": "1",
    "target_session_attrs": "read-write",  # a replica would grant the leader's lock a second time
}
_SETTINGS = {
    "default_transaction_isolation": "read committed",
    "statement_timeout": "60s",
    "idle_session_timeout": "0",
    "tcp_keepalives_idle": "30",
}


class DatabaseError(Exception):
    """The database is away, or refused a statement. Whether a write was committed is unknown."""


def schema_of(code: str) -> str:
    return f"dispatcher_{code}"


def session_name(code: str, purpose: str) -> str:
    """What `pg_stat_activity` shows as `application_name`."""
    return f"dispatcher {code} {purpose}"


class Session:
    """Works in the schema of one airport. Each statement is a transaction, unless it runs inside `transaction`."""

    def __init__(self, address: DatabaseAddress, code: str, purpose: str, **settings: str) -> None:
        self.address, self.code = address, code
        ours = {"application_name": session_name(code, purpose), "client_encoding": "UTF8"}
        with self._plain_errors():
            conninfo = psycopg.conninfo.make_conninfo("", **_CONNECTION | address.parameters | ours)
            self._connection = psycopg.connect(conninfo, autocommit=True)
        self._socket = socket.socket(fileno=os.dup(self._connection.fileno()))
        try:
            self._check_server()
            self._configure(_SETTINGS | settings | {"search_path": f'"{schema_of(code)}"'})
        except BaseException:
            self.close()
            raise

    def run(self, statement: str, values: Sequence[Any] | Mapping[str, Any] | None = None) -> list[tuple[Any, ...]]:
        with self._plain_errors():
            cursor = self._connection.execute(statement, values)
            return cursor.fetchall() if cursor.description else []

    def value(self, statement: str, values: Sequence[Any] | Mapping[str, Any] | None = None) -> Any:
        return self.run(statement, values)[0][0]

    @contextmanager
    def transaction(self) -> Iterator[None]:
        with self._plain_errors(), self._connection.transaction():
            yield

    def close(self) -> None:
        """Never waits, and makes a statement fail that another thread is waiting for."""
        with self._socket, suppress(OSError):
            if self._connection.lock.acquire(blocking=False):
                self._connection.close()
                self._connection.lock.release()
            self._socket.shutdown(socket.SHUT_RDWR)

    def _check_server(self) -> None:
        server = self._connection.info
        if (version := server.server_version // 10_000) < _OLDEST_SERVER:
            raise InputError(f"{self.address}: the server is PostgreSQL {version}, and {_OLDEST_SERVER} is needed")
        if (encoding := server.parameter_status("server_encoding")) not in ("UTF8", "SQL_ASCII"):
            raise InputError(f"{self.address}: the database's encoding is {encoding}; create it with ENCODING 'UTF8'")

    def _configure(self, settings: dict[str, str]) -> None:
        if self.value("SHOW synchronous_commit") == "off":
            settings["synchronous_commit"] = "on"
        statement = "SELECT set_config(name, value, false) FROM unnest(%s::text[], %s::text[]) AS each (name, value)"
        self.run(statement, [list(settings), list(settings.values())])

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except psycopg.Error as error:
            cause = error.diag.message_primary or str(error).strip().partition("\n")[0] or type(error).__name__
            for secret in self.address.secrets:
                cause = cause.replace(secret, "***")
            raise DatabaseError(" ".join(cause.split()).rstrip(".")) from None
