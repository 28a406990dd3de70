"""What only SQLite has to do."""

import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest

from adapters.journal import schema
from adapters.journal.database import Database
from adapters.journal.records import Commitment, Saved, StoredCommand, StoredEvent, Transaction

NOON = datetime(2031, 3, 4, 12, tzinfo=UTC)
EARLIER = NOON - timedelta(seconds=0.5)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "100% full?.sqlite"


@pytest.fixture
def database(path):
    with closing(Database.for_writing(path)) as database:
        yield database


def history(at, name):
    return Transaction(
        events=[StoredEvent(at, name)],
        commands=[StoredCommand(at, name, "mqtt", "{}", None)],
        commitments=[Commitment(at, name, "3", "R2")],
    )


def test_a_long_history_is_pruned_in_steps_and_its_space_given_back(path):
    with closing(Database.for_writing(path)) as database:
        database.write(Transaction(events=[StoredEvent(EARLIER, "{}")] * 20_001))
        assert [database.prune(NOON), database.prune(NOON)] == [20_000, 1]
    assert path.stat().st_size < 100_000


def test_a_reader_neither_writes_nor_holds_up_the_writer(database, path):
    database.write(Transaction(events=[StoredEvent(NOON, "{}")] * 3))
    with closing(Database.for_reading(path)) as reader:
        reading = reader.events()
        next(reading)
        database.write(history(NOON, "later"))
        assert len(list(reading)) == 2
        with pytest.raises(sqlite3.OperationalError, match="readonly"):
            reader.write(history(NOON, "refused"))


def test_a_migration_that_fails_leaves_the_file_as_it_was(path, monkeypatch):
    released = schema.MIGRATIONS
    monkeypatch.setattr(schema, "MIGRATIONS", [*released, "DROP TABLE flights; DROP TABLE missing;"])
    with pytest.raises(sqlite3.OperationalError, match="missing"):
        Database.for_writing(path)
    monkeypatch.setattr(schema, "MIGRATIONS", released)
    with closing(Database.for_writing(path)) as database:
        assert database.saved() == Saved({}, {})
