"""One SQLite file and every statement that we run on it."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Self

from adapters.journal import tables
from adapters.journal.records import Commitment, Saved, StoredCommand, StoredEvent, Transaction
from adapters.journal.schema import check_version, migrate

_WAL_LIMIT_BYTES = 4 * 1024 * 1024


class DamagedError(Exception):
    """SQLite finds the file corrupt, or the journal has lost the state that the spare copy holds."""


class Database:
    """The `Tables` in SQLite: a connection to the journal, or to its spare copy."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    @classmethod
    def for_writing(cls, path: Path, *, durable: bool = True) -> Self:
        """Checks and migrates the file. What a `durable` database has committed outlives a power cut."""
        connection = sqlite3.connect(path, check_same_thread=False, timeout=1)
        try:
            with _detect_damage():
                version = check_version(connection, path)
                if (verdict := connection.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
                    raise DamagedError(verdict.splitlines()[-1])
                connection.executescript(
                    "PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL;"
                    f"PRAGMA journal_size_limit = {_WAL_LIMIT_BYTES};"
                    f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'};"
                )
                migrate(connection, version)
        except BaseException:
            connection.close()
            raise
        return cls(connection)

    @classmethod
    def for_reading(cls, path: Path) -> Self:
        """Opens the file read-only, which is safe while a daemon writes to it."""
        connection = sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)
        check_version(connection, path)
        return cls(connection)

    def close(self) -> None:
        self._connection.close()

    def write(self, transaction: Transaction) -> None:
        # Many rows go in as one JSON text: after each statement, this thread waits for the event loop to free the GIL.
        events = [(event.at.timestamp(), event.json) for event in transaction.events]
        with _detect_damage(), self._connection as connection:
            connection.execute(
                "REPLACE INTO state SELECT key, value FROM json_each(?)", [json.dumps(transaction.state)]
            )
            if kept := {name: flight for name, flight in transaction.flights.items() if flight is not None}:
                connection.execute("REPLACE INTO flights SELECT key, value FROM json_each(?)", [json.dumps(kept)])
            if gone := [name for name in transaction.flights if name not in kept]:
                connection.execute(
                    "DELETE FROM flights WHERE id IN (SELECT value FROM json_each(?))", [json.dumps(gone)]
                )
            if events:
                connection.execute(
                    "INSERT INTO events (at, event) "
                    "SELECT json_extract(value, '$[0]'), json_extract(value, '$[1]') FROM json_each(?) ORDER BY key",
                    [json.dumps(events)],
                )
            connection.executemany(
                "REPLACE INTO commands (at, request_id, origin, command, error) VALUES (?, ?, ?, ?, ?)",
                [(row.at.timestamp(), *row[1:]) for row in transaction.commands],
            )
            connection.executemany(
                "REPLACE INTO commitments VALUES (?, ?, ?, ?, ?)", [each.row() for each in transaction.commitments]
            )

    def prune(self, before: datetime) -> int:
        deleted = 0
        with _detect_damage():
            with self._connection as connection:
                for table in tables.HISTORY_TABLES:
                    oldest = f"SELECT rowid FROM {table} WHERE at < ? LIMIT {tables.PRUNE_BATCH_ROWS}"
                    statement = f"DELETE FROM {table} WHERE rowid IN ({oldest})"
                    deleted += connection.execute(statement, [before.timestamp()]).rowcount
            self._connection.executescript("PRAGMA incremental_vacuum")
        return deleted

    def saved(self) -> Saved:
        with _detect_damage():
            state = dict(self._connection.execute("SELECT name, value FROM state"))
            return Saved(state, dict(self._connection.execute("SELECT id, flight FROM flights")))

    def command(self, request_id: str) -> StoredCommand | None:
        return next(iter(self._commands("WHERE request_id = ?", request_id)), None)

    def latest_commands(self, limit: int) -> list[StoredCommand]:
        return self._commands("ORDER BY number DESC LIMIT ?", limit)

    def events(self) -> Iterator[StoredEvent]:
        for at, event in self._connection.execute("SELECT at, event FROM events ORDER BY number"):
            yield StoredEvent(datetime.fromtimestamp(at, UTC), event)

    def commitments(self) -> list[Commitment]:
        rows = self._connection.execute("SELECT * FROM commitments ORDER BY at, flight_id")
        return [Commitment.from_row(*row) for row in rows]

    def _commands(self, clause: str, value: str | int) -> list[StoredCommand]:
        with _detect_damage():
            query = f"SELECT at, request_id, origin, command, error FROM commands {clause}"
            rows = self._connection.execute(query, [value])
            return [StoredCommand(datetime.fromtimestamp(at, UTC), *rest) for at, *rest in rows]


@contextmanager
def _detect_damage() -> Iterator[None]:
    """Raises SQLite's errors for a corrupt file as DamagedError. Others, such as a full disk, pass unchanged."""
    try:
        yield
    except sqlite3.DatabaseError as error:
        if getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            raise DamagedError(str(error)) from error
        raise
