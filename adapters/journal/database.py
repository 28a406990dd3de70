"""One SQLite file and every statement that we run on it."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Self

from adapters.journal.records import Saved, StoredCommand, StoredEvent, Transaction
from adapters.journal.schema import migrate, version_of

_PRUNED_AT_ONCE = 20_000
_LOG_BYTES = 4 * 1024 * 1024


class DamagedError(Exception):
    """The file is not the database that we wrote."""


class Database:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    @classmethod
    def for_writing(cls, path: Path, *, durable: bool = True) -> Self:
        """Checks and migrates the file. What a `durable` database has committed outlives a power cut."""
        connection = sqlite3.connect(path, check_same_thread=False, timeout=1)
        try:
            with _telling_damage():
                version_of(connection, path)
                if (verdict := connection.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
                    raise DamagedError(verdict.splitlines()[-1])
                connection.executescript(
                    "PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL;"
                    f"PRAGMA journal_size_limit = {_LOG_BYTES}; PRAGMA synchronous = {'FULL' if durable else 'NORMAL'};"
                )
                migrate(connection, path)
        except BaseException:
            connection.close()
            raise
        return cls(connection)

    @classmethod
    def for_reading(cls, path: Path) -> Self:
        """Works beside a running daemon."""
        connection = sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)
        version_of(connection, path)
        return cls(connection)

    def close(self) -> None:
        self._connection.close()

    def write(self, transaction: Transaction) -> None:
        # Many rows go in as one JSON text, since each statement has to win the interpreter lock back from the loop.
        events = [(event.at.timestamp(), event.json) for event in transaction.events]
        with _telling_damage(), self._connection as rows:
            rows.execute("REPLACE INTO state SELECT key, value FROM json_each(?)", [json.dumps(transaction.state)])
            if kept := {name: flight for name, flight in transaction.flights.items() if flight is not None}:
                rows.execute("REPLACE INTO flights SELECT key, value FROM json_each(?)", [json.dumps(kept)])
            if gone := [name for name in transaction.flights if name not in kept]:
                rows.execute("DELETE FROM flights WHERE id IN (SELECT value FROM json_each(?))", [json.dumps(gone)])
            if events:
                rows.execute(
                    "INSERT INTO events (at, event) "
                    "SELECT json_extract(value, '$[0]'), json_extract(value, '$[1]') FROM json_each(?) ORDER BY key",
                    [json.dumps(events)],
                )
            rows.executemany(
                "REPLACE INTO commands (at, request_id, origin, command, error) VALUES (?, ?, ?, ?, ?)",
                [(row.at.timestamp(), *row[1:]) for row in transaction.commands],
            )
            rows.executemany(
                "REPLACE INTO commitments (at, flight_id, carousel, infeed) VALUES (?, ?, ?, ?)",
                [(row.at.timestamp(), *row[1:]) for row in transaction.commitments],
            )

    def prune(self, before: datetime) -> int:
        """Deletes a bounded number of old rows from each history table, and returns how many went."""
        deleted = 0
        with _telling_damage():
            with self._connection as rows:
                for table in ("events", "commands", "commitments"):
                    oldest = f"SELECT rowid FROM {table} WHERE at < ? LIMIT {_PRUNED_AT_ONCE}"
                    statement = f"DELETE FROM {table} WHERE rowid IN ({oldest})"
                    deleted += rows.execute(statement, [before.timestamp()]).rowcount
            self._connection.executescript("PRAGMA incremental_vacuum")
        return deleted

    def saved(self) -> Saved:
        with _telling_damage():
            state = dict(self._connection.execute("SELECT name, value FROM state"))
            return Saved(state, dict(self._connection.execute("SELECT id, flight FROM flights")))

    def command(self, request_id: str) -> StoredCommand | None:
        return next(iter(self._commands("WHERE request_id = ?", request_id)), None)

    def latest_commands(self, limit: int) -> list[StoredCommand]:
        return self._commands("ORDER BY number DESC LIMIT ?", limit)

    def events(self) -> Iterator[StoredEvent]:
        for at, event in self._connection.execute("SELECT at, event FROM events ORDER BY number"):
            yield StoredEvent(datetime.fromtimestamp(at, UTC), event)

    def committed_carousels(self) -> dict[str, str]:
        return dict(self._connection.execute("SELECT flight_id, carousel FROM commitments"))

    def _commands(self, clause: str, value: str | int) -> list[StoredCommand]:
        with _telling_damage():
            query = f"SELECT at, request_id, origin, command, error FROM commands {clause}"
            rows = self._connection.execute(query, [value])
            return [StoredCommand(datetime.fromtimestamp(at, UTC), *rest) for at, *rest in rows]


@contextmanager
def _telling_damage() -> Iterator[None]:
    try:
        yield
    except sqlite3.DatabaseError as error:
        if getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            raise DamagedError(str(error)) from error
        raise
