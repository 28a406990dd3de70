"""One airport's journal in PostgreSQL, and every statement that we run on it."""

import json
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any, Self

from adapters.journal import tables
from adapters.journal.address import DatabaseAddress
from adapters.journal.postgres.session import DatabaseError, Session, schema_of
from adapters.journal.records import Commitment, Saved, StoredCommand, StoredEvent, Transaction

# The row lock makes a new leader's change of the epoch wait for this write, or this write see the change.
_FENCE = "fence AS (SELECT FROM leader WHERE epoch = %(epoch)s FOR SHARE)"
_ROWS = "FROM fence, jsonb_array_elements(%({})s::jsonb) WITH ORDINALITY AS each (cells, place)"
_WRITE = f"""
    WITH {_FENCE},
    state_set AS (
        INSERT INTO state SELECT cells->>0, cells->>1 {_ROWS.format("state")}
        ON CONFLICT (name) DO UPDATE SET value = excluded.value
    ),
    flights_set AS (
        INSERT INTO flights SELECT cells->>0, cells->>1 {_ROWS.format("kept")}
        ON CONFLICT (id) DO UPDATE SET flight = excluded.flight
    ),
    flights_deleted AS (DELETE FROM flights WHERE id IN (SELECT cells->>0 {_ROWS.format("gone")})),
    events_added AS (
        INSERT INTO events (at, event) SELECT (cells->>0)::float8, cells->>1 {_ROWS.format("events")} ORDER BY place
    ),
    commands_set AS (
        INSERT INTO commands (at, request_id, origin, command, error)
        SELECT (cells->>0)::float8, cells->>1, cells->>2, cells->>3, cells->>4 {_ROWS.format("commands")} ORDER BY place
        ON CONFLICT (request_id) DO UPDATE SET (number, at, origin, command, error) =
            (excluded.number, excluded.at, excluded.origin, excluded.command, excluded.error)
    ),
    commitments_set AS (
        INSERT INTO commitments
        SELECT cells->>0, (cells->>1)::float8, cells->>2, cells->>3, (cells->>4)::float8 {_ROWS.format("commitments")}
        ON CONFLICT (flight_id) DO UPDATE SET (at, carousel, infeed, not_before) =
            (excluded.at, excluded.carousel, excluded.infeed, excluded.not_before)
    )
    SELECT 0 FROM fence
"""
_PRUNE = f"""
    WITH {_FENCE}, deleted AS (
        DELETE FROM {{0}} WHERE ctid = ANY (ARRAY(SELECT {{0}}.ctid FROM fence, {{0}} WHERE at < %(at)s LIMIT %(rows)s))
        RETURNING 1
    )
    SELECT (SELECT count(*) FROM deleted) FROM fence
"""


class FencedError(DatabaseError):
    """Another daemon has taken the lead, and nothing was written."""


class SharedDatabase:
    """The `Tables` in PostgreSQL. Each write is one statement, which does nothing unless `epoch` is the latest."""

    def __init__(self, session: Session, epoch: int | None = None) -> None:
        self.session = session
        self._epoch = epoch

    @classmethod
    def for_writing(cls, address: DatabaseAddress, code: str, epoch: int) -> Self:
        return cls(Session(address, code, "journal"), epoch)

    def close(self) -> None:
        self.session.close()

    def write(self, transaction: Transaction) -> None:
        flights = transaction.flights.items()
        rows: dict[str, list[Any]] = {
            "state": list(transaction.state.items()),
            "kept": [(name, flight) for name, flight in flights if flight is not None],
            "gone": [[name] for name, flight in flights if flight is None],
            "events": [(event.at.timestamp(), event.json) for event in transaction.events],
            "commands": [(row.at.timestamp(), *map(_storable, row[1:])) for row in transaction.commands],
            "commitments": [*{each.flight_id: each.row() for each in transaction.commitments}.values()],
        }
        self._fenced(_WRITE, **{name: json.dumps(each, ensure_ascii=False) for name, each in rows.items()})

    def prune(self, before: datetime) -> int:
        return sum(
            self._fenced(_PRUNE.format(table), at=before.timestamp(), rows=tables.PRUNE_BATCH_ROWS)
            for table in tables.HISTORY_TABLES
        )

    def saved(self) -> Saved:
        state = self.session.run("SELECT name, value FROM state")
        return Saved(dict(state), dict(self.session.run('SELECT id, flight FROM flights ORDER BY id COLLATE "C"')))

    def command(self, request_id: str) -> StoredCommand | None:
        return next(iter(self._commands("WHERE request_id = %s", request_id)), None)

    def latest_commands(self, limit: int) -> list[StoredCommand]:
        return self._commands("ORDER BY number DESC LIMIT %s", limit)

    def events(self) -> Iterator[StoredEvent]:
        for at, event in self.session.run("SELECT at, event FROM events ORDER BY number"):
            yield StoredEvent(datetime.fromtimestamp(at, UTC), event)

    def commitments(self) -> list[Commitment]:
        rows = self.session.run('SELECT * FROM commitments ORDER BY at, flight_id COLLATE "C"')
        return [Commitment.from_row(*row) for row in rows]

    def size_bytes(self) -> int:
        query = (
            "SELECT coalesce(sum(pg_total_relation_size(pg_class.oid)), 0) FROM pg_class "
            "JOIN pg_namespace ON relnamespace = pg_namespace.oid WHERE nspname = %s AND relkind = 'r'"
        )
        return int(self.session.value(query, [schema_of(self.session.code)]))

    def _commands(self, clause: str, value: str | int) -> list[StoredCommand]:
        rows = self.session.run(f"SELECT at, request_id, origin, command, error FROM commands {clause}", [value])
        return [StoredCommand(datetime.fromtimestamp(at, UTC), *rest) for at, *rest in rows]

    def _fenced(self, statement: str, **values: Any) -> int:
        if not (rows := self.session.run(statement, {"epoch": self._epoch, **values})):
            raise FencedError("another daemon has taken the lead")
        return int(rows[0][0])


def _storable(text: str | None) -> str | None:
    """The refusal of a malformed command can quote what PostgreSQL's text cannot hold."""
    return text and text.replace("\0", "\\x00").encode(errors="backslashreplace").decode()
